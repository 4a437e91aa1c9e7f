// Refutes a chain of equations, such as an unrolled loop, link by link. Solved away, they give terms of ever higher
// degree; but one link often keeps a bound, and the last few links often contradict the goal.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// Guesses a bound on each link of a chain of equations, and proves it from the link before.
class Chain {
 public:
  /// Its name in the schedule and in statistics.
  static constexpr std::string_view name = "chain";

  /// Made for each system, which must outlive it.
  explicit Chain(const System& system);

  /// Works on the links for one slice. Gives up if the system has no chain.
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/chain/chain.ipp"
#endif
