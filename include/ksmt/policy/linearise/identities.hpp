// Identities between terms, each under its guard. Linearisation alone never proves one.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt {

namespace linearise {

/// Gives identities before the search starts, such as sqrt(t)^2 = t and sin^2 + cos^2 = 1. It has no other lemmas.
struct Identities {
  /// Always passes: it has only facts.
  Lemmas operator()(const Violation& /*conflict*/) const { return {}; }

  /// The identities that a new unit takes part in.
  static std::vector<Formula> facts(const Search& search, const Unit& unit);
};

}  // namespace linearise
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/identities.ipp"
#endif
