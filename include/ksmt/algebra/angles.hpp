// The angles whose sines have rational squares. By Niven's theorem, no other rational multiple of pi has one.
#pragma once

#include <array>
#include <optional>

#include "ksmt/number/arithmetic.hpp"

namespace ksmt::detail {

/// sin(part * pi)^2, for a part from 0 to 1/2.
std::optional<Rational> squared_sine(const Rational& part);

/// asin(s) / pi, given s |s|.
std::optional<Rational> arcsine_over_pi(const Rational& signed_square);

/// atan2(y, x) / pi, given y |y| and x |x|.
std::optional<Rational> angle_over_pi(const Rational& y, const Rational& x);

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/algebra/angles.ipp"
#endif
