// Judges a complete trail: which of the units that matter it violates, and whether its values are a model anyway.
#pragma once

#include "ksmt/calculus/non_linear_units.hpp"
#include "ksmt/model/builder.hpp"
#include "ksmt/policy/linearise/order.hpp"
#include "ksmt/policy/proposal.hpp"
#include "ksmt/solver/query.hpp"
#include "ksmt/system/component.hpp"

namespace ksmt::detail {

/// About how many leading bits a violation's value has in common with the right one.
inline long correct_bits(const Violation& violation) {
  return violation.value().is_zero() ? 0 : std::max(0L, magnitude(violation.value()) - magnitude(violation.gap()));
}

/// A component of the current case, with a proved solution.
struct Solved {
  Component* component;
  const Witness* witness;
};

/// What a turn of the methods has come to, if anything.
struct Finding {
  Lemmas lemmas{};
  std::optional<Model> model{};

  explicit operator bool() const { return model || !lemmas.empty(); }
};

[[gnu::cold]] inline void set_proposed(ModelBuilder& builder, const Proposal& proposal, Context& context) {
  for (const auto& [variable, value] : proposal.values) {
    builder_of(context).require_own(variable);
    if (variable.kind() != Kind::real) throw RuleError("a proposal gives a value to a term that is no variable");
    builder.set(variable, value);
  }
  for (const auto& [variable, truth] : proposal.truths) {
    builder_of(context).require_own(variable);
    if (variable.kind() != Kind::boolean) throw RuleError("a proposal gives a value to a formula that is no variable");
    builder.set(variable, truth);
  }
  for (const auto& [variable, value] : proposal.definitions) {
    builder_of(context).require_own(variable);
    builder_of(context).require_own(value);
    if (!is_variable(variable) || variable.is_term() != value.is_term() || Builder::is_element(variable))
      throw RuleError("a proposal defines what is no variable for a number or a truth value, or mixes the two");
    builder.define(variable, value);
  }
}

class Examiner {
 public:
  using Judge = std::function<Verdict(const Unit&, Relation)>;

  /// With `all_truths`, a model has the trail's values also of the Boolean variables that it could do without.
  Examiner(const Search& search, bool all_truths)
      : search_(search), shared_(internals_of(search)), all_truths_(all_truths) {}

  /// The Boolean case is up to date. The findings on the last trail are dropped here, where the budget can stop it.
  [[gnu::cold]] void examine(const Judge& judge) {
    const std::vector<Variable>& reals = current().with_facts().reals();
    forget(reals.size());
    for (std::size_t i = 0; i < reals.size(); ++i) {
      shared_.budget.spend(1);
      const bool essential = i < current().reals().size();
      if (essential) values_.push_back(search_.value(reals[i]));
      note_fraction(reals[i]);
      const Unit* unit = search_.unit_of(reals[i]);
      if (unit == nullptr) continue;
      Verdict verdict = judge(*unit, current().with_facts().relation(reals[i]));
      if (verdict.type == Verdict::Type::outside_domain) note_unspecified(*unit);
      undecided_ = undecided_ || verdict.type == Verdict::Type::undecided;
      if (essential && verdict.type == Verdict::Type::undecided && unit->operation() != Unit::Operation::application)
        unmet_.push_back(reals[i]);
      if (!verdict.violation) continue;
      fewest_correct_bits_ = std::min(fewest_correct_bits_, correct_bits(*verdict.violation));
      const bool needed = essential && !holds(current().need(reals[i]), verdict.violation->side());
      if (needed) unmet_.push_back(reals[i]);
      (needed ? violations_ : optional_).push_back(std::move(*verdict.violation));
    }
    needed_ = violations_.size();
    for (Violation& violation : optional_) {
      shared_.budget.spend(2);
      violations_.push_back(std::move(violation));
    }
  }

  /// All violations, and the first of those, which stand in the way of a model.
  [[nodiscard]] const std::vector<Violation>& violations() const { return violations_; }
  [[nodiscard]] Candidate candidate() const { return {search_, std::span(violations_).first(needed_)}; }

  /// The results of those, and of the products whose numbers are too long to judge: what the methods are to work on.
  [[nodiscard]] const std::vector<Variable>& unmet() const { return unmet_; }

  /// An integer whose value is not whole, if there is one: of those, one with the fewest values left.
  [[nodiscard]] const std::optional<Variable>& fraction() const { return fraction_; }

  /// Of the coarsest violation.
  [[nodiscard]] long fewest_correct_bits() const { return fewest_correct_bits_; }

  /// Lemmas for unspecified values that differ although their arguments are equal.
  [[nodiscard]] const Lemmas& congruences() const { return congruences_; }

  /// The same as formulas, where only a proposed point made the arguments equal, so that no trail may ever show it.
  std::vector<Formula> take_collisions() { return std::exchange(collisions_, {}); }

  /// Whether something was left open at the precision cap.
  [[nodiscard]] bool undecided() const { return undecided_; }

  /// The values of the user's variables, changed as proposed, if they satisfy all the assertions.
  std::optional<Model> model(const Proposal& proposal = {}) { return verified(build(proposal)); }

  /// The same with proved solutions of some components.
  std::optional<Model> model(std::span<const Solved> solved) {
    ModelBuilder builder = build({});
    for (const auto& [component, witness] : solved) builder.adopt(*component->conjunction(), {witness, 1});
    vouch(builder, solved);
    return verified(std::move(builder));
  }

