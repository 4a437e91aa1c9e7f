// Refutes a system in other variables. An integer that is divided by a number becomes a quotient and a remainder. A
// difference that is the argument of a function, or that is kept within a narrow band, becomes a variable. Or else
// equations take variables away.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// Changes the variables of a system, and refutes the result with other methods.
class Coordinates {
 public:
  /// Its name in the schedule and in statistics.
  static constexpr std::string_view name = "coordinates";

  /// Made for each system, which must outlive it.
  explicit Coordinates(const System& system);

  /// Works on the changed system for one slice. Gives up if no change applies.
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/cases/coordinates.ipp"
#endif
