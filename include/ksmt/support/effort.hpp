// Counts work, so that strategies share effort in a way that repeats, and notices limits and interrupts.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>

#include "ksmt/support/result.hpp"

namespace ksmt {
namespace detail {

/// A count of work or of conflicts that is not reached.
inline constexpr std::uint64_t never = ~std::uint64_t{0};

/// Unwinds a check that has to stop. It never leaves the solver.
struct Stopped {
  Reason reason;
};

class Budget;

}  // namespace detail

/// Counts work, and stops a check at its limits. A solver has one, which outlives its methods. A unit of work is
/// roughly ten nanoseconds.
class Effort {
 public:
  Effort(const Effort&) = delete;
  Effort& operator=(const Effort&) = delete;

  /// Counts work. After a limit or an interrupt it throws, and the solver must get that exception.
  void spend(std::uint64_t work) {
    work_ += work;
    if (work_ >= next_poll_) poll();
  }

  /// Whether the method's slice is over.
  [[nodiscard]] bool spent() const { return work_ >= slice_end_; }

  /// All that has been counted so far.
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  friend class detail::Budget;

  Effort() = default;
  ~Effort() = default;

  void poll();

  std::uint64_t work_ = 0;
  std::uint64_t next_poll_ = 0;
  std::uint64_t slice_end_ = detail::never;
  std::uint64_t work_end_ = detail::never;
  std::function<bool()> is_out_of_memory_;
  std::optional<std::chrono::steady_clock::time_point> deadline_;
  const std::atomic<bool>* interrupt_ = nullptr;
};

namespace detail {

/// An effort as its owner sees it. Every `Effort` is one.
class Budget : public Effort {
 public:
  using Clock = std::chrono::steady_clock;

  Budget() = default;

  /// Arms the budget for one check. Without arguments, nothing stops the work.
  void arm(std::optional<Clock::time_point> deadline = {}, const std::atomic<bool>* interrupt = nullptr);

  /// Further limits, until it is armed again. The work counts from now.
  void limit_work(std::uint64_t work) { work_end_ = work_ + std::min(work, never - work_); }
  void limit_memory(std::function<bool()> is_exceeded) { is_out_of_memory_ = std::move(is_exceeded); }

  [[nodiscard]] const std::atomic<bool>* interrupt() const { return interrupt_; }

  /// From now.
  static std::optional<Clock::time_point> deadline_after(std::optional<std::chrono::duration<double>> timeout) {
    if (!timeout || !(*timeout < std::chrono::years(100))) return std::nullopt;
    return Clock::now() + std::chrono::duration_cast<Clock::duration>(std::max(*timeout, {}));
  }

  void begin_slice(std::uint64_t length) { slice_end_ = work_ + length; }

  using Effort::poll;

  /// Counts work where an exception would break an invariant.
  void record(std::uint64_t work) { work_ += work; }
};

/// For a further thread of a method: gives the task an effort of its own, which stops it once the flag is set.
void work_until(const std::atomic<bool>& flag, const std::function<void(Effort&)>& task);

/// A step would take longer than FLINT may run without being interrupted.
struct TooHard {};

/// Spends the work of a step that cannot be interrupted, before it is taken.
void spend_at_once(Effort& effort, double work);

}  // namespace detail
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/support/effort.ipp"
#endif
