// The definitions for angles.hpp.
#pragma once

#include "ksmt/algebra/angles.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

/// Entry k is the angle in the first quadrant whose sine has the square k/4, in twelfths of pi.
inline constexpr std::array<int, 5> usual_angles{0, 2, 3, 4, 6};

KSMT_INLINE std::optional<Rational> squared_sine(const Rational& part) {
  for (std::size_t k = 0; k < usual_angles.size(); ++k) {
    if (12 * part == usual_angles.at(k)) return Rational(k, 4);
  }
  return std::nullopt;
}

KSMT_INLINE std::optional<Rational> arcsine_over_pi(const Rational& signed_square) {
  const std::optional<long> k = (4 * abs(signed_square)).to_long();
  if (!k || size_of(*k) >= usual_angles.size()) return std::nullopt;
  return Rational(signed_square.sign() * usual_angles.at(size_of(*k)), 12);
}

KSMT_INLINE std::optional<Rational> angle_over_pi(const Rational& y, const Rational& x) {
  const std::optional<Rational> right =
      x.is_zero() && y.is_zero() ? std::nullopt : arcsine_over_pi(y / (abs(x) + abs(y)));
  if (!right || x.sign() >= 0) return right;
  return (y.sign() < 0 ? -1 : 1) - *right;
}

}  // namespace ksmt::detail
