// Counts the checker's work and memory, so that no input takes long to refuse. The counts are the same on any machine.
#pragma once

#include <memory>
#include <string>
#include <utility>

namespace ksmt::detail::checker {

/// Says why a text or a step is refused.
struct Failure {
  std::string why;
};

inline void require(bool holds, const char* otherwise) {
  if (!holds) throw Failure{otherwise};
}

class Meter {
 public:
  /// For one step.
  void allow(std::size_t work) { left_ = work; }

  void spend(std::size_t work) {
    require(work <= left_, "the step takes too much work");
    require(spent_ + work <= earned_, "the steps take too much work for their length");
    left_ -= work;
    spent_ += work;
  }

  /// For all steps together.
  void earn(std::size_t work) { earned_ += work; }

  [[nodiscard]] std::size_t spent() const { return spent_; }

 private:
  friend class Holding;

  std::size_t spent_ = 0;
  std::size_t earned_ = 0;
  std::size_t left_ = ~std::size_t{0};
  std::size_t held_ = 0;
};

/// The bytes that one owner keeps. They count against the limit for all until it releases them, or ends.
class Holding {
 public:
  explicit Holding(Meter& meter) : held_(&meter.held_, {0}) {}

  void add(std::size_t bytes) {
    constexpr std::size_t most_bytes = std::size_t{800} << 20U;
    require(*held_ + bytes <= most_bytes, "the checker would need too much memory");
    *held_ += bytes;
    held_.get_deleter().bytes += bytes;
  }

  [[nodiscard]] std::size_t bytes() const { return held_.get_deleter().bytes; }
  void keep_only(std::size_t bytes) { *held_ -= std::exchange(held_.get_deleter().bytes, bytes) - bytes; }

 private:
  struct Release {
    std::size_t bytes;
    void operator()(std::size_t* held) const { *held -= bytes; }
  };

  std::unique_ptr<std::size_t, Release> held_;
};

}  // namespace ksmt::detail::checker
