// The read-only view of a state that policies and observers get.
#pragma once

#include "ksmt/calculus/boolean_case.hpp"
#include "ksmt/calculus/feasible_set.hpp"
#include "ksmt/separate/separator.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt {

class Search;

namespace detail {

struct Query;
struct Answer;

/// A method's lemma refutes a whole system, and a linearisation's speaks of a few units.
enum class LemmaSource : std::uint8_t { linearisation, method };

/// The part of a state that is the same whatever its three parts are.
struct Shared {
  Shared(Context& owner, Effort* effort)
      : context(owner),
        budget(effort != nullptr ? static_cast<Budget&>(*effort) : own_budget),
        separator(owner, atoms) {}

  Context& context;
  Budget own_budget;
  Budget& budget;
  Atoms atoms{budget};
  Separator separator;
  std::optional<BooleanCase> boolean_case;  // set by the solver, and current while the trail is complete
  std::span<const Formula> assertions;

  std::uint64_t seed = 0;
  std::optional<Rational> delta;

  // For certificates:
  bool is_recorded = false;
  LemmaSource lemma_source{};                 // of those that observers are hearing of
  std::map<std::uint32_t, Formula> switches;  // what each assumes, by Boolean variable
  const Query* query = nullptr;               // while it is being solved or answered
  const Answer* answer = nullptr;             // while observers hear of it
};

}  // namespace detail

class Search {
 public:
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  [[nodiscard]] Context& context() const { return shared_->context; }
  [[nodiscard]] const Atoms& atoms() const { return shared_->atoms; }

  /// The term that a real variable names, or that an expression over real variables stands for.
  [[nodiscard]] Term term(Variable x) const {
    if (!x.is_real()) throw Error("term: the variable is Boolean");
    return circuit().wires.at(x.number()).term;
  }
  [[nodiscard]] Term term(const Linear& linear) const {
    std::vector<Term> parts{context().constant(linear.constant())};
    for (const auto& [x, factor] : linear.entries()) parts.push_back(factor * term(x));
    return context().sum(parts);
  }

  /// The formula that a Boolean variable names. It is null for the solver's own switches, which name nothing.
  [[nodiscard]] Formula formula(Variable b) const {
    if (b.is_real()) throw Error("formula: the variable is real");
    const Literal l(b);
    if (l == Literal::constant(true)) return context().truth(true);
    if (!atoms().is_linear(l)) return circuit().gate(l) != nullptr ? circuit().gate(l)->formula : Formula();
    const detail::Atom& atom = atoms().atom(l);
    const Term left = term(atoms().form(atom.form).linear);
    return atom.strict ? left < atom.border : left <= atom.border;
  }

  /// The variable that names a term or a formula, if there is one.
  [[nodiscard]] std::optional<Variable> variable(Term t) const {
    builder_of(context()).require_own(t);
    if (const std::optional<Variable> found = shared_->separator.find(t)) return found;
    return shared_->separator.find(shared_->separator.polynomial(t).sole_monomial());
  }
  [[nodiscard]] std::optional<Variable> variable(Formula f) const {
    const std::optional<Literal> l = shared_->separator.find(f);
    return l && l->positive() ? std::optional(l->variable()) : std::nullopt;
  }

  /// Whether it is one of the user's own variables.
  [[nodiscard]] bool is_input(Variable x) const {
    if (x.is_real()) return term(x).kind() == Kind::real;
    const detail::Gate* gate = circuit().gate(Literal(x));
    return gate != nullptr && gate->formula.kind() == Kind::boolean;
  }

  /// The variables that still need values, in no particular order. It takes time to list them.
  [[nodiscard]] virtual std::vector<Variable> unassigned() const = 0;

  /// Whether it is among `unassigned()`.
  [[nodiscard]] virtual bool is_unassigned(Variable x) const = 0;

  /// The value on the trail, where a Boolean variable counts as 0 or 1. Throws if there is none.
  [[nodiscard]] virtual Rational value(Variable x) const = 0;
  [[nodiscard]] Rational value(const Linear& linear) const {
    return linear.evaluate([&](Variable x) { return value(x); });
  }

  /// Whether all variables of the expression have values.
  [[nodiscard]] virtual bool has_value(const Linear& linear) const = 0;

  /// The number of decisions on the trail.
  [[nodiscard]] virtual std::size_t level() const = 0;

  [[nodiscard]] virtual const std::deque<Unit>& units() const = 0;

  /// The unit whose result this is, or null.
  [[nodiscard]] virtual const Unit* unit_of(Variable x) const = 0;

  /// Some other units with the same function, or with a factor in common.
  [[nodiscard]] virtual std::vector<const Unit*> relatives(const Unit& unit) const = 0;

  /// What a real variable is computed from: the arguments of a unit, the two branches of an `ite`, or one sum.
  [[nodiscard]] std::span<const Linear> operands(Variable x) const {
    return x.is_real() ? circuit().wires.at(x.number()).operands : std::span<const Linear>();
  }

