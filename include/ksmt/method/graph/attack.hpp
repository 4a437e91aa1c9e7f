// Looks for a point at which the roots of a plan hold, in plain doubles: from the best of a few samples, it climbs the
// gradient of their margin.
#pragma once

#include "ksmt/graph/bounds.hpp"

namespace ksmt::detail::graph {

class Attack {
 public:
  using Point = std::vector<double>;

  Attack(const Plan& plan, std::span<const FloatInterval> box, std::uint64_t seed)
      : plan_(plan),
        box_(box.begin(), box.end()),
        random_(seed),
        values_(plan.size()),
        slopes_(plan.edges()),
        scales_(plan.size(), 1) {
    for (const Curve& curve : plan.curves()) curves_.emplace_back(curve.value);
  }

  /// One attempt, which starts inside `part`. A point that it returns seems to be a solution.
  std::optional<Point> attempt(std::span<const FloatInterval> part, Effort& effort) {
    if (attempts_++ == 0) measure_scales(effort);
    Point best;
    double most = -infinity;
    for (int k = 0; k < samples; ++k) {
      Point x = sample(part, k % 2 == 1);
      if (const double found = margin(x, effort); best.empty() || found > most) {
        best = std::move(x);
        most = std::isnan(found) ? -infinity : found;
      }
    }
    return climb(std::move(best), part, effort);
  }

  /// Positive if the roots seem to hold. It sums the margins of those that fail, or else is the least one.
  double margin(std::span<const double> x, Effort& effort) {
    effort.spend(plan_.size() + plan_.edges() / 6 + 10 * curve_steps_);
    std::copy(x.begin(), x.end(), values_.begin());
    for (Index s = plan_.inputs(); s < plan_.size(); ++s) values_[s] = evaluate(s);
    Joint all;
    for (const auto& [step, truth] : plan_.roots()) all.add(truth ? values_[step] : -values_[step]);
    return all.value();
  }

 private:
  static constexpr int samples = 6;
  static constexpr int most_steps = 150;
  static constexpr int idle_steps = 8;  // without a gain, after which a climb ends

  /// The margin of a conjunction.
  struct Joint {
    double least = 1e300;
    double failing = 0;

    void add(double margin) {
      least = std::min(least, margin);
      failing += margin > 0 ? 0 : margin;
    }
    [[nodiscard]] double value() const { return failing == 0 ? least : failing; }
    [[nodiscard]] bool rests_on(double margin) const { return failing == 0 ? margin == least : margin <= 0; }
  };

  Point sample(std::span<const FloatInterval> part, bool at_corner) {
    Point x;
    for (const auto& [low, high] : part) {
      const double share = at_corner ? static_cast<double>(random_.below(2)) : random_.uniform();
      x.push_back(std::clamp(low * (1 - share) + high * share, low, high));
    }
    return x;
  }

  /// So that comparisons in different units count alike.
  void measure_scales(Effort& effort) {
    Ranges seen(plan_.size(), FloatInterval::none());
    for (int k = 0; k < samples; ++k) {
      margin(sample(box_, false), effort);
      for (Index s = 0; s < plan_.size(); ++s) seen[s] = hull(seen[s], FloatInterval::point(values_[s]));
    }
    for (Index s = 0; s < plan_.size(); ++s) {
      if (std::isnormal(seen[s].width())) scales_[s] = 1 / seen[s].width();
    }
  }

  /// Each coordinate has a stride of its own, which grows while its slope keeps its sign.
  std::optional<Point> climb(Point x, std::span<const FloatInterval> part, Effort& effort) {
    std::vector<double> strides;  // signed as the last move
    Point best = x;
    double most = -infinity;
    for (int k = 0, idle = 0; k < most_steps && idle < idle_steps; ++k) {
      const double found = margin(x, effort);
      idle = found - most > (found > 0 ? 1e-12 : 0.01) * std::abs(found) ? 0 : idle + 1;
      if (found > most) std::tie(best, most) = std::pair(x, found);
      find_gradient(effort);
      bool has_moved = false;
      for (Index i = 0; i < x.size(); ++i) {
        if (k == 0) strides.push_back(std::copysign(part[i].width() / 8, gradient_[i]));
        if (gradient_[i] == 0 || std::isnan(gradient_[i])) continue;
        const double stride = strides[i] * ((strides[i] > 0) == (gradient_[i] > 0) ? 1.2 : -0.5);
        const double next = std::clamp(x[i] + stride, box_[i].lower, box_[i].upper);
        if (next == x[i]) continue;
        has_moved = true;
        strides[i] = stride;
        x[i] = next;
      }
      if (!has_moved) break;
    }
    return most > 0 ? std::optional(std::move(best)) : std::nullopt;
  }

