// The assertion stack of a script: what it has declared, defined and asserted, level by level.
#pragma once

#include "ksmt/smtlib/declarer.hpp"
#include "ksmt/term/objective.hpp"

namespace ksmt::detail::script {

struct Assertion {
  Formula formula;
  std::optional<std::string_view> name{};
  std::size_t level = 0;
  bool tracked = false;       ///< passed to the solver as an assumption, so that a core can name it
  std::string text{};         ///< kept on request
  bool is_set_aside = false;  ///< it needs what we lack, and `formula` is true in its place
  bool is_recursion = false;  ///< its equation. Unless it is set aside it is tracked, so that a check can do without
};

struct NamedObjective {
  Objective objective;
  std::string text;
};

class Stack {
 public:
  Stack(Context& context, const smtlib::Settings& settings)
      : context_(context), scope_(context, settings), parser_(context, scope_), declarer_(context, scope_, parser_) {}

  [[nodiscard]] std::vector<Sort> declared_sorts() { return scope_.sorts().declared(); }
  [[nodiscard]] const std::vector<Declaration>& declarations() const { return scope_.declarations(); }
  [[nodiscard]] const std::vector<Assertion>& assertions() const { return assertions_; }
  [[nodiscard]] const std::vector<NamedObjective>& objectives() const { return objectives_; }
  [[nodiscard]] std::size_t depth() const { return levels_.size(); }

  /// Those that have come since the last call. Declarations bring some, with bounds, roots or recursion.
  std::span<const Assertion> take_new_assertions() {
    return std::span(assertions_).subspan(std::exchange(handed_over_, assertions_.size()));
  }

  /// Whether declarations outlive their level.
  bool& global_declarations() { return global_; }

  /// The terms whose values are asked for, which may assert nothing. The names that they give stand only if `use` ends.
  void with_terms(const Sexp& list, const Parser::Elements& elements,
                  const std::function<void(const Sexp&, Spelt)>& use) {
    guarded([&] {
      for (const Sexp* s = require_list(list, "terms").first(); s != list.next(); s = s->next()) {
        const std::size_t declared = declarations().size();
        const Spelt e = parser_.spelt(*s, &elements);
        const auto asserts = [](const Declaration& d) { return !d.condition.is_null(); };
        if (std::any_of(declarations().begin() + static_cast<long>(declared), declarations().end(), asserts))
          refuse(*s, "a root has a value only if it is defined before the check");
        if (const Declaration* unused = unused_recursion_in(e.value))
          refuse(*s, shown(unused->name) + " is recursive, and has values only if the check used it");
        use(*s, e);
      }
    });
  }

  /// Carries out a declaration or a definition of any kind.
  void introduce(const Sexp& s, Command command) {
    if (command == Command::declare) return introduce_name(s, [&] { declarer_.declare(s); });
    if (command == Command::define) return introduce_name(s, [&] { declarer_.define(s); });
    has_recursion_ = has_recursion_ || command == Command::define_recursive;
    guarded([&] {
      if (command == Command::declare_datatypes) return declare_datatypes(s, scope_);
      if (command == Command::define_recursive) return declarer_.define_recursive(s);
      if (s[0].text == "declare-sort-parameter") return scope_.sorts().declare_foreign(s[1], 0);
      if (s.size == 4) return scope_.sorts().define(s[1], s[2], s[3]);
      scope_.sorts().declare(s[1], s.size == 3 ? count_of(s[2]) : 0);
    });
  }

  /// Whether it calls a recursion whose equation is not asserted, so that no model has its value.
  [[nodiscard]] bool lacks_value(Expression e) const { return unused_recursion_in(e) != nullptr; }

  /// Whether the name of this declaration is also that of a built-in function.
  bool hides_builtin(const Sexp& s) { return scope_[declared_name(s).text].builtin != nullptr; }

  std::vector<Formula> formulas(const Sexp& list) {
    std::vector<Formula> result;
    guarded([&] {
      for (const Sexp* s = require_list(list, "formulas").first(); s != list.next(); s = s->next())
        result.push_back(parser_.formula(*s));
    });
    for (const Formula f : result) assert_equations_for(f);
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
    assert_equations_for(assertion.formula);
    return assertions_.emplace_back(std::move(assertion));
  }

  /// An `assert` that was refused for what we lack.
  Assertion& set_aside(const Sexp& s, const std::string& lack) {
    guarded([&] { pass_over(s[1], scope_, lack); });
    return assertions_.emplace_back(Assertion{context_.truth(true), {}, depth(), false, {}, true});
  }

