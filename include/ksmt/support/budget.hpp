// Counts work, so that strategies share effort in a way that repeats, and notices deadlines and interrupts.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>

namespace ksmt::detail {

/// Unwinds a check that has to stop. It never leaves the solver.
struct Stopped {
  bool interrupted;
};

class Budget {
 public:
  using Clock = std::chrono::steady_clock;

  /// Arms the budget for one check. Without arguments, nothing stops the work.
  void arm(std::optional<Clock::time_point> deadline = {}, const std::atomic<bool>* interrupt = nullptr) {
    deadline_ = deadline;
    interrupt_ = interrupt;
    next_poll_ = work_;
  }

  /// Stops when the other budget would.
  void follow(const Budget& other) { arm(other.deadline_, other.interrupt_); }

  /// Records work, in units of roughly ten nanoseconds. Throws `Stopped`, so call it where invariants hold.
  void spend(std::uint64_t work) {
    work_ += work;
    if (work_ >= next_poll_) poll();
  }

  /// Records work where an exception would break an invariant.
  void record(std::uint64_t work) { work_ += work; }

  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  void poll() {
    constexpr std::uint64_t between_polls = 5'000;
    next_poll_ = work_ + between_polls;
    if (interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) throw Stopped{true};
    if (deadline_ && Clock::now() >= *deadline_) throw Stopped{false};
  }

  std::uint64_t work_ = 0;
  std::uint64_t next_poll_ = 0;
  std::optional<Clock::time_point> deadline_;
  const std::atomic<bool>* interrupt_ = nullptr;
};

/// A step would take longer than FLINT may run without being interrupted.
struct TooHard {};

/// Spends the work of a step that cannot be interrupted, before it is taken.
[[gnu::noinline]] inline void spend_at_once(Budget& budget, double work) {
  if (!(work < 2e6)) throw TooHard();
  budget.spend(static_cast<std::uint64_t>(work));
}

}  // namespace ksmt::detail