  /// Also notes its slope by each operand of a step that is no sum.
  double evaluate(Index s) {
    const Step& step = plan_[s];
    const std::span<const Operand> x = plan_.operands(s);
    if (step.op == Op::sum) {
      double total = step.constant.lower;
      for (const Operand& operand : x) total += operand.weight * values_[operand.step];
      return total;
    }
    if (step.op == Op::all) return conjunction(x);
    if (step.op == Op::apply) return application(*step.symbol, x);
    const double a = values_[x[0].step];
    double& slope = slopes_[x[0].use];
    switch (step.op) {
      case Op::product:
      case Op::quotient: slopes_[x[1].use] = a; return a * (slope = values_[x[1].step]);
      case Op::square: slope = 2 * a; return a * a;
      case Op::ramp: return a * (slope = a > 0 ? 1 : 0);
      case Op::magnitude: return a * (slope = a > 0 ? 1 : -1);
      case Op::curve:
        curves_[step.curve].evaluate({&a, 1});
        slope = plan_.curves()[step.curve].value.support(0).empty() ? 0 : curves_[step.curve].gradient(0)[0];
        return curves_[step.curve].value(0);
      case Op::choice:
        slopes_[x[2].use] = 1 - (slopes_[x[1].use] = a > 0 ? 1 : 0);
        return values_[x[a > 0 ? 1 : 2].step];
      case Op::compare: {
        const double gap = a - step.constant.lower;
        const int side = gap > 0 ? 1 : gap < 0 ? -1 : 0;
        const double sign = holds(step.relation, side) ? 1 : -1;
        slope = sign * side * scales_[x[0].step];
        return sign * (std::abs(gap) * scales_[x[0].step] + 1e-300);
      }
      default: return not_a_number;
    }
  }

  double conjunction(std::span<const Operand> x) {
    Joint all;
    for (const Operand& part : x) all.add(part.weight * values_[part.step]);
    for (const Operand& part : x) slopes_[part.use] = all.rests_on(part.weight * values_[part.step]) ? part.weight : 0;
    return all.value();
  }

  /// Its slopes come from differences.
  double application(const Symbol& f, std::span<const Operand> x) {
    Point at;
    for (const Operand& operand : x) at.push_back(values_[operand.step]);
    const double value = approximate(f, at);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double move = 1e-7 * (1e-7 + std::abs(at[i]));
      const double kept = std::exchange(at[i], at[i] + move);
      slopes_[x[i].use] = (approximate(f, at) - value) / move;
      at[i] = kept;
    }
    return value;
  }

  void find_gradient(Effort& effort) {
    effort.spend(plan_.size() / 2 + plan_.edges() / 8);
    gradient_.assign(plan_.size(), 0);
    Joint all;
    for (const auto& [step, truth] : plan_.roots()) all.add(truth ? values_[step] : -values_[step]);
    for (const auto& [step, truth] : plan_.roots()) {
      if (all.rests_on(truth ? values_[step] : -values_[step])) gradient_[step] += truth ? 1 : -1;
    }
    for (Index s = plan_.size(); s-- > plan_.inputs();) {
      if (gradient_[s] == 0) continue;
      const bool is_sum = plan_[s].op == Op::sum;
      for (const Operand& x : plan_.operands(s))
        gradient_[x.step] += gradient_[s] * (is_sum ? x.weight : slopes_[x.use]);
    }
  }

  const Plan& plan_;
  std::vector<FloatInterval> box_;
  Random random_;
  std::vector<TapeRun<double>> curves_;
  std::size_t curve_steps_ = plan_.count(Op::curve);
  std::vector<double> values_;  // a formula has its margin
  std::vector<double> slopes_;  // beside `Plan::users`
  std::vector<double> scales_;
  std::vector<double> gradient_;
  std::uint64_t attempts_ = 0;
};

}  // namespace ksmt::detail::graph
