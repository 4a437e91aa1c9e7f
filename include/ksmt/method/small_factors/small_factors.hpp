// Guesses that enough factors are small integers to make every product linear, as they often are in synthesis problems.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// Acts where every unit is a product of the user's variables. It takes turns at two guessed problems, and
/// replaces each that is refuted by one with more values.
class SmallFactors {
 public:
  /// Its name in the schedule and in statistics.
  static constexpr std::string_view name = "small-factors";

  /// Made for each check. The search must outlive it.
  explicit SmallFactors(const Search& search);

  /// Works on the guessed problems for one slice, and proposes a solution of one if it finds it.
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/small_factors/small_factors.ipp"
#endif
