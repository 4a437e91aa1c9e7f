// What to do with a box on which the bounds refute no root: cut off what the linear bounds of the goals rule out, and
// halve the input that the gaps between the bounds owe most to.
#pragma once

#include "ksmt/graph/bounds.hpp"

namespace ksmt::detail::graph {

/// Both members follow a complete pass of the bounds over the ranges.
class Splitter {
 public:
  struct Cut {
    Index input;
    bool is_upper_half_likelier;
  };

  Splitter(const Plan& plan, Bounds& bounds) : plan_(plan), bounds_(bounds) {}

  /// Narrows the inputs to where the claim can hold. False if that is nowhere.
  bool clip(const Claim& claim, const Ranges& ranges, std::span<FloatInterval> box, int depth = 0) const {
    const Step& step = plan_[claim.step];
    if (ranges[claim.step].is_point()) return (ranges[claim.step].lower == 1) == claim.truth;
    const std::span<const Operand> x = plan_.operands(claim.step);
    if (step.op == Op::compare) {
      const std::optional<Planes> planes = bounds_.planes(x[0].step);
      const Relation relation = claim.truth ? step.relation : !step.relation;
      return !planes || ((holds(relation, -1) || clip_by(*planes, 1, step.constant.lower, box)) &&
                         (holds(relation, 1) || clip_by(*planes, -1, -step.constant.upper, box)));
    }
    if (depth == deepest_formula || (!claim.truth && x.size() * box.size() > most_copied)) return true;
    const auto clip_part = [&](const Operand& part, std::span<FloatInterval> own) {
      return clip({part.step, (part.weight > 0) == claim.truth}, ranges, own, depth + 1);
    };
    if (claim.truth) return std::all_of(x.begin(), x.end(), [&](const Operand& part) { return clip_part(part, box); });
    Ranges all(box.size(), FloatInterval::none());
    bool has_any = false;
    for (const Operand& part : x) {
      Ranges own(box.begin(), box.end());
      if (!clip_part(part, own)) continue;
      has_any = true;
      std::transform(all.begin(), all.end(), own.begin(), all.begin(), [](auto a, auto b) { return hull(a, b); });
    }
    if (has_any) std::copy(all.begin(), all.end(), box.begin());
    return has_any;
  }

  /// For the box, which may be less than that of the ranges. Empty if nothing would come of it.
  std::optional<Cut> choose(const Ranges& ranges, std::span<const FloatInterval> box, Effort& effort) {
    goals_.clear();
    for (const Claim& root : plan_.roots()) collect(root, ranges, 0);
    std::sort(goals_.begin(), goals_.end(), [](const Goal& a, const Goal& b) { return a.share < b.share; });
    goals_.resize(std::min(goals_.size(), most_goals));
    Sweep& sweep = bounds_.sweep();
    sweep.begin(most_goals);
    shares_.assign(plan_.size(), 0);
    blame_.assign(plan_.size(), 0);
    for (std::size_t k = 0; k < goals_.size(); ++k) {
      const auto& [step, side, share] = goals_[k];
      if (sweep.lines[step].size == 0) blame_[step] += 1;
      if (sweep.lines[step].size > 0 && !ranges[step].is_point()) sweep.seed(k, step, side / ranges[step].width());
    }
    effort.spend(sweep.run(shares_.data()) + 2 * std::uint64_t{plan_.size()});
    for (Index s = plan_.size(); s-- > plan_.inputs();) pass_blame(s, ranges);

    std::optional<Cut> best;
    double most = 0;
    for (Index i = 0; i < plan_.inputs(); ++i) {
      if (!(box[i].width() > finest * box[i].magnitude() + 1e-150)) continue;
      const double score = (blame_[i] / ranges[i].width() + linear_part * shares_[i]) * box[i].width();
      if (!(score > most)) continue;
      most = score;
      best = {i, shares_[i] > 0 && sweep.coefficients(i)[0] > 0};
    }
    return best;
  }

 private:
  static constexpr int deepest_formula = 4;
  static constexpr std::size_t most_copied = 4096;
  static constexpr std::size_t most_goals = 8;
  static constexpr double finest = 0x1p-36;  // width, relative to the size

