// Tries random values for a few variables. The search may be stuck on a Boolean case that is hard to refute, though
// another holds almost everywhere, as one side of a disequality often does.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// A method on the search that tests random points against all assertions, whatever the Boolean case.
class Sampling {
 public:
  /// Its name in the schedule and in statistics.
  static constexpr std::string_view name = "sampling";

  /// Made for each check. The search must outlive it.
  explicit Sampling(const Search& search);

  /// Proposes one random point, which the solver checks. Gives up after many, or if there are many variables.
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/sampling.ipp"
#endif
