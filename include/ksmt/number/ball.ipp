// The definitions for ball.hpp.
#pragma once

#include "ksmt/number/ball.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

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

}  // namespace ksmt::detail

namespace ksmt {

[[gnu::noinline]] KSMT_INLINE Ball::Ball() {
  detail::use_flint();
  arb_init(&value_);
}

[[gnu::noinline]] KSMT_INLINE Ball::Ball(const Rational& q, int bits) : Ball() {
  if (bits > most_bits) detail::fail<LimitError>("Ball: the precision is beyond four times the limit on exact numbers");
  bits_ = std::max(bits, 2);
  if (const std::optional<long> n = q.to_long()) {
    arb_set_si(&value_, *n);
  } else {
    arb_set_fmpq(&value_, detail::FlintRational(q).get(), bits_);
  }
}

[[gnu::noinline]] KSMT_INLINE Ball::Ball(const Interval& x, int bits) : Ball(x.lower.value, bits) {
  if (!x.bounded()) {
    arb_zero_pm_inf(&value_);
  } else if (!x.is_point()) {
    arb_union(&value_, &value_, Ball(x.upper.value, bits).raw(), bits_);
  }
}

[[gnu::noinline]] KSMT_INLINE Ball::Ball(const Ball& other) : Ball() { *this = other; }

[[gnu::noinline]] KSMT_INLINE Ball::Ball(Ball&& other) noexcept : Ball() { *this = std::move(other); }

KSMT_INLINE Ball& Ball::operator=(const Ball& other) {
  if (this != &other) arb_set(&value_, &other.value_);
  bits_ = other.bits_;
  return *this;
}

KSMT_INLINE Ball& Ball::operator=(Ball&& other) noexcept {
  arb_swap(&value_, &other.value_);
  bits_ = other.bits_;
  return *this;
}

[[gnu::noinline]] KSMT_INLINE Ball::~Ball() { arb_clear(&value_); }

KSMT_INLINE Ball Ball::pi(int bits) {
  const detail::DefaultFloatingPoint floating_point;
  Ball result(0, bits);
  arb_const_pi(result.raw(), result.bits_);
  return result;
}

[[gnu::noinline]] KSMT_INLINE Ball Ball::apply(void (*function)(arb_ptr, arb_srcptr, long)) const {
  const detail::DefaultFloatingPoint floating_point;
  Ball result(0, bits_);
  function(result.raw(), raw(), bits_);
  return result;
}

[[gnu::noinline]] KSMT_INLINE Ball Ball::apply(void (*function)(arb_ptr, arb_srcptr, arb_srcptr, long),
                                               const Ball& second) const {
  const detail::DefaultFloatingPoint floating_point;
  Ball result(0, std::max(bits_, second.bits_));
  function(result.raw(), raw(), second.raw(), result.bits_);
  return result;
}

KSMT_INLINE bool Ball::surrounds(const Ball& other) const {
  return bounded() && other.bounded() && arb_contains_interior(raw(), other.raw()) != 0;
}

KSMT_INLINE Ball Ball::midpoint() const {
  Ball result(0, bits_);
  if (bounded()) arb_get_mid_arb(result.raw(), raw());
  return result;
}

KSMT_INLINE double Ball::to_double() const {
  const detail::DefaultFloatingPoint floating_point;
  return arf_get_d(arb_midref(raw()), ARF_RND_NEAR);
}

[[gnu::noinline]] KSMT_INLINE Interval Ball::to_interval() const {
  if (!bounded()) return Interval::all();
  detail::BigFloat low;
  detail::BigFloat high;
  arb_get_lbound_arf(low.get(), raw(), bits_);
  arb_get_ubound_arf(high.get(), raw(), bits_);
  return {detail::to_bound(low.get(), 1), detail::to_bound(high.get(), -1)};
}

KSMT_INLINE Ball operator-(Ball x) {
  arb_neg(x.raw(), x.raw());
  return x;
}

KSMT_INLINE Ball abs(Ball x) {
  arb_abs(x.raw(), x.raw());
  return x;
}

KSMT_INLINE Ball atan2(const Ball& y, const Ball& x) {
  return y.sign() == 0 && x.sign() == 0 ? Ball::all(std::max(x.bits(), y.bits())) : y.apply(arb_atan2, x);
}

}  // namespace ksmt

namespace ksmt::detail {

[[gnu::noinline]] KSMT_INLINE Interval enclose_at(ArbFunction function, const Rational& x, int bits) {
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

[[gnu::noinline]] KSMT_INLINE Interval enclose_pi(int bits) {
  const Interval pi = Ball::pi(bits + 4).to_interval();
  return Interval::open(pi.lower.value, pi.upper.value);
}

}  // namespace ksmt::detail
