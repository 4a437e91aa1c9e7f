// Lemmas from a function's period.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt::linearise {

/// Relates uses of a periodic function whose arguments are whole periods apart, or nearly so.
struct Periodic {
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// sin and cos change no faster than their argument, so |f(a) - f(b)| <= |a - b - 2 pi k| for every integer k.
  Lemmas operator()(const Violation& conflict) const;

  /// With a rational period p, f(x) = f(x - p floor(x / p)): lemmas on one period then serve the whole line.
  /// Uses whose arguments differ by whole periods are equal.
  static std::vector<Formula> facts(const Search& search, const Unit& unit);
};

}  // namespace ksmt::linearise

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/periodic.ipp"
#endif
