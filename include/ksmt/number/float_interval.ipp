// The definitions for float_interval.hpp.
#pragma once

#include "ksmt/number/float_interval.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE double product_below(double a, double b) {
  const double r = a * b;
  if (std::abs(r) >= least_end) [[likely]] {
    return below(r);
  }
  return a == 0 || b == 0 || (a < 0) == (b < 0) ? 0 : -2 * least_end;
}

KSMT_INLINE FloatInterval power(FloatInterval x, unsigned long n) {
  if (n == 0) return FloatInterval::point(1);
  if (n % 2 == 1 && x.lower < 0) {
    const FloatInterval negative = -power({std::max(-x.upper, 0.0), -x.lower}, n);
    return x.upper <= 0 ? negative : hull(negative, power({0, x.upper}, n));
  }
  FloatInterval result = x;
  for (int bit = static_cast<int>(std::bit_width(n)) - 2; bit >= 0; --bit) {
    result = square(result);
    if (((n >> static_cast<unsigned>(bit)) & 1U) != 0) result = result * abs(x);
  }
  return result;
}

KSMT_INLINE FloatInterval tamed(FloatInterval x) {
  const auto end = [](double r) {
    if (std::isnan(r)) return -infinity;
    return std::abs(r) >= least_end && std::abs(r) <= greatest_end ? r : below(r);
  };
  return x.empty() ? FloatInterval::none() : FloatInterval{end(x.lower), -end(-x.upper)};
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE FloatInterval operator*(FloatInterval a, FloatInterval b) {
  if (a.lower >= 0) {
    return {detail::product_below(b.lower >= 0 ? a.lower : a.upper, b.lower),
            detail::product_above(b.upper >= 0 ? a.upper : a.lower, b.upper)};
  }
  if (a.upper <= 0) {
    return {detail::product_below(b.upper >= 0 ? a.lower : a.upper, b.upper),
            detail::product_above(b.lower >= 0 ? a.upper : a.lower, b.lower)};
  }
  return {std::min(detail::product_below(a.lower, b.upper), detail::product_below(a.upper, b.lower)),
          std::max(detail::product_above(a.lower, b.lower), detail::product_above(a.upper, b.upper))};
}

KSMT_INLINE Interval FloatInterval::to_interval() const {
  if (empty()) return Interval::none();
  return {std::isinf(lower) ? Bound() : Bound::at(exact(lower)), std::isinf(upper) ? Bound() : Bound::at(exact(upper))};
}

KSMT_INLINE FloatInterval FloatInterval::of(const Interval& x) {
  if (x.is_point()) return of(x.lower.value);
  if (x.empty()) return none();
  return {x.lower.finite ? of(x.lower.value).lower : -detail::infinity,
          x.upper.finite ? of(x.upper.value).upper : detail::infinity};
}

KSMT_INLINE FloatInterval FloatInterval::of(const Ball& x) {
  if (!x.bounded()) return all();
  detail::BigFloat end;
  const auto convert = [&](int side) {
    if (arf_cmpabs_2exp_si(end.get(), 900) > 0)
      return side * detail::below(side * arf_sgn(end.get()) * detail::infinity);
    if (arf_cmpabs_2exp_si(end.get(), -900) < 0)
      return side * detail::below(side * arf_sgn(end.get()) * (detail::least_end / 2));
    return arf_get_d(end.get(), side > 0 ? ARF_RND_FLOOR : ARF_RND_CEIL);
  };
  arb_get_lbound_arf(end.get(), x.raw(), 53);
  const double low = convert(1);
  arb_get_ubound_arf(end.get(), x.raw(), 53);
  return {low, convert(-1)};
}

KSMT_INLINE FloatInterval FloatInterval::of(const Rational& q) {
  if (const std::optional<long> n = q.to_long(); n && detail::size_of(*n) <= 1UL << 53U)
    return point(static_cast<double>(*n));
  const long size = detail::magnitude(q);
  if (detail::size_of(size) > 898) {
    const FloatInterval rough = size > 0 ? FloatInterval{0x1p897, detail::infinity} : FloatInterval{0, 0x1p-897};
    return q.sign() > 0 ? rough : -rough;
  }
  const detail::GmpView view(q);
  const double r = mpq_get_d(view.get());  // GMP truncates, whatever the rounding mode
  const bool whole = mpz_popcount(view.denominator()) == 1 && mpz_sizeinbase(view.numerator(), 2) <= 53;
  if (whole) return point(r);
  return r > 0 ? FloatInterval{r, detail::above(r)} : FloatInterval{detail::below(r), r};
}

}  // namespace ksmt
