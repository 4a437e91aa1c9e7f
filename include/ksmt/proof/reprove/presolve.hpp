// Restates the facts of a branch in simpler terms, and has the checker follow.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/proof/reprove/linear_prover.hpp"
#include "ksmt/system/conjunction.hpp"

namespace ksmt::detail::proof {

/// Restates each fact with the images of its terms, and drops it if the checker does not see that they are equal.
inline void restate(LinearProver& linear_prover, Branch& branch, Images& images, const Substitution& definitions) {
  std::vector<Fact> kept;
  for (const Fact& fact : branch.facts) {
    const Term t = transform(linear_prover.writer().context(), fact.term, images).as_term();
    if (same(t, fact.term)) {
      kept.push_back(fact);
      continue;
    }
    linear_prover.show_inside(t, branch);
    linear_prover.show_inside(fact.term, branch);
    if (const Formula f = compared(t, fact.relation); linear_prover.show(f, {fact}, definitions))
      kept.push_back(Fact::of(f));
  }
  branch.facts = std::move(kept);
}

/// Inner ones first.
inline std::vector<Term> applications_in(const Branch& branch) {
  std::vector<Term> found;
  TermSet seen;
  for (const Fact& fact : branch.facts) {
    post_order(
        fact.term, [&](Expression e) { return seen.contains(e); },
        [&](Expression e) {
          seen.insert(e);
          if (e.kind() == Kind::application) found.push_back(e.as_term());
        });
  }
  return found;
}

/// Puts new variables for the applications that pass the test, and returns what they stand for.
inline Substitution hide(LinearProver& linear_prover, Branch& branch, const std::function<bool(Term)>& test) {
  StepWriter& writer = linear_prover.writer();
  Images images;
  Substitution definitions;
  for (const Term t : applications_in(branch)) {
    if (!test(t)) continue;
    const Term x = writer.let(t.is_integer() ? writer.context().fresh_integer() : writer.context().fresh_real(), t);
    if (!x.is_null()) definitions.emplace_back(images.emplace(t, x), t);
  }
  if (!definitions.empty()) restate(linear_prover, branch, images, definitions);
  return definitions;
}

/// Solves equalities away. Unless that ends the branch, its facts are then the constraints that it adds to `shown`.
inline Progress presolve(LinearProver& linear_prover, Branch& branch, Conjunction& shown) {
  Conjunction solved(linear_prover.workspace());
  for (std::uint32_t k = 0; k < branch.facts.size(); ++k)
    solved.add(branch.facts[k].term, branch.facts[k].relation, {k});
  solved.solve_equalities();
  const auto facts_at = [&](const Premises& premises) {
    std::vector<Fact> facts;
    for (const std::uint32_t k : premises) facts.push_back(branch.facts[k]);
    return facts;
  };
  const auto show = [&](Formula f, const Premises& premises) {
    linear_prover.show_inside(Fact::of(f).term, branch);
    return linear_prover.show(f, facts_at(premises), branch.definitions);
  };
  for (const auto& [x, value, premises] : solved.definitions()) {
    if (show(x == value, premises)) branch.definitions.emplace_back(x, value);
  }
  if (solved.contradiction())
    return linear_prover.quickly(facts_at(*solved.contradiction()), branch.definitions) ? Progress::refuted
                                                                                        : Progress::stuck;
  std::vector<Fact> facts;
  for (const Conjunction::Constraint& c : solved.constraints()) {
    const std::optional<VariableBound> bound = bound_in(c.term, c.relation);
    const Formula f =
        !bound ? compared(c.term, c.relation)
               : compared(bound->variable, c.relation, same(c.term, bound->variable) ? 0 : -c.term.child(1).value());
    if (!show(f, c.premises)) continue;
    shown.add(c.term, c.relation);
    facts.push_back(Fact::of(f));
  }
  branch.facts = std::move(facts);
  return Progress::going;
}

}  // namespace ksmt::detail::proof
