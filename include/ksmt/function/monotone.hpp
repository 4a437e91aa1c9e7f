// The functions that are strictly monotone on their whole domain and have one rational point, and cosh, which is
// so on each side. That there is no other rational point follows from the Lindemann-Weierstrass theorem.
#pragma once

#include <cmath>

#include "ksmt/function/concept.hpp"

namespace ksmt::detail {

struct MonotoneFunction {
  std::string_view name;
  ArbFunction on_balls;
  double (*on_doubles)(double);
  FloatInterval (*image)(FloatInterval);
  FloatInterval (*inverse)(FloatInterval);
  Interval defined_on;
  Interval values;
  int direction;
  std::array<int, 2> curvature;       // left and right of zero
  std::array<int, 2> rational_point;  // x and f(x)
  bool exponential = false;           // at a huge argument, the value or its distance from a limit has a huge exponent
  FloatInterval closure = FloatInterval::of(defined_on);  // its ends are small integers, so this is exact
  static constexpr std::size_t arity = 1;

  [[nodiscard]] Interval enclose(Box box, int bits) const {
    const Interval x = intersect(box[0], defined_on);
    if (x.empty()) return Interval::none();
    return monotone_image(x, direction, values, [&](const Rational& at) { return value(at, bits); });
  }
  [[nodiscard]] std::optional<Rational> exact_value(Arguments x) const {
    return x[0] == rational_point[0] ? std::optional<Rational>(rational_point[1]) : std::nullopt;
  }
  [[nodiscard]] std::optional<bool> inside_domain(Box box, int /*bits*/) const { return lies_in(box[0], defined_on); }
  [[nodiscard]] bool is_smooth(Box box, int /*bits*/) const { return interior(defined_on).contains(box[0]); }
  [[nodiscard]] std::optional<Shape> shape_at(Arguments x, int /*bits*/) const {
    if (!defined_on.contains(x[0])) return std::nullopt;
    const Interval piece = curvature[0] == curvature[1] ? defined_on : intersect(defined_on, side_of(x[0]));
    return Shape{defined_on, direction, piece, x[0].sign() < 0 ? curvature[0] : curvature[1]};
  }
  [[nodiscard]] double approximate(std::span<const double> x) const {
    const double y = on_doubles(x[0]);
    return std::isinf(y) && !exponential ? not_a_number : y;
  }
  [[nodiscard]] Ball enclose(std::span<const Ball> x) const { return x[0].apply(on_balls); }
  [[nodiscard]] FloatInterval enclose_quickly(FloatBox x) const { return image(x[0]); }
  [[nodiscard]] bool is_smooth_quickly(FloatBox x) const {
    return (x[0].lower > closure.lower || closure.lower == -infinity) &&
           (x[0].upper < closure.upper || closure.upper == infinity);
  }
  [[nodiscard]] FloatInterval preimage(FloatInterval y, FloatInterval /*x*/) const { return inverse(y); }

  [[nodiscard, gnu::cold]] Interval value(const Rational& x, int bits) const {
    if (x == rational_point[0]) return Interval::point(rational_point[1]);
    if (!defined_on.contains(x)) return Interval::all();
    if (const long far = 2 * largest_magnitude; exponential && abs(x) > far) {
      return x.sign() > 0 ? Interval(value(far, bits).lower, {}) : Interval({}, value(-far, bits).upper);
    }
    const bool higher = (x > rational_point[0]) == (direction > 0);
    const Interval side = higher ? Interval::above(rational_point[1]) : Interval::below(rational_point[1]);
    return intersect(interior(enclose_at(on_balls, x, bits)), side);
  }
};

/// Adds the irrational ends of the range of atan, which are reached only in the limit.
struct Arctangent : MonotoneFunction {
  using MonotoneFunction::enclose;

  [[nodiscard]] Interval enclose(Box box, int bits) const {
    const Interval angles = MonotoneFunction::enclose(box, bits);
    if (box[0].bounded()) return angles;
    const Rational end = enclose_pi(bits).upper.value / 2;
    return intersect(angles, Interval::open(-end, end));
  }