  [[nodiscard]] bool has_set_aside() const {
    return std::any_of(assertions_.begin(), assertions_.end(), [](const Assertion& a) { return a.is_set_aside; });
  }

  /// `minimize` or `maximize`.
  void add_objective(const Sexp& s) {
    const Expression e = guarded([&] { return fitted(s[1], parser_.parse(s[1]), Sort::real()); });
    assert_equations_for(e);
    objectives_.push_back({{e.as_term(), s[0].text == "maximize"}, text_of(s[1])});
  }

  /// These return the number of levels.
  std::size_t push(const Sexp& s) {
    const std::size_t count = s.size == 1 ? 1 : count_of(s[1]);
    if (count > limits::assertion_levels - depth()) {
      refuse(s, "the assertion stack is limited to " + std::to_string(limits::assertion_levels) + " levels");
    }
    levels_.resize(depth() + count,
                   {declarations().size(), scope_.sorts().size(), assertions_.size(), objectives_.size()});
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

  void reset_assertions() { return_to({0, 0, 0, 0}, 0); }

  void reset() {
    global_ = false;
    reset_assertions();
  }

 private:
  struct Level {
    std::size_t declarations;
    std::size_t sorts;
    std::size_t assertions;
    std::size_t objectives;
  };

  /// One that the expression calls, and whose equation is not asserted. Null if there is none.
  [[nodiscard]] const Declaration* unused_recursion_in(Expression root) const {
    if (!has_recursion_) return nullptr;
    TermSet asserted;
    for (const std::size_t position : equations_) asserted.insert(assertions_[position].formula);
    std::vector<const Declaration*> unused;
    for (const Declaration& d : declarations()) {
      if (!d.equation.is_null() && !asserted.contains(d.equation)) unused.push_back(&d);
    }
    const Declaration* found = nullptr;
    if (unused.empty()) return found;
    walk(root, [&](Expression e) {
      for (const Declaration* d : unused) found = d->recursion.is_called_by(e) ? d : found;
    });
    return found;
  }

  /// Those of the recursions that it calls, directly or not.
  void assert_equations_for(Expression root) {
    for (std::vector<Expression> open{root}; !open.empty();) {
      const Declaration* const called = unused_recursion_in(open.back());
      if (called == nullptr) {
        open.pop_back();
      } else {
        assert_equation(called->equation);
        open.push_back(called->equation);
      }
    }
  }

  void assert_equation(Formula equation) {
    equations_.push_back(assertions_.size());
    assertions_.push_back({.formula = equation, .level = depth(), .tracked = true, .is_recursion = true});
  }

  void return_to(Level level, std::size_t depth) {
    if (!global_) {
      scope_.forget_declarations(level.declarations);
      scope_.sorts().forget(level.sorts);
    }
    assertions_.resize(level.assertions);
    std::erase_if(equations_, [&](std::size_t position) { return position >= level.assertions; });
    objectives_.resize(level.objectives);
    levels_.resize(depth);
    handed_over_ = assertions_.size();
    assert_conditions(level.declarations);
  }

  /// Of the declarations from this one on.
  void assert_conditions(std::size_t first) {
    for (std::size_t i = first; i < declarations().size(); ++i) {
      const Declaration& d = declarations()[i];
      if (d.condition.is_null()) continue;
      if (d.origin == Declaration::Origin::recursion) {
        assert_equation(d.condition);
      } else {
        const bool is_lacking = !d.lack.empty();  // only a recursion has both that and a condition
        assertions_.push_back(
            {.formula = d.condition, .level = depth(), .is_set_aside = is_lacking, .is_recursion = is_lacking});
      }
    }
    for (std::size_t i = first; i < declarations().size(); ++i) {
      if (!declarations()[i].condition.is_null()) assert_equations_for(declarations()[i].condition);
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
    const Sexp& symbol = declared_name(s);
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

  Context& context_;
  Scope scope_;
  Parser parser_;
  Declarer declarer_;
  std::vector<Assertion> assertions_;
  std::vector<std::size_t> equations_;  // their positions among those
  bool has_recursion_ = false;
  std::vector<NamedObjective> objectives_;
  std::vector<Level> levels_;
  std::size_t handed_over_ = 0;
  bool global_ = false;
};

}  // namespace ksmt::detail::script
