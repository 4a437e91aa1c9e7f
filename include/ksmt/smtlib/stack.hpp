// The assertion stack of a script: what it has declared, defined and asserted, level by level.
#pragma once

#include "ksmt/smtlib/command.hpp"
#include "ksmt/smtlib/foreign.hpp"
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

  /// Those that have come since the last call. Declarations bring some, with bounds or with roots.
  std::span<const Assertion> take_new_assertions() {
    return std::span(assertions_).subspan(std::exchange(handed_over_, assertions_.size()));
  }

  /// Whether declarations outlive their level.
  bool& global_declarations() { return global_; }

  /// A term whose value is asked for, which may assert nothing.
  Expression term(const Sexp& s) {
    return guarded([&] {
      const std::size_t declared = declarations().size();
      const Expression e = parser_.parse(s);
      const auto asserts = [](const Declaration& d) { return !d.condition.is_null(); };
      if (std::any_of(declarations().begin() + static_cast<long>(declared), declarations().end(), asserts)) {
        refuse(s, "a root has a value only if it is defined before the check");
      }
      return e;
    });
  }

  /// Carries out a declaration or a definition of any kind.
  void introduce(const Sexp& s, Command command) {
    if (command == Command::declare) return introduce_name(s, [&] { declare(s); });
    if (command == Command::define) return introduce_name(s, [&] { define(s); });
    guarded([&] {
      if (command == Command::declare_datatypes) return declare_datatypes(s, scope_);
      if (command == Command::define_recursive) return define_recursive(s, scope_);
      if (s.size == 4) return scope_.sorts().define(s[1], s[2], s[3]);
      scope_.sorts().declare(s[1], s.size == 3 ? count_of(s[2]) : 0);
    });
  }

  std::vector<Formula> formulas(const Sexp& list) {
    std::vector<Formula> result;
    for (const Sexp* s = require_list(list, "formulas").first(); s != list.next(); s = s->next()) {
      result.push_back(guarded([&] { return parser_.formula(*s); }).as_formula());
    }
    return result;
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
    levels_.resize(depth() + count, {declarations().size(), scope_.sorts().size(), assertions_.size()});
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

  /// Whether a variable stands for an algebraic number. Its defining equation must not be relaxed by any delta.
  [[nodiscard]] bool has_roots() const {
    return std::any_of(declarations().begin(), declarations().end(),
                       [](const Declaration& d) { return d.name.empty() && !d.condition.is_null(); });
  }

  void reset_assertions() { return_to({0, 0, 0}, 0); }

  void reset() {
    global_ = false;
    reset_assertions();
  }

 private:
  struct Level {
    std::size_t declarations;
    std::size_t sorts;
    std::size_t assertions;
  };

  Kind kind(const Sexp& sort) { return kind_of(scope_.sorts()[sort], sort); }

  /// `declare-fun` or `declare-const`, which dReal lets end with bounds.
  void declare(const Sexp& s) {
    const bool function = s[0].text == "declare-fun";
    const Sexp& sort = s[function ? 3 : 2];
    if (function && require_list(s[2], "sorts").size > 0) {
      for (const Sexp* p = s[2].first(); p != sort.next(); p = p->next()) static_cast<void>(scope_.sorts()[*p]);
      lack(s[2], "uninterpreted functions are not supported");
    }
    const bool bounded = sort.next() != s.next();
    if (scope_.sorts()[sort] == Sort::integer && !bounded) {
      scope_.declare(s[1], Declaration::Origin::integer).lack = "the sort 'Int' is not supported";
      return;
    }
    if (bounded && (scope_.sorts()[sort] != Sort::real || sort.next()->size != 2)) {
      refuse(*sort.next(), "expected the bounds [LOW, HIGH] of a Real");
    }
    const Expression variable = scope_.variable(kind(sort), s[1].text);
    const Formula condition = bounded ? within(variable.as_term(), *sort.next()) : Formula();
    scope_.declare(s[1], Declaration::Origin::variable, variable).condition = condition;
  }

  Formula within(Term x, const Sexp& bounds) {
    const auto end = [&](std::size_t i) {
      const Expression e = parser_.parse(bounds[i]);
      require_sort(bounds[i], e, true);
      return e.as_term();
    };
    const Formula above = end(0) <= x;
    return above && x <= end(1);
  }

  /// `define-fun` or `define-const`.
  void define(const Sexp& s) {
    std::vector<Expression> parameters;
    if (s.size == 5) {
      for (const Sexp* p = require_list(s[2], "parameters").first(); p != s[2].next(); p = p->next()) {
        if (p->size != 2) refuse(*p, "expected a parameter (NAME SORT), found " + shown(text_of(*p)));
        parameters.push_back(scope_.invent(kind((*p)[1]), "?parameter"));
        scope_.bind((*p)[0], parameters.back(), 0);
      }
    }
    const bool is_term = kind(s[s.size - 2]) == Kind::real;
    const Expression body = parser_.parse(s[s.size - 1]);
    require_sort(s[s.size - 1], body, is_term);
    scope_.unbind(0);
    scope_.declare(s[1], Declaration::Origin::definition, body).parameters = std::move(parameters);
  }

  void return_to(Level level, std::size_t depth) {
    if (!global_) {
      scope_.forget_declarations(level.declarations);
      scope_.sorts().forget(level.sorts);
    }
    assertions_.resize(level.assertions);
    levels_.resize(depth);
    handed_over_ = assertions_.size();
    assert_conditions(level.declarations);
  }

  /// Of the declarations from this one on.
  void assert_conditions(std::size_t first) {
    for (std::size_t i = first; i < declarations().size(); ++i) {
      if (!declarations()[i].condition.is_null())
        assertions_.push_back({declarations()[i].condition, {}, depth(), false, {}});
    }
  }

  /// An action that throws leaves no name behind.
  template <class Action>
  std::invoke_result_t<Action> guarded(Action action) {
    const std::size_t declared = declarations().size();
    const std::size_t sorts = scope_.sorts().size();
    try {
      if constexpr (std::is_void_v<std::invoke_result_t<Action>>) {
        action();
        assert_conditions(declared);
      } else {
        const auto result = action();
        assert_conditions(declared);
        return result;
      }
    } catch (...) {
      scope_.unbind(0);
      scope_.forget_declarations(declared);
      scope_.sorts().forget(sorts);
      throw;
    }
  }

  /// What we lack is no error until it is used; bounds are a use. A name whose declaration is refused must not be read
  /// as the built-in that it was to hide.
  template <class Action>
  void introduce_name(const Sexp& s, Action action) {
    const Sexp& symbol = s[1];
    try {
      guarded(action);
    } catch (const Refusal& refusal) {
      if (refusal.lacking && !s[s.size - 1].bracketed) {
        scope_.declare(symbol, Declaration::Origin::lacking).lack = refusal.cause;
        return;
      }
      if (symbol.is_symbol() && !is_reserved_word(symbol.text) && scope_[symbol.text].declared == 0) {
        scope_.declare(symbol, Declaration::Origin::definition);
      }
      throw;
    }
  }

  Scope scope_;
  Parser parser_;
  std::vector<Assertion> assertions_;
  std::vector<Level> levels_;
  std::size_t handed_over_ = 0;
  bool global_ = false;
};

}  // namespace ksmt::detail::script
