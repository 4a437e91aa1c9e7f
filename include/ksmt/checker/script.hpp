// Follows a script from check to check, and says what each one asks.
#pragma once

#include "ksmt/checker/parser.hpp"

namespace ksmt::detail::checker {

/// What one check asks.
struct Problem {
  Terms assertions;  ///< with the assumptions
  bool strict_domains = false;
  bool is_whole = true;       ///< else there are more assertions, which the checker cannot read
  Terms objectives{};         ///< each to be minimised; null for one that cannot be read
  bool is_maximised = false;  ///< the script has the first with the other sign
};

class Script {
 public:
  Script(std::istream& in, Store& store, const GivenFunctions& given, bool strict_domains)
      : reader_(in),
        s_(store),
        parser_(store, given),
        starts_strict_(strict_domains),
        strict_domains_(strict_domains) {}

  [[nodiscard]] std::size_t line() const { return reader_.line(); }
  [[nodiscard]] const Scope& names() const { return parser_.globals; }

  /// Empty at the end of the script.
  std::optional<Problem> next_check() {
    constexpr std::size_t work_of_a_command = 100'000'000;
    for (const Sexp* s = reader_.next(); s != nullptr && !(*s)[0].is("exit"); s = reader_.next()) {
      s_.meter.allow(work_of_a_command);
      for_each_part(*s, [&](const Sexp& part) {
        require(!part.is_bracketed || (part.size() == 2 && !part[0].is_bracketed && !(*s)[0].text.starts_with("set-")),
                "bounds are misplaced");
      });
      if (!(*s)[0].is("check-sat") && !(*s)[0].is("check-sat-assuming")) {
        perform(*s);
        continue;
      }
      require((*s)[0].is("check-sat") ? s->size() == 1 : s->size() == 2 && (*s)[1].is_list, "a check is malformed");
      const std::size_t kept = assertions_.size();
      for (std::size_t i = 0; s->size() > 1 && i < (*s)[1].size(); ++i) add((*s)[1][i]);
      Problem problem{assertions_, strict_domains_};
      assertions_.resize(kept);
      for (const auto& [position, bounds] : bounds_) problem.assertions.push_back(bounds);
      problem.is_whole = std::erase(problem.assertions, nullptr) == 0;
      for (const auto& [term, is_maximised] : objectives_)
        problem.objectives.push_back(term != nullptr && is_maximised ? s_.minus(term) : term);
      problem.is_maximised = !objectives_.empty() && objectives_[0].second;
      return problem;
    }
    return std::nullopt;
  }

 private:
  struct Level {
    std::size_t names;
    std::size_t sorts;
    std::size_t assertions;
    std::size_t objectives;
  };

  void perform(const Sexp& s) {
    const std::string& command = s[0].text;
    require(s[0].is_symbol && ((command != "assert" && !command.ends_with("imize")) || s.size() == 2),
            "a command is malformed");
    if (command == "assert") return add(s[1]);
    if (command == "minimize" || command == "maximize")
      return void(objectives_.emplace_back(try_to_parse(s[1]), command == "maximize"));
    if (command == "declare-const" || command == "declare-fun") return declare(s, command == "declare-fun" ? 3 : 2);
    if (command == "define-const" || command == "define-fun") return define(s);
    if (command == "define-sort" || command == "declare-sort") {
      const bool is_plain = command == "declare-sort" ? s.size() == 2 || s[2].is("0") : s[2].size() == 0;
      parser_.sorts.emplace_back(s[1].text, !is_plain                  ? std::nullopt
                                            : command == "define-sort" ? sort_of(s[3])
                                                                       : s_.sort(s[1].text));
    } else if (command.starts_with("declare-datatype") || command.ends_with("-rec")) {
      hide_names(s);
    } else if (command == "push" || command == "pop") {
      change_level(command == "push", s.size() > 1 ? count_of(s[1]) : 1);
    } else if (command == "reset" || command == "reset-assertions") {
      if (command == "reset") std::tie(strict_domains_, global_names_) = std::pair(starts_strict_, false);
      levels_.clear();
      return_to({0, 0, 0, 0});
    } else if (command == "set-option") {
      bool* const option = s[1].is(":strict-domains")        ? &strict_domains_
                           : s[1].is(":global-declarations") ? &global_names_
                                                             : nullptr;
      require(option == nullptr || (*option = s[2].is("true")) || s[2].is("false"),
              "an option is neither true nor false");
    } else if (command == "get-value") {
      for (const Sexp* term : s[1].items) try_to_parse(*term);  // for the names that it gives
    } else {
      require(command.starts_with("get-") || command.starts_with("set-") || command.starts_with("model-") ||
                  command == "echo",
              "a command is unknown");
    }
  }

  /// Null if it cannot be read.
  Term try_to_parse(const Sexp& s) {
    Term t = nullptr;
    try {
      t = parser_.parse(s);
    } catch (const Failure&) {
      for_each_part(s, [&](const Sexp& part) {  // a name that it gives still hides a built-in
        for (std::size_t i = 1; i < part.size(); ++i) {
          if (part[i - 1].is(":named")) parser_.globals.bind(part[i].text, {});
        }
      });
    }
    parser_.locals.unbind(0);
    return t;
  }

