// The two linearisations that need to know nothing of a function.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt::linearise {

/// y = c_y implies x != c_x, since the unit fails there.
struct Point {
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// One lemma, which excludes just the trail's point. It never passes.
  Lemmas operator()(const Violation& conflict) const {
    return {implies(detail::region(conflict.unit().arguments(), conflict.box()),
                    conflict.unit().result() != conflict.value())};
  }
};

/// y = c_y implies x < c_x, if c_x is above the function there, and else x > c_x.
struct HalfLine {
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// One lemma, which excludes the trail's value and all that are further from the function. It never passes.
  Lemmas operator()(const Violation& conflict) const {
    const Variable x = conflict.unit().result();
    return {implies(detail::region(conflict.unit().arguments(), conflict.box()),
                    conflict.side() > 0 ? x < conflict.value() : x > conflict.value())};
  }
};

}  // namespace ksmt::linearise
