// Counts work, so that strategies share effort in a way that repeats, and notices deadlines and interrupts.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>

namespace ksmt {
namespace detail {

/// A count of work or of conflicts that is not reached.
inline constexpr std::uint64_t never = ~std::uint64_t{0};

/// Unwinds a check that has to stop. It never leaves the solver.
struct Stopped {
  bool interrupted;
};

class Budget;

}  // namespace detail

/// A solver has one, which outlives its methods. A unit of work is roughly ten nanoseconds.
class Effort {
 public:
  Effort(const Effort&) = delete;
  Effort& operator=(const Effort&) = delete;

  /// Counts work. After a timeout or an interrupt it throws, and the solver must get that exception.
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

  void poll() {
    constexpr std::uint64_t between_polls = 5'000;
    if (interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) throw detail::Stopped{true};
    if (deadline_ && std::chrono::steady_clock::now() >= *deadline_) throw detail::Stopped{false};
    next_poll_ = work_ + between_polls;
  }

  std::uint64_t work_ = 0;
  std::uint64_t next_poll_ = 0;
  std::uint64_t slice_end_ = detail::never;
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
  void arm(std::optional<Clock::time_point> deadline = {}, const std::atomic<bool>* interrupt = nullptr) {
    deadline_ = deadline;
    interrupt_ = interrupt;
    next_poll_ = work_;
  }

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

/// A step would take longer than FLINT may run without being interrupted.
struct TooHard {};

/// Spends the work of a step that cannot be interrupted, before it is taken.
[[gnu::noinline]] inline void spend_at_once(Effort& effort, double work) {
  if (!(work < 2e6)) throw TooHard();
  effort.spend(static_cast<std::uint64_t>(work));
}

}  // namespace detail
}  // namespace ksmt
