// The paper's two ways of picking a short rational from a feasible set.
#pragma once

#include "ksmt/number/simplest.hpp"
#include "ksmt/policy/choice.hpp"

namespace ksmt {
namespace detail {

inline Rational shortest_of(const FeasibleSet& set, Rational (*pick)(const Interval&)) {
  std::optional<Rational> best;
  for (const Interval& part : set) {
    Rational q = pick(part);
    if (!best || q.bits() < best->bits()) best = std::move(q);
  }
  return best.value();
}

}  // namespace detail

namespace value {

/// The feasible m / 2^k with the least k.
struct SmallestDyadic {
  /// Of the `smallest_dyadic` of each feasible interval, the one with the fewest bits.
  Rational operator()(const Choice& choice) const { return detail::shortest_of(choice.feasible(), smallest_dyadic); }
};

/// The feasible rational with the least denominator.
struct ContinuedFraction {
  /// Of the `simplest_rational` of each feasible interval, the one with the fewest bits.
  Rational operator()(const Choice& choice) const { return detail::shortest_of(choice.feasible(), simplest_rational); }
};

}  // namespace value
}  // namespace ksmt
