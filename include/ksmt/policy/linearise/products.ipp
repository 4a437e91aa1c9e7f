// The definitions for products.hpp.
#pragma once

#include "ksmt/policy/linearise/products.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

/// Lemmas for `z = x * y`, which the trail violates.
class Bilinear {
 public:
  Bilinear(const Violation& conflict, Linear z, const Linear& x, const Linear& y)
      : conflict_(conflict), z_(std::move(z)), factors_{axis(x), axis(y)} {
    value_ = conflict.search().value(z_);
    const Rational miss = value_ - factors_[0].value * factors_[1].value;
    side_ = miss.sign();
    allowed_ = abs(miss) / 2;
  }

  [[nodiscard, gnu::cold]] Lemmas lemmas() const {
    for (const std::size_t i : {0U, 1U}) {
      if (factors_[i].bounds.is_point()) return fixed_factor(i);
    }
    if (factors_[0].value.is_zero() || factors_[1].value.is_zero())
      return fixed_factor(factors_[0].value.is_zero() ? 0 : 1);
    Lemmas lemmas = signs();
    append(lemmas, is_whole(factors_[0]) && is_whole(factors_[1]) ? planes_at_the_point() : planes());
    for (const std::size_t i : {0U, 1U}) {
      if (is_whole(factors_[i])) append(lemmas, fixed_factor(i));
    }
    return lemmas;
  }

 private:
  struct Axis {
    const Linear& expression;
    Rational value;
    Interval bounds;
  };

  /// One side of a border of an axis: above it if `side` is 1.
  struct Half {
    Bound border;
    int side;
  };

  [[nodiscard]] Axis axis(const Linear& x) const {
    return {x, conflict_.search().value(x), conflict_.search().bounds(x)};
  }

  /// Whether it is an integer, with a whole value.
  [[nodiscard]] bool is_whole(const Axis& axis) const {
    const std::vector<Linear::Entry>& parts = axis.expression.entries();
    return axis.value.is_integer() && std::all_of(parts.begin(), parts.end(), [&](const Linear::Entry& e) {
             return conflict_.search().term(e.variable).is_integer();
           });
  }

  /// Integers cannot creep towards a corner, so it may be the point itself.
  [[nodiscard, gnu::cold]] Lemmas planes_at_the_point() const {
    const Bound a = Bound::at(factors_[0].value);
    const Bound b = Bound::at(factors_[1].value);
    return {plane({a, 1}, {b, -side_}), plane({a, -1}, {b, side_})};
  }

  /// x = a implies z = a y.
  [[nodiscard]] Lemmas fixed_factor(std::size_t i) const {
    const Rational& a = factors_[i].value;
    return {implies(within(factors_[i].expression, Interval::point(a)), z_ == a * factors_[1 - i].expression)};
  }

  /// The sign of a product is the product of the signs.
  [[nodiscard]] Lemmas signs() const {
    const int s = factors_[0].value.sign();
    const int t = factors_[1].value.sign();
    if (value_.sign() == s * t) return {};
    return {implies({s * factors_[0].expression > 0, t * factors_[1].expression > 0}, s * t * z_ > 0)};
  }

  /// In one quadrant round a corner, (x - a) (y - b) keeps its sign, and so z keeps to one side of the plane.
  [[nodiscard, gnu::cold]] Clause plane(const Half& first, const Half& second) const {
    const auto& [x, y] = factors_;
    const auto guard = [](const Axis& axis, const Half& half) {
      return within(axis.expression, half.side > 0 ? Interval(half.border, {}) : Interval({}, half.border))[0];
    };
    const Rational& a = first.border.value;
    const Rational& b = second.border.value;
    const Linear gap = first.side * second.side * (z_ - (a * y.expression + b * x.expression - a * b));
    return implies({guard(x, first), guard(y, second)}, first.border.open && second.border.open ? gap > 0 : gap >= 0);
  }

  /// The asserted bound on that side of the point, or failing that 0.
  [[nodiscard]] std::optional<Half> known_half(const Axis& axis, int side) const {
    const Bound& end = side > 0 ? axis.bounds.lower : axis.bounds.upper;
    if (end.finite && end.value.bits() <= axis.value.bits() + 32) return Half{end, side};
    if (axis.value.sign() == side) return Half{Bound::at(0), side};
    return std::nullopt;
  }

  /// A new border on that side of the point.
  [[nodiscard]] Half new_half(const Axis& axis, int side, const Rational& reach) const {
    const Interval window = Interval::point(axis.value) - side * Interval::closed(0, reach);
    const Interval inside = intersect(window, axis.bounds);
    return {Bound::at(conflict_.border(axis.expression, inside)), side};
  }

  static Rational distance(const Axis& axis, const Half& half) { return abs(axis.value - half.border.value); }

  /// McCormick's plane at a corner of the bounds, if it closes half the gap; else the planes round a new corner.
  [[nodiscard, gnu::cold]] Lemmas planes() const {
    const auto& [x, y] = factors_;
    for (const int side : {1, -1}) {
      const std::optional<Half> first = known_half(x, side);
      const std::optional<Half> second = known_half(y, -side * side_);
      if (first && second && distance(x, *first) * distance(y, *second) <= allowed_) return {plane(*first, *second)};
    }
    const Rational extent = x.bounds.bounded() && y.bounds.bounded() ? x.bounds.width() / y.bounds.width()
                                                                     : first_radius(x.value) / first_radius(y.value);
    const Half first = new_half(x, 1, power_of_two(magnitude(allowed_ * extent) / 2 - 1));
    const Rational away = distance(x, first);
    const Rational room = std::min(first_radius(y.value), away.is_zero() ? allowed_ + 1 : allowed_ / away / 2);
    const Half second = new_half(y, -side_, coarse(room));
    return {plane(first, second), plane({first.border, -1}, {second.border, side_})};
  }

  const Violation& conflict_;
  Linear z_;
  std::array<Axis, 2> factors_;
  Rational value_;
  int side_ = 0;
  Rational allowed_;
};

}  // namespace ksmt::detail

namespace ksmt::linearise {

KSMT_INLINE Lemmas Product::operator()(const Violation& conflict) const {
  const Unit& unit = conflict.unit();
  if (unit.operation() != Unit::Operation::product) return {};
  return detail::Bilinear(conflict, unit.result(), unit.arguments()[0], unit.arguments()[1]).lemmas();
}

[[gnu::cold]] KSMT_INLINE Lemmas Quotient::operator()(const Violation& conflict) const {
  const Unit& unit = conflict.unit();
  if (unit.builtin() != Builtin::divide) return {};
  const Linear& divisor = unit.arguments()[1];
  const Linear quotient = unit.result();
  Lemmas lemmas = detail::Bilinear(conflict, unit.arguments()[0], quotient, divisor).lemmas();
  for (Clause& lemma : lemmas) lemma.insert(lemma.begin(), conflict.point()[1].sign() * divisor <= 0);
  return lemmas;
}

}  // namespace ksmt::linearise
