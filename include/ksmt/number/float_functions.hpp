// The elementary functions on intervals of doubles. libm promises no error bound, so the ends come from our own series
// or from Arb.
#pragma once

#include "ksmt/number/float_series.hpp"

namespace ksmt {

/// @name Functions on intervals of doubles
/// @{

/// Encloses the function's values on those members that are inside its domain; empty if there is none. `x` is not
/// empty.
FloatInterval exp(FloatInterval x);
FloatInterval log(FloatInterval x);
FloatInterval sin(FloatInterval x);
FloatInterval cos(FloatInterval x);
FloatInterval tan(FloatInterval x);
FloatInterval asin(FloatInterval x);
FloatInterval acos(FloatInterval x);
FloatInterval atan(FloatInterval x);
FloatInterval sinh(FloatInterval x);
FloatInterval cosh(FloatInterval x);
FloatInterval tanh(FloatInterval x);
FloatInterval asinh(FloatInterval x);
FloatInterval acosh(FloatInterval x);
FloatInterval atanh(FloatInterval x);
/// @}

namespace detail {

/// A ball of radius zero, with a few more bits than a double has.
Ball ball_at(double x);

/// Whether `x` may hold (offset + k period) pi/2 for an integer k. The period is a power of two.
bool meets_turn(FloatInterval x, int offset, int period);

/// The members of `x` whose size is in `size`, or a superset.
inline FloatInterval with_size(FloatInterval x, FloatInterval size) {
  return hull(intersect(x, size), intersect(x, -size));
}

}  // namespace detail
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/number/float_functions.ipp"
#endif
