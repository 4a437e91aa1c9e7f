// Linearisations that bound the result by a constant on a box.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt {

namespace linearise {

/// y in R implies x <= d, where an enclosure shows f <= d on all of the box R; likewise with >=.
struct Interval {
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// A constant bound on a box round the point. Passes if it finds no box on which one cuts the value off.
  Lemmas operator()(const Violation& conflict) const;
};

}  // namespace linearise
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/interval.ipp"
#endif
