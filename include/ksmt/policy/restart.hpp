// When to undo all decisions and keep what was learnt.
#pragma once

#include "ksmt/calculus/search.hpp"

namespace ksmt::restart {

/// Leaves all undoing of decisions to rule B.
struct Never {
  /// Always false.
  bool operator()(const Search& /*search*/) const { return false; }
};

/// Restarts by Luby's sequence: after 1, 1, 2, 1, 1, 2, 4, ... times `unit` conflicts.
class Luby {
 public:
  /// `unit` is the number of conflicts in the shortest run.
  explicit Luby(std::uint64_t unit = 100) : unit_(unit) {}

  /// Counts a conflict, and says whether it ends the current run.
  bool operator()(const Search& /*search*/) {
    if (++conflicts_ < unit_ * length_) return false;
    conflicts_ = 0;
    const bool peak = (run_ & (0 - run_)) == length_;
    run_ += peak ? 1 : 0;
    length_ = peak ? 1 : 2 * length_;
    return true;
  }

 private:
  std::uint64_t unit_;
  std::uint64_t conflicts_ = 0;
  std::uint64_t run_ = 1;
  std::uint64_t length_ = 1;
};

}  // namespace ksmt::restart
