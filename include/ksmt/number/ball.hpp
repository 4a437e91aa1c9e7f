// Ball arithmetic: a midpoint and a radius that enclose a real number, over Arb.
#pragma once

#include "ksmt/number/flint.hpp"
#include "ksmt/number/interval.hpp"

namespace ksmt {
namespace detail {

/// Owns an `arf_t`.
class BigFloat {
 public:
  BigFloat() { arf_init(&value_); }
  BigFloat(const BigFloat&) = delete;
  BigFloat& operator=(const BigFloat&) = delete;
  ~BigFloat() { arf_clear(&value_); }

  [[nodiscard]] arf_struct* get() { return &value_; }

 private:
  arf_struct value_{};
};

}  // namespace detail

/// An enclosure of a real number, with the precision at which to compute on it.
/// The result of an operation holds every result on members of its operands, and has the greater of their
/// precisions. Where an operand may be outside a function's domain, the result is the whole line.
class Ball {
 public:
  /// The precision of `all()`, unless one is given.
  static constexpr int default_bits = 64;

  /// Exactly zero.
  Ball();

  /// Encloses `q`, and computes with so many bits. Throws `LimitError` beyond four times `limits::number_bits`.
  Ball(const Rational& q, int bits);
  /// An unbounded interval becomes the whole line.
  Ball(const Interval& x, int bits);

  /// @{
  /// A copy has the same midpoint, radius and precision.
  Ball(const Ball& other);
  Ball(Ball&& other) noexcept;
  Ball& operator=(const Ball& other);
  Ball& operator=(Ball&& other) noexcept;
  /// @}

  ~Ball();

  /// The whole line, which says nothing of a number.
  static Ball all(int bits = default_bits) { return {Interval::all(), bits}; }

  /// Encloses pi to so many bits.
  static Ball pi(int bits);

  /// @{
  /// Calls a function of Arb: `x.apply(arb_hypgeom_erf)`, `x.apply(arb_agm, y)`.
  [[nodiscard]] Ball apply(void (*function)(arb_ptr, arb_srcptr, long)) const;
  [[nodiscard]] Ball apply(void (*function)(arb_ptr, arb_srcptr, arb_srcptr, long), const Ball& second) const;
  /// @}

  /// @{
  /// The `arb_t` itself, for calls of Arb that `apply` does not fit.
  [[nodiscard]] arb_ptr raw() { return &value_; }
  [[nodiscard]] arb_srcptr raw() const { return &value_; }
  /// @}

  /// The working precision of operations on this ball.
  [[nodiscard]] int bits() const { return bits_; }

  /// Whether the midpoint and the radius are both finite.
  [[nodiscard]] bool bounded() const { return arb_is_finite(raw()) != 0; }

  /// 1 or -1 if all members have that sign, and else 0.
  [[nodiscard]] int sign() const { return bounded() ? arb_sgn_nonzero(raw()) : 0; }

  /// Whether `other` lies in the interior of this ball.
  [[nodiscard]] bool surrounds(const Ball& other) const;

  /// A ball of radius zero.
  [[nodiscard]] Ball midpoint() const;

  /// Near the midpoint, and no bound.
  [[nodiscard]] double to_double() const;

  /// A superset. Ends beyond 2^16384, or nearer to zero than its inverse, move outward.
  [[nodiscard]] Interval to_interval() const;

  /// Prints `to_interval()`.
  friend std::ostream& operator<<(std::ostream& out, const Ball& x) { return out << x.to_interval(); }

 private:
  static constexpr int most_bits = 4 * limits::number_bits;  // FLINT aborts when it runs out of memory

  arb_struct value_{};
  int bits_ = 2;
};

/// @name Arithmetic on balls
/// @{

/// Encloses every result on members of the operands. A divisor that may be zero gives the whole line.
inline Ball operator+(const Ball& a, const Ball& b) { return a.apply(arb_add, b); }
inline Ball operator-(const Ball& a, const Ball& b) { return a.apply(arb_sub, b); }
inline Ball operator*(const Ball& a, const Ball& b) { return a.apply(arb_mul, b); }
inline Ball operator/(const Ball& a, const Ball& b) { return a.apply(arb_div, b); }
inline Ball operator+(const Ball& a, const Rational& b) { return a + Ball(b, a.bits()); }
inline Ball operator-(const Ball& a, const Rational& b) { return a - Ball(b, a.bits()); }
inline Ball operator*(const Ball& a, const Rational& b) { return a * Ball(b, a.bits()); }
inline Ball operator/(const Ball& a, const Rational& b) { return a / Ball(b, a.bits()); }
inline Ball operator+(const Rational& a, const Ball& b) { return b + a; }
inline Ball operator-(const Rational& a, const Ball& b) { return Ball(a, b.bits()) - b; }
inline Ball operator*(const Rational& a, const Ball& b) { return b * a; }
inline Ball operator/(const Rational& a, const Ball& b) { return Ball(a, b.bits()) / b; }

Ball operator-(Ball x);
Ball abs(Ball x);
/// @}

/// @name Functions on balls
/// @{

/// Encloses the function's values on the balls: the whole line if they may leave its domain. `hull` holds both of its
/// operands.
template <std::integral Integer>
Ball pow(const Ball& x, Integer n) {
  return x.apply(arb_pow, Ball(Rational(n), x.bits()));
}

inline Ball pow(const Ball& x, const Ball& y) { return x.apply(arb_pow, y); }
inline Ball min(const Ball& a, const Ball& b) { return a.apply(arb_min, b); }
inline Ball max(const Ball& a, const Ball& b) { return a.apply(arb_max, b); }
inline Ball hull(const Ball& a, const Ball& b) { return a.apply(arb_union, b); }
Ball atan2(const Ball& y, const Ball& x);
inline Ball sqrt(const Ball& x) { return x.apply(arb_sqrt); }
inline Ball exp(const Ball& x) { return x.apply(arb_exp); }
inline Ball log(const Ball& x) { return x.apply(arb_log); }
inline Ball sin(const Ball& x) { return x.apply(arb_sin); }
inline Ball cos(const Ball& x) { return x.apply(arb_cos); }
inline Ball tan(const Ball& x) { return x.apply(arb_tan); }
inline Ball asin(const Ball& x) { return x.apply(arb_asin); }
inline Ball acos(const Ball& x) { return x.apply(arb_acos); }
inline Ball atan(const Ball& x) { return x.apply(arb_atan); }
inline Ball sinh(const Ball& x) { return x.apply(arb_sinh); }
inline Ball cosh(const Ball& x) { return x.apply(arb_cosh); }
inline Ball tanh(const Ball& x) { return x.apply(arb_tanh); }
inline Ball asinh(const Ball& x) { return x.apply(arb_asinh); }
inline Ball acosh(const Ball& x) { return x.apply(arb_acosh); }
inline Ball atanh(const Ball& x) { return x.apply(arb_atanh); }
/// @}

namespace detail {

using ArbFunction = void (*)(arb_ptr, arb_srcptr, long);

/// Encloses f(x) to about `bits` significant bits. Near a zero or a pole of f, and for a huge argument, that takes
/// more working precision: at most the length of x more.
Interval enclose_at(ArbFunction function, const Rational& x, int bits);

/// An open interval round pi.
Interval enclose_pi(int bits);

}  // namespace detail
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/number/ball.ipp"
#endif
