// Linear bounds of a term on a box, for methods of one's own.
#pragma once

#include "ksmt/number/interval.hpp"
#include "ksmt/support/compiled.hpp"
#include "ksmt/support/effort.hpp"
#include "ksmt/term/context.hpp"

namespace ksmt {

/// What `linear_bounds` has proved of a term, at every point of the box.
struct LinearBounds {
  Term lower;      ///< linear, and at most the term; null if none was found
  Term upper;      ///< linear, and at least the term; null if none was found
  Interval range;  ///< holds every value of the term
};

/// Bounds a term where each variable lies in its interval, as `method::Graph` does. The gap between the bounds shrinks
/// with the square of the box where the term is smooth. Nothing is found if another variable occurs, if an interval is
/// unbounded, or if a function may be outside its domain. Work is counted in `effort`, if one is given.
/// Throws `Error` unless there is one non-empty interval for each variable, and all terms are of one context.
LinearBounds linear_bounds(Term term, std::span<const Term> variables, std::span<const Interval> box,
                           Effort* effort = nullptr);

namespace detail {

/// The same wherever the formulas hold, by the bounds and the definitions that they state.
LinearBounds linear_bounds_under(Term term, std::span<const Formula> formulas, Effort& effort);

}  // namespace detail
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/graph/linear_bounds.ipp"
#endif
