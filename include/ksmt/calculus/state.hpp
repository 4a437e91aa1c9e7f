// The paper's triple of a trail, linear clauses and non-linear units, with rules A, R, B and L as its operations.
#pragma once

#include "ksmt/calculus/clausify.hpp"
#include "ksmt/calculus/linear_clauses.hpp"
#include "ksmt/calculus/non_linear_units.hpp"
#include "ksmt/calculus/rules.hpp"

namespace ksmt {

/// The state of the calculus, which a solver drives and a program may step by hand. It is also a `Search`.
/// A rule whose precondition fails throws `RuleError` and changes nothing.
template <class TrailType = Trail, class ClausesType = LinearClauses, class UnitsType = NonLinearUnits>
class State final : public detail::Rules {
  static_assert(TrailPart<TrailType>, "the first part of a State must model ksmt::TrailPart");
  static_assert(LinearClausesPart<ClausesType, TrailType>, "the second part must model ksmt::LinearClausesPart");
  static_assert(NonLinearUnitsPart<UnitsType>, "the third part must model ksmt::NonLinearUnitsPart");

  using Literals = std::vector<Literal>;
  static constexpr bool decides_atoms = requires { requires ClausesType::decides_atoms; };

 public:
  /// With an `effort`, the state counts its work there, and stops when that does.
  explicit State(Context& context, Effort* effort = nullptr)
      : Rules(context, effort), clauses_(shared().atoms), polarity_(shared().atoms, shared().separator.circuit()) {
    register_variables();
    trail_.push(Literal::constant(true), {Cause::Type::fact}, 0);
  }

  /// Adds a formula in separated linear form, and returns the literals that it asserts. Goes back to level 0.
  Literals add(Formula formula) override {
    Literals asserted;
    for (const Formula conjunct : detail::Separator::conjuncts(formula)) {
      add_input({asserted.emplace_back(literal(conjunct))});
    }
    return asserted;
  }

  /// A literal that is equivalent to the formula, which is not asserted. Goes back to level 0.
  Literal literal(Formula formula) override {
    const detail::DefaultFloatingPoint floating_point;
    retract(0);
    const Literal l = shared().separator.literal(formula);
    shared().separator.flush([&](Literals clause) { add_input(std::move(clause)); },
                             [&](Unit unit) { units_.add(std::move(unit)); });
    update_relations(l);
    register_variables();
    return l;
  }

  /// A Boolean variable that names nothing, and that the search leaves alone: for switching clauses on.
  Literal new_switch() override {
    const Literal l(shared().atoms.new_boolean());
    shared().atoms.pin(l);
    register_variables();
    return l;
  }

  /// Adds a clause that is kept for ever.
  void add_input(Literals clause) override {
    if (!detail::tidy(clause)) return;
    if (on_input_) on_input_(atoms().clause(clause));
    clauses_.add(std::move(clause), Role::input);
    is_propagated_ = false;
  }

  /// How conflicts are found and explained. The caller may change it.
  Resolving& resolving() override { return resolving_; }

  /// Sets the one listener that hears of each input clause as it is added.
  void on_input(std::function<void(const Clause&)> listener) override { on_input_ = std::move(listener); }

  /// A false clause, or the resolvent on a variable that has no value left.
  const std::optional<LinearConflict>& linear_conflict() override {
    propagate_until(detail::never);
    return conflict_;
  }

  /// Propagates, in search of a linear conflict. Returns false if it has paused, because `work()` reached `pause_at`.
  bool propagate_until([[maybe_unused]] std::uint64_t pause_at) override {
    if (is_propagated_ || conflict_) return true;
    const detail::DefaultFloatingPoint floating_point;
    register_variables();
    constexpr bool pauses = requires { clauses_.pause_at(pause_at); };
    if constexpr (pauses) clauses_.pause_at(pause_at);
    conflict_ = clauses_.conflict(trail_, resolving_);
    is_propagated_ = true;
    if constexpr (pauses) is_propagated_ = conflict_ || !clauses_.is_paused();
    register_variables();
    return is_propagated_;
  }

  /// Another name for `propagate_until`.
  bool settle(std::uint64_t pause_at) { return propagate_until(pause_at); }

