// The definitions for test_claims.hpp.
#pragma once

#include "ksmt/function/test_claims.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

/// The function's own enclosure at a point is the yardstick. Each test throws `Error` on a contradiction.
class ClaimTester {
 public:
  ClaimTester(const Function& function, std::uint64_t seed)
      : function_(function),
        symbol_(function.symbol()),
        meaning_(dynamic_cast<const UserMeaning&>(meaning_of(symbol_))),
        random_(seed) {}

  /// False if the point that it drew is outside the domain.
  bool test_one_point() {
    x_.clear();
    while (x_.size() < symbol_.arity()) x_.push_back(draw());
    if (!is_inside(x_)) return false;
    const Interval y = value(x_);
    require(!y.empty(), "its enclosure is empty inside its domain");
    require(meet(y, value(x_, 3 * bits)), "its enclosures at two precisions have no value in common");
    require(meet(y, meaning_.range()), "its value is outside its range");
    const std::optional<Rational> rational = exact_value(symbol_, x_);
    require(!rational || y.contains(*rational), "its exact value is outside its enclosure");
    test_box(y);
    if (const std::optional<Shape> shape = shape_at(symbol_, x_, bits)) test_shape(*shape);
    if (const std::optional<Rational> length = x_.size() == 1 ? period(symbol_) : std::nullopt) {
      const std::vector<Rational> later{x_[0] + *length};
      require(is_inside(later) && meet(y, value(later)), "it differs one period later");
    }
    test_quick_members(y);
    return true;
  }

 private:
  static constexpr int bits = 96;

  static bool meet(const Interval& a, const Interval& b) { return !intersect(a, b).empty(); }

  /// Simple numbers, where borders and rational points tend to be, and numbers of many sizes.
  Rational draw() {
    const auto up_to = [&](long n) { return static_cast<long>(random_.below(size_of(2 * n + 1))) - n; };
    if (random_.below(3) == 0) return {up_to(8), 1 + random_.below(4)};
    return up_to(1L << 20) * power_of_two(up_to(random_.below(4) == 0 ? 24 : 3) - 20);
  }

  Rational draw_from(const Interval& piece) {
    const Bound& end = random_.below(2) == 0 ? piece.lower : piece.upper;
    const Rational wanted = end.finite && random_.below(2) == 0 ? end.value : x_[0] + draw();
    if (piece.contains(wanted)) return wanted;
    const Rational& nearest = piece.is_above(wanted) ? piece.lower.value : piece.upper.value;
    return nearest + (x_[0] - nearest) / (2 + random_.below(30));
  }

  static std::vector<Interval> points(const std::vector<Rational>& x) {
    std::vector<Interval> box(x.size());
    std::transform(x.begin(), x.end(), box.begin(), Interval::point);
    return box;
  }
  [[nodiscard]] bool is_inside(const std::vector<Rational>& x) const {
    return inside_domain(symbol_, points(x), bits) == true;
  }
  [[nodiscard]] Interval value(const std::vector<Rational>& x, int precision = bits) const {
    return meaning_.plain_enclosure(points(x), precision);
  }

  void require(bool holds, const std::string& fault) const {
    if (holds) return;
    std::ostringstream text;
    text << "the function '" << symbol_.name() << "' is inconsistent at (";
    for (std::size_t i = 0; i < x_.size(); ++i) text << (i == 0 ? "" : ", ") << x_[i];
    text << "): " << fault;
    throw Error(text.str());
  }

  /// Over a segment from the point, a difference quotient is the derivative somewhere.
  void test_box(const Interval& y) {
    const std::size_t i = random_.below(x_.size());
    std::vector<Rational> other = x_;
    const Rational step = draw() / (random_.below(2) == 0 ? 1 : 1024);
    other[i] += step;
    std::vector<Interval> box = points(x_);
    box[i] = hull(box[i], Interval::point(other[i]));
    std::vector<Interval> wide = box;
    for (Interval& x : wide) x = hull(x, x + Interval::point(draw()));
    require(meet(y, meaning_.plain_enclosure(box, bits)) && meet(y, meaning_.plain_enclosure(wide, bits)),
            "its enclosure on a box round the point misses its value");
    if (step.is_zero() || !is_smooth(symbol_, box, bits) || value(other).empty()) return;
    Context context;
    Evaluator evaluator(bits);
    std::vector<Term> variables;
    for (const Interval& x : box) evaluator.set(variables.emplace_back(context.fresh_real()), x);
    const Interval slope = evaluator(partial_derivative(function_(variables), i));
    require(meet(step * slope, value(other) - y),
            "its derivative does not match its change over a step of " + step.to_string());
  }

  void test_quick_members(const Interval& y) {
    std::vector<FloatInterval> box;
    for (const Rational& x : x_) {
      const Rational other = x + (random_.below(4) == 0 ? 0 : draw());
      box.push_back(hull(FloatInterval::of(x), FloatInterval::of(other)));
    }
    const FloatInterval image = intersect(meaning_.enclose_quickly(box), FloatInterval::of(y));
    require(!image.empty(), "its quick enclosure on a box round the point misses its value");
    require(!meaning_.is_smooth_quickly(box) || is_smooth(symbol_, points(x_), bits),
            "only its quick test finds it smooth");
    if (x_.size() > 1) return;
    const FloatInterval wanted = intersect(image + FloatInterval::of(hull(Interval::point(0), Interval::point(draw()))),
                                           meaning_.enclose_quickly(box));
    require(meaning_.preimage(wanted, box[0]).to_interval().contains(x_[0]),
            "a preimage of its value misses the point");
  }

  void test_shape(const Shape& shape) {
    const auto at = [&](const Rational& x) {
      require(is_inside({x}) && !value({x}).empty(), "its shape reaches " + x.to_string() + ", outside its domain");
      return value({x});
    };
    if (shape.direction != 0) {
      const Rational other = draw_from(shape.monotone_on);
      const Interval rise = shape.direction * (other - x_[0]) * (at(other) - at(x_[0]));
      require(other == x_[0] || !rise.is_at_most(0),
              "it is not strictly monotone as claimed as far as " + other.to_string());
    }
    if (shape.curvature != 0) {
      const Rational other = draw_from(shape.curved_on);
      const Interval sag = shape.curvature * (at(other) + at(x_[0]) - 2 * at((other + x_[0]) / 2));
      require(!sag.is_below(0), "it is not curved as claimed as far as " + other.to_string());
    }
  }

  const Function& function_;
  const Symbol& symbol_;
  const UserMeaning& meaning_;
  Random random_;
  std::vector<Rational> x_;
};

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE void test_claims(const Function& function, std::size_t points, std::uint64_t seed) {
  const detail::DefaultFloatingPoint floating_point;
  detail::ClaimTester tester(function, seed);
  bool tested = false;
  for (std::size_t k = 0; k < points; ++k) tested = tester.test_one_point() || tested;
  if (!tested) throw Error("no random point was in the domain of the function '" + function.symbol().name() + "'");
}

}  // namespace ksmt
