// What the schemes share: guards for regions, and numbers that are as short as a tolerance allows.
#pragma once

#include "ksmt/policy/concepts.hpp"

namespace ksmt::detail {

/// Numbers this short are kept exact, since a lemma that touches its function may be the only one that settles a case.
inline bool is_short(const Rational& q) { return q.bits() <= 40; }

inline Interval around(const Rational& centre, const Rational& radius) {
  return Interval::closed(centre - radius, centre + radius);
}

/// A short number at most `slack` away from `q`, above it if `side` is 1 and below it if `side` is -1.
inline Rational relaxed(const Rational& q, int side, const Rational& slack) {
  if (is_short(q)) return q;
  Rational moved = smallest_dyadic(side > 0 ? Interval::closed(q, q + slack) : Interval::closed(q - slack, q));
  return moved.bits() < q.bits() ? moved : q;
}

/// A power of two between a quarter of `q` and `q`, which is positive.
inline Rational coarse(const Rational& q) { return power_of_two(magnitude(q) - 1); }

/// How far a lemma's numbers may be moved to shorten them.
inline Rational slack_of(const Violation& conflict) { return coarse(conflict.gap()) / 32; }

/// Whether a bound with this value at the point closes at least half of the gap.
inline bool cuts_well(const Violation& conflict, const Rational& bound) {
  return 2 * conflict.depth(bound) >= conflict.gap();
}

/// A smaller radius, for an error that grows with its `order`-th power and came out as `error`.
inline Rational shrunk(const Rational& radius, const Rational& error, const Rational& allowed, long order) {
  const long excess = error.sign() > 0 ? magnitude(error / allowed) : 0;
  return radius / power_of_two(std::clamp(excess / order, 1L, 64L));
}

inline Rational first_radius(const Rational& centre) { return power_of_two(magnitude(abs(centre) + 1)); }

/// The constraints that put each expression in its interval.
[[gnu::cold]] inline std::vector<Constraint> region(std::span<const Linear> expressions,
                                                    std::span<const Interval> box) {
  std::vector<Constraint> guards;
  for (std::size_t i = 0; i < box.size(); ++i) {
    if (!expressions[i].is_constant()) append(guards, within(expressions[i], box[i]));
  }
  return guards;
}

/// The box of this radius round the point, with short ends at least half the radius away. Constants stay points.
[[gnu::cold]] inline std::vector<Interval> neighbourhood(const Violation& conflict, const Rational& radius) {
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

/// On the box, the result stays on its side of the enclosure's edge. Empty unless that cuts well.
[[gnu::cold]] inline Lemmas level_lemma(const Violation& conflict, std::span<const Interval> box) {
  const Bound edge = conflict.edge(conflict.enclose(box));
  if (!edge.finite || !cuts_well(conflict, edge.value)) return {};
  const Rational slack = std::min(conflict.depth(edge.value) / 4, std::max(slack_of(conflict), abs(edge.value) / 1024));
  const Rational level = relaxed(edge.value, conflict.side(), std::min(slack, conflict.gap() / 8));
  Constraint conclusion = conflict.limit(level);
  if (edge.open && is_short(edge.value)) conclusion.relation = conflict.side() > 0 ? Relation::less : Relation::greater;
  return {implies(region(conflict.unit().arguments(), box), std::move(conclusion))};
}

}  // namespace ksmt::detail
