// The definitions for rational.hpp.
#pragma once

#include "ksmt/number/rational.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

[[gnu::noinline]] KSMT_INLINE std::int64_t gcd_word(std::int64_t first, std::int64_t second) {
  if (first == 1 || second == 1) return 1;
  auto a = static_cast<std::uint64_t>(std::max(first, second));
  auto b = static_cast<std::uint64_t>(std::min(first, second));
  if (b == 0) return static_cast<std::int64_t>(a);
  a %= b;
  if (a == 0) return static_cast<std::int64_t>(b);
  const int shift = std::countr_zero(a | b);
  a >>= std::countr_zero(a);
  do {
    b >>= std::countr_zero(b);
    const std::uint64_t least = std::min(a, b);
    b = std::max(a, b) - least;
    a = least;
  } while (b != 0);
  return static_cast<std::int64_t>(a << shift);
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE Rational& Rational::operator=(const Rational& other) {
  if (other.is_small()) {
    set(other.word_.numerator, other.denominator_);
  } else if (this != &other) {
    mpq_set(grow(), other.word_.big->backend().data());
  }
  return *this;
}

KSMT_INLINE Rational& Rational::operator/=(const Rational& other) {
  if (other.is_zero()) detail::fail("Rational: division by zero");
  if (!both_small(other) || !multiply_words(other.sign() * other.denominator_, std::abs(other.word_.numerator))) {
    apply(mpq_div, nullptr, other);
  }
  return *this;
}

[[gnu::noinline]] KSMT_INLINE Rational::Boost* Rational::clone(const Boost& big) { return new Boost(big); }

[[gnu::noinline]] KSMT_INLINE void Rational::release() const noexcept { delete word_.big; }

[[gnu::noinline]] KSMT_INLINE mpq_ptr Rational::grow() {
  if (is_small()) adopt(new Boost);
  return gmp();
}

[[gnu::noinline]] KSMT_INLINE void Rational::shrink() {
  const mpz_srcptr top = mpq_numref(gmp());
  const mpz_srcptr bottom = mpq_denref(gmp());
  const auto fits = [](mpz_srcptr z) { return mpz_size(z) <= 1 && std::cmp_less_equal(mpz_getlimbn(z, 0), most); };
  if (fits(top) && fits(bottom)) set(mpz_get_si(top), mpz_get_si(bottom));
}

KSMT_INLINE bool Rational::add_words(std::int64_t numerator, std::int64_t denominator) {
  std::int64_t top = 0;
  if (denominator_ == 1 && denominator == 1) {
    if (__builtin_add_overflow(word_.numerator, numerator, &top) || top < -most) return false;
    word_.numerator = top;
    return true;
  }
  return numerator == 0 || add_fractions(numerator, denominator);
}

[[gnu::noinline]] KSMT_INLINE bool Rational::add_fractions(std::int64_t numerator, std::int64_t denominator) {
  const std::int64_t shared = detail::gcd_word(denominator_, denominator);
  std::int64_t left = 0;
  std::int64_t right = 0;
  std::int64_t top = 0;
  std::int64_t bottom = 0;
  if (__builtin_mul_overflow(word_.numerator, denominator / shared, &left) ||
      __builtin_mul_overflow(numerator, denominator_ / shared, &right) || __builtin_add_overflow(left, right, &top) ||
      top < -most) {
    return false;
  }
  const std::int64_t excess = detail::gcd_word(std::abs(top), shared);
  if (__builtin_mul_overflow(denominator_ / shared, denominator / excess, &bottom)) return false;
  word_.numerator = top / excess;
  denominator_ = bottom;
  return true;
}

KSMT_INLINE bool Rational::multiply_words(std::int64_t numerator, std::int64_t denominator) {
  std::int64_t own_top = word_.numerator;
  std::int64_t own_bottom = denominator_;
  if (denominator != 1) cancel(own_top, denominator);
  if (own_bottom != 1) cancel(numerator, own_bottom);
  std::int64_t top = 0;
  std::int64_t bottom = 0;
  if (__builtin_mul_overflow(own_top, numerator, &top) || top < -most ||
      __builtin_mul_overflow(own_bottom, denominator, &bottom)) {
    return false;
  }
  word_.numerator = top;
  denominator_ = bottom;
  return true;
}

[[gnu::noinline]] KSMT_INLINE bool Rational::equals_big(const Rational& other) const {
  return mpq_equal(word_.big->backend().data(), other.word_.big->backend().data()) != 0;
}

}  // namespace ksmt

namespace ksmt::detail {

KSMT_INLINE GmpView::GmpView(const Rational& q) {
  if (!q.is_small()) {
    value_ = q.word_.big->backend().data();
    return;
  }
  top_ = static_cast<mp_limb_t>(std::abs(q.word_.numerator));
  bottom_ = static_cast<mp_limb_t>(q.denominator_);
  small_ = {{0, q.sign(), &top_}, {0, 1, &bottom_}};
}

}  // namespace ksmt::detail

namespace ksmt {

[[gnu::noinline]] KSMT_INLINE void Rational::apply(void (*on_rationals)(mpq_ptr, mpq_srcptr, mpq_srcptr),
                                                   void (*on_integers)(mpz_ptr, mpz_srcptr, mpz_srcptr),
                                                   const Rational& other) {
  const bool integers = on_integers != nullptr && is_integer() && other.is_integer();
  const detail::GmpView a(*this);
  const detail::GmpView b(other);
  if (integers) {
    on_integers(mpq_numref(grow()), a.numerator(), b.numerator());
  } else {
    on_rationals(grow(), a.get(), b.get());
  }
  shrink();
}

[[gnu::noinline]] KSMT_INLINE int Rational::compare_big(const Rational& other) const {
  return mpq_cmp(detail::GmpView(*this).get(), detail::GmpView(other).get());
}

KSMT_INLINE double Rational::to_double() const {
  if (is_small()) return static_cast<double>(word_.numerator) / static_cast<double>(denominator_);
  const detail::DefaultFloatingPoint floating_point;
  const detail::GmpView view(*this);
  long top = 0;
  long bottom = 0;
  const double ratio = mpz_get_d_2exp(&top, view.numerator()) / mpz_get_d_2exp(&bottom, view.denominator());
  return std::scalbln(ratio, top - bottom);
}

[[gnu::noinline]] KSMT_INLINE std::size_t Rational::bits() const {
  if (is_small()) {
    return static_cast<std::size_t>(std::bit_width(static_cast<std::uint64_t>(std::abs(word_.numerator))) +
                                    std::bit_width(static_cast<std::uint64_t>(denominator_)));
  }
  const detail::GmpView view(*this);
  return mpz_sizeinbase(view.numerator(), 2) + mpz_sizeinbase(view.denominator(), 2);
}

[[gnu::noinline]] KSMT_INLINE std::size_t Rational::hash() const {
  const detail::GmpView view(*this);
  std::uint64_t seed = sign() < 0 ? 1 : 0;
  for (const mpz_srcptr part : {view.numerator(), view.denominator()}) {
    for (std::size_t i = 0; i < mpz_size(part); ++i) {
      seed = detail::hash_step(seed, mpz_getlimbn(part, static_cast<mp_size_t>(i)));
    }
  }
  return seed;
}

}  // namespace ksmt
