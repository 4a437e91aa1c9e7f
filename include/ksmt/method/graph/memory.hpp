// What one check leaves to the next: the graph, and for a deep one a partition of the box with the ranges on each part.
// So the bounds of the first k steps of an unrolling serve step k + 1.
#pragma once

#include "ksmt/method/graph/tree.hpp"

namespace ksmt::detail::graph {

class Memory {
 public:
  Graph graph;

  /// Whether most of the graph may serve checks that are over.
  [[nodiscard]] bool is_stale() { return graph.context().size() > 4 * first_size_ + spare_terms; }

  /// For a plan whose first box is given.
  [[gnu::cold]] std::unique_ptr<Tree> start(const Plan& plan, const Ranges& first, std::size_t threads,
                                            bool builds_on_others) {
    if (first_size_ == 0) first_size_ = graph.context().size();
    const bool is_deep = builds_on_others && plan[plan.size() - 1].level >= least_depth;
    const std::size_t most_parts = is_deep ? std::min(most_boxes, most_ranges / plan.size()) : 0;
    std::vector<Box> boxes;
    std::vector<bool> was_narrowed(plan.size());
    if (is_deep && fits(plan, first) && parts_.size() <= most_parts) {
      for (const Box& part : parts_) boxes.push_back(carried_over(part, plan, first));
      for (const Known& old : steps_) {
        if (plan.step_of(old.node) != Plan::absent) was_narrowed[plan.step_of(old.node)] = old.was_narrowed;
      }
    }
    if (boxes.empty()) boxes.push_back({first, 1, most_parts > 1});
    return std::make_unique<Tree>(plan, std::move(boxes), std::move(was_narrowed), most_parts, threads);
  }

  /// The parts cover the first box.
  [[gnu::cold]] void remember(const Plan& plan, const Ranges& first, std::vector<Box> parts) {
    parts_ = std::move(parts);
    box_.assign(first.begin(), first.begin() + plan.inputs());
    steps_.clear();
    for (Index s = 0; s < plan.size(); ++s) {
      steps_.push_back({plan[s].node, plan[s].level});
      for (const Operand& x : plan.operands(s))
        steps_[x.step].was_narrowed |= plan[s].op != Op::sum && plan[s].op != Op::compare;
    }
  }

 private:
  /// In a shallow graph, narrowing the operands costs little more than bounding the goals.
  static constexpr Index least_depth = 10;
  static constexpr std::size_t most_boxes = 256;
  static constexpr std::size_t most_ranges = 1'000'000;
  static constexpr std::size_t spare_terms = 20'000;

  struct Known {
    Index node;
    Index level;
    bool was_narrowed = false;
  };

  [[nodiscard]] bool fits(const Plan& plan, const Ranges& first) const {
    for (std::size_t i = 0; i < box_.size(); ++i) {
      const Index s = plan.step_of(steps_[i].node);
      if (s == Plan::absent || first[s] != box_[i]) return false;
    }
    return true;
  }

  [[nodiscard]] Box carried_over(const Box& part, const Plan& plan, const Ranges& first) const {
    Box box{first, part.share, true};
    for (std::size_t k = 0; k < steps_.size(); ++k) {
      const Index s = plan.step_of(steps_[k].node);
      if (s == Plan::absent) continue;
      box.ranges[s] = part.ranges[k];
      if (k < part.tight) box.tight = s + 1;
    }
    return box;
  }

  std::size_t first_size_ = 0;
  std::vector<Known> steps_;  // of the last plan that was refuted
  Ranges box_;
  std::vector<Box> parts_;
};

}  // namespace ksmt::detail::graph
