// The values that rule A may give a real variable: a union of disjoint intervals.
#pragma once

#include <algorithm>
#include <vector>

#include "ksmt/number/interval.hpp"

namespace ksmt {

/// A range of non-empty intervals, from left to right.
class FeasibleSet {
 public:
  explicit FeasibleSet(Interval interval = Interval::all()) {
    if (!interval.empty()) intervals_.push_back(std::move(interval));
  }

  [[nodiscard]] auto begin() const { return intervals_.begin(); }
  [[nodiscard]] auto end() const { return intervals_.end(); }
  [[nodiscard]] bool empty() const { return intervals_.empty(); }
  [[nodiscard]] std::size_t size() const { return intervals_.size(); }

  [[nodiscard]] bool contains(const Rational& q) const {
    return std::any_of(begin(), end(), [&](const Interval& part) { return part.contains(q); });
  }

  /// The least interval that holds the set.
  [[nodiscard]] Interval hull() const {
    return empty() ? Interval::none() : Interval(intervals_.front().lower, intervals_.back().upper);
  }

  void remove(const Interval& gap) {
    if (gap.empty()) return;
    std::vector<Interval> rest;
    const auto keep = [&](const Interval& part) {
      if (!part.empty()) rest.push_back(part);
    };
    for (const Interval& part : intervals_) {
      if (gap.lower.finite) keep(intersect(part, {{}, Bound::at(gap.lower.value, !gap.lower.open)}));
      if (gap.upper.finite) keep(intersect(part, {Bound::at(gap.upper.value, !gap.upper.open), {}}));
    }
    intervals_ = std::move(rest);
  }

 private:
  std::vector<Interval> intervals_;
};

}  // namespace ksmt
