// Decides small polynomial systems exactly. Other functions become variables, tied down by what is known of them.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// The order of the variables can matter by any factor. So beside a covering in Brown's order, others are tried one
/// after another, each with more work than the last: first the opposite order, and then shuffled ones.
class Coverings {
 public:
  /// Its name in the schedule and in statistics.
  static constexpr std::string_view name = "coverings";

  /// Made for each system, which must outlive it.
  explicit Coverings(const System& system);

  /// Extends the coverings for one slice. It may refute the system, or offer a point.
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/coverings/coverings.ipp"
#endif
