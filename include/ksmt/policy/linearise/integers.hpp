// Lemmas on sums of floors. Steps of single floors never end where the arguments are unbounded.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt::linearise {

/// A sum of floors with integer coefficients lies in no gap between two integers. The sums are those in the atoms of
/// the Boolean case, and differences of two floors in turn.
class Integers {
 public:
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// For a violated `floor`: splits sums of floors whose values are not whole. Passes for other units.
  Lemmas operator()(const Violation& conflict);

 private:
  using Floors = std::vector<const Unit*>;

  /// A floor stands for itself, and for a variable that is its whole argument: that is how integers are encoded.
  static std::optional<Variable> floor_for(Variable x, const Floors& nearby, const Search& search);

  /// The floors of the expression, scaled to coprime integer coefficients; none unless the first of `nearby` occurs.
  static Linear floors_in(const Linear& expression, const Floors& nearby, const Search& search);

  std::size_t turn_ = 0;
};

}  // namespace ksmt::linearise

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/integers.ipp"
#endif
