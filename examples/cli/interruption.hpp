// Turns Ctrl-C into the answer `unknown`.
#pragma once

#include <atomic>
#include <chrono>
#include <csignal>
#include <functional>

namespace cli {

/// Handles SIGINT while it lives. In a `batch` the signal cancels every check to come; in a conversation, only the
/// running one. With nothing left to cancel, it ends the program.
class Interruption {
 public:
  /// `interrupt` must be safe in a signal handler.
  Interruption(std::function<void()> interrupt, bool batch) : interrupt_(std::move(interrupt)), batch_(batch) {
    active = this;
    std::signal(SIGINT, [](int) { active.load()->handle(); });
  }
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;
  ~Interruption() { std::signal(SIGINT, SIG_DFL); }

  /// Marks the time of one check.
  class Check {
   public:
    explicit Check(Interruption& owner) : owner_(owner) {
      owner_.checking_ = true;
      if (owner_.cancelled_) owner_.interrupt_();
    }
    Check(const Check&) = delete;
    Check& operator=(const Check&) = delete;
    ~Check() { owner_.checking_ = false; }

   private:
    Interruption& owner_;
  };

 private:
  using Clock = std::chrono::steady_clock;

  void handle() {
    // Tools such as `timeout` signal both a process and its group.
    const bool echo = Clock::now() - last_.exchange(Clock::now()) < std::chrono::milliseconds(200);
    if (checking_ || (batch_ && !cancelled_)) {
      cancelled_ = batch_;
      interrupt_();
    } else if (!echo) {
      std::signal(SIGINT, SIG_DFL);
      std::raise(SIGINT);
    }
  }

  static inline std::atomic<Interruption*> active;

  std::function<void()> interrupt_;
  bool batch_;
  std::atomic<bool> checking_ = false;
  std::atomic<bool> cancelled_ = false;
  std::atomic<Clock::time_point> last_;
};

}  // namespace cli
