// The assertion stack of a script: what it has declared, defined and asserted, level by level.
#pragma once

#include "ksmt/smtlib/parser.hpp"

namespace ksmt::detail::script {

struct Assertion {
  Formula formula;
  std::optional<std::string_view> name;
  std::size_t level = 0;
  bool tracked = false;  ///< passed to the solver as an assumption, so that a core can name it
  std::string text;      ///< kept on request
};

class Stack {
 public:
  Stack(Context& context, const smtlib::Settings& settings) : scope_(context, settings), parser_(context, scope_) {}

  [[nodiscard]] const std::vector<Declaration>& declarations() const { return scope_.declarations(); }
  [[nodiscard]] const std::vector<Assertion>& assertions() const { return assertions_; }
  [[nodiscard]] std::size_t depth() const { return levels_.size(); }

  /// Whether declarations outlive their level.
  bool& global_declarations() { return global_; }

  Expression term(const Sexp& s) {
    return guarded([&] { return parser_.parse(s); });
  }

  std::vector<Formula> formulas(const Sexp& list) {
    std::vector<Formula> result;
    for (const Sexp* s = require_list(list, "formulas").first(); s != list.next(); s = s->next()) {
      result.push_back(guarded([&] { return parser_.formula(*s); }).as_formula());
    }
    return result;
  }

  /// `declare-fun` or `declare-const`.
  void declare(const Sexp& s) {
    introduce(s[1], [&] {
      if (s.size == 4 && require_list(s[2], "sorts").size > 0) {
        refuse(s[2], "uninterpreted functions are not supported: " + shown(s[1].text) + " must have no arguments");
      }
      scope_.declare(s[1], Declaration::Origin::variable, scope_.variable(sort(s[s.size - 1]), s[1].text));
    });
  }

  /// `define-fun` or `define-const`.
  void define(const Sexp& s) {
    introduce(s[1], [&] {
      std::vector<Expression> parameters;
      if (s.size == 5) {
        for (const Sexp* p = require_list(s[2], "parameters").first(); p != s[2].next(); p = p->next()) {
          if (p->size != 2) refuse(*p, "expected a parameter (NAME SORT), found " + shown(text_of(*p)));
          parameters.push_back(scope_.invent(sort((*p)[1]), "?parameter"));
          scope_.bind((*p)[0], parameters.back(), 0);
        }
      }
      const bool is_term = sort(s[s.size - 2]) == Kind::real;
      const Expression body = parser_.parse(s[s.size - 1]);
      require_sort(s[s.size - 1], body, is_term);
      scope_.unbind(0);
      scope_.declare(s[1], Declaration::Origin::definition, body, std::move(parameters));
    });
  }

  /// `assert`.
  Assertion& add(const Sexp& s) {
    Assertion assertion;
    assertion.level = depth();
    assertion.formula = guarded([&] { return parser_.formula(s[1]); }).as_formula();
    if (s[1].size > 1 && s[1][0].is("!")) {
      for (const Sexp* part = &s[1][2]; part != s[1].next(); part = part->next()) {
        if (part->type != Sexp::Type::keyword || part->text != ":named") continue;
        assertion.name = scope_.declaration(scope_[part->next()->text])->name;
      }
    }
    return assertions_.emplace_back(std::move(assertion));
  }

  /// These return the number of levels.
  std::size_t push(const Sexp& s) {
    const std::size_t count = s.size == 1 ? 1 : count_of(s[1]);
    if (count > limits::assertion_levels - depth()) {
      refuse(s, "the assertion stack is limited to " + std::to_string(limits::assertion_levels) + " levels");
    }
    levels_.resize(depth() + count, {declarations().size(), assertions_.size()});
    return count;
  }

  std::size_t pop(const Sexp& s) {
    const std::size_t count = s.size == 1 ? 1 : count_of(s[1]);
    if (count > depth()) {
      refuse(s, "cannot pop " + std::to_string(count) + " of " + std::to_string(depth()) + " pushed levels");
    }
    if (count > 0) return_to(levels_[depth() - count], depth() - count);
    return count;
  }

  void reset_assertions() { return_to({0, 0}, 0); }

  void reset() {
    global_ = false;
    reset_assertions();
  }

 private:
  struct Level {
    std::size_t declarations;
    std::size_t assertions;
  };

  static Kind sort(const Sexp& s) {
    if (s.is_symbol() && s.text == "Real") return Kind::real;
    if (s.is_symbol() && s.text == "Bool") return Kind::boolean;
    refuse(s, "the sort " + shown(text_of(s)) + " is not supported: variables are Real or Bool");
  }

  void return_to(Level level, std::size_t depth) {
    if (!global_) scope_.forget_declarations(level.declarations);
    assertions_.resize(level.assertions);
    levels_.resize(depth);
  }

  /// An action that throws leaves no name behind.
  template <class Action>
  std::invoke_result_t<Action> guarded(Action action) {
    const std::size_t declared = declarations().size();
    try {
      return action();
    } catch (...) {
      scope_.unbind(0);
      scope_.forget_declarations(declared);
      throw;
    }
  }

  /// A name whose declaration is refused must not be read as the built-in that it was to hide.
  template <class Action>
  void introduce(const Sexp& symbol, Action action) {
    try {
      guarded(action);
    } catch (const Refusal&) {
      if (symbol.is_symbol() && !is_reserved_word(symbol.text) && scope_[symbol.text].declared == 0) {
        scope_.declare(symbol, Declaration::Origin::definition, {});
      }
      throw;
    }
  }

  Scope scope_;
  Parser parser_;
  std::vector<Assertion> assertions_;
  std::vector<Level> levels_;
  bool global_ = false;
};

}  // namespace ksmt::detail::script
