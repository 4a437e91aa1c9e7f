// Facts about single functions that are worth knowing before the search starts.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt::linearise {

/// The range of each function, such as exp > 0 and -1 <= sin <= 1, wherever it is defined. It has no other lemmas.
struct Ranges {
  /// Always passes: it has only facts.
  Lemmas operator()(const Violation& /*conflict*/) const { return {}; }

  /// The bounds that hold of a new unit's term wherever it is defined.
  static std::vector<Formula> facts(const Search& search, const Unit& unit);

 private:
  /// Rational bounds never reach pi / 2, so the inverse circular functions get theirs in terms of pi, where it occurs.
  static std::vector<Formula> angle_range(const Search& search, const Unit& unit);

  /// atan2(y, x) has the sign of y, and is further from 0 than pi/2 just where x is negative. On the cut it is pi. No
  /// box round a point near the cut shows this, since the function jumps there.
  static std::vector<Formula> quadrants(Term t);

  static std::vector<Formula> rational_range(const Search& search, const Unit& unit);
};

}  // namespace ksmt::linearise

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/ranges.ipp"
#endif
