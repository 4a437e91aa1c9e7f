// Short rationals in an interval. Lemmas feed later lemmas, so every digit saved is saved many times.
#pragma once

#include "ksmt/number/interval.hpp"

namespace ksmt {
namespace detail {

inline Rational least_integer(const Bound& lower) { return lower.open ? floor(lower.value) + 1 : ceil(lower.value); }

/// The hull of its integers, which may be empty.
Interval integers_in(const Interval& x);

}  // namespace detail

/// The member with the least denominator, and of those the nearest to zero: found by continued fractions.
Rational simplest_rational(const Interval& interval);

/// The member m / 2^k with the least k, and of those the nearest to zero. A single point is its own answer.
Rational smallest_dyadic(const Interval& interval);

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/number/simplest.ipp"
#endif
