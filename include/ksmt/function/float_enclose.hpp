// Encloses functions on intervals of doubles. libm promises no error bound, so transcendental ends come from our
// own series or from Arb.
#pragma once

#include "ksmt/function/meaning.hpp"
#include "ksmt/number/float_series.hpp"

namespace ksmt::detail {

FloatInterval float_value(ArbFunction function, double x);

/// The image of an interval under an increasing function whose values lie in `range`.
FloatInterval increasing_image(FloatInterval (*function)(double), FloatInterval x, FloatInterval range = {});

template <ArbFunction function>
FloatInterval by_arb(double x) {
  return float_value(function, x);
}

/// Whether `x` may hold (offset + k period) pi/2 for an integer k. The period is a power of two.
bool meets_turn(FloatInterval x, int offset, int period);

/// sin(x + shift pi/2).
FloatInterval wave_image(FloatInterval x, int shift);

FloatInterval exp(FloatInterval x);

FloatInterval log(FloatInterval x);
FloatInterval atan(FloatInterval x);
FloatInterval tanh(FloatInterval x);

/// Over the members in [-1, 1]. asin(x) = 2 atan(x / (1 + sqrt(1 - x^2))).
FloatInterval asin(FloatInterval x);

std::vector<Interval> to_intervals(std::span<const FloatInterval> box);

/// Like `enclose` on exact intervals, which serves the rarer functions.
FloatInterval enclose(const Symbol& f, std::span<const FloatInterval> box);

bool is_smooth(const Symbol& f, std::span<const FloatInterval> box);

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/function/float_enclose.ipp"
#endif
