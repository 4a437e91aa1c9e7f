// The live line of `--progress`.
#pragma once

#include <unistd.h>

#include <atomic>
#include <cmath>
#include <cstdio>
#include <future>
#include <thread>

#include "ksmt/policy/observer.hpp"

namespace cli {

struct Counts {
  std::atomic<std::uint64_t> conflicts = 0;
  std::atomic<std::uint64_t> lemmas = 0;
  std::atomic<double> lower = NAN;  ///< of the objective, once it has bounds
  std::atomic<double> upper = NAN;
};

/// An observer that counts where another thread can read it.
struct Counter {
  Counts* counts = nullptr;

  [[nodiscard]] bool enabled() const { return counts != nullptr; }
  void on_backjump(const ksmt::Search& /*search*/) const { ++counts->conflicts; }
  void on_lemma(const ksmt::Search& /*search*/, const ksmt::Clause& /*lemma*/) const { ++counts->lemmas; }

  /// Moved outward by more than printing rounds them.
  void on_improvement(const ksmt::Search& /*search*/, const ksmt::Interval& bounds) const {
    const auto outward = [](const ksmt::Bound& end, double side) {
      return end.finite ? end.value.to_double() + side * 1e-9 * std::abs(end.value.to_double()) : side * INFINITY;
    };
    counts->lower = outward(bounds.lower, -1);
    counts->upper = outward(bounds.upper, 1);
  }
};

/// Shows the counts while it lives. It has its own thread, since a search for models can go long without an event.
class ProgressLine {
 public:
  explicit ProgressLine(const Counts& counts) : thread_([this, &counts] { show(counts); }) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() {
    finish_.set_value();
    thread_.join();
  }

 private:
  void show(const Counts& counts) const {
    using namespace std::chrono_literals;
    const bool terminal = isatty(STDERR_FILENO) != 0;
    const auto start = std::chrono::steady_clock::now();
    bool shown = false;
    while (finished_.wait_for(shown && !terminal ? 5000ms : 500ms) == std::future_status::timeout) {
      const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
      std::fprintf(stderr, "; %.1f s, %lu conflicts, %lu lemmas", elapsed.count(),
                   static_cast<unsigned long>(counts.conflicts), static_cast<unsigned long>(counts.lemmas));
      if (!std::isnan(counts.upper))
        std::fprintf(stderr, ", optimum in [%.10g, %.10g]", counts.lower.load(), counts.upper.load());
      std::fputs(terminal ? "\033[K\r" : "\n", stderr);
      shown = true;
    }
    if (shown && terminal) std::fputs("\033[K", stderr);
  }

  std::promise<void> finish_;
  std::future<void> finished_ = finish_.get_future();
  std::thread thread_;
};

}  // namespace cli
