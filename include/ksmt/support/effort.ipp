// The definitions for effort.hpp.
#pragma once

#include "ksmt/support/effort.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE void Effort::poll() {
  constexpr std::uint64_t between_polls = 5'000;
  if (interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) throw detail::Stopped{Reason::interrupted};
  if (work_ >= work_end_) throw detail::Stopped{Reason::work_limit};
  if (deadline_ && std::chrono::steady_clock::now() >= *deadline_) throw detail::Stopped{Reason::timeout};
  if (is_out_of_memory_ && is_out_of_memory_()) throw detail::Stopped{Reason::memory_limit};
  next_poll_ = std::min(work_ + between_polls, work_end_);
}

}  // namespace ksmt

namespace ksmt::detail {

KSMT_INLINE void Budget::arm(std::optional<Clock::time_point> deadline, const std::atomic<bool>* interrupt) {
  deadline_ = deadline;
  interrupt_ = interrupt;
  work_end_ = never;
  is_out_of_memory_ = {};
  next_poll_ = work_;
}

KSMT_INLINE void work_until(const std::atomic<bool>& flag, const std::function<void(Effort&)>& task) try {
  Budget budget;
  budget.arm({}, &flag);
  task(budget);
} catch (const Stopped&) {
  return;
}

[[gnu::noinline]] KSMT_INLINE void spend_at_once(Effort& effort, double work) {
  if (!(work < 2e6)) throw TooHard();
  effort.spend(static_cast<std::uint64_t>(work));
}

}  // namespace ksmt::detail
