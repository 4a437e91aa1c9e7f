// The part of a graph that some roots need, in flat arrays of doubles and in the order of levels. Threads share it.
#pragma once

#include <numeric>

#include "ksmt/graph/curve.hpp"
#include "ksmt/graph/graph.hpp"

namespace ksmt::detail::graph {

/// A node. Its operands come before it, and the inputs are the first steps.
struct Step {
  Op op;
  Relation relation;
  Index node = 0;  ///< in the graph
  Index level = 0;
  Index curve = 0;
  FloatInterval constant{};
  const Symbol* symbol = nullptr;

  /// @{
  /// Whether a root may ask it to be true or large, and false or small.
  bool may_be_high = false;
  bool may_be_low = false;
  /// @}

  [[nodiscard]] bool is_goal() const { return may_be_high || may_be_low; }
  [[nodiscard]] bool is_formula() const { return op == Op::compare || op == Op::all; }
};

struct Operand {
  Index step;
  Index use;      ///< the same edge among `Plan::users`
  double weight;  ///< of a sum: within 2^-52 of the true one, relatively
};

/// The formula of a step, or its negation.
struct Claim {
  Index step;
  bool truth;
};

class Plan {
 public:
  /// A sum with a weight of another size is unknown, so that no product with a weight overflows unnoticed or
  /// underflows.
  static constexpr double largest_weight = 0x1p300;

  [[gnu::cold]] Plan(const Graph& graph, std::span<const Entry> roots, Effort& effort)
      : step_of_(graph.size(), absent) {
    for (const Index k : ordered(graph, roots)) add(graph, k, effort);
    first_operand_.push_back(static_cast<Index>(operands_.size()));
    link_users();
    for (const auto& [node, weight] : roots) {
      roots_.push_back({step_of_[node], weight > 0});
      Step& root = steps_[step_of_[node]];
      root.may_be_high |= weight > 0;
      root.may_be_low |= weight < 0 || !root.is_formula();
    }
    for (Index s = size(); s-- > 0;) {
      if (steps_[s].is_formula()) pass_wishes(s);
    }
  }

  static constexpr Index absent = ~Index{0};

  [[nodiscard]] Index size() const { return static_cast<Index>(steps_.size()); }
  [[nodiscard]] Index inputs() const { return inputs_; }
  [[nodiscard]] std::size_t edges() const { return operands_.size(); }
  [[nodiscard]] const Step& operator[](Index s) const { return steps_[s]; }
  [[nodiscard]] const std::vector<Claim>& roots() const { return roots_; }
  [[nodiscard]] const std::deque<Curve>& curves() const { return curves_; }
  [[nodiscard]] Index step_of(Index node) const { return step_of_[node]; }

  [[nodiscard]] std::span<const Operand> operands(Index s) const {
    return {operands_.data() + first_operand_[s], operands_.data() + first_operand_[s + 1]};
  }

  /// Those of step s are from `first_user()[s]` up to the next, in increasing order.
  [[nodiscard]] const std::vector<Index>& users() const { return users_; }
  [[nodiscard]] const std::vector<Index>& first_user() const { return first_user_; }

  /// For each step, one that stands for all that are linked to it through inputs.
  [[nodiscard]] std::vector<Index> groups() const {
    std::vector<Index> group(size());
    std::iota(group.begin(), group.end(), 0);
    const auto find = [&](Index s) {
      while (group[s] != s) s = group[s] = group[group[s]];
      return s;
    };
    for (Index s = inputs_; s < size(); ++s) {
      for (const Operand& x : operands(s)) {
        const auto [first, last] = std::minmax({find(s), find(x.step)});
        if (find(x.step) < inputs_) group[last] = first;
      }
    }
    for (Index s = 0; s < size(); ++s) group[s] = find(s);
    return group;
  }

  [[nodiscard]] std::size_t count(Op op) const {
    return size_of(std::count_if(steps_.begin(), steps_.end(), [&](const Step& step) { return step.op == op; }));
  }

 private:
  [[gnu::cold]] static std::vector<Index> ordered(const Graph& graph, std::span<const Entry> roots) {
    std::vector<bool> needed(graph.size());
    for (const Entry& root : roots) needed[root.node] = true;
    std::vector<Index> order;
    for (Index k = graph.size(); k-- > 0;) {
      if (!needed[k]) continue;
      order.push_back(k);
      for (const Entry& operand : graph[k].operands) needed[operand.node] = true;
    }
    const auto rank = [&](Index k) {
      return std::tuple(graph[k].level, graph[k].op != Op::input, graph[k].op == Op::sum, k);
    };
    std::sort(order.begin(), order.end(), [&](Index a, Index b) { return rank(a) < rank(b); });
    return order;
  }

  void add(const Graph& graph, Index k, Effort& effort) {
    const Node& node = graph[k];
    effort.spend(20 + 8 * node.operands.size());
    step_of_[k] = size();
    Step& step = steps_.emplace_back(Step{node.op, node.relation, k, node.level});
    step.constant = FloatInterval::of(node.constant);
    inputs_ += node.op == Op::input ? 1 : 0;
    if (node.op == Op::apply) step.symbol = &node.term.symbol();
    if (node.op == Op::curve) {
      if (curve_terms_.insert(node.term))
        curves_.emplace_back(with_fewer_occurrences(node.term), graph.argument(), effort);
      step.curve = static_cast<Index>(curve_terms_.position(node.term));
    }
    first_operand_.push_back(static_cast<Index>(operands_.size()));
    for (const auto& [operand, weight] : node.operands) {
      const FloatInterval near = FloatInterval::of(weight);
      const double size = abs(near).lower;  // truncated
      if (size > largest_weight || size < 1 / largest_weight) step.op = Op::unknown;
      operands_.push_back({step_of_[operand], 0, weight.sign() * size});
    }
    const auto by_step = [](const Operand& a, const Operand& b) { return a.step < b.step; };
    if (node.op == Op::sum) std::sort(operands_.begin() + first_operand_.back(), operands_.end(), by_step);
  }

  void pass_wishes(Index s) {
    const Step& step = steps_[s];
    for (const Operand& x : operands(s)) {
      const bool rises = step.op == Op::all ? x.weight > 0 : holds(step.relation, 1) || !holds(step.relation, -1);
      const bool falls = step.op == Op::all ? x.weight < 0 : holds(step.relation, -1) || !holds(step.relation, 1);
      steps_[x.step].may_be_high |= (rises && step.may_be_high) || (falls && step.may_be_low);
      steps_[x.step].may_be_low |= (rises && step.may_be_low) || (falls && step.may_be_high);
    }
  }

  void link_users() {
    first_user_.assign(size() + 1, 0);
    for (const Operand& x : operands_) ++first_user_[x.step + 1];
    std::partial_sum(first_user_.begin(), first_user_.end(), first_user_.begin());
    std::vector<Index> next = first_user_;
    users_.resize(operands_.size());
    for (Index s = 0; s < size(); ++s) {
      for (Index e = first_operand_[s]; e < first_operand_[s + 1]; ++e) {
        operands_[e].use = next[operands_[e].step]++;
        users_[operands_[e].use] = s;
      }
    }
  }

  std::vector<Index> step_of_;  // by node
  std::vector<Step> steps_;
  Index inputs_ = 0;
  std::vector<Operand> operands_;
  std::vector<Index> first_operand_;
  std::vector<Index> users_;
  std::vector<Index> first_user_;
  std::vector<Claim> roots_;
  TermSet curve_terms_;
  std::deque<Curve> curves_;
};

}  // namespace ksmt::detail::graph