  /// The values that rule A may give a real variable.
  FeasibleSet feasible(Variable z) override {
    const detail::DefaultFloatingPoint floating_point;
    require_open(z, true);
    return clauses_.feasible(z, trail_);
  }

  /// Rule A, for a real variable.
  void assign(Variable z, Rational value) override {
    if (!feasible(z).contains(value)) {
      throw RuleError("rule A: " + value.to_string() + " is not a feasible value of " + to_string(term(z)));
    }
    open_level();
    trail_.push(z, std::move(value));
  }

  /// Rule A, for a Boolean variable.
  void assign(Literal l) override {
    require_open(l.variable(), false);
    if (!allows(l)) throw RuleError("rule A: the clauses forbid this truth value");
    open_level();
    trail_.push(l, {Cause::Type::decision}, trail_.level());
  }

  /// Rule A for all real variables at once, if only they are left and the linear part knows a point for them.
  bool assign_witness() override {
    const detail::DefaultFloatingPoint floating_point;
    if constexpr (requires { clauses_.assign_witness(trail_); }) {
      if (resolving_.simplex && !linear_conflict() && !has_open(false) && trail_.assigned_reals() == 0) {
        return clauses_.assign_witness(trail_);
      }
    }
    return false;
  }

  /// Rule R: the clause to learn from the conflict that `linear_conflict` gave.
  Resolvent resolve(const LinearConflict& conflict) override {
    if (!conflict_ || conflict.literals != conflict_->literals)
      throw RuleError("rule R: the state has no such conflict");
    return clauses_.resolve(conflict, trail_);
  }

  /// Rule B, which also keeps the resolvent. Returns false if that is empty: the clauses have no solution.
  bool backjump(const Resolvent& resolvent) override {
    const auto fails = [&](Literal l) { return truth(l) == false; };
    if (!conflict_ || !std::all_of(resolvent.literals.begin(), resolvent.literals.end(), fails)) {
      throw RuleError("rule B: the trail does not falsify the resolvent of a conflict");
    }
    if (resolvent.literals.empty()) return false;
    clauses_.backjump(resolvent, trail_);
    note_retraction();
    return true;
  }

  /// Tests a unit whose variables have values.
  [[nodiscard]] Verdict judge(const Unit& unit, Relation relation) const override {
    const detail::DefaultFloatingPoint floating_point;
    return units_.judge(unit, relation, *this);
  }

  /// A unit that the trail falsifies.
  std::optional<Violation> violated_unit() {
    const auto known = [&](const Linear& x) { return has_value(x); };
    for (const Unit& unit : units()) {
      if (!unit.relation() || !known(unit.result()) ||
          !std::all_of(unit.arguments().begin(), unit.arguments().end(), known)) {
        continue;
      }
      if (Verdict verdict = judge(unit, *unit.relation()); verdict.violation) return verdict.violation;
    }
    return std::nullopt;
  }

  /// Rule L with a linearisation policy. Returns the lemmas; without any, nothing has happened.
  template <class Linearisation>
  Lemmas linearise(const Violation& violation, Linearisation&& linearisation) {
    const detail::DefaultFloatingPoint floating_point;
    Lemmas lemmas = linearisation(violation);
    if (!lemmas.empty()) linearise(lemmas);
    return lemmas;
  }

  /// Rule L. The lemmas must be true of the terms that their variables name, and the trail must falsify one.
  void linearise(const Lemmas& lemmas) override {
    if (conflict_) throw RuleError("rule L: the state has a linear conflict");
    if (!falsifies_one_of(lemmas)) throw RuleError("rule L: the trail falsifies none of the lemmas");
    learn(lemmas);
  }

  /// Adds lemmas that are true of the terms, whatever the trail makes of them.
  void learn(const Lemmas& lemmas) override {
    const detail::DefaultFloatingPoint floating_point;
    for (const Clause& lemma : lemmas) {
      for (Literals& clause : detail::clausify(lemma, shared().atoms)) clauses_.add(std::move(clause), Role::lemma);
    }
    is_propagated_ = is_propagated_ && lemmas.empty();
    register_variables();
  }

