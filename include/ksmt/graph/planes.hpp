// Narrows steps by linear bounds in the inputs, and keeps those bounds for the rest of a pass.
#pragma once

#include "ksmt/graph/quadratic.hpp"
#include "ksmt/graph/sweep.hpp"

namespace ksmt::detail::graph {

struct Slope {
  Index input;
  double lower;
  double upper;
};

/// A step is at most `offset.upper` plus the sum of the `upper` slopes times their inputs, and likewise at least.
struct Planes {
  std::span<const Slope> slopes;
  FloatInterval offset;
};

class PlaneFinder {
 public:
  /// The sweep has the lines of each step before that is narrowed.
  PlaneFinder(const Plan& plan, Sweep& sweep) : plan_(plan), sweep_(sweep), stored_(plan.size()) {
    for (Index s = 0; s < plan.size(); ++s) {
      if (plan[s].op == Op::product || plan[s].op == Op::square) products_.push_back(s);
    }
    const std::size_t n = plan.inputs();
    if ((products_.size() + n) * n * n > quadratic_work_for_an_edge * plan.edges()) products_.clear();
  }

  /// The ranges are those of the pass that begins.
  void begin(std::span<const FloatInterval> ranges) {
    ranges_ = ranges;
    slopes_.clear();
    ++pass_;
  }

  /// Of a step that was narrowed in this pass.
  [[nodiscard]] std::optional<Planes> of(Index s) const {
    const Stored& own = stored_[s];
    if (own.pass != pass_) return std::nullopt;
    return Planes{std::span(slopes_).subspan(own.first, own.count), own.offset};
  }

  /// Gives `take` each step with a range for it. Lane 2 k bounds the k-th step from above, and the next its negation.
  void narrow(std::span<const Index> steps, Effort& effort, const auto& take) {
    sweep_.begin(2 * steps.size());
    for (std::size_t k = 0; k < steps.size(); ++k) {
      sweep_.seed(2 * k, steps[k], 1);
      sweep_.seed(2 * k + 1, steps[k], -1);
    }
    effort.spend(sweep_.run() + steps.size() * (2 + sweep_.reached().size() / 2));
    for (std::size_t k = 0; k < steps.size(); ++k) {
      const Step& step = plan_[steps[k]];
      const FloatInterval offset{-offset_of(2 * k + 1, step.may_be_low, effort),
                                 offset_of(2 * k, step.may_be_high, effort)};
      if (!offset.bounded()) continue;
      const bool is_stored = slopes_.size() < most_stored_slopes;
      if (is_stored) stored_[steps[k]] = {pass_, slopes_.size(), sweep_.reached().size(), offset};
      FloatInterval range = offset;
      for (const Index i : sweep_.reached()) {
        const Slope slope{i, -sweep_.coefficients(i)[2 * k + 1], sweep_.coefficients(i)[2 * k]};
        const auto [low, high] = ranges_[i];
        range = {range.lower + std::min(slope.lower * low, slope.lower * high),
                 range.upper + std::max(slope.upper * low, slope.upper * high)};
        if (is_stored) slopes_.push_back(slope);
      }
      take(steps[k], range);
    }
  }

 private:
  static constexpr std::size_t most_stored_slopes = 2'000'000;

  /// Quadratic forms are used where they take no more multiplications than this for each edge.
  static constexpr std::size_t quadratic_work_for_an_edge = 16;

  struct Stored {
    std::uint64_t pass = 0;
    std::size_t first = 0;
    std::size_t count = 0;
    FloatInterval offset{};
  };

  /// With room for the kernel's rounding, and for that of adding the inputs' parts.
  double offset_of(std::size_t lane, bool is_goal, Effort& effort) {
    constexpr double underflow = 1e-190;
    const double size = sweep_.size.at(lane);
    if (!(size < 1e200)) return infinity;
    const double offset = above(sweep_.offset.at(lane) + (sweep_.growth() * size + underflow));
    return is_goal && !products_.empty() ? above(offset - gain_together(lane, effort)) : offset;
  }

