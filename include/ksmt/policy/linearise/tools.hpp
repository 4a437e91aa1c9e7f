// What the schemes share: guards for regions, and numbers that are as short as a tolerance allows.
#pragma once

#include "ksmt/policy/concepts.hpp"

namespace ksmt::detail {

/// Numbers this short are kept exact, since a lemma that touches its function may be the only one that settles a case.
inline bool is_short(const Rational& q) { return q.bits() <= 40; }

Interval around(const Rational& centre, const Rational& radius);

/// A short number at most `slack` away from `q`, above it if `side` is 1 and below it if `side` is -1.
Rational relaxed(const Rational& q, int side, const Rational& slack);

/// A power of two between a quarter of `q` and `q`, which is positive.
inline Rational coarse(const Rational& q) { return power_of_two(magnitude(q) - 1); }

/// How far a lemma's numbers may be moved to shorten them.
inline Rational slack_of(const Violation& conflict) { return coarse(conflict.gap()) / 32; }

/// Whether a bound with this value at the point closes at least half of the gap.
bool cuts_well(const Violation& conflict, const Rational& bound);

/// A smaller radius, for an error that grows with its `order`-th power and came out as `error`.
Rational shrunk(const Rational& radius, const Rational& error, const Rational& allowed, long order);

inline Rational first_radius(const Rational& centre) { return power_of_two(magnitude(abs(centre) + 1)); }

/// The constraints that put each expression in its interval.
std::vector<Constraint> region(std::span<const Linear> expressions, std::span<const Interval> box);

/// The box of this radius round the point, with short ends at least half the radius away. Constants stay points.
std::vector<Interval> neighbourhood(const Violation& conflict, const Rational& radius);

/// On the box, the result stays on its side of the enclosure's edge. Empty unless that cuts well.
Lemmas level_lemma(const Violation& conflict, std::span<const Interval> box);

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/tools.ipp"
#endif
