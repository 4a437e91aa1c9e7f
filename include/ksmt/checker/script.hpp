// Follows a script from check to check, and says what each one asks.
#pragma once

#include "ksmt/checker/parser.hpp"

namespace ksmt::detail::checker {

/// What one check asks.
struct Problem {
  Terms assertions;  ///< with the assumptions
  bool strict_domains = false;
  bool is_whole = true;  ///< else there are more assertions, which the checker cannot read
};

class Script {
 public:
  Script(std::istream& in, Store& store, const GivenFunctions& given) : reader_(in), s_(store), parser_(store, given) {}

  [[nodiscard]] std::size_t line() const { return reader_.line(); }
  [[nodiscard]] const Scope& names() const { return parser_.globals; }

  /// Empty at the end of the script.
  std::optional<Problem> next_check() {
    constexpr std::size_t work_of_a_command = 100'000'000;
    for (const Sexp* s = reader_.next(); s != nullptr && !(*s)[0].is("exit"); s = reader_.next()) {
      s_.meter.allow(work_of_a_command);
      if (!(*s)[0].is("check-sat") && !(*s)[0].is("check-sat-assuming")) {
        perform(*s);
        continue;
      }
      const std::size_t kept = assertions_.size();
      for (std::size_t i = 0; s->size() > 1 && i < (*s)[1].size(); ++i) add((*s)[1][i]);
      Problem problem{assertions_, strict_domains_};
      assertions_.resize(kept);
      for (const auto& [position, bounds] : bounds_) problem.assertions.push_back(bounds);
      problem.is_whole = std::erase(problem.assertions, nullptr) == 0;
      return problem;
    }
    return std::nullopt;
  }

 private:
  struct Level {
    std::size_t names;
    std::size_t sorts;
    std::size_t assertions;
  };

  void perform(const Sexp& s) {
    const std::string& command = s[0].text;
    if (command == "assert") return add(s[1]);
    if (command == "declare-const" || command == "declare-fun") return declare(s, command == "declare-fun" ? 3 : 2);
    if (command == "define-const" || command == "define-fun") return define(s);
    if (command == "define-sort" || command == "declare-sort") {
      sorts_.emplace_back(s[1].text, command == "define-sort" && s[2].size() == 0 ? sort_of(s[3]) : std::nullopt);
    } else if (command.starts_with("declare-datatype") || command.ends_with("-rec")) {
      hide_names(s);
    } else if (command == "push" || command == "pop") {
      change_level(command == "push", s.size() > 1 ? count_of(s[1]) : 1);
    } else if (command == "reset" || command == "reset-assertions") {
      if (command == "reset") strict_domains_ = global_names_ = false;
      levels_.clear();
      return_to({0, 0, 0});
    } else if (command == "set-option") {
      if (s[1].is(":strict-domains")) strict_domains_ = s[2].is("true");
      if (s[1].is(":global-declarations")) global_names_ = s[2].is("true");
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
    }
    parser_.locals.unbind(0);
    return t;
  }

  void add(const Sexp& s) {
    assertions_.push_back(try_to_parse(s));
    require(assertions_.back() == nullptr || assertions_.back()->is_formula(), "an assertion is no formula");
  }

  [[nodiscard]] std::optional<Sort> sort_of(const Sexp& s) const {
    for (auto sort = sorts_.rbegin(); sort != sorts_.rend(); ++sort) {
      if (sort->first == s.text) return sort->second;
    }
    if (s.text == "Real" || s.text == "Int") return s.text == "Real" ? Sort::real : Sort::integer;
    return s.text == "Bool" ? std::optional(Sort::boolean) : std::nullopt;
  }

  /// The sort stands at that position, and bounds may follow it.
  void declare(const Sexp& s, std::size_t position) {
    const std::optional<Sort> sort = position == 3 && s[2].size() > 0 ? std::nullopt : sort_of(s[position]);
    const Term x = sort ? s_.variable(s[1].text, *sort) : nullptr;
    require(
        x == nullptr || parser_.globals.find(s[1].text) == nullptr || parser_.globals.find(s[1].text)->body == nullptr,
        "a name is declared twice");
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
      meaning.parameters.push_back(sort ? s_.fresh(*sort == Sort::boolean ? *sort : Sort::real) : nullptr);
      parser_.locals.bind(s[2][i][0].text, {meaning.parameters.back()});
    }
    meaning.body = try_to_parse(s[s.size() - 1]);
    if (std::count(meaning.parameters.begin(), meaning.parameters.end(), nullptr) > 0) meaning.body = nullptr;
    parser_.globals.bind(s[1].text, std::move(meaning));
  }

  /// What datatypes and recursive definitions introduce must not be read as the built-in that it hides.
  void hide_names(const Sexp& s) {
    std::vector<const Sexp*> open(s.items.begin() + 1,
                                  s[0].text.ends_with("-rec") && s.size() > 1 ? s.items.begin() + 2 : s.items.end());
    while (!open.empty()) {
      const Sexp* const part = open.back();
      open.pop_back();
      open.insert(open.end(), part->items.begin(), part->items.end());
      if (!part->is_list && parser_.globals.find(part->text) == nullptr) parser_.globals.bind(part->text, {});
    }
  }

  void change_level(bool up, std::size_t count) {
    constexpr std::size_t most_levels = 1'000'000;
    require(count <= (up ? most_levels - levels_.size() : levels_.size()), "there are not so many levels");
    if (!up && count > 0) return_to(levels_[levels_.size() - count]);
    levels_.resize(up ? levels_.size() + count : levels_.size() - count,
                   {parser_.globals.size(), sorts_.size(), assertions_.size()});
  }

  void return_to(const Level& level) {
    assertions_.resize(level.assertions);
    if (global_names_) return;
    parser_.globals.unbind(level.names);
    sorts_.resize(std::min(sorts_.size(), level.sorts));
    std::erase_if(bounds_, [&](const auto& entry) { return entry.first >= level.names; });
  }

  Reader reader_;
  Store& s_;
  Parser parser_;
  Terms assertions_;                                  // null for one that cannot be read
  std::vector<std::pair<std::size_t, Term>> bounds_;  // with the positions of their variables among the names
  std::vector<std::pair<std::string, std::optional<Sort>>> sorts_;
  std::vector<Level> levels_;
  bool strict_domains_ = false;
  bool global_names_ = false;
};

}  // namespace ksmt::detail::checker
