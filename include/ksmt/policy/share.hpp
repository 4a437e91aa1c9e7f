// Rations a costly method to a fraction of all the work of a check, so that methods alternate under growing budgets.
#pragma once

#include "ksmt/calculus/search.hpp"

namespace ksmt::detail {

class Share {
 public:
  /// The method may use `percent` of the work, and `head_start` more.
  Share(std::uint64_t percent, std::uint64_t head_start) : percent_(percent), head_start_(head_start) {}

  void begin(const Search& search) {
    start_ = search.work();
    spent_ = 0;
  }

  /// The work that is due now.
  [[nodiscard]] std::uint64_t due(const Search& search) const {
    const std::uint64_t earned = head_start_ + (search.work() - start_ - spent_) * percent_ / (100 - percent_);
    return earned - std::min(earned, spent_);
  }

  /// Runs the method and charges what it used.
  template <class Method>
  auto charge(const Search& search, Method method) {
    const std::uint64_t before = search.work();
    auto result = method();
    spent_ += search.work() - before;
    return result;
  }

 private:
  std::uint64_t percent_;
  std::uint64_t head_start_;
  std::uint64_t start_ = 0;
  std::uint64_t spent_ = 0;
};

}  // namespace ksmt::detail
