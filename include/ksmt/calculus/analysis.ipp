// The definitions for analysis.hpp.
#pragma once

#include "ksmt/calculus/analysis.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE void Analysis::mark(Literal l, Mark mark) {
  marks_[l.number()] = mark;
  marked_.push_back(l);
}

KSMT_INLINE void Analysis::unmark() {
  atoms_.budget().record(20 + 5 * marked_.size());
  for (const Literal l : marked_) marks_[l.number()] = Mark::unseen;
  marked_.clear();
}

KSMT_INLINE std::span<const Literal> Analysis::antecedents(Cause cause) {
  if (cause.type == Cause::Type::clause) return clauses_.literals(cause.index);
  if (cause.type != Cause::Type::literal) return {};
  single_ = !Literal::from_index(cause.index);
  return {&single_, 1};
}

}  // namespace ksmt::detail
