// Lemmas for products and quotients. All rest on  x y - (a y + b x - a b) = (x - a) (y - b).
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt {

namespace linearise {

/// Sign and zero rules, McCormick's planes at the bounds, and planes round the point.
struct Product {
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// Lemmas that cut off the value of a product. Passes for other units.
  Lemmas operator()(const Violation& conflict) const;
};

/// Where b is not 0, q = a / b means a = q b: so the lemmas of that product hold there.
struct Quotient {
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// Lemmas that cut off the value of a division. Passes for other units.
  Lemmas operator()(const Violation& conflict) const;
};

}  // namespace linearise
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/products.ipp"
#endif
