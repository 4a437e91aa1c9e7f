// A quick range of a term, on the bounds that formulas state outright for its variables.
#pragma once

#include "ksmt/function/stated_bounds.hpp"
#include "ksmt/method/concept.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt::detail {

/// It holds wherever the formulas do: by one interval evaluation, and by the methods that give ranges. This runs after
/// a stop, so it ends with what a moment's work has found.
[[gnu::cold]] inline Interval box_range(Term term, std::span<const Formula> formulas,
                                        std::span<const MethodType> methods) {
  constexpr int bits = 64;
  Budget budget;
  budget.limit_work(tuning::work_after_a_stop);
  Interval range;
  try {
    StatedBounds bounds(budget);
    for (const Formula f : formulas) {
      for (const Formula conjunct : Separator::conjuncts(f)) bounds.note(conjunct);
    }
    Evaluator evaluate(bits, &budget);
    for (std::size_t i = 0; i < bounds.all().size(); ++i) {
      if (!bounds.all().value(i).empty()) evaluate.set(bounds.all().key(i).as_term(), bounds.all().value(i));
    }
    range = evaluate(term);
    for (const MethodType& method : methods) {
      const Interval both = method.range != nullptr ? intersect(range, method.range(term, formulas, budget)) : range;
      if (!both.empty()) range = both;
    }
  } catch (const Stopped&) {
    return range;
  } catch (const LimitError&) {
    return range;
  }
  return range;
}

}  // namespace ksmt::detail
