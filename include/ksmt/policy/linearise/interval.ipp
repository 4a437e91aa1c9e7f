// The definitions for interval.hpp.
#pragma once

#include "ksmt/policy/linearise/interval.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

/// A box round the point on which the function keeps clear of the value, with infinite ends where it can have them.
class BoxGrower {
 public:
  explicit BoxGrower(const Violation& conflict) : conflict_(conflict), box_(conflict.box()) {}

  [[gnu::cold]] std::vector<Interval> grow() && {
    const bool open_all_round =
        shrink_until_clear([](std::vector<Interval>& box, std::vector<Interval> wider) { box = std::move(wider); });
    for (std::size_t i = 0; i < box_.size(); ++i) {
      if (conflict_.unit().arguments()[i].is_constant()) continue;
      for (Bound Interval::*end : {&Interval::lower, &Interval::upper}) {
        std::vector<Interval> unbounded = box_;
        unbounded[i].*end = Bound::infinite();
        if (excess(unbounded) == 0) {
          box_ = std::move(unbounded);
        } else if (!open_all_round) {  // a jump, or the edge of the domain, may leave room on one side
          shrink_until_clear(
              [&](std::vector<Interval>& box, std::vector<Interval> wider) { box[i].*end = wider[i].*end; });
        }
      }
    }
    return std::move(box_);
  }

 private:
  /// 0 if the box will do, and else how much of the gap it loses; empty if that is unbounded.
  [[nodiscard]] std::optional<Rational> excess(std::span<const Interval> box) const {
    const Bound edge = conflict_.edge(conflict_.enclose(box));
    if (!edge.finite) return std::nullopt;
    return cuts_well(conflict_, edge.value) ? 0 : conflict_.gap() - conflict_.depth(edge.value);
  }

  template <class Widen>
  [[gnu::cold]] bool shrink_until_clear(Widen widen) {
    Rational radius = 1;
    for (const Rational& c : conflict_.point()) radius = std::max(radius, first_radius(c));
    for (long attempt = 0; attempt < 40; ++attempt) {
      std::vector<Interval> box = box_;
      widen(box, neighbourhood(conflict_, radius));
      const std::optional<Rational> lost = excess(box);
      if (lost == 0) {
        box_ = std::move(box);
        return true;
      }
      const bool near = lost && magnitude(*lost / conflict_.gap()) < conflict_.bits();
      radius = (near ? shrunk(radius, *lost, conflict_.gap(), 1) : radius / 2) / power_of_two(attempt / 4);
    }
    return false;
  }

  const Violation& conflict_;
  std::vector<Interval> box_;
};

}  // namespace ksmt::detail

namespace ksmt::linearise {

KSMT_INLINE Lemmas Interval::operator()(const Violation& conflict) const {
  return detail::level_lemma(conflict, detail::BoxGrower(conflict).grow());
}

}  // namespace ksmt::linearise
