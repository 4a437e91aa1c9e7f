// The assertion stack of a script: what it has declared, defined and asserted, level by level.
#pragma once

#include "ksmt/smtlib/command.hpp"
#include "ksmt/smtlib/foreign.hpp"
#include "ksmt/smtlib/parser.hpp"
#include "ksmt/term/objective.hpp"

namespace ksmt::detail::script {

struct Assertion {
  Formula formula;
  std::optional<std::string_view> name;
  std::size_t level = 0;
  bool tracked = false;       ///< passed to the solver as an assumption, so that a core can name it
  std::string text;           ///< kept on request
  bool is_set_aside = false;  ///< it needs what we lack, and `formula` is true in its place
};

struct NamedObjective {
  Objective objective;
  std::string text;
};

class Stack {
 public:
  Stack(Context& context, const smtlib::Settings& settings)
      : context_(context), scope_(context, settings), parser_(context, scope_) {}

  [[nodiscard]] const std::vector<Declaration>& declarations() const { return scope_.declarations(); }
  [[nodiscard]] const std::vector<Assertion>& assertions() const { return assertions_; }
  [[nodiscard]] const std::vector<NamedObjective>& objectives() const { return objectives_; }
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
    objectives_.push_back({{e.as_term(), s[0].text == "maximize"}, text_of(s[1])});
  }

  /// Whether a term whose value is whole has the sort Int, as the script spells it.
  [[nodiscard]] bool is_integer(const Sexp& root) {
    for (const Sexp* s = &root; s != root.next();) {
      const Sexp& head = s->size > 0 ? *s->first() : *s;
      const Declaration* const declared = head.is_symbol() ? scope_.declaration(scope_[head.text]) : nullptr;
      const bool is_decimal = starts_like_number(head.text) && head.text.find('.') != std::string_view::npos;
      if (declared != nullptr ? declared->sort == Sort::real()
                              : is_decimal || head.is("to_real") || head.is("floor") || head.is("/"))
        return false;
      s = declared != nullptr || head.is("to_int") ? s->next() : head.is("ite") && s->size == 4 ? &(*s)[2] : s + 1;
    }
    return true;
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

  /// `declare-fun` or `declare-const`, which dReal lets end with bounds.
  void declare(const Sexp& s) {
    const bool function = s[0].text == "declare-fun";
    const Sexp& sort = s[function ? 3 : 2];
    const Sexp* const bounds = sort.next() != s.next() ? sort.next() : nullptr;
    const std::optional<Sort> own = scope_.sorts()[sort];
    const bool has_parameters = function && require_list(s[2], "sorts").size > 0;
    if (bounds != nullptr && (has_parameters || bounds->size != 2 || (own != Sort::real() && own != Sort::integer()))) {
      refuse(*bounds, "expected the bounds [LOW, HIGH] of a Real or an Int");
    }
    if (has_parameters) return declare_function(s);
    const Expression x = scope_.variable(scope_.sorts().supported(sort), s[1].text);
    const Expression low = bounds != nullptr ? parser_.parse((*bounds)[0]) : x;
    const Formula condition =
        bounds != nullptr ? within_bounds(*bounds, x, low, parser_.parse((*bounds)[1])) : Formula();
    Declaration& declaration = scope_.declare(s[1], Declaration::Origin::variable, x);
    declaration.condition = condition;
    declaration.sort = Builder::sort_of(x);
  }

  void declare_function(const Sexp& s) {
    for (const Sexp* p = s[2].first(); p != &s[3]; p = p->next()) static_cast<void>(scope_.sorts()[*p]);
    std::vector<Sort> parameters;
    for (const Sexp* p = s[2].first(); p != &s[3]; p = p->next()) parameters.push_back(scope_.sorts().supported(*p));
    const Symbol wanted(std::string(s[1].text), std::move(parameters), scope_.sorts().supported(s[3]));
    Declaration& declaration = scope_.declare(s[1], Declaration::Origin::function);
    declaration.function = scope_.function(wanted);
    declaration.sort = wanted.result();
  }

  /// `define-fun` or `define-const`.
  void define(const Sexp& s) {
    std::vector<Expression> parameters;
    if (s.size == 5) {
      for (const Sexp* p = require_list(s[2], "parameters").first(); p != s[2].next(); p = p->next()) {
        if (p->size != 2) refuse(*p, "expected a parameter (NAME SORT), found " + shown(text_of(*p)));
        parameters.push_back(scope_.invent(scope_.sorts().supported((*p)[1]), "?parameter"));
        scope_.bind((*p)[0], parameters.back(), 0);
      }
    }
    const Sort sort = scope_.sorts().supported(s[s.size - 2]);
    const Expression body = fitted(s[s.size - 1], parser_.parse(s[s.size - 1]), sort);
    scope_.unbind(0);
    Declaration& declaration = scope_.declare(s[1], Declaration::Origin::definition, body);
    declaration.parameters = std::move(parameters);
    declaration.sort = sort;
  }

  void return_to(Level level, std::size_t depth) {
    if (!global_) {
      scope_.forget_declarations(level.declarations);
      scope_.sorts().forget(level.sorts);
    }
    assertions_.resize(level.assertions);
    objectives_.resize(level.objectives);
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

  Context& context_;
  Scope scope_;
  Parser parser_;
  std::vector<Assertion> assertions_;
  std::vector<NamedObjective> objectives_;
  std::vector<Level> levels_;
  std::size_t handed_over_ = 0;
  bool global_ = false;
};

}  // namespace ksmt::detail::script
