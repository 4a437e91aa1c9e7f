// Bounds a differentiable function by a plane on a box.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt::linearise {

/// y in R implies x <= d + s.(y - c). By the mean value theorem f(y) - f(c) - s.(y - c) = (f'(z) - s).(y - c) for some
/// z in R, and interval derivatives bound that. Likewise with >=.
struct TangentSpace {
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// A plane on a box round the point. Passes if it finds none that cuts the value off, as at a kink.
  Lemmas operator()(const Violation& conflict) const;

 private:
  /// A constant that is in dispute after many digits gets twice as many.
  static Lemmas for_constant(const Violation& conflict);
};

}  // namespace ksmt::linearise

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/tangent_space.ipp"
#endif
