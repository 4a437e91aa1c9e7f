// Rations a costly method by the work of the search proper, so that methods alternate under growing budgets.
#pragma once

#include "ksmt/calculus/search.hpp"

namespace ksmt::detail {

class Share {
 public:
  /// Work on a Boolean case that is met for the first time costs this many times as much, unless it is the first of
  /// its check: where cases keep changing, the search proper is the one that makes progress.
  static constexpr std::uint64_t new_case_price = 8;

  /// The method may use `ratio` times the work of the search, and `head_start` more.
  Share(std::uint64_t ratio, std::uint64_t head_start) : ratio_(ratio), head_start_(head_start) {}

  void begin(const Search& search) {
    start_ = own_work(search);
    spent_ = 0;
  }

  /// The work that is due now.
  [[nodiscard]] std::uint64_t due(const Search& search) const {
    const std::uint64_t earned = head_start_ + ratio_ * (own_work(search) - start_);
    return earned - std::min(earned, spent_);
  }

  [[nodiscard]] std::uint64_t price(const Search& search, bool case_is_new) const {
    return case_is_new && spent_ > 0 && !shared_of(search).boolean_case->is_repeated() ? new_case_price : 1;
  }

  /// Runs the method and charges what it used.
  template <class Method>
  auto charge(const Search& search, std::uint64_t price, Method method) {
    const std::uint64_t before = search.work();
    auto result = method();
    spent_ += price * (search.work() - before);
    shared_of(search).rationed_work += search.work() - before;
    return result;
  }

 private:
  static std::uint64_t own_work(const Search& search) { return search.work() - shared_of(search).rationed_work; }

  std::uint64_t ratio_;
  std::uint64_t head_start_;
  std::uint64_t start_ = 0;
  std::uint64_t spent_ = 0;
};

}  // namespace ksmt::detail
