// The definitions for interval.hpp.
#pragma once

#include "ksmt/number/interval.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE Interval Interval::open(Rational a, Rational b) {
  return {Bound::at(std::move(a), true), Bound::at(std::move(b), true)};
}

KSMT_INLINE bool Interval::empty() const {
  return bounded() && (lower.open || upper.open ? lower.value >= upper.value : lower.value > upper.value);
}

KSMT_INLINE bool Interval::is_above(const Rational& q) const {
  return lower.finite && (lower.open ? lower.value >= q : lower.value > q);
}

KSMT_INLINE bool Interval::is_below(const Rational& q) const {
  return upper.finite && (upper.open ? upper.value <= q : upper.value < q);
}

KSMT_INLINE bool Interval::contains(const Interval& other) const {
  const auto clears_lower = [&] { return lower.open ? other.is_above(lower.value) : other.is_at_least(lower.value); };
  const auto clears_upper = [&] { return upper.open ? other.is_below(upper.value) : other.is_at_most(upper.value); };
  return other.empty() || ((!lower.finite || clears_lower()) && (!upper.finite || clears_upper()));
}

KSMT_INLINE const Interval& Interval::checked() const {
  if (!bounded()) throw Error("Interval: an unbounded interval has no width, midpoint or magnitude");
  return *this;
}

}  // namespace ksmt

namespace ksmt::detail {

KSMT_INLINE bool tighter(const Bound& a, const Bound& b, int side) {
  if (!a.finite || !b.finite) return a.finite;
  const auto order = a.value <=> b.value;
  if (std::is_eq(order)) return a.open && !b.open;
  return std::is_gt(order) == (side > 0);
}

inline Bound end_sum(const Bound& a, const Bound& b) {
  return a.finite && b.finite ? Bound::at(a.value + b.value, a.open || b.open) : Bound::infinite();
}

KSMT_INLINE Bound scaled(const Bound& a, const Rational& factor) {
  return a.finite ? Bound::at(a.value * factor, a.open) : a;
}

/// The product of two ends. A zero end wins over an infinite one, and a closed zero is attained.
inline Bound end_product(const Bound& a, const Bound& b) {
  const bool a_zero = a.finite && a.value.is_zero();
  const bool b_zero = b.finite && b.value.is_zero();
  if (a_zero || b_zero) return Bound::at(0, (!a_zero || a.open) && (!b_zero || b.open));
  return a.finite && b.finite ? Bound::at(a.value * b.value, a.open || b.open) : Bound::infinite();
}

inline Bound end_reciprocal(const Bound& a) {
  if (!a.finite) return Bound::at(0, true);
  return a.value.is_zero() ? Bound::infinite() : Bound::at(1 / a.value, a.open);
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE Interval intersect(const Interval& a, const Interval& b) {
  return {detail::tighter(a.lower, b.lower, 1) ? a.lower : b.lower,
          detail::tighter(a.upper, b.upper, -1) ? a.upper : b.upper};
}

KSMT_INLINE Interval hull(const Interval& a, const Interval& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  return {detail::tighter(a.lower, b.lower, 1) ? b.lower : a.lower,
          detail::tighter(a.upper, b.upper, -1) ? b.upper : a.upper};
}

KSMT_INLINE Interval operator*(const Rational& q, const Interval& x) {
  if (q.is_zero()) return Interval::point(0);
  if (q.sign() > 0) return {detail::scaled(x.lower, q), detail::scaled(x.upper, q)};
  return {detail::scaled(x.upper, q), detail::scaled(x.lower, q)};
}

KSMT_INLINE Interval operator+(const Interval& a, const Interval& b) {
  return {detail::end_sum(a.lower, b.lower), detail::end_sum(a.upper, b.upper)};
}

KSMT_INLINE Interval operator*(const Interval& a, const Interval& b) {
  using detail::end_product;
  if (a.is_point()) return a.lower.value * b;
  if (b.is_point()) return b.lower.value * a;
  const auto side = [](const Interval& x) { return x.is_at_least(0) ? 1 : -static_cast<int>(x.is_at_most(0)); };
  if (side(a) < 0) return -(-a * b);
  if (side(b) < 0) return -(a * -b);
  if (side(a) > 0 && side(b) > 0) return {end_product(a.lower, b.lower), end_product(a.upper, b.upper)};
  if (side(a) > 0) return {end_product(a.upper, b.lower), end_product(a.upper, b.upper)};
  if (side(b) > 0) return b * a;
  return hull({end_product(a.upper, b.lower), end_product(a.upper, b.upper)},
              {end_product(a.lower, b.upper), end_product(a.lower, b.lower)});
}

KSMT_INLINE Interval reciprocal(const Interval& x) {
  if (!x.is_at_least(0) && !x.is_at_most(0)) return Interval::all();
  if (x == Interval::point(0)) return Interval::none();
  return {detail::end_reciprocal(x.upper), detail::end_reciprocal(x.lower)};
}

KSMT_INLINE Interval abs(const Interval& x) {
  if (x.is_at_least(0)) return x;
  return intersect(hull(x, -x), x.is_at_most(0) ? -x : Interval::at_least(0));
}

}  // namespace ksmt

namespace ksmt::detail {

KSMT_INLINE Bound rounded(const Bound& end, int side, int bits) {
  if (!end.finite || end.value.bits() <= 2 * static_cast<std::size_t>(bits)) return end;
  const long size = magnitude(end.value);
  const int sign = end.value.sign();
  if (size > largest_magnitude) {
    return sign == side ? Bound::at(sign * power_of_two(largest_magnitude), true) : Bound::infinite();
  }
  if (size < -largest_magnitude) return Bound::at(sign == side ? 0 : sign * power_of_two(-largest_magnitude), true);
  const Rational unit = power_of_two(size - bits);
  const Rational steps = end.value / unit;
  return steps.is_integer() ? end : Bound::at((side > 0 ? floor(steps) : ceil(steps)) * unit, true);
}

KSMT_INLINE Interval rounded(const Interval& x, int bits) {
  return x.empty() ? x : Interval(rounded(x.lower, 1, bits), rounded(x.upper, -1, bits));
}

KSMT_INLINE Interval power(const Interval& x, unsigned long n, int bits) {
  if (n == 0) return Interval::point(1);
  if (n % 2 == 1 && !x.is_at_least(0)) {
    const Interval negative = -power(intersect(-x, Interval::at_least(0)), n, bits);
    return x.is_at_most(0) ? negative : hull(negative, power(intersect(x, Interval::at_least(0)), n, bits));
  }
  const Interval base = abs(x);
  Interval result = base;
  for (int bit = static_cast<int>(std::bit_width(n)) - 2; bit >= 0; --bit) {
    result = result * result;
    if (((n >> static_cast<unsigned>(bit)) & 1U) != 0) result = result * base;
    result = rounded(result, bits + 32);
  }
  return result;
}

}  // namespace ksmt::detail
