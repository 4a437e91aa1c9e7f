// The definitions for tools.hpp.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE Interval around(const Rational& centre, const Rational& radius) {
  return Interval::closed(centre - radius, centre + radius);
}

KSMT_INLINE Rational relaxed(const Rational& q, int side, const Rational& slack) {
  if (is_short(q)) return q;
  Rational moved = smallest_dyadic(side > 0 ? Interval::closed(q, q + slack) : Interval::closed(q - slack, q));
  return moved.bits() < q.bits() ? moved : q;
}

KSMT_INLINE bool cuts_well(const Violation& conflict, const Rational& bound) {
  return 2 * conflict.depth(bound) >= conflict.gap();
}

KSMT_INLINE Rational shrunk(const Rational& radius, const Rational& error, const Rational& allowed, long order) {
  const long excess = error.sign() > 0 ? magnitude(error / allowed) : 0;
  return radius / power_of_two(std::clamp(excess / order, 1L, 64L));
}

[[gnu::cold]] KSMT_INLINE std::vector<Constraint> region(std::span<const Linear> expressions,
                                                         std::span<const Interval> box) {
  std::vector<Constraint> guards;
  for (std::size_t i = 0; i < box.size(); ++i) {
    if (!expressions[i].is_constant()) append(guards, within(expressions[i], box[i]));
  }
  return guards;
}

[[gnu::cold]] KSMT_INLINE std::vector<Interval> neighbourhood(const Violation& conflict, const Rational& radius) {
  std::vector<Interval> box = conflict.box();
  for (std::size_t i = 0; i < box.size(); ++i) {
    const Linear& argument = conflict.unit().arguments()[i];
    if (argument.is_constant()) continue;
    const Rational& c = conflict.point()[i];
    box[i] = Interval::closed(conflict.border(argument, Interval::closed(c - radius, c - radius / 2)),
                              conflict.border(argument, Interval::closed(c + radius / 2, c + radius)));
  }
  return box;
}

[[gnu::cold]] KSMT_INLINE Lemmas level_lemma(const Violation& conflict, std::span<const Interval> box) {
  const Bound edge = conflict.edge(conflict.enclose(box));
  if (!edge.finite || !cuts_well(conflict, edge.value)) return {};
  const Rational slack = std::min(conflict.depth(edge.value) / 4, std::max(slack_of(conflict), abs(edge.value) / 1024));
  const Rational level = relaxed(edge.value, conflict.side(), std::min(slack, conflict.gap() / 8));
  Constraint conclusion = conflict.limit(level);
  if (edge.open && is_short(edge.value)) conclusion.relation = conflict.side() > 0 ? Relation::less : Relation::greater;
  return {implies(region(conflict.unit().arguments(), box), std::move(conclusion))};
}

}  // namespace ksmt::detail