  /// Beside the gaps, the slopes of the goals count so much: halving does not narrow their bounds, but may part the
  /// goals.
  static constexpr double linear_part = 0.05;

  /// A step that an open comparison wants large, or small, and the share of its range that would do.
  struct Goal {
    Index step;
    int side;
    double share;
  };

  /// Keeps the points at which the plane on that side reaches the level.
  static bool clip_by(const Planes& planes, int side, double level, std::span<FloatInterval> box) {
    const auto slope = [&](const Slope& s) { return side > 0 ? s.upper : -s.lower; };
    double room = above((side > 0 ? planes.offset.upper : -planes.offset.lower) - level);
    for (const Slope& s : planes.slopes) room = above(room + (slope(s) * box[s.input]).upper);
    if (room < 0) return false;
    for (const Slope& s : planes.slopes) {
      FloatInterval& x = box[s.input];
      if (!(std::abs(slope(s)) * x.width() > room)) continue;
      const double reach = above(room / std::abs(slope(s)) + least_end);
      x = intersect(
          x, {slope(s) > 0 ? below(x.upper - reach) : -infinity, slope(s) < 0 ? above(x.lower + reach) : infinity});
    }
    return true;
  }

  void collect(const Claim& claim, const Ranges& ranges, int depth) {
    const Step& step = plan_[claim.step];
    if (ranges[claim.step].is_point() || goals_.size() > most_copied || depth > 4 * deepest_formula) return;
    if (step.op == Op::all) {
      for (const Operand& x : plan_.operands(claim.step))
        collect({x.step, (x.weight > 0) == claim.truth}, ranges, depth + 1);
      return;
    }
    const Index s = plan_.operands(claim.step)[0].step;
    const Relation relation = claim.truth ? step.relation : !step.relation;
    const double higher = (ranges[s].upper - step.constant.lower) / ranges[s].width();
    const bool is_high = holds(relation, -1) == holds(relation, 1) ? higher < 0.5 : holds(relation, 1);
    goals_.push_back(
        {s, is_high ? 1 : -1, std::isnan(higher) ? 0.5 : std::clamp(is_high ? higher : 1 - higher, 0.0, 1.0)});
  }

  /// A step's own gap is due to its operands. An operand with planes passes the blame to the inputs that tilt those,
  /// and any other to its own operands.
  void pass_blame(Index s, const Ranges& ranges) {
    if (blame_[s] > 0) {
      if (const std::optional<Planes> planes = bounds_.planes(s)) {
        const auto part = [&](const Slope& x) {
          return (std::abs(x.lower) + std::abs(x.upper)) * ranges[x.input].width();
        };
        double total = 0;
        for (const Slope& x : planes->slopes) total += part(x);
        for (const Slope& x : planes->slopes) blame_[x.input] += total > 0 ? blame_[s] * part(x) / total : 0;
        if (total > 0) blame_[s] = 0;
      }
    }
    const double blame = blame_[s] + (shares_[s] > 0 ? shares_[s] * bounds_.sweep().lines[s].offset.width() : 0);
    if (!(blame > 0)) return;
    const bool is_sum = plan_[s].op == Op::sum;
    const bool is_open_choice = plan_[s].op == Op::choice && !ranges[plan_.operands(s)[0].step].is_point();
    if (is_sum && blame_[s] == 0) return;
    const auto part = [&](const Operand& x) {
      if (is_sum) return std::min(std::abs(x.weight) * ranges[x.step].width(), 1e200);
      return ranges[x.step].is_point() ? 0 : is_open_choice && &x == plan_.operands(s).data() ? 8.0 : 1.0;
    };
    double total = 0;
    for (const Operand& x : plan_.operands(s)) total += part(x);
    for (const Operand& x : plan_.operands(s)) blame_[x.step] += total > 0 ? blame * (part(x) / total) : 0;
  }

  const Plan& plan_;
  Bounds& bounds_;
  std::vector<Goal> goals_;
  std::vector<double> shares_;  // by step: how much the goals' bounds move with it
  std::vector<double> blame_;   // by step: how much of their gaps is due to its width
};

}  // namespace ksmt::detail::graph
