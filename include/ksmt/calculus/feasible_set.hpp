// The values that rule A may give a real variable: a union of disjoint intervals.
#pragma once

#include <algorithm>
#include <vector>

#include "ksmt/number/interval.hpp"

namespace ksmt {

/// The values that a variable may take: a range of disjoint, non-empty intervals, from left to right.
class FeasibleSet {
 public:
  /// The members of one interval, which may be empty.
  explicit FeasibleSet(Interval interval = Interval::all());

  /// @{
  /// The set as a range of intervals. `size` counts intervals, not numbers.
  [[nodiscard]] auto begin() const { return intervals_.begin(); }
  [[nodiscard]] auto end() const { return intervals_.end(); }
  [[nodiscard]] bool empty() const { return intervals_.empty(); }
  [[nodiscard]] std::size_t size() const { return intervals_.size(); }
  /// @}

  /// Whether one of the intervals holds `q`.
  [[nodiscard]] bool contains(const Rational& q) const;

  /// The least interval that holds the set.
  [[nodiscard]] Interval hull() const;

  /// Takes out the members of `gap`, which may split an interval in two.
  void remove(const Interval& gap);

 private:
  std::vector<Interval> intervals_;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/calculus/feasible_set.ipp"
#endif
