// Which bounds rule R resolves.
#pragma once

#include "ksmt/calculus/conflict.hpp"

namespace ksmt::resolve {

/// Of the bounds that clash with a new one, the tightest: its resolvent cuts deepest.
struct Tightest {
  std::size_t operator()(const Clash& clash) const { return clash.candidates().size() - 1; }
};

/// The one that was found first: its resolvent lets rule B jump furthest.
struct Earliest {
  std::size_t operator()(const Clash& /*clash*/) const { return 0; }
};

/// Also tests all asserted atoms together, which replaces a chain of resolvents by its last link.
template <class Inner = Tightest>
struct Simplex : Inner {
  static constexpr bool uses_simplex = true;
};

}  // namespace ksmt::resolve
