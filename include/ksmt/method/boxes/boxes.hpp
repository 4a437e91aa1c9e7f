// Refutes a system by branch and prune, with arguments on signs and slopes where its constraints touch.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// Interval branch and prune: splits the variables' bounds until some constraint fails on each box.
class Boxes {
 public:
  /// Its name in the schedule and in statistics.
  static constexpr std::string_view name = "boxes";

  /// Made for each system, which must outlive it.
  explicit Boxes(const System& system);

  /// Works on the open boxes until the slice is spent, or it has a result.
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/boxes/boxes.ipp"
#endif
