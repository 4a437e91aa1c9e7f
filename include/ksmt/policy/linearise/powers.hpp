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
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// Signs, tangents or chords of a natural power. Passes for other units.
  Lemmas operator()(const Violation& conflict) const;
};

/// Two squares whose bases the asserted atoms keep close. If |x - y| <= h then x^2 <= (1 + t) y^2 + (1 + 1/t) h^2 for
/// every t > 0, because 2 y (x - y) <= t y^2 + (x - y)^2 / t. It is tight at t = h / |y|, and needs no case split.
struct CloseSquares {
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// That inequality, between the violated square and a close one. Passes for other units, or if none is close.
  Lemmas operator()(const Violation& conflict) const;

 private:
  static bool is_plain_square(const Unit& unit);
};

/// A polynomial by its monomials, each a product of powers.
struct Monomials : FirstOf<Power, Product> {};

}  // namespace ksmt::linearise

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/powers.ipp"
#endif
