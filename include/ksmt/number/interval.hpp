// Intervals with exact rational ends, each open, closed or infinite.
#pragma once

#include <algorithm>
#include <array>

#include "ksmt/number/arithmetic.hpp"

namespace ksmt {

/// One end of an interval. An infinite end is open, and its value means nothing.
struct Bound {
  /// Where the end is, if it is finite.
  Rational value;

  /// Whether `value` itself is left out.
  bool open = true;

  /// False where the interval has no end on this side.
  bool finite = false;

  /// No end: minus infinity as a lower one, and plus infinity as an upper one.
  static Bound infinite() { return {}; }

  /// A finite end, which is closed unless `open` is given.
  static Bound at(Rational value, bool open = false) { return {std::move(value), open, true}; }

  /// Compares all three members.
  friend bool operator==(const Bound&, const Bound&) = default;
};

/// The real numbers between two ends.
/// Arithmetic on intervals is exact: the result is the least interval that holds every pointwise result.
struct Interval {
  /// The left end.
  Bound lower;

  /// The right end.
  Bound upper;

  /// The whole line.
  Interval() = default;

  /// From one end to the other. It is empty if they cross.
  Interval(Bound low, Bound high) : lower(std::move(low)), upper(std::move(high)) {}

  /// The whole line.
  static Interval all() { return {}; }

  /// An interval without members.
  static Interval none() { return open(0, 0); }

  /// The one number `q`.
  static Interval point(const Rational& q) { return closed(q, q); }

  /// `[a, b]`, which is empty if a > b.
  static Interval closed(Rational a, Rational b) { return {Bound::at(std::move(a)), Bound::at(std::move(b))}; }

  /// `(a, b)`, which is empty if a >= b.
  static Interval open(Rational a, Rational b);

  /// @{
  /// The half-lines `[a, inf)`, `(a, inf)`, `(-inf, b]` and `(-inf, b)`, in this order.
  static Interval at_least(Rational a) { return {Bound::at(std::move(a)), {}}; }
  static Interval above(Rational a) { return {Bound::at(std::move(a), true), {}}; }
  static Interval at_most(Rational b) { return {{}, Bound::at(std::move(b))}; }
  static Interval below(Rational b) { return {{}, Bound::at(std::move(b), true)}; }
  /// @}

  /// Whether both ends are finite.
  [[nodiscard]] bool bounded() const { return lower.finite && upper.finite; }

  /// Whether it has no member.
  [[nodiscard]] bool empty() const;

  /// Whether it has exactly one member.
  [[nodiscard]] bool is_point() const { return !lower.open && !upper.open && lower.value == upper.value; }

  /// @{
  /// Whether every member is above, or at least, or below, or at most `q`.
  [[nodiscard]] bool is_above(const Rational& q) const;
  [[nodiscard]] bool is_at_least(const Rational& q) const { return lower.finite && lower.value >= q; }
  [[nodiscard]] bool is_below(const Rational& q) const;
  [[nodiscard]] bool is_at_most(const Rational& q) const { return upper.finite && upper.value <= q; }
  /// @}

  /// Whether `q` is a member.
  [[nodiscard]] bool contains(const Rational& q) const { return !is_above(q) && !is_below(q); }

  /// Whether every member of `other` is one of this interval: always so if `other` is empty.
  [[nodiscard]] bool contains(const Interval& other) const;

  /// @{
  /// These throw unless the interval is bounded.
  [[nodiscard]] Rational width() const { return checked().upper.value - lower.value; }
  [[nodiscard]] Rational midpoint() const { return (checked().upper.value + lower.value) / 2; }
  /// The greatest absolute value of an end. Throws unless the interval is bounded.
  [[nodiscard]] Rational magnitude() const { return std::max(abs(checked().lower.value), abs(upper.value)); }
  /// @}

  /// Compares the ends, so two empty intervals may differ.
  friend bool operator==(const Interval&, const Interval&) = default;

  /// As `[0, 1/2)` or `(-inf, 3]`.
  friend std::ostream& operator<<(std::ostream& out, const Interval& x) {
    return out << (x.lower.open ? '(' : '[') << (x.lower.finite ? x.lower.value.to_string() : "-inf") << ", "
               << (x.upper.finite ? x.upper.value.to_string() : "inf") << (x.upper.open ? ')' : ']');
  }

 private:
  [[nodiscard]] const Interval& checked() const;
};

namespace detail {

/// Whether `a` excludes more than `b`, as lower ends if `side` is 1 and as upper ends if it is -1.
bool tighter(const Bound& a, const Bound& b, int side);

Bound scaled(const Bound& a, const Rational& factor);

}  // namespace detail

/// The common members, of which there may be none.
Interval intersect(const Interval& a, const Interval& b);

/// The least interval that holds both.
Interval hull(const Interval& a, const Interval& b);

// The operands of these are not empty.

/// @name Arithmetic on intervals
/// @{

/// The least interval that holds every result on members of the operands, which must not be empty.
Interval operator*(const Rational& q, const Interval& x);

inline Interval operator-(const Interval& x) { return -1 * x; }

Interval operator+(const Interval& a, const Interval& b);

inline Interval operator-(const Interval& a, const Interval& b) { return a + -b; }

Interval operator*(const Interval& a, const Interval& b);
/// @}

/// Over the members other than zero; empty if there is none.
Interval reciprocal(const Interval& x);

/// The absolute values of the members, of which there must be some.
Interval abs(const Interval& x);

namespace detail {

/// Past this binary exponent, in either direction, a rounded end gives up its digits.
inline constexpr long largest_magnitude = 1L << 14;

/// Moves a long end outward to `bits` significant bits. `side` is 1 for a lower end and -1 for an upper one.
Bound rounded(const Bound& end, int side, int bits);

/// A superset whose ends are short.
Interval rounded(const Interval& x, int bits);

/// Encloses x^n: exactly where that is short, and else to about `bits` bits.
Interval power(const Interval& x, unsigned long n, int bits);

}  // namespace detail
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/number/interval.ipp"
#endif
