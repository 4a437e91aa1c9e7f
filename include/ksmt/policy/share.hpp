// Rations a costly method by the work of the search proper, so that methods alternate under growing budgets.
#pragma once

#include "ksmt/calculus/search.hpp"

namespace ksmt::detail {

class Share {
 public:
  /// The method may use `ratio` times the work of the search, and `head_start` more.
  Share(std::uint64_t ratio, std::uint64_t head_start) : ratio_(ratio), head_start_(head_start) {}

  void begin(const Search& search) {
    start_ = own_work(search);
    first_case_ = cases(search);
    spent_ = 0;
  }

  /// The work that is due now.
  [[nodiscard]] std::uint64_t due(const Search& search) const {
    const std::uint64_t earned = head_start_ + ratio_ * (own_work(search) - start_);
    return earned - std::min(earned, spent_);
  }

  /// What a unit of work on one Boolean case costs: the number of cases that the check has met, up to a limit.
  /// Where cases keep changing, the search proper is the one that makes progress.
  [[nodiscard]] std::uint64_t price(const Search& search) const {
    return std::clamp<std::uint64_t>(cases(search) - first_case_, 1, 8);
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
  static std::uint64_t cases(const Search& search) {
    const std::optional<BooleanCase>& boolean_case = shared_of(search).boolean_case;
    return boolean_case ? boolean_case->count() : 0;
  }
  static std::uint64_t own_work(const Search& search) { return search.work() - shared_of(search).rationed_work; }

  std::uint64_t ratio_;
  std::uint64_t head_start_;
  std::uint64_t start_ = 0;
  std::uint64_t spent_ = 0;
  std::uint64_t first_case_ = 0;
};

}  // namespace ksmt::detail
