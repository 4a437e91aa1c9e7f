// Lemmas for natural powers, and for polynomials, which the separated form has already cut into monomials.
#pragma once

#include "ksmt/policy/linearise/combinators.hpp"
#include "ksmt/policy/linearise/convex.hpp"
#include "ksmt/policy/linearise/piecewise.hpp"
#include "ksmt/policy/linearise/products.hpp"

namespace ksmt::linearise {

/// An even power is convex on the whole line, so its tangents are unit clauses. An odd power is convex on the right
/// and concave on the left, and increasing throughout. Both are zero only at zero.
struct Power {
  Lemmas operator()(const Violation& conflict) const {
    const Unit& unit = conflict.unit();
    if (unit.operation() != Unit::Operation::power) return {};
    Lemmas lemmas = Convex()(conflict);
    if (lemmas.empty()) lemmas = Piecewise()(conflict);
    const int side = conflict.point()[0].sign();
    const int sign = unit.exponent() % 2 == 0 ? side * side : side;
    if (side != 0 && conflict.value().sign() != sign) {
      lemmas.push_back(implies({side * unit.arguments()[0] > 0}, sign * unit.result() > 0));
    }
    return lemmas;
  }
};

/// A polynomial by its monomials, each a product of powers.
struct Monomials : FirstOf<Power, Product> {};

}  // namespace ksmt::linearise