  void add(const Sexp& s) {
    assertions_.push_back(try_to_parse(s));
    require(assertions_.back() == nullptr || assertions_.back()->is_formula(), "an assertion is no formula");
  }

  [[nodiscard]] std::optional<Sort> sort_of(const Sexp& s) const { return parser_.sort_of(s); }

  /// A truth value is passed as 1 or 0, and a predicate holds where its call is positive.
  Meaning uninterpreted(const Sexp& s) {
    Meaning meaning;
    Terms x;
    for (const Sexp* name : s[2].items) {
      if (!sort_of(*name)) return {};
      const Term parameter = meaning.parameters.emplace_back(s_.fresh(*sort_of(*name)));
      x.push_back(parameter->is_formula() ? s_.ite(parameter, s_.number(1), s_.number(0)) : parameter);
    }
    const std::optional<Sort> sort = sort_of(s[3]);
    if (sort) meaning.body = s_.apply(Op::call, x, s[1].text, sort == Sort::boolean ? Sort::real : *sort);
    if (sort == Sort::boolean) meaning.body = s_.less(s_.number(0), meaning.body);
    return meaning;
  }

  /// The sort stands at that position, and bounds may follow it.
  void declare(const Sexp& s, std::size_t position) {
    const Meaning* const earlier = parser_.globals.find(s[1].text);
    require(earlier == nullptr || earlier->body == nullptr, "a name is declared twice");
    if (position == 3 && s[2].size() > 0) return parser_.globals.bind(s[1].text, uninterpreted(s));
    const Term x = sort_of(s[position]) ? s_.variable(s[1].text, *sort_of(s[position])) : nullptr;
    if (s.size() > position + 1) {
      require(x != nullptr, "bounds are misplaced");
      const Sexp& ends = s[position + 1];
      bounds_.emplace_back(parser_.globals.size(), s_.conjunction({s_.at_most(parser_.parse(ends[0]), x),
                                                                   s_.at_most(x, parser_.parse(ends[1]))}));
    }
    parser_.globals.bind(s[1].text, {x});
  }

  void define(const Sexp& s) {
    Meaning meaning;
    for (std::size_t i = 0; s.size() == 5 && i < s[2].size(); ++i) {
      const std::optional<Sort> sort = sort_of(s[2][i][1]);
      meaning.parameters.push_back(sort ? s_.fresh(*sort) : nullptr);
      parser_.locals.bind(s[2][i][0].text, {meaning.parameters.back()});
    }
    meaning.body = try_to_parse(s[s.size() - 1]);
    if (std::count(meaning.parameters.begin(), meaning.parameters.end(), nullptr) > 0) meaning.body = nullptr;
    if (meaning.body != nullptr && sort_of(s[s.size() - 2]) == Sort::integer)
      meaning.body = parser_.fitted(meaning.body, Sort::integer);
    parser_.globals.bind(s[1].text, std::move(meaning));
  }

  /// What datatypes and recursive definitions introduce must not be read as the built-in that it hides.
  void hide_names(const Sexp& s) {
    for (std::size_t i = 1; i < (s[0].text.ends_with("-rec") ? 2 : s.size()); ++i) {
      for_each_part(s[i], [&](const Sexp& part) {
        if (!part.is_list && parser_.globals.find(part.text) == nullptr) parser_.globals.bind(part.text, {});
      });
    }
    if (s[0].is("declare-datatype")) parser_.sorts.emplace_back(s[1].text, std::nullopt);
    if (!s[0].is("declare-datatypes")) return;
    for (const Sexp* type : s[s[1].size() > 0 && s[1][0].is_list ? 1 : 2].items)
      parser_.sorts.emplace_back((*type)[0].text, std::nullopt);
  }

  void change_level(bool up, std::size_t count) {
    constexpr std::size_t most_levels = 1'000'000;
    require(count <= (up ? most_levels - levels_.size() : levels_.size()), "there are not so many levels");
    if (!up && count > 0) return_to(levels_[levels_.size() - count]);
    levels_.resize(up ? levels_.size() + count : levels_.size() - count,
                   {parser_.globals.size(), parser_.sorts.size(), assertions_.size(), objectives_.size()});
  }

  void return_to(const Level& level) {
    assertions_.resize(level.assertions);
    objectives_.resize(level.objectives);
    if (global_names_) return;
    parser_.globals.unbind(level.names);
    parser_.sorts.resize(std::min(parser_.sorts.size(), level.sorts));
    std::erase_if(bounds_, [&](const auto& entry) { return entry.first >= level.names; });
  }

  Reader reader_;
  Store& s_;
  Parser parser_;
  Terms assertions_;                                  // null for one that cannot be read
  std::vector<std::pair<std::size_t, Term>> bounds_;  // with the positions of their variables among the names
  std::vector<std::pair<Term, bool>> objectives_;
  std::vector<Level> levels_;
  bool starts_strict_;
  bool strict_domains_;
  bool global_names_ = false;
};

}  // namespace ksmt::detail::checker
