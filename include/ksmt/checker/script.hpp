// Follows a script from check to check, and says what each one asks.
#pragma once

#include "ksmt/checker/declarer.hpp"

namespace ksmt::detail::checker {

/// What one check asks.
struct Problem {
  Terms assertions;  ///< with the assumptions
  bool strict_domains = false;
  bool is_whole = true;       ///< else there are more assertions, which the checker cannot read
  Terms objectives{};         ///< each to be minimised
  bool is_maximised = false;  ///< the script has the first with the other sign
  Terms equations{};          ///< of the recursions
  bool are_solvable = true;   ///< those have a solution, whatever solves the assertions
  std::string refusal{};      ///< why the check's own command fails, if it does
};

class Script {
  using Role = Meaning::Role;

 public:
  Script(std::istream& in, Store& store, const GivenFunctions& given, bool strict_domains)
      : reader_(in, store.meter), s_(store), no_facts_(store, given), starts_strict_(strict_domains) {}

  [[nodiscard]] std::size_t line() const { return reader_.line(); }
  [[nodiscard]] const Scope<Meaning>& names() const { return parser_.globals; }

  /// Empty at the end of the script. A command that fails ends the script too, unless it is a query.
  std::optional<Problem> next_check() {
    while (const Sexp* const s = reader_.next()) {
      s_.meter.left = 100'000'000;  // more than a step has, since definitions expand
      older_names_ = names().size();
      require((*s)[0].is_symbol, "a command is malformed");
      const std::string& command = (*s)[0].text;
      if (command == "exit" && s->list(1, 1).is_list) break;
      if (is_among(command, " check-sat check-sat-assuming check-sat-using ")) return check(*s);
      if (command == "get-value") doubt_names_in(*s);
      if (!is_among(command, " echo get-assertions get-assignment get-info get-model get-objectives get-option ") &&
          !is_among(command, " get-proof get-unsat-assumptions get-unsat-core get-value "))
        perform(command, *s);
    }
    return std::nullopt;
  }

 private:
  struct Level {
    std::size_t names, sorts, assertions, objectives;
  };

  void perform(const std::string& command, const Sexp& s) {
    if (command == "assert") {
      Term& f = assertions_.emplace_back();
      if (!declarer_.reads([&] { f = parser_.fitted(parser_.parse(s.list(2, 2)[1]), Sort::boolean); }))
        declarer_.pass_over(s[1], {});
    } else if (command == "minimize" || command == "maximize") {
      objectives_.emplace_back(parser_.fitted(parser_.parse(s.list(2, 2)[1]), Sort::real), command == "maximize");
    } else if (command == "push" || command == "pop") {
      change_level(command == "push", s.list(1, 2).size() > 1 ? count_of(s[1], s_.meter) : 1);
    } else if ((command == "reset" || command == "reset-assertions") && s.size() == 1) {
      if (command == "reset") std::tie(strict_domains_, global_names_) = std::pair(starts_strict_, false);
      levels_.clear();
      return_to({0, 0, 0, 0});
    } else if (command == "set-option" || command == "set-info") {
      require(s.list(2, 3)[1].is_keyword(), "a keyword was expected");
      bool& option = s[1].is(":strict-domains") ? strict_domains_ : global_names_;
      if (command == "set-option" && (s[1].is(":strict-domains") || s[1].is(":global-declarations")))
        require((option = s[2].is("true")) || s[2].is("false"), "an option is neither true nor false");
      return;
    } else if (command == "set-logic") {
      require(s.list(2, 2)[1].is_symbol && !s[1].is_numeral(), "a name was expected");
    } else if ((command != "model-add" || s.size() != 5) && (command != "model-del" || s.size() != 2)) {
      declarer_.introduce(command, s);
    }
    doubt_names_in(s);
  }

  static void for_each_name_in(const Sexp& s, const std::function<void(const std::string&)>& visit) {
    for_each_part(s, [&](const Sexp& part) {
      for (std::size_t i = 3; part.starts_with("!") && i < part.size(); ++i)
        if (part[i - 1].is(":named")) visit(part[i].text);
    });
  }