  /// Whether each constraint of the clause has a value on the trail, and is false there.
  [[nodiscard]] bool falsifies(const Clause& clause) const {
    return std::all_of(clause.begin(), clause.end(), [&](const Constraint& c) {
      return has_value(c.expression) && !c.holds_at([&](Variable x) { return value(x); });
    });
  }

  /// The precondition of rule L: whether the trail falsifies at least one of the lemmas.
  [[nodiscard]] bool falsifies_one_of(const Lemmas& lemmas) const override {
    return std::any_of(lemmas.begin(), lemmas.end(), [&](const Clause& lemma) { return falsifies(lemma); });
  }

  /// Whether every variable has its value.
  bool is_complete() override { return !has_open(false) && !has_open(true); }

  /// Undoes the decisions above a level, after resolving any conflict at hand, which might else go unnoticed.
  void retract(std::uint32_t level) override {
    if (conflict_ && !backjump(resolve(*conflict_))) return;
    if (level >= trail_.level()) return;
    clauses_.retract(level, trail_);
    note_retraction();
  }

  /// Goes back to level 0 and drops what has not been of use, if the linear part holds too many learnt clauses.
  bool forget(bool lemmas_too) override {
    if constexpr (requires { clauses_.is_crowded(); }) {
      if (!clauses_.is_crowded()) return false;
      retract(0);
      if (linear_conflict()) return true;
      clauses_.forget(trail_, lemmas_too);
      note_retraction();
      return true;
    }
    return false;
  }

  /// The literal's value on the trail, or by evaluation of its atom. Empty if it has neither.
  [[nodiscard]] std::optional<bool> truth(Literal l) const override { return detail::truth_of(l, atoms(), trail_); }

  /// Whether rule A may make the literal true.
  [[nodiscard]] bool allows(Literal l) const override { return clauses_.allows(l, trail_); }

  /// The decisions that rule out a literal which is not allowed.
  Literals blame(Literal l) override { return clauses_.blame(l, trail_); }

  /// The truth value to try first: an atom's at the linear part's point, or else the last one.
  [[nodiscard]] Literal preferred(Variable b) const override {
    const detail::DefaultFloatingPoint floating_point;
    Literal l(b, trail_.phase(b));
    if constexpr (requires { clauses_.suggests(l); }) {
      if (resolving_.simplex && atoms().is_linear(l) && !clauses_.suggests(l)) l = !l;
    }
    return allows(l) ? l : !l;
  }

  /// The value of a real variable at the linear part's point, if it has one.
  [[nodiscard]] std::optional<Rational> suggestion([[maybe_unused]] Variable z) const override {
    if constexpr (requires { clauses_.suggestion(z); }) {
      if (resolving_.simplex) return clauses_.suggestion(z);
    }
    return std::nullopt;
  }

  /// The variables that have come to need a value since this list was last emptied.
  std::vector<Variable>& released() override { return released_; }

  /// @{
  /// The first two parts of the state, to be read.
  [[nodiscard]] const TrailType& trail() const { return trail_; }
  [[nodiscard]] const ClausesType& linear_clauses() const { return clauses_; }
  /// @}

  /// Goes back to level 0, and tells the linear part that a new check begins.
  void begin_check() override {
    register_variables();
    retract(0);
    if constexpr (requires { clauses_.begin_check(); }) clauses_.begin_check();
  }

  /// An estimate of the memory held.
  [[nodiscard]] std::size_t bytes() const override {
    if constexpr (requires { clauses_.bytes(); }) return atoms().bytes() + clauses_.bytes();
    return atoms().bytes();
  }

  [[nodiscard]] std::vector<Variable> unassigned() const override {
    std::vector<Variable> found;
    for (const std::vector<Variable>& stack : open_) {
      std::copy_if(stack.begin(), stack.end(), std::back_inserter(found), [&](Variable x) { return is_unassigned(x); });
    }
    internals_of(*this).budget.record(open_[0].size() + open_[1].size());
    return found;
  }

  [[nodiscard]] bool is_unassigned(Variable x) const override {
    if (!is_known(x) || trail_.is_assigned(x)) return false;
    return x.is_real() || (atoms().atom(Literal(x)).decidable && (decides_atoms || !atoms().is_linear(Literal(x))));
  }

