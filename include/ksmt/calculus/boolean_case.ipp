// The definitions for boolean_case.hpp.
#pragma once

#include "ksmt/calculus/boolean_case.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE void BooleanCase::update(std::span<const Literal> roots) {
  relevance_.clear();
  relevance_.justify(Literal::constant(true));
  for (const Literal root : roots) relevance_.justify(root);
  if (essential_ != relevance_.literals() || needs_.size() != atoms_.reals()) ++version_;
  essential_ = relevance_.literals();
  essential_reals_ = relevance_.reals().size();
  needs_.resize(atoms_.reals());
  for (const Variable x : relevance_.reals()) needs_[x.number()] = relevance_.relation(x);
  for (std::size_t i = 0; i < essential_reals_; ++i) {
    for (const Literal fact : circuit_.wire(relevance_.reals()[i]).facts) relevance_.justify(fact);
  }
}

KSMT_INLINE std::span<const Variable> BooleanCase::reals() const {
  return std::span(relevance_.reals()).first(essential_reals_);
}

}  // namespace ksmt::detail
