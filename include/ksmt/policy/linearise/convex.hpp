// Lemmas for a function of one argument on a piece where it is convex or concave.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt {

namespace linearise {

/// A convex function lies above each tangent on its whole piece, and below each chord between that chord's ends.
/// For a concave function, the other way round.
struct Convex {
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// A tangent or chords that cut the point off. Passes where the function's curvature is not known.
  Lemmas operator()(const Violation& conflict) const;
};

}  // namespace linearise
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/convex.ipp"
#endif
