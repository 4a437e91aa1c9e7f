// The definitions for trail.hpp.
#pragma once

#include "ksmt/calculus/trail.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE void Trail::reserve(std::size_t booleans, std::size_t reals) {
  if (booleans <= causes_.size() && reals <= values_.size()) return;
  truth_.resize(2 * booleans);
  causes_.resize(booleans);
  phases_.resize(booleans);
  values_.resize(reals);
  levels_.resize(2 * std::max(booleans, reals), detail::absent);
}

KSMT_INLINE void Trail::push(Literal l, Cause cause, std::uint32_t level) {
  truth_[l.index()] = 1;
  causes_[l.number()] = cause;
  phases_[l.number()] = l.positive() ? 1 : 0;
  levels_[l.variable().index()] = level;
  entries_.push_back(l.variable());
}

KSMT_INLINE void Trail::retract(std::uint32_t level) {
  std::size_t kept = end_of(level);
  for (std::size_t i = kept; i < size(); ++i) {
    if (this->level(entries_[i]) <= level) {
      entries_[kept++] = entries_[i];
    } else {
      unassign(entries_[i]);
    }
  }
  entries_.resize(kept);
  starts_.resize(std::min(level, this->level()));
}

KSMT_INLINE void Trail::unassign(Variable x) {
  levels_[x.index()] = detail::absent;
  if (x.is_real()) {
    --assigned_reals_;
  } else {
    truth_[x.index()] = truth_[x.index() + 1] = 0;
  }
  undone_.push_back(x);
}

}  // namespace ksmt
