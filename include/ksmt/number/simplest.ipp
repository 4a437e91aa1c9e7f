// The definitions for simplest.hpp.
#pragma once

#include "ksmt/number/simplest.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE Interval integers_in(const Interval& x) {
  const auto first = [](const Bound& end) { return end.finite ? Bound::at(least_integer(end)) : end; };
  return {first(x.lower), scaled(first(scaled(x.upper, -1)), -1)};
}

/// Reduces the choice of a member to intervals of positive numbers.
template <class Choose>
Rational by_symmetry(const Interval& x, Choose choose) {
  if (x.empty()) throw Error("an empty interval has no simplest member");
  if (x.is_point()) return x.lower.value;
  if (x.contains(0)) return 0;
  return x.is_above(0) ? choose(x) : -choose(-x);
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE Rational simplest_rational(const Interval& interval) {
  return detail::by_symmetry(interval, [](Interval x) {
    std::array<Rational, 2> numerator{1, 0};  // of the last two convergents
    std::array<Rational, 2> denominator{0, 1};
    while (true) {
      const Rational whole = detail::least_integer(x.lower);
      const bool last = x.contains(whole);
      const Rational digit = last ? whole : whole - 1;
      numerator = {digit * numerator[0] + numerator[1], numerator[0]};
      denominator = {digit * denominator[0] + denominator[1], denominator[0]};
      if (last) return numerator[0] / denominator[0];
      x = reciprocal(x + Interval::point(-digit));
    }
  });
}

KSMT_INLINE Rational smallest_dyadic(const Interval& interval) {
  return detail::by_symmetry(interval, [](const Interval& x) {
    const auto first_multiple = [&](long k) {
      const Rational scale = detail::power_of_two(k);
      return detail::least_integer(detail::scaled(x.lower, scale)) / scale;
    };
    long low = 0;
    long high = x.bounded() ? std::max(0L, 2 - detail::magnitude(x.width())) : 0;
    while (low < high) {
      const long k = (low + high) / 2;
      if (x.contains(first_multiple(k))) {
        high = k;
      } else {
        low = k + 1;
      }
    }
    return first_multiple(low);
  });
}

}  // namespace ksmt
