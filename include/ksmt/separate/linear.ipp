// The definitions for linear.hpp.
#pragma once

#include "ksmt/separate/linear.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE Linear& Linear::operator+=(const Linear& other) {
  constant_ += other.constant_;
  if (other.is_constant()) return *this;
  std::vector<Entry> both;
  both.reserve(entries_.size() + other.entries_.size());
  std::merge(entries_.begin(), entries_.end(), other.entries_.begin(), other.entries_.end(), std::back_inserter(both),
             before);
  entries_ = std::move(both);
  merge_neighbours();
  return *this;
}

KSMT_INLINE void Linear::merge_neighbours() {
  for (std::size_t i = 1; i < entries_.size(); ++i) {
    if (!same(entries_[i - 1].variable, entries_[i].variable)) continue;
    entries_[i].coefficient += std::exchange(entries_[i - 1].coefficient, 0);
  }
  std::erase_if(entries_, [](const Entry& entry) { return entry.coefficient.is_zero(); });
}

KSMT_INLINE std::vector<Constraint> within(const Linear& x, const Interval& interval) {
  const auto& [lower, upper] = interval;
  std::vector<Constraint> ends;
  if (lower.finite) ends.push_back(lower.open ? x > lower.value : x >= lower.value);
  if (upper.finite) ends.push_back(upper.open ? x < upper.value : x <= upper.value);
  return ends;
}

}  // namespace ksmt

namespace ksmt::detail {

KSMT_INLINE Clause integer_split(const Linear& form, const Rational& value) {
  Clause lemma{form <= floor(value), form >= ceil(value)};
  if (value.sign() > 0) std::swap(lemma[0], lemma[1]);
  lemma.scheme = "branch";
  lemma.justification = Justification::automatic();
  return lemma;
}

}  // namespace ksmt::detail