  /// The kernel has bounded c (x - a)(y - b) for each product alone. At least this much of that is not needed.
  double gain_together(std::size_t lane, Effort& effort) {
    const std::size_t n = plan_.inputs();
    quadratic_.reset(n);
    double alone = 0;
    for (const Index s : products_) {
      const double c = sweep_.is_live(s) ? sweep_.coefficients(s)[lane] : 0;
      if (c == 0) continue;
      effort.spend(4 + n + n * n / 16);
      const std::array x{plan_.operands(s).front().step, plan_.operands(s).back().step};
      const std::array centre{ranges_[x[0]].midpoint(), ranges_[x[1]].midpoint()};
      if (!deviate(x[0], centre[0], deviations_[0]) || !deviate(x[1], centre[1], deviations_[1])) continue;
      if (!quadratic_.add(c, deviations_[0], deviations_[1])) continue;
      const double end = c > 0 ? sweep_.lines[s].offset.upper : sweep_.lines[s].offset.lower;
      alone = below(alone + (c * (end + centre[0] * FloatInterval::point(centre[1]))).lower);
    }
    if (!(alone > 0)) return 0;
    effort.spend(n * n * n / 8);
    return std::max(0.0, below(alone - quadratic_.upper_bound()));
  }

  /// Of a step from a number, where input i is its middle plus at least half its width times e_i.
  bool deviate(Index s, double from, Deviation& out) const {
    out.slopes.assign(plan_.inputs(), 0);
    double factor = 1;
    FloatInterval rest = FloatInterval::point(-from);
    if (const Lines& lines = sweep_.lines[s]; plan_[s].op == Op::curve && lines.upper_slope != 0) {
      factor = lines.upper_slope;
      rest = rest + lines.offset;
      s = plan_.operands(s)[0].step;
    }
    double centre = 0;
    double spread = 0;
    double size = 0;
    std::size_t terms = 0;
    const auto add = [&](Index i, double lower, double upper) {
      const double middle = ranges_[i].midpoint();
      const double radius = (ranges_[i] - middle).magnitude();
      out.slopes[i] = factor * (upper * radius);
      centre += upper * middle;
      spread += std::abs(upper - lower) * ranges_[i].magnitude();
      size += (std::abs(upper) + std::abs(lower)) * (std::abs(middle) + radius);
      ++terms;
    };
    FloatInterval offset = plan_[s].constant;
    if (const std::optional<Planes> planes = of(s)) {
      for (const auto& [i, lower, upper] : planes->slopes) add(i, lower, upper);
      offset = planes->offset;
    } else if (s < plan_.inputs()) {
      add(s, 1, 1);
    } else if (plan_[s].op == Op::sum && plan_[s].level == 0) {
      for (const Operand& x : plan_.operands(s)) {
        if (x.step >= plan_.inputs()) return false;
        add(x.step, x.weight, x.weight);
      }
    } else {
      return false;
    }
    if (!(size < 1e100 && std::abs(factor) < 1e100)) return false;
    const double error = spread + static_cast<double>(terms + 8) * 0x1p-50 * size + 0x1p-800;
    const FloatInterval inner{std::min(offset.lower, offset.upper), std::max(offset.lower, offset.upper)};
    out.rest = (rest + factor * (inner + centre + FloatInterval{-error, error})).magnitude() + 0x1p-800;
    return true;
  }

  const Plan& plan_;
  Sweep& sweep_;
  std::span<const FloatInterval> ranges_;
  std::uint64_t pass_ = 0;
  std::vector<Stored> stored_;
  std::vector<Slope> slopes_;
  std::vector<Index> products_;
  Quadratic quadratic_;
  std::array<Deviation, 2> deviations_;
};

}  // namespace ksmt::detail::graph
