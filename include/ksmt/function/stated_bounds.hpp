// The bounds that formulas state outright for their variables.
#pragma once

#include "ksmt/function/evaluate.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt::detail {

class StatedBounds {
 public:
  explicit StatedBounds(Effort& effort) : closed_(bits, &effort) {}

  /// Takes the formula for true, and returns the variable that it bounds, or null. A strict bound counts as weak.
  Term note(Formula f) {
    const bool is_denied = f.kind() == Kind::negation;
    const Expression atom = is_denied ? f.child(0) : f;
    if (atom.kind() < Kind::less || (is_denied && atom.kind() == Kind::equal)) return {};
    for (const std::size_t side : {0U, 1U}) {
      if (!is_short_and_closed(atom.child(1 - side))) continue;
      Interval range = closed_(atom.term(1 - side));
      if (atom.kind() != Kind::equal) ((side == 0) != is_denied ? range.lower : range.upper) = Bound();
      if (const Term x = narrow(atom.term(side), range); !x.is_null()) return x;
    }
    return {};
  }

  [[nodiscard]] const TermMap<Interval>& all() const { return bounds_; }

  [[nodiscard]] bool is_boxed(Expression x) const {
    const Interval* const range = bounds_.find(x);
    return range != nullptr && range->bounded() && !range->empty();
  }

 private:
  static constexpr int bits = 64;

  /// Such as pi / 2.
  static bool is_short_and_closed(Expression e, int depth = 3) {
    const auto is_too = [&](Expression child) { return is_short_and_closed(child, depth - 1); };
    return !is_variable(e) && e.size() <= (depth > 0 ? 3 : 0) &&
           std::all_of(e.children().begin(), e.children().end(), is_too);
  }

  /// Passes a range down through factors, offsets and `abs`.
  Term narrow(Term t, Interval range) {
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
        return {};
      }
    }
    Interval& known = bounds_.emplace(t, Interval::all());
    known = intersect(known, range);
    return t;
  }

  Evaluator closed_;
  TermMap<Interval> bounds_;
};

}  // namespace ksmt::detail
