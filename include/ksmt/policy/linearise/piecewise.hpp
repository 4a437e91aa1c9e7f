// Lemmas from the piece of a function's domain that holds the point. (The cases of `ite`, `piecewise`, abs, min and
// max need none: each is a pair of linear clauses in the separated form.)
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt::linearise {

/// Bounds a function on the monotone piece that holds the point, and `floor` on the step that does.
struct Piecewise {
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// Passes unless the unit is a `floor`, or its function is known to be monotone at the point.
  Lemmas operator()(const Violation& conflict) const;

 private:
  /// For an integer k, floor(y) >= k exactly if y >= k, and else floor(y) <= k - 1.
  static Lemmas step(const Violation& conflict);

  /// On a monotone piece, f(b) bounds f on all of the piece that lies to one side of b.
  static Lemmas monotone_piece(const Violation& conflict);
};

}  // namespace ksmt::linearise

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/piecewise.ipp"
#endif
