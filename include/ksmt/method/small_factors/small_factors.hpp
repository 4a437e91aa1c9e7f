// Guesses that enough factors are small integers to make every product linear, as they often are in synthesis problems.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// Acts where every unit is a product of the user's variables. It takes turns at two guessed problems, and
/// replaces each that is refuted by one with more values.
class SmallFactors {
 public:
  static constexpr std::string_view name = "small-factors";

  explicit SmallFactors(const Search& search);
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/small_factors/small_factors.ipp"
#endif
