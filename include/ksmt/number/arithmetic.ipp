// The definitions for arithmetic.hpp.
#pragma once

#include "ksmt/number/arithmetic.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE Rational floor(const Rational& q) {
  if (q.is_integer()) return q;
  if (q.bits() < 63) {
    const long quotient = q.numerator().to_long().value_or(0) / q.denominator().to_long().value_or(1);
    return q.sign() < 0 ? quotient - 1 : quotient;
  }
  const detail::GmpView view(q);
  return detail::GmpView::build(
      [&](mpq_ptr out) { mpz_fdiv_q(mpq_numref(out), view.numerator(), view.denominator()); });
}

}  // namespace ksmt

namespace ksmt::detail {

KSMT_INLINE unsigned long size_of(long n) {
  return n < 0 ? 0UL - static_cast<unsigned long>(n) : static_cast<unsigned long>(n);
}

KSMT_INLINE bool power_fits(const Rational& base, long exponent) {
  return base.bits() <= 2 || size_of(exponent) <= limits::number_bits / (base.bits() - 1);
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE Rational exact(double value) {
  if (!std::isfinite(value)) throw Error("exact: the value is not finite");
  return detail::GmpView::build([&](mpq_ptr out) { mpq_set_d(out, value); });
}

}  // namespace ksmt

namespace ksmt::detail {

KSMT_INLINE Rational power_of_two(long exponent) {
  if (size_of(exponent) > 62) return pow(Rational(2), exponent);
  const Rational power(1UL << size_of(exponent));
  return exponent < 0 ? 1 / power : power;
}

KSMT_INLINE long magnitude(const Rational& q) {
  const GmpView view(q);
  return static_cast<long>(mpz_sizeinbase(view.numerator(), 2)) -
         static_cast<long>(mpz_sizeinbase(view.denominator(), 2));
}

KSMT_INLINE Rational gcd(const Rational& a, const Rational& b) {
  const std::optional<long> x = a.to_long();
  const std::optional<long> y = b.to_long();
  if (x && y) return gcd_word(std::abs(*x), std::abs(*y));
  return GmpView::build([&](mpq_ptr out) { mpz_gcd(mpq_numref(out), GmpView(a).numerator(), GmpView(b).numerator()); });
}

KSMT_INLINE void reduce_to_divisor(Rational& common, const Rational& n) {
  if (const std::optional<long> small = common.to_long()) {
    const std::optional<long> other = n.to_long();
    common = other ? gcd_word(*small, std::abs(*other))
                   : static_cast<long>(mpz_gcd_ui(nullptr, GmpView(n).numerator(), size_of(*small)));
  } else if (mpz_divisible_p(GmpView(n).numerator(), GmpView(common).numerator()) == 0) {
    GmpView::update(common, [&](mpz_ptr out) { mpz_gcd(out, out, GmpView(n).numerator()); });
  }
}

KSMT_INLINE Rational common_measure(const Rational& a, const Rational& b) {
  if (a.is_integer() && b.is_integer()) return gcd(a, b);
  const Rational p = a.denominator();
  const Rational q = b.denominator();
  return gcd(a.numerator(), b.numerator()) / (p / gcd(p, q) * q);
}

KSMT_INLINE void add_product(Rational& total, const Rational& a, const Rational& b) {
  if (total.to_long() && a.to_long() && b.to_long()) {
    total += a * b;
  } else {
    GmpView::update(total, [&](mpz_ptr out) { mpz_addmul(out, GmpView(a).numerator(), GmpView(b).numerator()); });
  }
}

KSMT_INLINE void divide_exactly(Rational& n, const Rational& divisor) {
  const std::optional<long> x = n.to_long();
  const std::optional<long> y = divisor.to_long();
  if (x && y) {
    n = *x / *y;
  } else {
    GmpView::update(n, [&](mpz_ptr out) { mpz_divexact(out, out, GmpView(divisor).numerator()); });
  }
}

}  // namespace ksmt::detail
