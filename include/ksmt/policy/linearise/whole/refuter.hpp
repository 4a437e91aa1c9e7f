// Tries to refute a conjunction of constraints as a whole, a little at a time.
#pragma once

#include "ksmt/policy/linearise/whole/box_search.hpp"

namespace ksmt::detail {

class Refuter {
 public:
  /// The budget is that of the system's workspace.
  Refuter(System system, Budget& budget) : system_(std::make_unique<System>(std::move(system))), budget_(&budget) {
    premises_ = system_->contradiction();
  }

  /// True once the system is refuted. Continues where the last call stopped.
  bool run(std::uint64_t work) {
    const std::uint64_t end = budget_->work() + work;
    while (!premises_ && !exhausted() && budget_->work() < end) {
      if (!boxes_) boxes_ = std::make_unique<BoxSearch>(*system_);
      const Progress progress = boxes_->step();
      if (progress == Progress::refuted) premises_ = boxes_->premises();
      stuck_ = progress == Progress::stuck;
    }
    return premises_.has_value();
  }

  /// Those that the refutation used.
  [[nodiscard]] const Premises& premises() const { return premises_.value(); }

  /// Whether more work cannot help.
  [[nodiscard]] bool exhausted() const { return stuck_; }

  /// A point at or near which a solution seems to be.
  [[nodiscard]] std::optional<Point> suspect() const { return boxes_ ? boxes_->suspect() : std::nullopt; }

 private:
  std::unique_ptr<System> system_;
  Budget* budget_;
  std::unique_ptr<BoxSearch> boxes_;
  std::optional<Premises> premises_;
  bool stuck_ = false;
};

}  // namespace ksmt::detail
