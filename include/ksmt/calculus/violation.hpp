// A unit that the trail falsifies: the view that a linearisation policy gets.
#pragma once

#include "ksmt/calculus/search.hpp"
#include "ksmt/number/simplest.hpp"

namespace ksmt {

/// A unit whose result has a value that its function does not take at the values of its arguments.
/// In the paper's notation, `value()` is c_x, `point()` is c_y, and `image()` encloses c_g.
class Violation {
 public:
  /// For the non-linear part. `image` must not hold the value of the unit's result.
  Violation(const Search& search, const Unit& unit, std::vector<Rational> point, Interval image, int bits);

  /// The state in which the unit is violated.
  [[nodiscard]] const Search& search() const { return *search_; }

  /// The violated unit, `result relation f(arguments)`.
  [[nodiscard]] const Unit& unit() const { return *unit_; }

  /// The value that the trail gives the unit's result.
  [[nodiscard]] const Rational& value() const { return value_; }

  /// The values that the trail gives the unit's arguments.
  [[nodiscard]] const std::vector<Rational>& point() const { return point_; }

  /// An enclosure of f at `point()`. It does not hold `value()`.
  [[nodiscard]] const Interval& image() const { return image_; }

  /// 1 if the value is above the function, so that an upper bound is wanted, and -1 if it is below.
  [[nodiscard]] int side() const { return side_; }

  /// Positive, and at most the distance between the value and the function.
  [[nodiscard]] const Rational& gap() const { return gap_; }

  /// A working precision that resolves the gap.
  [[nodiscard]] int bits() const { return bits_; }

  /// `point()` as a box, with an interval of one member for each argument.
  [[nodiscard]] std::vector<Interval> box() const;

  /// Holds the values of f on the box, at the working precision: the whole line unless f is defined on all of it.
  [[nodiscard]] Interval enclose(std::span<const Interval> box) const;

  /// Holds the i-th partial derivative of f on the box: the whole line unless f is smooth there.
  [[nodiscard]] Interval slope(std::size_t i, std::span<const Interval> box) const;

  /// The end of an enclosure that faces the value.
  [[nodiscard]] const Bound& edge(const Interval& enclosure) const;

  /// `result <= bound` if the value is too high, and else `result >= bound`.
  [[nodiscard]] Constraint limit(const Linear& bound) const;

  /// By how much a bound with this value at the point cuts the value off; negative if it does not.
  [[nodiscard]] Rational depth(const Rational& bound) const { return side_ * (value_ - bound); }

  /// A short number in the window, at which a lemma may cut the expression. Under `linearise::ReuseBorders` it is one
  /// that some atom compares the expression with already, if there is any.
  [[nodiscard]] Rational border(const Linear& expression, const Interval& window) const;

  /// A copy whose `border` prefers the numbers of existing atoms.
  [[nodiscard]] Violation reusing_borders() const;

 private:
  void spend() const;

  const Search* search_;
  const Unit* unit_;
  Rational value_;
  std::vector<Rational> point_;
  Interval image_;
  int side_;
  Rational gap_;
  int bits_;
  bool reuses_borders_ = false;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/calculus/violation.ipp"
#endif
