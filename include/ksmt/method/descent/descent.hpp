// Looks for a solution in floating point: damped least squares on the violated constraints, from ever new points.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// Numerical search for a solution. It finds most irrational ones, and never refutes.
class Descent {
 public:
  /// Its name in the schedule and in statistics.
  static constexpr std::string_view name = "descent";

  /// Made for each system, which must outlive it.
  explicit Descent(const System& system);

  /// Descends for one slice, and offers a point that nearly satisfies the constraints if it reaches one.
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/descent/descent.ipp"
#endif
