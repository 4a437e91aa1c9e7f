// Encloses functions on intervals of doubles. libm promises no error bound, so transcendental ends come from Arb.
#pragma once

#include "ksmt/function/meaning.hpp"
#include "ksmt/number/float_interval.hpp"

namespace ksmt::detail {

inline FloatInterval float_value(ArbFunction function, double x) {
  Ball ball(0, 56);
  arb_set_d(ball.raw(), x);
  function(ball.raw(), ball.raw(), ball.bits());
  return FloatInterval::of(ball);
}

/// Holds pi/2.
inline constexpr FloatInterval quarter_turn{0x1.921fb54442d18p0, 0x1.921fb54442d19p0};

/// The image of an interval under an increasing function whose values lie in `range`.
inline FloatInterval increasing_image(ArbFunction function, FloatInterval x, FloatInterval range = {}) {
  if (x.empty()) return x;
  const auto value = [&](double at) { return std::isinf(at) ? range : intersect(float_value(function, at), range); };
  return x.is_point() ? value(x.lower) : FloatInterval{value(x.lower).lower, value(x.upper).upper};
}

/// Whether `x` may hold (offset + k period) pi/2 for an integer k. The period is a power of two.
inline bool meets_turn(FloatInterval x, int offset, int period) {
  const FloatInterval steps = (1.0 / period) * (x * reciprocal(quarter_turn) - FloatInterval::point(offset));
  return std::ceil(steps.lower) <= steps.upper;
}

/// sin(x + shift pi/2).
inline FloatInterval wave_image(FloatInterval x, int shift) {
  const bool trough = meets_turn(x, 3 - shift, 4);
  const bool crest = meets_turn(x, 1 - shift, 4);
  if (trough && crest) return {-1, 1};
  const ArbFunction function = shift == 0 ? arb_sin : arb_cos;
  FloatInterval ends = float_value(function, x.lower);
  if (!x.is_point()) ends = hull(ends, float_value(function, x.upper));
  return {trough ? -1 : std::max(ends.lower, -1.0), crest ? 1 : std::min(ends.upper, 1.0)};
}

inline FloatInterval exp(FloatInterval x) {
  return increasing_image(arb_exp, {std::min(x.lower, 700.0), std::max(x.upper, -700.0)}, {0, infinity});
}

inline FloatInterval log(FloatInterval x) {
  return x.upper <= 0 ? FloatInterval::none() : increasing_image(arb_log, {std::max(x.lower, 0.0), x.upper});
}

inline FloatInterval atan(FloatInterval x) {
  return increasing_image(arb_atan, x, {-quarter_turn.upper, quarter_turn.upper});
}

inline std::vector<Interval> to_intervals(std::span<const FloatInterval> box) {
  std::vector<Interval> exact_box;
  for (const FloatInterval x : box) exact_box.push_back(x.to_interval());
  return exact_box;
}

/// Like `enclose` on exact intervals, which serves the rarer functions.
inline FloatInterval enclose(const Symbol& f, std::span<const FloatInterval> box) {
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
    case Builtin::tan: return meets_turn(x, 1, 2) ? FloatInterval::all() : increasing_image(arb_tan, x);
    case Builtin::atan: return atan(x);
    case Builtin::asin: return increasing_image(arb_asin, intersect(x, {-1, 1}));
    case Builtin::acos:
      return -increasing_image(
          [](arb_ptr out, arb_srcptr in, long bits) { arb_acos(out, in, bits), arb_neg(out, out); },
          intersect(x, {-1, 1}));
    case Builtin::tanh: return increasing_image(arb_tanh, x, {-1, 1});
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

inline bool is_smooth(const Symbol& f, std::span<const FloatInterval> box) {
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
