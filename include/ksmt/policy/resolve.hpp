// Which bounds rule R resolves.
#pragma once

#include "ksmt/calculus/conflict.hpp"

namespace ksmt::resolve {

/// Of the bounds that clash with a new one, the tightest: its resolvent cuts deepest.
struct Tightest {
  /// The last candidate.
  std::size_t operator()(const Clash& clash) const { return clash.candidates().size() - 1; }
};

/// The one that was found first: its resolvent lets rule B jump furthest.
struct Earliest {
  /// The first candidate.
  std::size_t operator()(const Clash& /*clash*/) const { return 0; }
};

/// Chooses as `Inner` does, and has a simplex test all asserted atoms together. One conflict of the simplex saves a
/// whole chain of resolvents.
template <class Inner = Tightest>
struct Simplex : Inner {
  /// Tells the solver to run the simplex.
  static constexpr bool uses_simplex = true;
};

}  // namespace ksmt::resolve
