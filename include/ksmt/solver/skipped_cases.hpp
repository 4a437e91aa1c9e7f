// The Boolean cases that a query has given up, in the hope of a model in another.
#pragma once

#include "ksmt/calculus/rules.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt::detail {

/// One switch excludes them all. A refutation that uses it proves nothing.
class SkippedCases {
 public:
  /// Empty while there are none.
  [[nodiscard]] const std::optional<Literal>& exclusion() const { return exclusion_; }

  /// Why the first could not be decided.
  [[nodiscard]] Reason reason() const { return reason_; }

  /// Excludes the state's current case. Returns whether it is worth trying another.
  [[gnu::cold]] bool skip(Rules& state, Reason reason) {
    if (!exclusion_) {
      exclusion_ = state.new_switch();
      reason_ = reason;
    }
    std::vector<Literal> clause{!*exclusion_};
    for (const Literal l : state.shared().boolean_case->literals()) clause.push_back(!l);
    state.retract(0);
    state.add_input(std::move(clause));
    return ++count_ <= tuning::most_skipped_cases;
  }

 private:
  std::optional<Literal> exclusion_;
  Reason reason_ = Reason::none;
  int count_ = 0;
};

}  // namespace ksmt::detail
