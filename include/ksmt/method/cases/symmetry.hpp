// Refutes a system "without loss of generality": with the variables that it treats alike in order, and, if it is
// homogeneous, with the largest of them of size 1. Those are assumptions inside one refutation, and never lemmas.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// Uses the symmetry or homogeneity of a system to refute just one of its equivalent cases.
class Symmetry {
 public:
  /// Its name in the schedule and in statistics.
  static constexpr std::string_view name = "symmetry";

  /// Made for each system, which must outlive it.
  explicit Symmetry(const System& system);

  /// Works on the cases for one slice. Gives up if the system has no such structure.
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/cases/symmetry.ipp"
#endif
