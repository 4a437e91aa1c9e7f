// The live line of `--progress`.
#pragma once

#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <future>
#include <thread>

#include "ksmt/policy/observer.hpp"

namespace cli {

struct Counts {
  std::atomic<std::uint64_t> conflicts = 0;
  std::atomic<std::uint64_t> lemmas = 0;
};

/// An observer that counts where another thread can read it.
struct Counter {
  Counts* counts = nullptr;

  [[nodiscard]] bool enabled() const { return counts != nullptr; }
  void on_backjump(const ksmt::Search& /*search*/) const { ++counts->conflicts; }
  void on_lemma(const ksmt::Search& /*search*/, const ksmt::Clause& /*lemma*/) const { ++counts->lemmas; }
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
      std::fprintf(stderr, "; %.1f s, %lu conflicts, %lu lemmas%c", elapsed.count(),
                   static_cast<unsigned long>(counts.conflicts), static_cast<unsigned long>(counts.lemmas),
                   terminal ? '\r' : '\n');
      shown = true;
    }
    if (shown && terminal) std::fputs("\033[K", stderr);
  }

  std::promise<void> finish_;
  std::future<void> finished_ = finish_.get_future();
  std::thread thread_;
};

}  // namespace cli
