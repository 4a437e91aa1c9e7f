// Counts the checker's work and memory, so that no input takes long to refuse. The counts are the same on any machine.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

namespace ksmt::detail::checker {

inline constexpr std::size_t many = ~std::size_t{0};
inline constexpr std::size_t work_of_a_byte = 4000;  ///< which it adds to what the whole run may take

bool all_of(const auto& range, const auto& test) { return std::all_of(range.begin(), range.end(), test); }
bool any_of(const auto& range, const auto& test) { return std::any_of(range.begin(), range.end(), test); }

/// Says why a text or a step is refused.
struct Failure {
  std::string why;
};

inline void require(bool holds, const char* otherwise) {
  if (!holds) throw Failure{otherwise};
}

struct Meter {
  std::size_t spent = 0;
  std::size_t earned = 0;   ///< the work that all steps together may take
  std::size_t left = many;  ///< of the work of the step in hand
  std::size_t held = 0;     ///< bytes

  void spend(std::size_t work) {
    require(work <= left, "the step takes too much work");
    require(spent + work <= earned, "the steps take too much work for their length");
    left -= work;
    spent += work;
  }
};

/// The bytes that one owner keeps. They count against the limit for all until it releases them, or ends.
class Holding {
 public:
  explicit Holding(Meter& meter) : meter_(meter) {}
  Holding(Holding&& other) noexcept : meter_(other.meter_), bytes_(std::exchange(other.bytes_, 0)) {}
  ~Holding() { keep_only(0); }

  [[nodiscard]] std::size_t bytes() const { return bytes_; }
  void keep_only(std::size_t bytes) { meter_.held -= std::exchange(bytes_, bytes) - bytes; }
  void add(std::size_t bytes) {
    require(meter_.held + bytes <= std::size_t{1} << 30U, "the checker would need too much memory");
    keep_only(bytes_ + bytes);
  }

 private:
  Meter& meter_;
  std::size_t bytes_ = 0;
};

}  // namespace ksmt::detail::checker