  /// The same for delta mode, where the search's truth value counts for an atom whose sides are close.
  [[gnu::cold]] std::optional<Model> model_within(const Rational& delta) {
    return build({}).verify_within(search_.assertions(), delta, [&](Formula atom) -> std::optional<bool> {
      const std::optional<Literal> l = shared_.separator.find(atom);
      if (!l || !search_.has_value(l->variable())) return std::nullopt;
      return (search_.value(l->variable()) == 1) == l->positive();
    });
  }

 private:
  [[nodiscard]] const BooleanCase& current() const { return *shared_.boolean_case; }

  [[gnu::cold]] std::optional<Model> verified(ModelBuilder builder) {
    std::optional<Model> found = builder.verify(search_.assertions());
    undecided_ = undecided_ || builder.undecided();
    for (const auto& [a, b] : builder.collisions()) {
      if (same_function(a.symbol(), b.symbol())) collisions_.push_back(equal_at_equal_arguments(a, b));
    }
    return found;
  }

  [[gnu::cold]] void forget(std::size_t room) {
    for (std::vector<Violation>* list : {&violations_, &optional_}) {
      for (; !list->empty(); list->pop_back()) shared_.budget.spend(2);
      list->reserve(std::bit_ceil(room));
    }
    values_.clear();
    unmet_.clear();
    fraction_.reset();
    unspecified_.clear();
    congruences_.clear();
    collisions_.clear();
    fewest_correct_bits_ = std::numeric_limits<int>::max();
    undecided_ = false;
  }

  void note_fraction(Variable x) {
    const Term t = shared_.separator.circuit().wire(x).term;
    if (!t.is_integer() || (t.kind() != Kind::real && t.kind() != Kind::application) || search_.value(x).is_integer())
      return;
    const Interval range = search_.bounds(x);
    const double choices = (range.bounded() ? std::min(range.width().to_double(), 1e6) : 1e6) * (1 + random_.uniform());
    if (fraction_ && choices >= fewest_choices_) return;
    fraction_ = x;
    fewest_choices_ = choices;
  }

  [[gnu::cold]] void note_unspecified(const Unit& unit) {
    std::vector<Rational> point;
    for (const Linear& argument : unit.arguments()) point.push_back(search_.value(argument));
    const auto [entry, added] = unspecified_.try_emplace({&unit.term().symbol(), std::move(point)}, &unit);
    if (!added && search_.value(entry->second->result()) != search_.value(unit.result())) {
      congruences_.push_back(congruence(unit, *entry->second));
    }
  }

  [[nodiscard, gnu::cold]] ModelBuilder build(const Proposal& proposal) const {
    ModelBuilder builder(search_.context(), shared_.budget);
    const Circuit& circuit = shared_.separator.circuit();
    for (std::size_t i = 0; all_truths_ && i < circuit.gates.size(); ++i) {
      const Variable b = Variable::boolean(i);
      if (search_.is_input(b) && search_.has_value(b)) builder.set(circuit.gates[i].formula, search_.value(b) == 1);
    }
    for (const Literal l : current().literals()) {
      const Gate* gate = circuit.gate(l);
      if (gate != nullptr && gate->kind == Kind::boolean) builder.set(gate->formula, l.positive());
    }
    for (std::size_t i = 0; i < values_.size(); ++i) {
      const Wire& wire = circuit.wire(current().reals()[i]);
      const bool outside = wire.type == Wire::Type::unit && !current().with_facts().contains(wire.condition);
      if (wire.type == Wire::Type::input || outside) builder.set(wire.term, values_[i]);
    }
    set_proposed(builder, proposal, search_.context());
    return builder;
  }

  /// Vouches for the comparisons whose atoms all belong to components with a proved solution.
  [[gnu::cold]] void vouch(ModelBuilder& builder, std::span<const Solved> all) const {
    std::vector<bool> proved(2 * shared_.atoms.booleans());
    proved[Literal::constant(true).index()] = true;
    for (const Solved& solved : all) {
      for (const auto& [condition, truth] : solved.component->conditions()) builder.require(condition, truth);
      for (const Literal l : solved.component->literals()) {
        if (shared_.atoms.is_linear(l)) proved[l.index()] = true;
      }
    }
    const auto is_proved = [&](Literal l) -> bool { return proved[l.index()]; };
    const Circuit& circuit = shared_.separator.circuit();
    for (const auto& [comparison, l] : circuit.comparisons) {
      shared_.budget.spend(2);
      const Gate* equation = circuit.gate(l);
      if (equation != nullptr ? std::all_of(equation->inputs.begin(), equation->inputs.end(), is_proved)
                              : is_proved(l)) {
        builder.vouch(comparison, true);
      } else if (is_proved(!l)) {
        builder.vouch(comparison, false);
      }
    }
  }

  const Search& search_;
  const Shared& shared_;
  bool all_truths_;
  std::vector<Violation> violations_;
  std::vector<Variable> unmet_;
  std::vector<Violation> optional_;  // while they are collected
  std::size_t needed_ = 0;
  long fewest_correct_bits_ = 0;
  std::optional<Variable> fraction_;
  double fewest_choices_ = 0;
  Random random_;
  Table<Rational> values_;  // of the case's variables, for proposals that come after the trail has moved on
  std::map<std::pair<const Symbol*, std::vector<Rational>>, const Unit*> unspecified_;
  Lemmas congruences_;
  std::vector<Formula> collisions_;
  bool undecided_ = false;
};

}  // namespace ksmt::detail
