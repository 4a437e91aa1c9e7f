// Measures how much of the heap a check takes, whoever allocates it: the search, a method, GMP or FLINT.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdlib>

#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
#include <malloc.h>
#include <sys/resource.h>
#endif

namespace ksmt::detail {

/// The allocator only knows the whole process, so of its growth a thread is charged the share that it has of the
/// pages newly touched. Where the allocator does not tell, nothing is ever charged.
class HeapMeter {
 public:
  /// On the thread that will read it.
  void start() {
    last_ = Reading::now();
    next_ = {};
  }

  /// All was freed that has been charged.
  void clear() { held_ = 0; }

  /// As of the last reading. A reading walks the allocator's free lists, so they get a twentieth of the time at most.
  std::size_t bytes() {
    if (const Clock::time_point before = Clock::now(); before >= next_) {
      settle();
      next_ = before + 20 * (Clock::now() - before);
    }
    return static_cast<std::size_t>(held_);
  }

  /// Takes a reading now.
  void settle() {
    const Reading now = Reading::now();
    const double all = now.faults - last_.faults;
    const double share = all > 0 ? std::min(1.0, (now.own_faults - last_.own_faults) / all) : 1;
    held_ = std::max(0.0, held_ + share * (now.heap - last_.heap));
    last_ = now;
  }

 private:
  using Clock = std::chrono::steady_clock;

  struct Reading {
    double heap = 0;
    double faults = 0;
    double own_faults = 0;

    static Reading now() {
#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
      const auto faults_of = [](auto who) {
        rusage usage{};
        getrusage(who, &usage);
        return static_cast<double>(usage.ru_minflt);
      };
      const struct mallinfo2 heap = mallinfo2();
      return {static_cast<double>(heap.uordblks + heap.hblkhd), faults_of(RUSAGE_SELF), faults_of(RUSAGE_THREAD)};
#else
      return {};
#endif
    }
  };

  Reading last_;
  double held_ = 0;
  Clock::time_point next_;
};

}  // namespace ksmt::detail
