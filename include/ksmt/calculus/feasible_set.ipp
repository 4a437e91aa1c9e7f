// The definitions for feasible_set.hpp.
#pragma once

#include "ksmt/calculus/feasible_set.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE FeasibleSet::FeasibleSet(Interval interval) {
  if (!interval.empty()) intervals_.push_back(std::move(interval));
}

KSMT_INLINE bool FeasibleSet::contains(const Rational& q) const {
  return std::any_of(begin(), end(), [&](const Interval& part) { return part.contains(q); });
}

KSMT_INLINE Interval FeasibleSet::hull() const {
  return empty() ? Interval::none() : Interval(intervals_.front().lower, intervals_.back().upper);
}

KSMT_INLINE void FeasibleSet::remove(const Interval& gap) {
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

}  // namespace ksmt