  /// The overload for a linear expression.
  using Search::value;

  [[nodiscard]] Rational value(Variable x) const override {
    if (x.is_real() && is_known(x) && trail_.is_assigned(x)) return trail_.value(x);
    const std::optional<bool> known = x.is_real() || !is_known(x) ? std::nullopt : truth(Literal(x));
    if (!known) throw Error("value: the variable has none");
    return *known ? 1 : 0;
  }

  [[nodiscard]] bool has_value(const Linear& linear) const override {
    return std::all_of(linear.entries().begin(), linear.entries().end(), [&](const Linear::Entry& e) {
      return is_known(e.variable) &&
             (e.variable.is_real() ? trail_.is_assigned(e.variable) : truth(Literal(e.variable)).has_value());
    });
  }

  [[nodiscard]] std::size_t level() const override { return trail_.level(); }

  /// All non-linear units, oldest first.
  [[nodiscard]] const std::deque<Unit>& units() const override { return units_.all(); }

  [[nodiscard]] const Unit* unit_of(Variable x) const override { return units_.of(x); }
  [[nodiscard]] std::vector<const Unit*> relatives(const Unit& unit) const override { return units_.relatives(unit); }

 private:
  using Rules::shared;

  [[nodiscard]] std::size_t trail_size() const override { return trail_.size(); }
  [[nodiscard]] Variable on_trail(std::size_t position) const override { return trail_[position]; }
  [[nodiscard]] bool is_known(Variable x) const {
    return x.number() < (x.is_real() ? atoms().reals() : atoms().booleans());
  }

  [[nodiscard]] Interval form_bounds([[maybe_unused]] detail::FormId form) const override {
    if constexpr (requires { clauses_.bounds(form); }) return clauses_.bounds(form);
    return Interval::all();
  }

  void require_open(Variable x, bool real) {
    if (linear_conflict()) throw RuleError("rule A: the state has a linear conflict");
    if (x.is_real() != real || !is_known(x)) throw RuleError("rule A: the state has no such variable of that sort");
    if (trail_.is_assigned(x)) throw RuleError("rule A: the variable has a value already");
    if (!real && !decides_atoms && atoms().is_linear(Literal(x))) throw RuleError("rule A: this part evaluates atoms");
  }

  void open_level() {
    trail_.open_level();
    is_propagated_ = false;
  }

  void note_retraction() {
    conflict_.reset();
    is_propagated_ = false;
    register_variables();
  }

  /// Makes room for new variables, and lists those that need a value anew.
  void register_variables() {
    trail_.reserve(atoms().booleans(), atoms().reals());
    for (const Variable x : shared().atoms.take_announced()) release(x);
    for (const Variable x : trail_.undone()) release(x);
    trail_.undone().clear();
  }

  void release(Variable x) {
    if (!is_unassigned(x)) return;
    released_.push_back(x);
    if (x.index() >= is_open_.size()) is_open_.resize(2 * x.index() + 2);
    if (std::exchange(is_open_[x.index()], 1) == 0) open_[x.is_real() ? 1 : 0].push_back(x);
  }

  bool has_open(bool real) {
    std::vector<Variable>& stack = open_[real ? 1 : 0];
    for (; !stack.empty() && !is_unassigned(stack.back()); stack.pop_back()) is_open_[stack.back().index()] = 0;
    return !stack.empty();
  }

  /// Gives each unit the relation that the polarities of its term call for.
  void update_relations(Literal used) {
    for (const Variable x : polarity_.justify(used)) {
      if (Unit* unit = units_.of(x)) unit->set_relation(polarity_.relation(x));
    }
  }

  TrailType trail_;
  ClausesType clauses_;
  UnitsType units_;

  Resolving resolving_;
  std::optional<LinearConflict> conflict_;
  bool is_propagated_ = false;  // `conflict_` is up to date

  std::array<std::vector<Variable>, 2> open_;  // Boolean and real: all that need a value, and some that have one
  std::vector<std::uint8_t> is_open_;
  std::vector<Variable> released_;

  detail::Relevance polarity_;
  std::function<void(const Clause&)> on_input_;
};

#ifdef KSMT_COMPILED
extern template class State<>;
#endif

}  // namespace ksmt
