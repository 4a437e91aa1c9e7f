// Decides small polynomial systems exactly. Other functions become variables, tied down by what is known of them.
#pragma once

#include "ksmt/method/coverings/covering.hpp"

namespace ksmt::method {

/// The order of the variables can matter by any factor, so a second covering joins in with the opposite one.
class Coverings {
 public:
  static constexpr std::string_view name = "coverings";

  explicit Coverings(const System& system) : system_(system), abstraction_(system) {
    if (!abstraction_.is_small()) return;
    std::vector<Term> order = abstraction_.ordered_indeterminates();
    for (std::size_t k = 0; k < std::min<std::size_t>(order.size(), 2); ++k) {
      runs_.push_back(
          {std::make_unique<detail::Covering>(abstraction_, order, system.effort()), k * lead_of_the_first});
      std::reverse(order.begin(), order.end());
    }
  }

  Step operator()(Effort& effort) {
    while (!runs_.empty() && !effort.spent()) {
      const auto run =
          std::min_element(runs_.begin(), runs_.end(), [](const Run& a, const Run& b) { return a.work < b.work; });
      const std::uint64_t before = effort.work();
      const detail::Progress progress = run->covering->step();
      run->work += effort.work() - before + 1;
      if (progress == detail::Progress::refuted) return detail::refuted_by(run->covering->premises());
      if (progress == detail::Progress::going) continue;
      const std::optional<detail::TermMap<Rational>> solution = run->covering->solution();
      runs_.erase(run);
      if (!solution) continue;
      runs_.clear();
      return Step::near(point_of(*solution));
    }
    return runs_.empty() ? Step::gave_up() : Step::going();
  }

 private:
  static constexpr std::uint64_t lead_of_the_first = 250'000;

  struct Run {
    std::unique_ptr<detail::Covering> covering;
    std::uint64_t work;
  };

  /// A variable that occurs only inside functions has no sample.
  [[nodiscard]] std::vector<Rational> point_of(const detail::TermMap<Rational>& samples) const {
    std::vector<Rational> point;
    for (const Term x : system_.variables()) point.push_back(samples.contains(x) ? samples.at(x) : 0);
    return point;
  }

  const System& system_;
  detail::Abstraction abstraction_;
  std::vector<Run> runs_;
};

}  // namespace ksmt::method