  /// An end that may be past a pole says nothing.
  static FloatInterval slopes(FloatInterval angles) {
    const auto end = [](double angle) {
      return std::abs(angle) < quarter_turn.lower ? tan(FloatInterval::point(angle)) : FloatInterval::all();
    };
    return {end(angles.lower).lower, end(angles.upper).upper};
  }
};

inline MonotoneFunction exp_function() {
  return {
      "exp",  arb_exp, [](double x) { return std::exp(x); }, ksmt::exp, ksmt::log, {}, Interval::above(0), 1, {1, 1},
      {0, 1}, true};
}
inline MonotoneFunction log_function() {
  return {"log",    arb_log, [](double x) { return std::log(x); }, ksmt::log, ksmt::exp, Interval::above(0), {}, 1,
          {-1, -1}, {1, 0}};
}
inline MonotoneFunction asin_function() {
  return {
      "asin",  arb_asin, [](double x) { return std::asin(x); }, ksmt::asin, ksmt::sin, Interval::closed(-1, 1), {}, 1,
      {-1, 1}, {0, 0}};
}
inline MonotoneFunction acos_function() {
  return {
      "acos",  arb_acos, [](double x) { return std::acos(x); }, ksmt::acos, ksmt::cos, Interval::closed(-1, 1), {}, -1,
      {1, -1}, {1, 0}};
}
inline Arctangent atan_function() {
  return {{"atan",
           arb_atan,
           [](double x) { return std::atan(x); },
           ksmt::atan,
           Arctangent::slopes,
           {},
           {},
           1,
           {1, -1},
           {0, 0}}};
}
inline MonotoneFunction sinh_function() {
  return {"sinh", arb_sinh, [](double x) { return std::sinh(x); }, ksmt::sinh, ksmt::asinh, {}, {}, 1, {-1, 1},
          {0, 0}, true};
}
inline MonotoneFunction tanh_function() {
  return {"tanh",
          arb_tanh,
          [](double x) { return std::tanh(x); },
          ksmt::tanh,
          ksmt::atanh,
          {},
          Interval::open(-1, 1),
          1,
          {1, -1},
          {0, 0},
          true};
}
inline MonotoneFunction asinh_function() {
  return {"asinh", arb_asinh, [](double x) { return std::asinh(x); }, ksmt::asinh, ksmt::sinh, {}, {}, 1,
          {1, -1}, {0, 0}};
}
inline MonotoneFunction acosh_function() {
  return {"acosh",     arb_acosh,  [](double x) { return std::acosh(x); },
          ksmt::acosh, ksmt::cosh, Interval::at_least(1),
          {},          1,          {-1, -1},
          {1, 0}};
}
inline MonotoneFunction atanh_function() {
  return {
      "atanh", arb_atanh, [](double x) { return std::atanh(x); }, ksmt::atanh, ksmt::tanh, Interval::open(-1, 1), {}, 1,
      {-1, 1}, {0, 0}};
}

struct HyperbolicCosine {
  static constexpr std::string_view name = "cosh";
  static constexpr std::size_t arity = 1;
  MonotoneFunction right_half{name, arb_cosh, nullptr, nullptr, nullptr, Interval::at_least(0),
                              {},   1,        {1, 1},  {0, 1},  true};

  [[nodiscard]] Interval enclose(Box box, int bits) const { return right_half.enclose(std::array{abs(box[0])}, bits); }
  [[nodiscard]] std::optional<Rational> exact_value(Arguments x) const { return right_half.exact_value(x); }
  static bool is_smooth(Box /*box*/, int /*bits*/) { return true; }
  static std::optional<Shape> shape_at(Arguments x, int /*bits*/) {
    return Shape{side_of(x[0]), x[0].sign() < 0 ? -1 : 1, Interval::all(), 1};
  }
  static double approximate(std::span<const double> x) { return std::cosh(x[0]); }
  static FloatInterval enclose_quickly(FloatBox x) { return cosh(x[0]); }
  static bool is_smooth_quickly(FloatBox /*x*/) { return true; }
  static FloatInterval preimage(FloatInterval y, FloatInterval x) { return with_size(x, acosh(y)); }
};

inline Interval enclose_exp(const Interval& x, int bits) { return exp_function().enclose({&x, 1}, bits); }
inline Interval enclose_log(const Interval& x, int bits) { return log_function().enclose({&x, 1}, bits); }
inline Interval enclose_atan(const Interval& x, int bits) { return atan_function().enclose({&x, 1}, bits); }

}  // namespace ksmt::detail
