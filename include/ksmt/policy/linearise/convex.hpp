// Lemmas for a function of one argument on a piece where it is convex or concave.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt {

namespace linearise {

/// A convex function lies above each tangent on its whole piece, and below each chord between that chord's ends.
/// For a concave function, the other way round.
struct Convex {
  static constexpr bool automatic_proofs = true;

  Lemmas operator()(const Violation& conflict) const;
};

}  // namespace linearise
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/convex.ipp"
#endif
