// The functions that are linear between kinks or jumps: abs, min, max and floor.
#pragma once

#include <cmath>

#include "ksmt/function/concept.hpp"

namespace ksmt::detail {

struct AbsoluteValue {
  static constexpr std::string_view name = "abs";
  static constexpr std::size_t arity = 1;

  static Interval enclose(Box box, int /*bits*/) { return abs(box[0]); }
  static std::optional<Rational> exact_value(Arguments x) { return abs(x[0]); }
  static bool is_smooth(Box box, int /*bits*/) { return !box[0].contains(0); }
  static std::optional<Shape> shape_at(Arguments x, int /*bits*/) {
    return Shape{side_of(x[0]), x[0].sign() < 0 ? -1 : 1, Interval::all(), 1};
  }
  static double approximate(std::span<const double> x) { return std::abs(x[0]); }
  static FloatInterval enclose_quickly(FloatBox x) { return abs(x[0]); }
  static bool is_smooth_quickly(FloatBox x) { return !x[0].contains(0); }
};

/// The maximum if `side` is 1, the minimum if it is -1.
struct Extremum {
  std::string_view name;
  int side;
  static constexpr std::size_t arity = 2;

  [[nodiscard]] Interval enclose(Box box, int /*bits*/) const {
    const Interval common = intersect(box[0], box[1]);
    const Interval both = hull(box[0], box[1]);
    return side > 0 ? Interval(common.lower, both.upper) : Interval(both.lower, common.upper);
  }
  [[nodiscard]] std::optional<Rational> exact_value(Arguments x) const {
    return (x[0] > x[1]) == (side > 0) ? x[0] : x[1];
  }
  static bool is_smooth(Box box, int /*bits*/) { return intersect(box[0], box[1]).empty(); }
  [[nodiscard]] double approximate(std::span<const double> x) const {
    if (std::isnan(x[0]) || std::isnan(x[1])) return not_a_number;
    return (x[0] > x[1]) == (side > 0) ? x[0] : x[1];
  }
  [[nodiscard]] FloatInterval enclose_quickly(FloatBox x) const {
    const FloatInterval common = intersect(x[0], x[1]);
    const FloatInterval both = hull(x[0], x[1]);
    return side > 0 ? FloatInterval{common.lower, both.upper} : FloatInterval{both.lower, common.upper};
  }
  static bool is_smooth_quickly(FloatBox x) { return intersect(x[0], x[1]).empty(); }
};

struct Floor {
  static constexpr std::string_view name = "floor";
  static constexpr std::size_t arity = 1;

  static Interval enclose(Box box, int /*bits*/) {
    const auto& [lower, upper] = box[0];
    return {lower.finite ? Bound::at(floor(lower.value)) : Bound(),
            upper.finite ? Bound::at(upper.open ? ceil(upper.value) - 1 : floor(upper.value)) : Bound()};
  }
  static std::optional<Rational> exact_value(Arguments x) { return floor(x[0]); }
  static bool is_smooth(Box box, int bits) {
    const Interval steps = enclose(box, bits);
    return steps.is_point() && !box[0].contains(steps.lower.value);
  }
  static double approximate(std::span<const double> x) { return std::floor(x[0]); }
  static FloatInterval enclose_quickly(FloatBox x) { return {std::floor(x[0].lower), std::floor(x[0].upper)}; }
  static bool is_smooth_quickly(FloatBox x) { return std::ceil(x[0].lower) > x[0].upper; }
  static FloatInterval preimage(FloatInterval y, FloatInterval /*x*/) {
    return {std::ceil(y.lower), above(std::floor(y.upper) + 1)};
  }
};

}  // namespace ksmt::detail
