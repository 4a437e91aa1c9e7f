// The definitions for violation.hpp.
#pragma once

#include "ksmt/calculus/violation.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE Violation::Violation(const Search& search, const Unit& unit, std::vector<Rational> point, Interval image,
                                 int bits)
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

KSMT_INLINE std::vector<Interval> Violation::box() const {
  std::vector<Interval> box;
  box.reserve(point_.size());
  for (const Rational& q : point_) box.push_back(Interval::point(q));
  return box;
}

KSMT_INLINE Interval Violation::enclose(std::span<const Interval> box) const {
  spend();
  return unit_->enclose(box, bits_);
}

KSMT_INLINE Interval Violation::slope(std::size_t i, std::span<const Interval> box) const {
  spend();
  return unit_->slope(i, box, bits_);
}

KSMT_INLINE const Bound& Violation::edge(const Interval& enclosure) const {
  return side_ > 0 ? enclosure.upper : enclosure.lower;
}

KSMT_INLINE Constraint Violation::limit(const Linear& bound) const {
  return side_ > 0 ? unit_->result() <= bound : unit_->result() >= bound;
}

KSMT_INLINE Rational Violation::border(const Linear& expression, const Interval& window) const {
  const std::vector<Rational> known = reuses_borders_ ? search_->borders(expression, window) : std::vector<Rational>();
  const auto shorter = [](const Rational& a, const Rational& b) { return a.bits() < b.bits(); };
  return known.empty() ? smallest_dyadic(window) : *std::min_element(known.begin(), known.end(), shorter);
}

KSMT_INLINE Violation Violation::reusing_borders() const {
  Violation copy = *this;
  copy.reuses_borders_ = true;
  return copy;
}

KSMT_INLINE void Violation::spend() const {
  const auto words = static_cast<std::uint64_t>(bits_) / 64;
  search_->effort().spend((unit_->operation() == Unit::Operation::application ? 200 : 30) * words);
}

}  // namespace ksmt
