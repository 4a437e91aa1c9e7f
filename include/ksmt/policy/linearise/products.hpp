// Lemmas for products and quotients. All rest on  x y - (a y + b x - a b) = (x - a) (y - b).
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt {

namespace linearise {

/// Sign and zero rules, McCormick's planes at the bounds, and planes round the point.
struct Product {
  static constexpr bool automatic_proofs = true;

  Lemmas operator()(const Violation& conflict) const;
};

/// Where b is not 0, q = a / b means a = q b: so the lemmas of that product hold there.
struct Quotient {
  static constexpr bool automatic_proofs = true;

  Lemmas operator()(const Violation& conflict) const;
};

}  // namespace linearise
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/products.ipp"
#endif
