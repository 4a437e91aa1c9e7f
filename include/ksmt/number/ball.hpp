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

/// A lower end if `side` is 1, an upper one if it is -1. Exponents are bounded first: exp(2^40) is a finite float,
/// but no memory holds it as a rational.
inline Bound to_bound(const arf_struct* x, int side) {
  if (arf_is_finite(x) == 0) return Bound::infinite();
  const int sign = arf_sgn(x);
  if (sign == 0) return Bound::at(0);
  if (arf_cmpabs_2exp_si(x, largest_magnitude) > 0) {
    return sign == side ? Bound::at(sign * power_of_two(largest_magnitude), true) : Bound::infinite();
  }
  if (arf_cmpabs_2exp_si(x, -largest_magnitude) < 0) {
    return Bound::at(sign == side ? 0 : sign * power_of_two(-largest_magnitude), true);
  }
  FlintRational q;
  arf_get_fmpq(q.get(), x);
  return Bound::at(q.value());
}

}  // namespace detail

/// The result of an operation holds every result on members of its operands, and has the greater of their
/// precisions. Where an operand may be outside a function's domain, the result is the whole line.
class Ball {
 public:
  static constexpr int default_bits = 64;

  /// Exactly zero.
  [[gnu::noinline]] Ball() {
    detail::use_flint();
    arb_init(&value_);
  }
  [[gnu::noinline]] Ball(const Rational& q, int bits) : Ball() {
    if (bits > most_bits)
      detail::fail<LimitError>("Ball: the precision is beyond four times the limit on exact numbers");
    bits_ = std::max(bits, 2);
    if (const std::optional<long> n = q.to_long()) {
      arb_set_si(&value_, *n);
    } else {
      arb_set_fmpq(&value_, detail::FlintRational(q).get(), bits_);
    }
  }
  /// An unbounded interval becomes the whole line.
  [[gnu::noinline]] Ball(const Interval& x, int bits) : Ball(x.lower.value, bits) {
    if (!x.bounded()) {
      arb_zero_pm_inf(&value_);
    } else if (!x.is_point()) {
      arb_union(&value_, &value_, Ball(x.upper.value, bits).raw(), bits_);
    }
  }

  [[gnu::noinline]] Ball(const Ball& other) : Ball() { *this = other; }
  [[gnu::noinline]] Ball(Ball&& other) noexcept : Ball() { *this = std::move(other); }
  Ball& operator=(const Ball& other) {
    if (this != &other) arb_set(&value_, &other.value_);
    bits_ = other.bits_;
    return *this;
  }
  Ball& operator=(Ball&& other) noexcept {
    arb_swap(&value_, &other.value_);
    bits_ = other.bits_;
    return *this;
  }
  [[gnu::noinline]] ~Ball() { arb_clear(&value_); }

  static Ball all(int bits = default_bits) { return {Interval::all(), bits}; }
  static Ball pi(int bits) {
    const detail::DefaultFloatingPoint floating_point;
    Ball result(0, bits);
    arb_const_pi(result.raw(), result.bits_);
    return result;
  }

  /// Calls a function of Arb: `x.apply(arb_hypgeom_erf)`, `x.apply(arb_agm, y)`.
  [[nodiscard, gnu::noinline]] Ball apply(void (*function)(arb_ptr, arb_srcptr, long)) const {
    const detail::DefaultFloatingPoint floating_point;
    Ball result(0, bits_);
    function(result.raw(), raw(), bits_);
    return result;
  }
  [[nodiscard, gnu::noinline]] Ball apply(void (*function)(arb_ptr, arb_srcptr, arb_srcptr, long),
                                          const Ball& second) const {
    const detail::DefaultFloatingPoint floating_point;
    Ball result(0, std::max(bits_, second.bits_));
    function(result.raw(), raw(), second.raw(), result.bits_);
    return result;
  }
  [[nodiscard]] arb_ptr raw() { return &value_; }
  [[nodiscard]] arb_srcptr raw() const { return &value_; }

