// The work of `method::Coverings`.
#pragma once

#include "ksmt/method/coverings/coverings.hpp"

#include <array>

#include "ksmt/method/coverings/covering.hpp"
#include "ksmt/support/random.hpp"

namespace ksmt::method {

class Coverings::Work {
 public:
  explicit Work(const System& system)
      : system_(system), abstraction_(system, most_indeterminates), random_(system.seed()) {
    if (abstraction_.is_small()) order_ = abstraction_.ordered_indeterminates();
    if (!order_.empty()) runs_[0].covering = std::make_unique<detail::Covering>(abstraction_, order_, system.effort());
  }

  Step operator()(Effort& effort) {
    while (!effort.spent()) {
      const bool has_others = order_.size() > 1 && (abstraction_.is_exact() || orders_ < 8);
      if (!has_others && !runs_[0].covering) return Step::gave_up();
      if (!abstraction_.is_exact() && runs_[0].work + runs_[1].work > most_on_an_abstraction) return Step::gave_up();
      Run& run =
          runs_.at(runs_[0].covering && (!has_others || runs_[0].work < runs_[1].work + lead_of_the_first) ? 0 : 1);
      if (!run.covering) start_another(effort);
      const std::uint64_t before = effort.work();
      const detail::Progress progress = run.covering->step();
      run.work += effort.work() - before + 1;
      if (progress == detail::Progress::refuted) return detail::refuted_by(run.covering->premises());
      if (progress == detail::Progress::going && (&run == runs_.data() || run.work < end_)) continue;
      const std::optional<detail::TermMap<Rational>> solution = std::exchange(run.covering, nullptr)->solution();
      if (solution && !abstraction_.is_exact()) {
        order_.clear();
        runs_ = {};
      }
      if (solution) return Step::near(point_of(*solution));
    }
    return Step::going();
  }

 private:
  static constexpr std::size_t most_indeterminates = 64;
  static constexpr std::uint64_t most_on_an_abstraction = 60'000'000;  // which may have solutions that the system lacks
  static constexpr std::uint64_t lead_of_the_first = 250'000;

  struct Run {
    std::unique_ptr<detail::Covering> covering;
    std::uint64_t work = 0;
  };

  void start_another(Effort& effort) {
    std::vector<Term> order = order_;
    if (orders_++ == 0) std::reverse(order.begin(), order.end());
    for (std::uint64_t swaps = orders_ == 1 ? 0 : 1 + random_.below(order.size()); swaps > 0; --swaps)
      std::swap(order[random_.below(order.size())], order[random_.below(order.size())]);
    runs_[1].covering = std::make_unique<detail::Covering>(abstraction_, std::move(order), effort);
    effort.spend(1000);
    end_ = runs_[1].work + 1'000'000 + runs_[1].work / 8;
  }

  /// A variable that occurs only inside functions has no sample.
  [[nodiscard]] std::vector<Rational> point_of(const detail::TermMap<Rational>& samples) const {
    std::vector<Rational> point;
    for (const Term x : system_.variables()) point.push_back(samples.contains(x) ? samples.at(x) : 0);
    return point;
  }

  const System& system_;
  detail::Abstraction abstraction_;
  detail::Random random_;
  std::vector<Term> order_;
  std::array<Run, 2> runs_;
  std::uint64_t orders_ = 0;  // tried beside the first
  std::uint64_t end_ = 0;     // of the latest of those
};

KSMT_INLINE Coverings::Coverings(const System& system) : work_(std::make_shared<Work>(system)) {}

KSMT_INLINE Step Coverings::operator()(Effort& effort) { return (*work_)(effort); }

}  // namespace ksmt::method
