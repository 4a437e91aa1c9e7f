// Tries to refute a conjunction of constraints as a whole, a little at a time. A search over boxes starts; if that
// does not succeed quickly, it shares the work with exact coverings in two orders of the variables.
#pragma once

#include "ksmt/method/boxes/box_search.hpp"
#include "ksmt/method/coverings/covering.hpp"

namespace ksmt::detail {

class Refuter {
 public:
  /// The budget is that of the system's workspace.
  Refuter(Conjunction system, Budget& budget)
      : system_(std::make_unique<Conjunction>(std::move(system))), budget_(&budget) {
    premises_ = system_->contradiction();
  }

  /// True once the system is refuted. Continues where the last call stopped. After it has thrown, the refuter is
  /// exhausted.
  bool run(std::uint64_t work) {
    const std::uint64_t start = budget_->work();
    while (!premises_ && !exhausted() && budget_->work() - start < work) {
      const auto next = static_cast<std::size_t>(std::min_element(due_.begin(), due_.end()) - due_.begin());
      const std::uint64_t before = budget_->work();
      const std::array<std::uint64_t, 3> due = std::exchange(due_, {never, never, never});
      const Progress progress = next == 0 ? search_boxes() : cover(next - 1);
      if (satisfiable_) break;
      due_ = due;
      due_.at(next) = progress == Progress::stuck ? never : due.at(next) + (budget_->work() - before + 1) * (next + 1);
    }
    return premises_.has_value();
  }

  /// Those that the refutation used.
  [[nodiscard]] const Premises& premises() const { return premises_.value(); }

  /// Whether more work cannot help.
  [[nodiscard]] bool exhausted() const { return *std::min_element(due_.begin(), due_.end()) == never; }

  [[nodiscard]] bool satisfiable() const { return satisfiable_; }

  /// A point at or near which a solution seems to be.
  [[nodiscard]] std::optional<Point> suspect() const { return solution_ || !boxes_ ? solution_ : boxes_->suspect(); }

 private:
  static constexpr std::uint64_t never = ~std::uint64_t{0};

  Progress search_boxes() {
    if (!boxes_) boxes_ = std::make_unique<BoxSearch>(*system_);
    const Progress progress = boxes_->step();
    if (progress == Progress::refuted) premises_ = boxes_->premises();
    satisfiable_ = boxes_->satisfiable();
    return progress;
  }

  [[gnu::cold]] Progress cover(std::size_t k) {
    if (!abstraction_) abstraction_ = std::make_unique<Abstraction>(*system_);
    if (!abstraction_->is_small() || abstraction_has_solution_) return Progress::stuck;
    std::unique_ptr<Covering>& covering = coverings_.at(k);
    if (!covering) {
      std::vector<Term> order = abstraction_->ordered_indeterminates();
      if (order.size() <= k) return Progress::stuck;
      if (k == 1) std::reverse(order.begin(), order.end());
      covering = std::make_unique<Covering>(*abstraction_, std::move(order), *budget_);
    }
    const Progress progress = covering->step();
    if (progress == Progress::refuted) premises_ = covering->premises();
    abstraction_has_solution_ = covering->solution().has_value();
    satisfiable_ = covering->satisfiable();
    if (satisfiable_) solution_ = covering->solution();
    if (progress == Progress::stuck) covering.reset();
    return progress;
  }

  std::unique_ptr<Conjunction> system_;
  Budget* budget_;
  std::unique_ptr<BoxSearch> boxes_;
  std::unique_ptr<Abstraction> abstraction_;
  std::array<std::unique_ptr<Covering>, 2> coverings_;
  std::array<std::uint64_t, 3> due_{0, 100'000, 600'000};  // the method whose turn is due first goes next
  std::optional<Premises> premises_;
  std::optional<Point> solution_;
  bool abstraction_has_solution_ = false;
  bool satisfiable_ = false;
};

}  // namespace ksmt::detail
