// The definitions for auditor.hpp.
#pragma once

#include "ksmt/proof/audit/auditor.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::observe {

KSMT_INLINE void Auditor::on_combination(const Search& search, const Combination& step) {
  Clause clause;
  for (const Combination::Premise& premise : step.premises) clause.push_back(!premise.constraint);
  if (step.conclusion) clause.push_back(*step.conclusion);
  if (!adds_up(step)) fail("the resolvent " + to_string(search, clause) + " is no positive combination");
  clauses_.add_step(clause);
}

KSMT_INLINE void Auditor::on_resolvent(const Search& search, const Clause& clause) {
  if (clauses_.derive(clause) == detail::PropagationChecker::none)
    fail("the resolvent " + to_string(search, clause) + " does not follow");
  refuted_ = std::all_of(clause.begin(), clause.end(), [&](const Constraint& c) {
    return c.is_boolean() && search.formula(c.expression.entries().front().variable).is_null();
  });
}

KSMT_INLINE void Auditor::on_lemma(const Search& search, const Clause& lemma) {
  using detail::audit::LemmaClaim;
  std::size_t length = 0;
  for (const Constraint& c : lemma) length = std::max(length, c.expression.constant().bits());
  const int bits = static_cast<int>(std::min<std::size_t>(128 + 2 * length, limits::precision));
  const LemmaClaim local(search, lemma, true);
  if (!local.is_local() || probe_.refute(local, on_trail(search, local), bits, local_steps, effort)) {
    const LemmaClaim whole(search, lemma, false);
    if (const auto point = probe_.refute(whole, on_trail(search, whole), bits, whole_steps, effort)) {
      fail("the lemma " + to_string(search, lemma) + " of " + std::string(lemma.scheme) + describe(*point));
    }
  }
  clauses_.add(lemma);
}

KSMT_INLINE void Auditor::on_fact(const Search& /*search*/, Formula fact) {
  using detail::audit::FactClaim;
  if (!probe_.refute(FactClaim(fact, true), {}, 128, local_steps, effort)) return;
  if (const auto point = probe_.refute(FactClaim(fact, false), {}, 128, whole_steps, effort)) {
    fail("the fact " + to_string(fact) + describe(*point));
  }
}

KSMT_INLINE void Auditor::on_answer(const Search& search, Result result) const {
  const std::string_view method = internals_of(search).answered_by;
  if (result != Result::unsat) return;
  if (method.empty()) return refuted_ ? void() : fail("the answer unsat rests on no refutation");
  const Formula denial = !search.context().all_of(search.assertions());
  auto probe = probe_;
  if (const auto point = probe.refute(detail::audit::FactClaim(denial, false), {}, 128, whole_steps, effort)) {
    fail("the refutation by " + std::string(method) + describe(*point));
  }
}

KSMT_INLINE bool Auditor::adds_up(const Combination& step) {
  const auto is_bound = [](const Constraint& c) { return holds(c.relation, -1) != holds(c.relation, 1); };
  const auto side = [](const Constraint& c) { return holds(c.relation, -1) ? 1 : -1; };
  std::vector<Linear::Entry> entries;
  Rational constant;
  bool strict = false;
  for (const auto& [c, weight] : step.premises) {
    if (weight.sign() <= 0 || !is_bound(c)) return false;
    for (const auto& [x, factor] : c.expression.entries()) entries.push_back({x, side(c) * weight * factor});
    constant += side(c) * weight * c.expression.constant();
    strict = strict || !holds(c.relation, 0);
  }
  Linear sum(std::move(entries), std::move(constant));
  if (step.conclusion) {
    const Constraint denied = !*step.conclusion;
    if (!is_bound(denied) || denied.expression.is_constant()) return false;
    const auto& [x, factor] = denied.expression.entries().front();
    const Rational weight = -sum.coefficient(x) / (side(denied) * factor);
    if (weight.sign() <= 0) return false;
    sum += side(denied) * weight * denied.expression;
    strict = strict || !holds(denied.relation, 0);
  }
  return sum.is_constant() && sum.constant().sign() >= (strict ? 0 : 1);
}

KSMT_INLINE Auditor::Sample Auditor::on_trail(const Search& search, const detail::audit::Claim& claim) {
  Sample sample;
  for (const std::vector<Expression>& leaves : claim.leaves) {
    for (const Expression leaf : leaves) {
      const auto x = leaf.is_term() ? search.variable(leaf.as_term()) : std::nullopt;
      if (x && search.has_value(*x)) sample.values.emplace(leaf, search.value(*x));
    }
  }
  return sample;
}

KSMT_INLINE std::string Auditor::describe(const Sample& sample) {
  const std::map<Expression, Rational, Less> in_order(sample.values.begin(), sample.values.end());
  std::string text = " is false at";
  for (const auto& [leaf, value] : in_order) {
    text.append(" ").append(leaf.name()).append(" = ");
    text.append(leaf.is_term() ? value.to_string() : value.sign() > 0 ? "true" : "false").append(",");
  }
  return text.append(" with ").append(sample.unspecified.to_string()).append(" for unspecified values");
}

}  // namespace ksmt::observe
