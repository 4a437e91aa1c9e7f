// Pi, sin, cos, tan and atan2. The only rational point of sin, cos and tan is at zero.
#pragma once

#include "ksmt/function/monotone.hpp"
#include "ksmt/number/simplest.hpp"

namespace ksmt::detail {

/// Encloses x / (pi/2), to about `bits` bits after the point. The interval is bounded.
inline Interval quarter_turns(const Interval& x, int bits) {
  const long size = x.magnitude().is_zero() ? 0 : std::clamp(magnitude(x.magnitude()), 0L, largest_magnitude);
  return x * (2 * reciprocal(enclose_pi(bits + static_cast<int>(size))));
}

/// Whether a bounded interval holds `offset` plus a multiple of `period`.
inline bool meets(const Interval& turns, int offset, int period) {
  const Interval steps = Rational(1, period) * (turns + Interval::point(-offset));
  return steps.contains(least_integer(steps.lower));
}

/// The quarter turn [k pi/2, (k + 1) pi/2) in which a rational lies.
class Quadrant {
 public:
  [[gnu::cold]] static std::optional<Quadrant> of(const Rational& x, int bits) {
    for (int precision = bits; precision <= std::max(bits, limits::precision); precision *= 2) {
      const Interval turns = quarter_turns(Interval::point(x), precision);
      if (x.is_zero() || !meets(turns, 0, 1)) return Quadrant(x, floor(turns.lower.value), precision);
    }
    return std::nullopt;
  }

  /// (k + shift) modulo 4.
  [[nodiscard]] long phase(int shift) const {
    const Rational k = index_ + shift;
    return (k - 4 * floor(k / 4)).to_long().value_or(0);
  }

  /// From quarter turn k + from to k + to, rounded inward but not past the rational.
  [[nodiscard]] Interval reach(long from, long to) const {
    const Interval quarter = Rational(1, 2) * enclose_pi(bits_ + static_cast<int>(index_.bits()));
    return Interval::closed(std::min(((index_ + from) * quarter).upper.value, x_),
                            std::max(((index_ + to) * quarter).lower.value, x_));
  }

 private:
  Quadrant(Rational x, Rational index, int bits) : x_(std::move(x)), index_(std::move(index)), bits_(bits) {}

  Rational x_;
  Rational index_;
  int bits_;
};

struct Pi {
  static constexpr std::string_view name = "real.pi";
  static constexpr std::size_t arity = 0;

  static Interval enclose(Box /*box*/, int bits) { return enclose_pi(bits); }
  static bool is_smooth(Box /*box*/, int /*bits*/) { return true; }
  static double approximate(std::span<const double> /*x*/) { return std::acos(-1.0); }
  static FloatInterval enclose_quickly(FloatBox /*x*/) { return {2 * quarter_turn.lower, 2 * quarter_turn.upper}; }
  static bool is_smooth_quickly(FloatBox /*x*/) { return true; }
};

/// sin(x + shift pi/2): the sine for shift 0, the cosine for shift 1.
struct Wave {
  std::string_view name;
  int shift;
  static constexpr std::size_t arity = 1;

  /// An extreme value is taken at a crest, in a trough or at an end.
  [[nodiscard, gnu::cold]] Interval enclose(Box box, int bits) const {
    const Interval& x = box[0];
    if (x.is_point()) return value(x.lower, bits);
    if (!x.bounded() || x.width() > 7) return Interval::closed(-1, 1);
    const Interval turns = quarter_turns(x, bits);
    const Interval a = value(x.lower, bits);
    const Interval b = value(x.upper, bits);
    const Bound& lower = tighter(a.lower, b.lower, 1) ? b.lower : a.lower;
    const Bound& upper = tighter(a.upper, b.upper, -1) ? b.upper : a.upper;
    return {meets(turns, 3 - shift, 4) ? Bound::at(-1) : lower, meets(turns, 1 - shift, 4) ? Bound::at(1) : upper};
  }
  [[nodiscard]] std::optional<Rational> exact_value(Arguments x) const {
    return x[0].is_zero() ? std::optional<Rational>(shift) : std::nullopt;
  }
  static bool is_smooth(Box /*box*/, int /*bits*/) { return true; }
  [[nodiscard, gnu::cold]] std::optional<Shape> shape_at(Arguments x, int bits) const {
    const std::optional<Quadrant> quadrant = Quadrant::of(x[0], bits);
    if (!quadrant) return std::nullopt;
    const long phase = quadrant->phase(shift);
    const long odd = phase % 2;
    return Shape{quadrant->reach(odd - 1, odd + 1), phase == 0 || phase == 3 ? 1 : -1, quadrant->reach(-odd, 2 - odd),
                 phase < 2 ? -1 : 1};
  }
  [[nodiscard]] double approximate(std::span<const double> x) const {
    return shift == 0 ? std::sin(x[0]) : std::cos(x[0]);
  }
  [[nodiscard]] Ball enclose(std::span<const Ball> x) const { return shift == 0 ? sin(x[0]) : cos(x[0]); }
  [[nodiscard]] FloatInterval enclose_quickly(FloatBox x) const { return shift == 0 ? sin(x[0]) : cos(x[0]); }
  static bool is_smooth_quickly(FloatBox /*x*/) { return true; }

