// Closed intervals of doubles, rounded outward without touching the rounding mode.
//
// In every rounding mode an operation errs by less than one unit in the last place, which is at most 2^-52 of its
// result, so moving the result outward by that much passes the true value, with or without a fused multiply-add.
// Ends are zero, infinite, or between 2^-900 and 2^900 in size: overflow and underflow are caught by their size.
#pragma once

#include <cfloat>
#include <cmath>
#include <limits>

#include "ksmt/number/ball.hpp"

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || __FINITE_MATH_ONLY__
#error "ksmt's interval arithmetic needs IEEE 754: compile this file without -ffast-math and its parts"
#endif

namespace ksmt::detail {

static_assert(std::numeric_limits<double>::is_iec559 && FLT_EVAL_METHOD == 0, "ksmt needs IEEE 754 doubles");

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double least_end = 0x1p-900;

/// At most the true result of the one operation that gave `r`. A zero is taken as exact.
double below(double r);
inline double above(double r) { return -below(-r); }

/// At most a * b, where zero times infinity is zero.
double product_below(double a, double b);
inline double product_above(double a, double b) { return -product_below(-a, b); }

struct FloatInterval {
  double lower = -infinity;
  double upper = infinity;

  static FloatInterval all() { return {}; }
  static FloatInterval none() { return {infinity, -infinity}; }
  static FloatInterval point(double x) { return {x, x}; }
  static FloatInterval of(const Rational& q);
  static FloatInterval of(const Interval& x) {
    if (x.is_point()) return of(x.lower.value);
    if (x.empty()) return none();
    return {x.lower.finite ? of(x.lower.value).lower : -infinity, x.upper.finite ? of(x.upper.value).upper : infinity};
  }
  static FloatInterval of(const Ball& x);

  [[nodiscard]] bool empty() const { return lower > upper; }
  [[nodiscard]] bool bounded() const { return lower > -infinity && upper < infinity; }
  [[nodiscard]] bool is_point() const { return lower == upper; }
  [[nodiscard]] bool contains(double x) const { return lower <= x && x <= upper; }
  [[nodiscard]] bool contains(FloatInterval x) const { return lower <= x.lower && x.upper <= upper; }
  [[nodiscard]] double magnitude() const { return std::max(-lower, upper); }

  /// No bound in either direction.
  [[nodiscard]] double width() const { return upper - lower; }

  /// A member of a bounded interval, near its middle.
  [[nodiscard]] double midpoint() const {
    const double middle = 0.5 * (lower + upper);
    return std::clamp(std::abs(middle) < least_end ? 0 : middle, lower, upper);
  }

  [[nodiscard]] Interval to_interval() const {
    if (empty()) return Interval::none();
    return {lower > -infinity ? Bound::at(exact(lower)) : Bound(),
            upper < infinity ? Bound::at(exact(upper)) : Bound()};
  }

  friend bool operator==(const FloatInterval&, const FloatInterval&) = default;
};

inline FloatInterval intersect(FloatInterval a, FloatInterval b) {
  return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)};
}

inline FloatInterval hull(FloatInterval a, FloatInterval b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)};
}

// The operands of these are not empty.

inline FloatInterval operator-(FloatInterval x) { return {-x.upper, -x.lower}; }
inline FloatInterval operator+(FloatInterval a, FloatInterval b) {
  return {below(a.lower + b.lower), above(a.upper + b.upper)};
}
inline FloatInterval operator-(FloatInterval a, FloatInterval b) { return a + -b; }

inline FloatInterval operator*(double a, FloatInterval x) {
  if (a >= 0) return {product_below(a, x.lower), product_above(a, x.upper)};
  return {product_below(a, x.upper), product_above(a, x.lower)};
}

FloatInterval operator*(FloatInterval a, FloatInterval b);

/// Over the members other than zero; empty if there is none.
inline FloatInterval reciprocal(FloatInterval x) {
  if (x.lower < 0 && x.upper > 0) return FloatInterval::all();
  if (x.lower == 0 && x.upper == 0) return FloatInterval::none();
  return {x.upper == 0 ? -infinity : below(1 / x.upper), x.lower == 0 ? infinity : above(1 / x.lower)};
}

inline FloatInterval abs(FloatInterval x) { return {std::max({x.lower, -x.upper, 0.0}), x.magnitude()}; }

inline FloatInterval square(FloatInterval x) {
  const FloatInterval size = abs(x);
  return {product_below(size.lower, size.lower), product_above(size.upper, size.upper)};
}

FloatInterval power(FloatInterval x, unsigned long n);

/// Over the members that are not negative. IEEE 754 rounds a square root like the four operations.
inline FloatInterval sqrt(FloatInterval x) {
  if (x.upper < 0) return FloatInterval::none();
  return {x.lower <= 0 ? 0 : below(std::sqrt(x.lower)), above(std::sqrt(x.upper))};
}

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/number/float_interval.ipp"
#endif