  /// The expressions in several variables that the input compares with numbers.
  [[nodiscard]] std::vector<Linear> input_sums() const {
    const auto is_pinned = [&](Literal l) { return atoms().atom(l).pinned; };
    std::vector<Linear> found;
    for (detail::FormId id = 0; id < atoms().forms(); ++id) {
      const detail::Form& form = atoms().form(id);
      effort().spend(1);
      if (!form.is_variable() && std::any_of(form.atoms.begin(), form.atoms.end(), is_pinned))
        found.push_back(form.linear);
    }
    return found;
  }

  /// The Boolean case of the last complete trail: the real variables on which the truth of the assertions rests there,
  /// and the true atoms of those assertions and of the facts about those variables. A state that is stepped by hand
  /// has none.
  [[nodiscard]] std::span<const Variable> relevant_variables() const {
    return shared_->boolean_case ? shared_->boolean_case->reals() : std::span<const Variable>();
  }
  [[nodiscard]] std::vector<Constraint> relevant_atoms() const {
    std::vector<Constraint> found;
    if (!shared_->boolean_case) return found;
    for (const Literal l : shared_->boolean_case->with_facts().literals()) {
      if (atoms().is_linear(l)) found.push_back(atoms().constraint(l));
    }
    return found;
  }

  /// Whether the real variable lies under those atoms. Without a case, all do.
  [[nodiscard]] bool is_relevant(Variable x) const {
    return !shared_->boolean_case || shared_->boolean_case->with_facts().contains(x);
  }

  /// What the asserted atoms say of the expression, or else of its variables.
  [[nodiscard]] Interval bounds(const Linear& linear) const {
    Interval total = Interval::point(linear.constant());
    for (const auto& [x, factor] : linear.entries()) total = total + factor * form_bounds(atoms().form_of(x));
    if (linear.entries().size() < 2) return total;
    const detail::Scaled scaled(linear);
    const detail::FormId id = atoms().find(scaled);
    return id == detail::absent ? total
                                : intersect(total, scaled.scale * form_bounds(id) + Interval::point(linear.constant()));
  }

  /// The values in the window with which some atom compares the expression.
  [[nodiscard]] std::vector<Rational> borders(const Linear& linear, const Interval& window) const {
    std::vector<Rational> found;
    if (linear.is_constant()) return found;
    const detail::Scaled scaled(linear);
    const detail::FormId id = atoms().find(scaled);
    if (id == detail::absent) return found;
    const Interval range = (1 / scaled.scale) * (window + Interval::point(-linear.constant()));
    const std::vector<Literal>& row = atoms().form(id).atoms;
    for (std::size_t i = range.lower.finite ? atoms().rank(id, range.lower.value, true) : 0; i < row.size(); ++i) {
      const Rational& border = atoms().atom(row[i]).border;
      if (range.is_below(border)) break;
      if (range.contains(border)) found.push_back(scaled.scale * border + linear.constant());
    }
    return found;
  }

  /// All that the current check must satisfy, its assumptions included.
  [[nodiscard]] std::span<const Formula> assertions() const { return shared_->assertions; }

  /// As in the solver's options.
  [[nodiscard]] std::uint64_t seed() const { return shared_->seed; }
  [[nodiscard]] const std::optional<Rational>& delta() const { return shared_->delta; }

  /// The effort so far, in units of roughly ten nanoseconds. Unlike time, it is the same in every run.
  [[nodiscard]] std::uint64_t work() const { return shared_->budget.work(); }

  /// Where a policy counts work of its own, and so lets a timeout take effect.
  [[nodiscard]] Effort& effort() const { return shared_->budget; }

  /// For the library's own observers.
  friend const detail::Shared& internals_of(const Search& search) { return *search.shared_; }

 protected:
  explicit Search(Context& context, Effort* effort = nullptr)
      : shared_(std::make_unique<detail::Shared>(context, effort)) {}
  virtual ~Search() = default;

  detail::Shared& shared() { return *shared_; }

  [[nodiscard]] virtual Interval form_bounds(detail::FormId form) const = 0;

 private:
  [[nodiscard]] const detail::Circuit& circuit() const { return shared_->separator.circuit(); }

  std::unique_ptr<detail::Shared> shared_;
};

/// In the user's own terms, such as `x + 2 (* x y) <= 3/2`.
inline std::string to_string(const Search& search, const Constraint& c) {
  std::string text;
  if (c.is_boolean()) {
    const Variable b = c.expression.entries().front().variable;
    text = c.holds_at([](Variable) { return Rational(1); }) ? "" : "not ";
    const Formula named = search.formula(b);
    return text.append(named.is_null() ? "switch!" + std::to_string(b.number()) : to_string(named));
  }
  for (const auto& [x, factor] : c.expression.entries()) {
    text += factor.sign() < 0 ? (text.empty() ? "-" : " - ") : (text.empty() ? "" : " + ");
    if (abs(factor) != 1) text.append(abs(factor).to_string()).append(" ");
    text += to_string(search.term(x));
  }
  text.append(text.empty() ? "0 " : " ").append(to_string(c.relation)).append(" ");
  return text.append((-c.expression.constant()).to_string());
}

inline std::string to_string(const Search& search, const Clause& clause) {
  std::string text;
  for (const Constraint& c : clause) text.append(text.empty() ? "" : "  or  ").append(to_string(search, c));
  return text.empty() ? "false" : text;
}

}  // namespace ksmt