  /// Of a command that was not read to its end. Whether a query gives its names can depend on the answer before it.
  /// A solver may also drop a check, or a command with a root, that is read here: that matters if a name hides another.
  void doubt_names_in(const Sexp& s) {
    bool may_be_dropped = s[0].text == "check-sat-assuming";
    for_each_part(s, [&](const Sexp& part) { may_be_dropped = may_be_dropped || part.text.starts_with("root-o"); });
    for_each_name_in(s, [&](const std::string& name) {
      if (names().find(name) == nullptr || (may_be_dropped && parser_.may_hide(name) && !is_older(name)))
        parser_.globals.bind(name, {.role = Role::doubtful});
    });
  }

  [[nodiscard]] bool is_older(const std::string& name) const { return names().position_of(name) <= older_names_; }

  Problem check(const Sexp& s) {
    s_.meter.spend(assertions_.size() + names().size() + objectives_.size());
    Problem problem{assertions_, strict_domains_};
    const std::size_t kept = names().size();
    try {
      require(s[0].text == "check-sat-using" ? s.size() > 1 : s.size() == (s[0].text == "check-sat" ? 1 : 2),
              "it is malformed");
      for (std::size_t i = 0; s[0].text == "check-sat-assuming" && i < s[1].list().size(); ++i) {
        for_each_name_in(s[1][i], [&](const std::string& name) { require(!names().find(name), "a name is not new"); });
        problem.assertions.push_back(parser_.fitted(parser_.parse(s[1][i]), Sort::boolean));
      }
    } catch (const Failure& failure) {
      parser_.globals.unbind(kept);
      parser_.locals.unbind(0);
      problem.refusal = "the script's check fails: " + failure.why;
    }
    if (s[0].text == "check-sat-assuming") doubt_names_in(s);
    Recursions recursions;
    for (const auto& entry : names().entries()) {
      const auto& [body, parameters, condition, role] = entry.value;
      if (role == Role::root || (role == Role::plain && condition != nullptr)) problem.assertions.push_back(condition);
      if (role >= Role::ending && condition != nullptr) problem.equations.push_back(condition);
      if (role == Role::ending) recursions.emplace_back(head_of(body), nullptr);
      if (role == Role::endless || (role == Role::ending && strict_domains_ && !condition->is_total))
        problem.are_solvable = false;
    }
    problem.is_whole = std::erase(problem.assertions, nullptr) == 0;
    Terms roots = problem.assertions;
    for (const auto& [term, is_maximised] : objectives_) {
      const Term t = roots.emplace_back(problem.objectives.emplace_back(is_maximised ? s_.minus(term) : term));
      if (strict_domains_ && !t->is_total) problem.assertions.push_back(s_.at_most(t, t));  // it must be defined
    }
    problem.is_maximised = !objectives_.empty() && objectives_[0].second;
    if (!recursions.empty() && !calls_in(no_facts_, roots, recursions).empty()) problem.are_solvable = false;
    return problem;
  }

  void change_level(bool up, std::size_t count) {
    constexpr std::size_t most_levels = 1'000'000;
    require(count <= (up ? most_levels - levels_.size() : levels_.size()), "there are not so many levels");
    s_.meter.spend(count / 4);
    if (!up && count > 0) return_to(levels_[levels_.size() - count]);
    levels_.resize(up ? levels_.size() + count : levels_.size() - count,
                   {names().size(), parser_.sorts.size(), assertions_.size(), objectives_.size()});
  }

  void return_to(const Level& level) {
    assertions_.resize(level.assertions);
    objectives_.resize(level.objectives);
    if (global_names_) return;
    parser_.globals.unbind(level.names);
    parser_.sorts.unbind(level.sorts);
  }

  Reader reader_;
  Store& s_;
  Facts no_facts_;
  Parser parser_{s_, no_facts_.given(), Parser::Dialect::script};
  Declarer declarer_{no_facts_, parser_};
  Terms assertions_;  // null for one that cannot be read
  std::vector<std::pair<Term, bool>> objectives_;
  std::vector<Level> levels_;
  std::size_t older_names_ = 0;  // than the current command
  bool starts_strict_;
  bool strict_domains_ = starts_strict_;
  bool global_names_ = false;
};

}  // namespace ksmt::detail::checker
