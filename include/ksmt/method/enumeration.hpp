// Looks for bounded integers that must differ, by branch and prune on the comparisons that are asserted outright. The
// search gives each disequality a direction, and so would go through every order of the variables.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// A method on the search, for problems that ask for distinct integers in small ranges.
class Enumeration {
 public:
  /// Its name in the schedule and in statistics.
  static constexpr std::string_view name = "enumeration";

  /// Made for each check. The search must outlive it.
  explicit Enumeration(const Search& search);

  /// Branches for one slice, and proposes the values of a solution if it finds one.
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/enumeration.ipp"
#endif
