// Judges a complete trail: which of the units that matter it violates, and whether its values are a model anyway.
#pragma once

#include "ksmt/calculus/non_linear_units.hpp"
#include "ksmt/model/builder.hpp"
#include "ksmt/policy/linearise/order.hpp"
#include "ksmt/solver/query.hpp"

namespace ksmt::detail {

class Examiner {
 public:
  using Judge = std::function<Verdict(const Unit&, Relation)>;

  /// The Boolean case is up to date.
  Examiner(const Search& search, const Judge& judge)
      : search_(search), shared_(shared_of(search)), case_(*shared_.boolean_case) {
    std::vector<Violation> optional;
    const std::vector<Variable>& reals = case_.with_facts().reals();
    for (std::size_t i = 0; i < reals.size(); ++i) {
      const Unit* unit = search.unit_of(reals[i]);
      if (unit == nullptr) continue;
      const bool essential = i < case_.reals().size();
      Verdict verdict = judge(*unit, case_.with_facts().relation(reals[i]));
      if (verdict.type == Verdict::Type::outside_domain) note_unspecified(*unit);
      undecided_ = undecided_ || verdict.type == Verdict::Type::undecided;
      if (!verdict.violation) continue;
      const bool needed = essential && !holds(case_.need(reals[i]), verdict.violation->side());
      (needed ? violations_ : optional).push_back(std::move(*verdict.violation));
    }
    for (const Variable x : case_.reals()) values_.push_back(search.value(x));
    needed_ = violations_.size();
    append(violations_, std::move(optional));
  }

  /// All violations, and the first of those, which stand in the way of a model.
  [[nodiscard]] const std::vector<Violation>& violations() const { return violations_; }
  [[nodiscard]] Candidate candidate() const { return {search_, std::span(violations_).first(needed_)}; }

  /// Lemmas for unspecified values that differ although their arguments are equal.
  [[nodiscard]] const Lemmas& congruences() const { return congruences_; }

  /// Whether something was left open at the precision cap.
  [[nodiscard]] bool undecided() const { return undecided_; }

  /// The values of the user's variables, changed as proposed, if they satisfy all the assertions.
  std::optional<Model> model(const Proposal& proposal = {}) {
    ModelBuilder builder = build(proposal);
    std::optional<Model> found = builder.verify(search_.assertions());
    undecided_ = undecided_ || builder.undecided();
    return found;
  }

  /// The same for delta mode, where the search's truth value counts for an atom whose sides are close.
  std::optional<Model> model_within(const Rational& delta) {
    return build({}).verify_within(search_.assertions(), delta, [&](Formula atom) -> std::optional<bool> {
      const std::optional<Literal> l = shared_.separator.find(atom);
      if (!l || !search_.has_value(l->variable())) return std::nullopt;
      return (search_.value(l->variable()) == 1) == l->positive();
    });
  }

 private:
  void note_unspecified(const Unit& unit) {
    std::vector<Rational> point;
    for (const Linear& argument : unit.arguments()) point.push_back(search_.value(argument));
    const auto [entry, added] = unspecified_.try_emplace({&unit.term().symbol(), std::move(point)}, &unit);
    if (!added && search_.value(entry->second->result()) != search_.value(unit.result())) {
      congruences_.push_back(congruence(unit, *entry->second));
    }
  }

  [[nodiscard]] ModelBuilder build(const Proposal& proposal) const {
    ModelBuilder builder(search_.context(), shared_.budget);
    const Circuit& circuit = shared_.separator.circuit();
    for (const Literal l : case_.literals()) {
      const Gate* gate = circuit.gate(l);
      if (gate != nullptr && gate->kind == Kind::boolean) builder.set(gate->formula, l.positive());
    }
    for (std::size_t i = 0; i < values_.size(); ++i) {
      const Wire& wire = circuit.wire(case_.reals()[i]);
      const bool outside = wire.type == Wire::Type::unit && !case_.with_facts().contains(wire.condition);
      if (wire.type == Wire::Type::input || outside) builder.set(wire.term, values_[i]);
    }
    for (const auto& [variable, value] : proposal.values) {
      builder_of(search_.context()).require_own(variable);
      if (variable.kind() != Kind::real) throw RuleError("a proposal gives a value to a term that is no variable");
      builder.set(variable, value);
    }
    for (const auto& [variable, truth] : proposal.truths) {
      builder_of(search_.context()).require_own(variable);
      if (variable.kind() != Kind::boolean)
        throw RuleError("a proposal gives a value to a formula that is no variable");
      builder.set(variable, truth);
    }
    for (const auto& [component, witness] : proposal.proved) builder.adopt(*component->system(), {witness, 1});
    if (!proposal.proved.empty()) vouch(builder, proposal);
    return builder;
  }

  /// Vouches for the comparisons whose atoms all belong to components with a proved solution.
  void vouch(ModelBuilder& builder, const Proposal& proposal) const {
    std::unordered_set<std::uint32_t> proved{Literal::constant(true).index()};
    for (const Solved& solved : proposal.proved) {
      for (const Literal l : solved.component->literals()) {
        if (shared_.atoms.is_linear(l)) proved.insert(l.index());
      }
    }
    const auto is_proved = [&](Literal l) { return proved.contains(l.index()); };
    const Circuit& circuit = shared_.separator.circuit();
    for (const auto& [comparison, l] : circuit.comparisons) {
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
  Shared& shared_;
  const BooleanCase& case_;
  std::vector<Violation> violations_;
  std::size_t needed_ = 0;
  std::vector<Rational> values_;  // of the case's variables, for proposals that come after the trail has moved on
  std::map<std::pair<const Symbol*, std::vector<Rational>>, const Unit*> unspecified_;
  Lemmas congruences_;
  bool undecided_ = false;
};

}  // namespace ksmt::detail
