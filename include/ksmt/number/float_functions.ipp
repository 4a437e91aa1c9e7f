// The definitions for float_functions.hpp.
#pragma once

#include "ksmt/number/float_functions.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE Ball ball_at(double x) {
  Ball ball(0, 56);
  arb_set_d(ball.raw(), x);
  return ball;
}

template <ArbFunction function>
FloatInterval by_arb(double x) {
  Ball ball = ball_at(x);
  function(ball.raw(), ball.raw(), ball.bits());
  return FloatInterval::of(ball);
}

/// The image of an interval under an increasing function whose values lie in `range`.
inline FloatInterval increasing_image(FloatInterval (*function)(double), FloatInterval x, FloatInterval range = {}) {
  if (x.empty()) return x;
  const auto value = [&](double at) { return std::isinf(at) ? range : intersect(function(at), range); };
  return x.is_point() ? value(x.lower) : FloatInterval{value(x.lower).lower, value(x.upper).upper};
}

KSMT_INLINE bool meets_turn(FloatInterval x, int offset, int period) {
  const FloatInterval steps = (1.0 / period) * (x / quarter_turn - offset);
  return std::ceil(steps.lower) <= steps.upper;
}

/// sin(x + shift pi/2).
inline FloatInterval wave_image(FloatInterval x, int shift) {
  const bool trough = meets_turn(x, 3 - shift, 4);
  const bool crest = meets_turn(x, 1 - shift, 4);
  if (trough && crest) return {-1, 1};
  const auto value = [&](double at) {
    if (std::abs(at) <= 1e6) return wave_at(at, shift);
    return shift == 0 ? by_arb<arb_sin>(at) : by_arb<arb_cos>(at);
  };
  const FloatInterval ends = x.is_point() ? value(x.lower) : hull(value(x.lower), value(x.upper));
  return {trough ? -1 : std::max(ends.lower, -1.0), crest ? 1 : std::min(ends.upper, 1.0)};
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE FloatInterval exp(FloatInterval x) {
  const FloatInterval near{x.lower < -600 ? -detail::infinity : std::min(x.lower, 600.0),
                           x.upper > 600 ? detail::infinity : std::max(x.upper, -600.0)};
  return detail::increasing_image(detail::exp_at, near, {0, detail::infinity});
}

KSMT_INLINE FloatInterval log(FloatInterval x) {
  if (x.upper <= 0) return FloatInterval::none();
  return detail::increasing_image(detail::log_at, {x.lower <= 0 ? -detail::infinity : x.lower, x.upper});
}

KSMT_INLINE FloatInterval sin(FloatInterval x) { return detail::wave_image(x, 0); }
KSMT_INLINE FloatInterval cos(FloatInterval x) { return detail::wave_image(x, 1); }

KSMT_INLINE FloatInterval tan(FloatInterval x) {
  return detail::meets_turn(x, 1, 2) ? FloatInterval::all() : detail::increasing_image(detail::by_arb<arb_tan>, x);
}

KSMT_INLINE FloatInterval asin(FloatInterval x) {
  const auto value = [](double at) {
    const FloatInterval y = FloatInterval::point(at);
    return 2 * atan(at * reciprocal(1 + sqrt((1 - y) * (1 + y))));
  };
  return detail::increasing_image(value, intersect(x, {-1, 1}));
}

KSMT_INLINE FloatInterval acos(FloatInterval x) {
  const FloatInterval complement = asin(x);
  return complement.empty() ? complement : intersect(detail::quarter_turn - complement, {0, 4});
}

KSMT_INLINE FloatInterval atan(FloatInterval x) {
  return detail::increasing_image(detail::atan_at, x, {-detail::quarter_turn.upper, detail::quarter_turn.upper});
}

KSMT_INLINE FloatInterval sinh(FloatInterval x) { return detail::increasing_image(detail::by_arb<arb_sinh>, x); }

KSMT_INLINE FloatInterval cosh(FloatInterval x) {
  return detail::increasing_image(detail::by_arb<arb_cosh>, abs(x), {1, detail::infinity});
}

KSMT_INLINE FloatInterval tanh(FloatInterval x) {
  const auto value = [](double at) {
    if (std::abs(at) < 0x1p-8) return detail::by_arb<arb_tanh>(at);  // the formula cancels there
    return 1 - 2 * reciprocal(exp(2 * FloatInterval::point(at)) + 1);
  };
  return detail::increasing_image(value, x, {-1, 1});
}

KSMT_INLINE FloatInterval asinh(FloatInterval x) { return detail::increasing_image(detail::by_arb<arb_asinh>, x); }

KSMT_INLINE FloatInterval acosh(FloatInterval x) {
  return detail::increasing_image(detail::by_arb<arb_acosh>, intersect(x, {1, detail::infinity}),
                                  {0, detail::infinity});
}

KSMT_INLINE FloatInterval atanh(FloatInterval x) {
  return detail::increasing_image(detail::by_arb<arb_atanh>, intersect(x, {-1, 1}));
}

}  // namespace ksmt
