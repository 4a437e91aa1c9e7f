// Decides large terms over a box of inputs, such as networks, unrolled loops and models of round-off, as they stand:
// with no split into cases, and no expansion.
#pragma once

#include "ksmt/graph/linear_bounds.hpp"
#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// Branch and bound over the inputs, with linear bounds that are substituted backwards, and a search along gradients.
class Graph {
 public:
  /// Its name in the schedule and in statistics.
  static constexpr std::string_view name = "graph";

  /// It works on `search.assertions()`, and needs no trail.
  static constexpr bool reads_assertions = true;

  /// Made for each check.
  explicit Graph(const Search& search);

  /// Works on the open boxes for one slice. Gives up if no assertion bends, and depends on bounded variables alone.
  Step operator()(Effort& effort);

  /// Holds the term's value wherever the formulas hold. An optimisation that was stopped asks for it.
  static Interval range(Term term, std::span<const Formula> formulas, Effort& effort) {
    return detail::linear_bounds_under(term, formulas, effort).range;
  }

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/graph/graph.ipp"
#endif
