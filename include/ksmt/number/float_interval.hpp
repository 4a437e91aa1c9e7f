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

namespace ksmt {
namespace detail {

static_assert(std::numeric_limits<double>::is_iec559 && FLT_EVAL_METHOD == 0, "ksmt needs IEEE 754 doubles");

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double least_end = 0x1p-900;
inline constexpr double greatest_end = 0x1p900;

/// At most the true result of the one operation that gave `r`. A zero is taken as exact.
inline double below(double r) {
  const double size = std::abs(r);
  if (size >= least_end && size <= greatest_end) [[likely]] {
    return r - size * 0x1p-52;
  }
  if (size < 1) return r < 0 ? -2 * least_end : 0;
  return r > 0 ? greatest_end : -infinity;
}
inline double above(double r) { return -below(-r); }

/// At most a * b, where zero times infinity is zero.
double product_below(double a, double b);
inline double product_above(double a, double b) { return -product_below(-a, b); }

}  // namespace detail

/// A closed interval of doubles, whose operations round outward. It is about a hundred times quicker than `Interval`,
/// and the searches over boxes compute with it. An end may be infinite, but never NaN.
struct FloatInterval {
  double lower = -detail::infinity;  ///< the least member, or minus infinity
  double upper = detail::infinity;   ///< the greatest member, or infinity

  /// The whole line.
  static FloatInterval all() { return {}; }

  /// The empty set.
  static FloatInterval none() { return {detail::infinity, -detail::infinity}; }

  /// Exactly that double, which is finite. For a decimal such as 0.1, use `of`.
  static FloatInterval point(double x) { return {x, x}; }

  /// @{
  /// A superset.
  static FloatInterval of(const Rational& q);
  static FloatInterval of(const Interval& x);
  static FloatInterval of(const Ball& x);
  /// @}

  /// Whether it has no member.
  [[nodiscard]] bool empty() const { return lower > upper; }

  /// Whether both ends are finite.
  [[nodiscard]] bool bounded() const { return lower > -detail::infinity && upper < detail::infinity; }

  /// Whether it has just one member.
  [[nodiscard]] bool is_point() const { return lower == upper; }

  /// @{
  /// Whether it holds the number, or all of the interval.
  [[nodiscard]] bool contains(double x) const { return lower <= x && x <= upper; }
  [[nodiscard]] bool contains(FloatInterval x) const { return lower <= x.lower && x.upper <= upper; }
  /// @}

  /// The greatest size of a member.
  [[nodiscard]] double magnitude() const { return std::max(-lower, upper); }

  /// Near the width, and no bound on it.
  [[nodiscard]] double width() const { return upper - lower; }

  /// A member of a bounded interval, near its middle.
  [[nodiscard]] double midpoint() const {
    const double middle = 0.5 * (lower + upper);
    return std::clamp(std::abs(middle) < detail::least_end ? 0 : middle, lower, upper);
  }

  /// The same set.
  [[nodiscard]] Interval to_interval() const;

  /// Compares the ends.
  friend bool operator==(const FloatInterval&, const FloatInterval&) = default;
};

/// The members of both.
inline FloatInterval intersect(FloatInterval a, FloatInterval b) {
  return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)};
}

/// The least interval that holds both.
inline FloatInterval hull(FloatInterval a, FloatInterval b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)};
}

/// @name Arithmetic on intervals of doubles
/// @{

/// Encloses every result on members of the operands, which are not empty. A double stands for exactly itself. Members
/// where the operation is undefined are left out: the reciprocal of zero alone is empty.
inline FloatInterval operator-(FloatInterval x) { return {-x.upper, -x.lower}; }
inline FloatInterval operator+(FloatInterval a, FloatInterval b) {
  return {detail::below(a.lower + b.lower), detail::above(a.upper + b.upper)};
}
inline FloatInterval operator-(FloatInterval a, FloatInterval b) { return a + -b; }
inline FloatInterval operator+(FloatInterval a, double b) { return a + FloatInterval::point(b); }
inline FloatInterval operator-(FloatInterval a, double b) { return a - FloatInterval::point(b); }
inline FloatInterval operator+(double a, FloatInterval b) { return FloatInterval::point(a) + b; }
inline FloatInterval operator-(double a, FloatInterval b) { return FloatInterval::point(a) - b; }

inline FloatInterval operator*(double a, FloatInterval x) {
  if (a >= 0) return {detail::product_below(a, x.lower), detail::product_above(a, x.upper)};
  return {detail::product_below(a, x.upper), detail::product_above(a, x.lower)};
}
inline FloatInterval operator*(FloatInterval x, double a) { return a * x; }
FloatInterval operator*(FloatInterval a, FloatInterval b);

inline FloatInterval reciprocal(FloatInterval x) {
  if (x.lower < 0 && x.upper > 0) return FloatInterval::all();
  if (x.lower == 0 && x.upper == 0) return FloatInterval::none();
  return {x.upper == 0 ? -detail::infinity : detail::below(1 / x.upper),
          x.lower == 0 ? detail::infinity : detail::above(1 / x.lower)};
}
inline FloatInterval operator/(FloatInterval a, FloatInterval b) {
  return b == FloatInterval::point(0) ? FloatInterval::none() : a * reciprocal(b);
}
inline FloatInterval operator/(double a, FloatInterval b) { return FloatInterval::point(a) / b; }
inline FloatInterval operator/(FloatInterval a, double b) { return a / FloatInterval::point(b); }

inline FloatInterval abs(FloatInterval x) { return {std::max({x.lower, -x.upper, 0.0}), x.magnitude()}; }

inline FloatInterval square(FloatInterval x) {
  const FloatInterval size = abs(x);
  return {detail::product_below(size.lower, size.lower), detail::product_above(size.upper, size.upper)};
}

inline FloatInterval sqrt(FloatInterval x) {  // IEEE 754 rounds a square root like the four operations
  if (x.upper < 0) return FloatInterval::none();
  return {x.lower <= 0 ? 0 : detail::below(std::sqrt(x.lower)), detail::above(std::sqrt(x.upper))};
}
/// @}

namespace detail {

FloatInterval power(FloatInterval x, unsigned long n);

/// A superset whose ends have the sizes that the arithmetic expects. NaN becomes infinite.
FloatInterval tamed(FloatInterval x);

}  // namespace detail
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/number/float_interval.ipp"
#endif
