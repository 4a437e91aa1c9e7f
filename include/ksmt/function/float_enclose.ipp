// The definitions for float_enclose.hpp.
#pragma once

#include "ksmt/function/float_enclose.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE FloatInterval float_value(ArbFunction function, double x) {
  Ball ball(0, 56);
  arb_set_d(ball.raw(), x);
  function(ball.raw(), ball.raw(), ball.bits());
  return FloatInterval::of(ball);
}

KSMT_INLINE FloatInterval increasing_image(FloatInterval (*function)(double), FloatInterval x, FloatInterval range) {
  if (x.empty()) return x;
  const auto value = [&](double at) { return std::isinf(at) ? range : intersect(function(at), range); };
  return x.is_point() ? value(x.lower) : FloatInterval{value(x.lower).lower, value(x.upper).upper};
}

KSMT_INLINE bool meets_turn(FloatInterval x, int offset, int period) {
  const FloatInterval steps = (1.0 / period) * (x * reciprocal(quarter_turn) - FloatInterval::point(offset));
  return std::ceil(steps.lower) <= steps.upper;
}

KSMT_INLINE FloatInterval wave_image(FloatInterval x, int shift) {
  const bool trough = meets_turn(x, 3 - shift, 4);
  const bool crest = meets_turn(x, 1 - shift, 4);
  if (trough && crest) return {-1, 1};
  const auto value = [&](double at) {
    return std::abs(at) <= 1e6 ? wave_at(at, shift) : float_value(shift == 0 ? arb_sin : arb_cos, at);
  };
  const FloatInterval ends = x.is_point() ? value(x.lower) : hull(value(x.lower), value(x.upper));
  return {trough ? -1 : std::max(ends.lower, -1.0), crest ? 1 : std::min(ends.upper, 1.0)};
}

KSMT_INLINE FloatInterval exp(FloatInterval x) {
  const FloatInterval near{x.lower < -600 ? -infinity : std::min(x.lower, 600.0),
                           x.upper > 600 ? infinity : std::max(x.upper, -600.0)};
  return increasing_image(exp_at, near, {0, infinity});
}

KSMT_INLINE FloatInterval log(FloatInterval x) {
  if (x.upper <= 0) return FloatInterval::none();
  return increasing_image(log_at, {x.lower <= 0 ? -infinity : x.lower, x.upper});
}

KSMT_INLINE FloatInterval atan(FloatInterval x) {
  return increasing_image(atan_at, x, {-quarter_turn.upper, quarter_turn.upper});
}

KSMT_INLINE FloatInterval tanh(FloatInterval x) {
  const auto value = [](double at) {
    if (std::abs(at) < 0x1p-8) return float_value(arb_tanh, at);  // the formula cancels there
    return FloatInterval::point(1) - 2 * reciprocal(exp(2 * FloatInterval::point(at)) + FloatInterval::point(1));
  };
  return increasing_image(value, x, {-1, 1});
}

KSMT_INLINE FloatInterval asin(FloatInterval x) {
  const auto value = [](double at) {
    const FloatInterval one = FloatInterval::point(1);
    const FloatInterval y = FloatInterval::point(at);
    return 2 * atan(at * reciprocal(one + sqrt((one - y) * (one + y))));
  };
  return increasing_image(value, intersect(x, {-1, 1}));
}

KSMT_INLINE std::vector<Interval> to_intervals(std::span<const FloatInterval> box) {
  std::vector<Interval> exact_box;
  for (const FloatInterval x : box) exact_box.push_back(x.to_interval());
  return exact_box;
}

KSMT_INLINE FloatInterval enclose(const Symbol& f, std::span<const FloatInterval> box) {
  if (f.builtin() == Builtin::pi) return {2 * quarter_turn.lower, 2 * quarter_turn.upper};
  const FloatInterval x = box.empty() ? FloatInterval() : box.front();
  const FloatInterval y = box.empty() ? FloatInterval() : box.back();
  switch (f.builtin()) {
    case Builtin::divide: return y == FloatInterval::point(0) ? FloatInterval::none() : x * reciprocal(y);
    case Builtin::sqrt: return sqrt(x);
    case Builtin::exp: return exp(x);
    case Builtin::log: return log(x);
    case Builtin::sin: return wave_image(x, 0);
    case Builtin::cos: return wave_image(x, 1);
    case Builtin::tan: return meets_turn(x, 1, 2) ? FloatInterval::all() : increasing_image(by_arb<arb_tan>, x);
    case Builtin::atan: return atan(x);
    case Builtin::asin: return asin(x);
    case Builtin::acos: return asin(x).empty() ? FloatInterval::none() : intersect(quarter_turn - asin(x), {0, 4});
    case Builtin::tanh: return tanh(x);
    case Builtin::sinh: return increasing_image(by_arb<arb_sinh>, x);
    case Builtin::cosh: return increasing_image(by_arb<arb_cosh>, abs(x), {1, infinity});
    case Builtin::abs: return abs(x);
    case Builtin::min: return {std::min(x.lower, y.lower), std::min(x.upper, y.upper)};
    case Builtin::max: return {std::max(x.lower, y.lower), std::max(x.upper, y.upper)};
    case Builtin::floor: return {std::floor(x.lower), std::floor(x.upper)};
    case Builtin::pow:
      if (x.lower > 0) return exp(y * log(x));
      break;
    case Builtin::atan2:
      if (y.lower > 0) return atan(x * reciprocal(y));
      if (x.lower > 0) return quarter_turn - atan(y * reciprocal(x));
      if (x.upper < 0) return -quarter_turn - atan(y * reciprocal(x));
      break;
    default: break;
  }
  return FloatInterval::of(enclose(f, to_intervals(box), 53));
}

KSMT_INLINE bool is_smooth(const Symbol& f, std::span<const FloatInterval> box) {
  switch (f.builtin()) {
    case Builtin::divide: return !box[1].contains(0);
    case Builtin::sqrt:
    case Builtin::pow:
    case Builtin::log:
    case Builtin::log_base: return box[0].lower > 0;
    case Builtin::tan: return !meets_turn(box[0], 1, 2);
    case Builtin::asin:
    case Builtin::acos:
    case Builtin::atanh: return box[0].magnitude() < 1;
    case Builtin::acosh: return box[0].lower > 1;
    case Builtin::atan2: return !box[0].contains(0) || box[1].lower > 0;
    case Builtin::abs: return !box[0].contains(0);
    case Builtin::min:
    case Builtin::max: return intersect(box[0], box[1]).empty();
    case Builtin::floor: return std::ceil(box[0].lower) > box[0].upper;
    case Builtin::none: return is_smooth(f, to_intervals(box), 53);
    default: return true;
  }
}

}  // namespace ksmt::detail