  /// The value is y just if x + shift pi/2 = k pi + (-1)^k asin(y) for an integer k.
  [[nodiscard]] FloatInterval preimage(FloatInterval y, FloatInterval x) const {
    if (x.magnitude() > 1e6 || x.width() > 13) return x;
    const FloatInterval angle = asin(y);
    const FloatInterval turns = 0.5 * (x / quarter_turn + shift);
    FloatInterval found = FloatInterval::none();
    for (auto k = static_cast<long>(std::floor(turns.lower)); k <= static_cast<long>(std::ceil(turns.upper)); ++k) {
      const FloatInterval centre = static_cast<double>(2 * k - shift) * quarter_turn;
      found = hull(found, intersect(x, centre + (k % 2 == 0 ? angle : -angle)));
    }
    return found;
  }

  [[nodiscard]] Interval value(const Bound& x, int bits) const {
    if (x.value.is_zero()) return {Bound::at(shift, x.open), Bound::at(shift, x.open)};
    return interior(intersect(enclose_at(shift == 0 ? arb_sin : arb_cos, x.value, bits), Interval::closed(-1, 1)));
  }
};

struct Tangent {
  static constexpr std::string_view name = "tan";
  static constexpr std::size_t arity = 1;

  static Interval enclose(Box box, int bits) {
    if (!is_smooth(box, bits)) return Interval::all();
    return monotone_image(box[0], 1, {}, [&](const Rational& x) {
      return x.is_zero() ? Interval::point(0) : interior(enclose_at(arb_tan, x, bits));
    });
  }
  static std::optional<Rational> exact_value(Arguments x) {
    return x[0].is_zero() ? std::optional(x[0]) : std::nullopt;
  }
  static std::optional<bool> inside_domain(Box box, int bits) {
    return is_smooth(box, bits) ? std::optional(true) : std::nullopt;
  }
  /// The poles are irrational, so no rational is one.
  static bool is_smooth(Box box, int bits) {
    return box[0].is_point() || (box[0].bounded() && !meets(quarter_turns(box[0], bits), 1, 2));
  }
  static std::optional<Shape> shape_at(Arguments x, int bits) {
    const std::optional<Quadrant> quadrant = Quadrant::of(x[0], bits);
    if (!quadrant) return std::nullopt;
    const long odd = quadrant->phase(0) % 2;
    return Shape{quadrant->reach(odd - 1, odd + 1), 1, quadrant->reach(0, 1), odd == 0 ? 1 : -1};
  }
  static double approximate(std::span<const double> x) { return std::tan(x[0]); }
  static FloatInterval enclose_quickly(FloatBox x) { return tan(x[0]); }
  static bool is_smooth_quickly(FloatBox x) { return !meets_turn(x[0], 1, 2); }
};

/// atan2(y, x), which jumps from pi to -pi below the negative x-axis.
struct Angle {
  static constexpr std::string_view name = "atan2";
  static constexpr std::size_t arity = 2;

  [[gnu::cold]] static Interval enclose(Box box, int bits) {
    const Interval& y = box[0];
    const Interval right = intersect(box[1], Interval::above(0));
    const Interval left = intersect(box[1], Interval::at_most(0));
    Interval image = right.empty() ? right : enclose_atan(y * reciprocal(right), bits);
    if (left.empty()) return image;
    const Interval pi = enclose_pi(bits);
    for (const int side : {1, -1}) {
      const Interval height = intersect(side * y, Interval::above(0));
      if (height.empty()) continue;
      image = hull(image, side * (Rational(1, 2) * pi - enclose_atan(left * reciprocal(height), bits)));
    }
    return y.contains(0) && !left.is_at_least(0) ? hull(image, pi) : image;
  }
  static std::optional<Rational> exact_value(Arguments x) {
    return x[0].is_zero() && x[1].sign() > 0 ? std::optional(x[0]) : std::nullopt;
  }
  static std::optional<bool> inside_domain(Box box, int /*bits*/) {
    if (!box[0].contains(0) || !box[1].contains(0)) return true;
    return box[0].is_point() && box[1].is_point() ? std::optional(false) : std::nullopt;
  }
  static bool is_smooth(Box box, int /*bits*/) { return !box[0].contains(0) || box[1].is_above(0); }
  static double approximate(std::span<const double> x) {
    if (x[0] != 0) return std::atan2(x[0], x[1]);
    return x[1] == 0 ? not_a_number : std::atan2(0.0, x[1]);  // -0.0 is on the axis too
  }
  static FloatInterval enclose_quickly(FloatBox box) {
    const FloatInterval y = box[0];
    const FloatInterval x = box[1];
    if (x.lower > 0) return atan(y / x);
    if (!y.contains(0)) return (y.lower > 0 ? quarter_turn : -quarter_turn) - atan(x / y);
    return FloatInterval::of(enclose(to_intervals(box), double_bits));
  }
  static bool is_smooth_quickly(FloatBox x) { return !x[0].contains(0) || x[1].lower > 0; }
};

}  // namespace ksmt::detail
