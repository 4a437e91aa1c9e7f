// Functions on rationals beyond the four operations.
#pragma once

#include "ksmt/number/rational.hpp"
#include "ksmt/support/limits.hpp"

namespace ksmt {

inline Rational abs(const Rational& q) { return q.sign() < 0 ? -q : q; }

inline Rational floor(const Rational& q) {
  if (q.is_integer()) return q;
  if (q.bits() < 63) {
    const long quotient = q.numerator().to_long().value_or(0) / q.denominator().to_long().value_or(1);
    return q.sign() < 0 ? quotient - 1 : quotient;
  }
  const detail::GmpView view(q);
  return detail::GmpView::build(
      [&](mpq_ptr out) { mpz_fdiv_q(mpq_numref(out), view.numerator(), view.denominator()); });
}

inline Rational ceil(const Rational& q) { return -floor(-q); }

namespace detail {

inline unsigned long size_of(long n) {
  return n < 0 ? 0UL - static_cast<unsigned long>(n) : static_cast<unsigned long>(n);
}

/// Whether `pow(base, exponent)` stays within `limits::number_bits`.
inline bool power_fits(const Rational& base, long exponent) {
  return base.bits() <= 2 || size_of(exponent) <= limits::number_bits / (base.bits() - 1);
}

}  // namespace detail

/// Throws `LimitError` if the result is longer than `limits::number_bits`.
template <std::integral Integer>
Rational pow(const Rational& base, Integer exponent) {
  if (!std::in_range<long>(exponent)) throw LimitError("pow: the exponent does not fit a long");
  const auto n = static_cast<long>(exponent);
  if (n == 2) return base * base;
  if (!detail::power_fits(base, n)) throw LimitError("pow: the result is longer than the limit on exact numbers");
  const detail::GmpView view(base);
  const Rational power = detail::GmpView::build([&](mpq_ptr out) {
    mpz_pow_ui(mpq_numref(out), view.numerator(), detail::size_of(n));
    mpz_pow_ui(mpq_denref(out), view.denominator(), detail::size_of(n));
  });
  return n < 0 ? 1 / power : power;
}

/// The value that a double really has: `exact(0.1)` is a little more than one tenth.
inline Rational exact(double value) {
  if (!std::isfinite(value)) throw Error("exact: the value is not finite");
  return detail::GmpView::build([&](mpq_ptr out) { mpq_set_d(out, value); });
}

namespace detail {

inline Rational power_of_two(long exponent) {
  if (size_of(exponent) > 62) return pow(Rational(2), exponent);
  const Rational power(1UL << size_of(exponent));
  return exponent < 0 ? 1 / power : power;
}

/// An `e` with 2^(e-1) < |q| < 2^(e+1), for q other than zero.
inline long magnitude(const Rational& q) {
  const GmpView view(q);
  return static_cast<long>(mpz_sizeinbase(view.numerator(), 2)) -
         static_cast<long>(mpz_sizeinbase(view.denominator(), 2));
}

/// The greatest common divisor of two integers.
inline Rational gcd(const Rational& a, const Rational& b) {
  const std::optional<long> x = a.to_long();
  const std::optional<long> y = b.to_long();
  if (x && y) return gcd_word(std::abs(*x), std::abs(*y));
  return GmpView::build([&](mpq_ptr out) { mpz_gcd(mpq_numref(out), GmpView(a).numerator(), GmpView(b).numerator()); });
}

/// common = gcd(common, n), for integers of which the first is positive. It is quick where `common` divides `n`
/// already.
inline void reduce_to_divisor(Rational& common, const Rational& n) {
  if (const std::optional<long> small = common.to_long()) {
    const std::optional<long> other = n.to_long();
    common = other ? gcd_word(*small, std::abs(*other))
                   : static_cast<long>(mpz_gcd_ui(nullptr, GmpView(n).numerator(), size_of(*small)));
  } else if (mpz_divisible_p(GmpView(n).numerator(), GmpView(common).numerator()) == 0) {
    GmpView::update(common, [&](mpz_ptr out) { mpz_gcd(out, out, GmpView(n).numerator()); });
  }
}

/// The greatest rational of which both are integer multiples.
inline Rational common_measure(const Rational& a, const Rational& b) {
  if (a.is_integer() && b.is_integer()) return gcd(a, b);
  const Rational p = a.denominator();
  const Rational q = b.denominator();
  return gcd(a.numerator(), b.numerator()) / (p / gcd(p, q) * q);
}

/// total += a * b, for integers.
inline void add_product(Rational& total, const Rational& a, const Rational& b) {
  if (total.to_long() && a.to_long() && b.to_long()) {
    total += a * b;
  } else {
    GmpView::update(total, [&](mpz_ptr out) { mpz_addmul(out, GmpView(a).numerator(), GmpView(b).numerator()); });
  }
}

/// n /= divisor, for integers of which the second divides the first.
inline void divide_exactly(Rational& n, const Rational& divisor) {
  const std::optional<long> x = n.to_long();
  const std::optional<long> y = divisor.to_long();
  if (x && y) {
    n = *x / *y;
  } else {
    GmpView::update(n, [&](mpz_ptr out) { mpz_divexact(out, out, GmpView(divisor).numerator()); });
  }
}

}  // namespace detail
}  // namespace ksmt
