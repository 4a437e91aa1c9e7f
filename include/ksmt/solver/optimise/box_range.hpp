// The range of a term by one interval evaluation, on the bounds that formulas state outright for its variables.
#pragma once

#include "ksmt/function/evaluate.hpp"
#include "ksmt/separate/separator.hpp"
#include "ksmt/support/tuning.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt::detail {

class BoxRange {
 public:
  /// It holds wherever the formulas do. This runs after a stop, so a term too large for a moment's work has no bounds.
  [[gnu::cold]] static Interval of(Term term, std::span<const Formula> formulas) try {
    Budget budget;
    budget.limit_work(tuning::work_after_a_stop);
    BoxRange box(budget);
    for (const Formula f : formulas) {
      for (const Formula conjunct : Separator::conjuncts(f)) box.note(conjunct);
    }
    Evaluator evaluate(bits, &budget);
    for (std::size_t i = 0; i < box.bounds_.size(); ++i) {
      if (!box.bounds_.value(i).empty()) evaluate.set(box.bounds_.key(i).as_term(), box.bounds_.value(i));
    }
    return evaluate(term);
  } catch (const Stopped&) {
    return Interval::all();
  } catch (const LimitError&) {
    return Interval::all();
  }

 private:
  static constexpr int bits = 64;

  explicit BoxRange(Effort& effort) : closed_(bits, &effort) {}

  void note(Formula f) {
    const bool is_denied = f.kind() == Kind::negation;
    const Expression atom = is_denied ? f.child(0) : f;
    if (atom.kind() < Kind::less || (is_denied && atom.kind() == Kind::equal)) return;
    for (const std::size_t side : {0U, 1U}) {
      if (!is_short_and_closed(atom.child(1 - side))) continue;
      Interval range = closed_(atom.term(1 - side));
      if (atom.kind() != Kind::equal) ((side == 0) != is_denied ? range.lower : range.upper) = Bound();
      narrow(atom.term(side), range);
    }
  }

  /// Such as pi / 2.
  static bool is_short_and_closed(Expression e, int depth = 3) {
    const auto is_too = [&](Expression child) { return is_short_and_closed(child, depth - 1); };
    return !is_variable(e) && e.size() <= (depth > 0 ? 3 : 0) &&
           std::all_of(e.children().begin(), e.children().end(), is_too);
  }

  /// Passes a range down through factors, offsets and `abs`.
  void narrow(Term t, Interval range) {
    while (t.kind() != Kind::real) {
      if (t.kind() == Kind::product && t.size() == 2 && is_constant(t.child(0)) && !t.child(0).value().is_zero()) {
        range = (1 / t.child(0).value()) * range;
        t = t.term(1);
      } else if (t.kind() == Kind::sum && t.size() == 2 && is_constant(t.child(1))) {
        range = range - Interval::point(t.child(1).value());
        t = t.term(0);
      } else if (builtin_of(t) == Builtin::abs && range.upper.finite && range.upper.value >= 0) {
        range = Interval::closed(-range.upper.value, range.upper.value);
        t = t.term(0);
      } else {
        return;
      }
    }
    Interval& known = bounds_.emplace(t, Interval::all());
    known = intersect(known, range);
  }

  Evaluator closed_;
  TermMap<Interval> bounds_;
};

}  // namespace ksmt::detail
