// For integers that branching on single variables does not settle, as where they are unbounded. It branches on forms
// that the tight constraints keep from being whole, and looks for a point with so much room that rounding cannot hurt.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// Its branches are the "cuts from proofs" of Dillig, Dillig and Aiken, and the other test is the unit cube test of
/// Bromberger and Weidenbach.
class Lattice {
 public:
  /// Its name in the schedule and in statistics.
  static constexpr std::string_view name = "lattice";

  /// Made for each check. The search must outlive it.
  explicit Lattice(const Search& search);

  /// Looks at the current Boolean case, and may give lemmas or propose an integer point.
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/lattice/lattice.ipp"
#endif
