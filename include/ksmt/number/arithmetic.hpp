// Functions on rationals beyond the four operations.
#pragma once

#include "ksmt/number/rational.hpp"
#include "ksmt/support/limits.hpp"

namespace ksmt {

/// The distance from zero.
inline Rational abs(const Rational& q) { return q.sign() < 0 ? -q : q; }

/// The greatest integer that is at most `q`.
Rational floor(const Rational& q);

/// The least integer that is at least `q`.
inline Rational ceil(const Rational& q) { return -floor(-q); }

namespace detail {

unsigned long size_of(long n);

/// Whether `pow(base, exponent)` stays within `limits::number_bits`.
bool power_fits(const Rational& base, long exponent);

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
Rational exact(double value);

namespace detail {

Rational power_of_two(long exponent);

/// An `e` with 2^(e-1) < |q| < 2^(e+1), for q other than zero.
long magnitude(const Rational& q);

/// The greatest common divisor of two integers.
Rational gcd(const Rational& a, const Rational& b);

/// common = gcd(common, n), for integers of which the first is positive. It is quick where `common` divides `n`
/// already.
void reduce_to_divisor(Rational& common, const Rational& n);

/// The greatest rational of which both are integer multiples.
Rational common_measure(const Rational& a, const Rational& b);

/// total += a * b, for integers.
void add_product(Rational& total, const Rational& a, const Rational& b);

/// n /= divisor, for integers of which the second divides the first.
void divide_exactly(Rational& n, const Rational& divisor);

}  // namespace detail
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/number/arithmetic.ipp"
#endif