  [[nodiscard]] int bits() const { return bits_; }
  [[nodiscard]] bool bounded() const { return arb_is_finite(raw()) != 0; }

  /// 1 or -1 if all members have that sign, and else 0.
  [[nodiscard]] int sign() const { return bounded() ? arb_sgn_nonzero(raw()) : 0; }

  /// Whether `other` lies in the interior of this ball.
  [[nodiscard]] bool surrounds(const Ball& other) const {
    return bounded() && other.bounded() && arb_contains_interior(raw(), other.raw()) != 0;
  }

  /// A ball of radius zero.
  [[nodiscard]] Ball midpoint() const {
    Ball result(0, bits_);
    if (bounded()) arb_get_mid_arb(result.raw(), raw());
    return result;
  }

  /// Near the midpoint, and no bound.
  [[nodiscard]] double to_double() const {
    const detail::DefaultFloatingPoint floating_point;
    return arf_get_d(arb_midref(raw()), ARF_RND_NEAR);
  }

  /// A superset. Ends beyond 2^16384, or nearer to zero than its inverse, move outward.
  [[nodiscard, gnu::noinline]] Interval to_interval() const {
    if (!bounded()) return Interval::all();
    detail::BigFloat low;
    detail::BigFloat high;
    arb_get_lbound_arf(low.get(), raw(), bits_);
    arb_get_ubound_arf(high.get(), raw(), bits_);
    return {detail::to_bound(low.get(), 1), detail::to_bound(high.get(), -1)};
  }

  friend std::ostream& operator<<(std::ostream& out, const Ball& x) { return out << x.to_interval(); }

 private:
  static constexpr int most_bits = 4 * limits::number_bits;  // FLINT aborts when it runs out of memory

  arb_struct value_{};
  int bits_ = 2;
};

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

inline Ball operator-(Ball x) {
  arb_neg(x.raw(), x.raw());
  return x;
}

inline Ball abs(Ball x) {
  arb_abs(x.raw(), x.raw());
  return x;
}

template <std::integral Integer>
Ball pow(const Ball& x, Integer n) {
  return x.apply(arb_pow, Ball(Rational(n), x.bits()));
}

inline Ball pow(const Ball& x, const Ball& y) { return x.apply(arb_pow, y); }
inline Ball min(const Ball& a, const Ball& b) { return a.apply(arb_min, b); }
inline Ball max(const Ball& a, const Ball& b) { return a.apply(arb_max, b); }
inline Ball hull(const Ball& a, const Ball& b) { return a.apply(arb_union, b); }
inline Ball atan2(const Ball& y, const Ball& x) {
  return y.sign() == 0 && x.sign() == 0 ? Ball::all(std::max(x.bits(), y.bits())) : y.apply(arb_atan2, x);
}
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

namespace detail {

using ArbFunction = void (*)(arb_ptr, arb_srcptr, long);

/// Encloses f(x) to about `bits` significant bits. Near a zero or a pole of f, and for a huge argument, that takes
/// more working precision: at most the length of x more.
[[gnu::noinline]] inline Interval enclose_at(ArbFunction function, const Rational& x, int bits) {
  const long most = bits + std::min(2 * static_cast<long>(x.bits()), 2 * largest_magnitude) + 32;
  for (int precision = bits + 8;; precision *= 2) {
    Ball y = Ball(x, precision).apply(function);
    if (precision >= most || (y.bounded() && arb_rel_accuracy_bits(y.raw()) >= bits)) {
      Ball shorter(0, bits + 4);
      arb_swap(shorter.raw(), y.raw());
      return shorter.to_interval();
    }
  }
}

/// An open interval round pi.
[[gnu::noinline]] inline Interval enclose_pi(int bits) {
  const Interval pi = Ball::pi(bits + 4).to_interval();
  return Interval::open(pi.lower.value, pi.upper.value);
}

}  // namespace detail
}  // namespace ksmt
