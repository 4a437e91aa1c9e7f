// A unit that the trail falsifies: the view that a linearisation policy gets.
#pragma once

#include "ksmt/calculus/search.hpp"
#include "ksmt/number/simplest.hpp"

namespace ksmt {

/// In the paper's notation, `value()` is c_x, `point()` is c_y, and `image()` encloses c_g.
class Violation {
 public:
  /// `image` does not hold the value of the unit's result.
  Violation(const Search& search, const Unit& unit, std::vector<Rational> point, Interval image, int bits)
      : search_(&search),
        unit_(&unit),
        value_(search.value(unit.result())),
        point_(std::move(point)),
        image_(std::move(image)),
        side_(image_.is_below(value_) ? 1 : -1),
        gap_(abs(value_ - edge(image_).value)),
        bits_(bits) {
    // A lemma that closed an astronomic gap at once would bring astronomic numbers.
    if (detail::magnitude(gap_ + 1) > 40) gap_ = std::min(gap_, pow(abs(value_) + (1 << 20), 2));
  }

  [[nodiscard]] const Search& search() const { return *search_; }
  [[nodiscard]] const Unit& unit() const { return *unit_; }
  [[nodiscard]] const Rational& value() const { return value_; }
  [[nodiscard]] const std::vector<Rational>& point() const { return point_; }
  [[nodiscard]] const Interval& image() const { return image_; }

  /// 1 if the value is above the function, so that an upper bound is wanted, and -1 if it is below.
  [[nodiscard]] int side() const { return side_; }

  /// Positive, and at most the distance between the value and the function.
  [[nodiscard]] const Rational& gap() const { return gap_; }

  /// A working precision that resolves the gap.
  [[nodiscard]] int bits() const { return bits_; }

  /// The point as a box, and the unit's enclosures on a box at the working precision.
  [[nodiscard]] std::vector<Interval> box() const {
    std::vector<Interval> box;
    box.reserve(point_.size());
    for (const Rational& q : point_) box.push_back(Interval::point(q));
    return box;
  }
  [[nodiscard]] Interval enclose(std::span<const Interval> box) const {
    spend();
    return unit_->enclose(box, bits_);
  }
  [[nodiscard]] Interval slope(std::size_t i, std::span<const Interval> box) const {
    spend();
    return unit_->slope(i, box, bits_);
  }

  /// The end of an enclosure that faces the value.
  [[nodiscard]] const Bound& edge(const Interval& enclosure) const {
    return side_ > 0 ? enclosure.upper : enclosure.lower;
  }

  /// `result <= bound` if the value is too high, and else `result >= bound`.
  [[nodiscard]] Constraint limit(const Linear& bound) const {
    return side_ > 0 ? unit_->result() <= bound : unit_->result() >= bound;
  }

  /// By how much a bound with this value at the point cuts the value off; negative if it does not.
  [[nodiscard]] Rational depth(const Rational& bound) const { return side_ * (value_ - bound); }

  /// A short member of the window at which to cut the expression. Under `linearise::ReuseBorders`, it is one that
  /// some atom has already if there is any.
  [[nodiscard]] Rational border(const Linear& expression, const Interval& window) const {
    const std::vector<Rational> known =
        reuses_borders_ ? search_->borders(expression, window) : std::vector<Rational>();
    const auto shorter = [](const Rational& a, const Rational& b) { return a.bits() < b.bits(); };
    return known.empty() ? smallest_dyadic(window) : *std::min_element(known.begin(), known.end(), shorter);
  }

  [[nodiscard]] Violation reusing_borders() const {
    Violation copy = *this;
    copy.reuses_borders_ = true;
    return copy;
  }

 private:
  void spend() const {
    const auto words = static_cast<std::uint64_t>(bits_) / 64;
    search_->effort().spend((unit_->operation() == Unit::Operation::application ? 200 : 30) * words);
  }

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
