// Bounds every step of a plan on one box, level by level. Intervals give each step a range, its range gives it two
// lines, and substituting the lines backwards narrows the operands of the next level.
#pragma once

#include "ksmt/graph/planes.hpp"

namespace ksmt::detail::graph {

/// A formula has the range [0, 0] if it is false all over the box, [1, 1] if it is true, and else [0, 1].
using Ranges = std::vector<FloatInterval>;

/// Serves one thread.
class Bounds {
 public:
  explicit Bounds(const Plan& plan)
      : plan_(plan),
        tubes_(plan.curves(), plan.count(Op::curve)),
        sweep_(plan),
        planes_(plan, sweep_),
        denied_(plan.size()) {
    for (const Claim& root : plan.roots()) denied_[root.step] |= root.truth ? 1U : 2U;
  }

  /// The ranges must hold on the box, which is that of their inputs, and must last until the pass ends. Steps for which
  /// `is_tight` says so keep theirs.
  void begin(Ranges& ranges, std::function<bool(Index)> is_tight = {}) {
    ranges_ = ranges;
    is_tight_ = std::move(is_tight);
    next_ = 0;
    failed_.reset();
    planes_.begin(ranges);
  }

  /// Bounds one level. Returns false when all are done, or a root is known to fail.
  bool advance(Effort& effort) {
    const Index first = next_;
    targets_.clear();
    for (; next_ < plan_.size() && plan_[next_].level == plan_[first].level; ++next_) {
      bound(next_, effort);
      if (denied_[next_] != 0 && fails(next_)) failed_ = next_;
      if (failed_) return false;
    }
    for (Index s = first; s < next_; ++s) {
      if (is_worth_narrowing(s)) targets_.push_back(s);
    }
    for (std::span<const Index> rest(targets_); !rest.empty();) {
      const std::size_t count = std::min(rest.size(), sweep_.widest() / 2);
      planes_.narrow(rest.first(count), effort, [&](Index s, FloatInterval range) { restrict(s, range); });
      rest = rest.subspan(count);
    }
    return next_ < plan_.size();
  }

  /// The step of a root that fails all over the box, if one was found.
  [[nodiscard]] const std::optional<Index>& failed() const { return failed_; }

  /// The steps before this one are bounded.
  [[nodiscard]] Index reach() const { return next_; }

  /// Of a step that was narrowed in this pass.
  [[nodiscard]] std::optional<Planes> planes(Index s) const { return planes_.of(s); }

  [[nodiscard]] Sweep& sweep() { return sweep_; }

 private:
  /// A step that may be larger takes no part in linear bounds, which keeps the kernel far from overflow.
  static constexpr double largest = 1e100;
  /// Every step counts as at least this large, so that a huge coefficient always shows in a form's size.
  static constexpr double least_size = 0x1p-300;
  /// Ends that are nearer to zero move outward, so that no product with a weight underflows.
  static constexpr double least_end = 0x1p-600;

  [[nodiscard]] bool fails(Index s) const {
    return plan_[s].is_formula() && ranges_[s].is_point() && (denied_[s] & (ranges_[s].lower == 0 ? 1U : 2U)) != 0;
  }

  [[nodiscard]] double size(Index s) const { return std::max(ranges_[s].magnitude(), least_size); }

  void restrict(Index s, FloatInterval to) {
    const auto end = [](double x) { return std::abs(x) >= least_end ? x : x < 0 ? -least_end : 0; };
    to = intersect(ranges_[s], to);
    ranges_[s] = {end(to.lower), -end(-to.upper)};
  }

  // Ranges and lines

  void bound(Index s, Effort& effort) {
    const Step& step = plan_[s];
    const std::span<const Operand> x = plan_.operands(s);
    effort.spend(4 + x.size() / 5);
    switch (step.op) {
      case Op::input: restrict(s, {}); return set_lines(s, 1, 1, FloatInterval::point(0), size(s));
      case Op::sum: return bound_sum(s, x);
      case Op::product:
      case Op::quotient: return bound_product(s, x[0], x[1]);
      case Op::square: return bound_square(s, x[0]);
      case Op::ramp: return bound_kink(s, x[0].step, 0);
      case Op::magnitude: return bound_kink(s, x[0].step, -1);
      case Op::curve: return bound_curve(s, x[0].step, effort);
      case Op::apply: return bound_application(s, x, effort);
      case Op::choice: return bound_choice(s, x);
      case Op::compare: return restrict(s, truth_of(ranges_[x[0].step], step.relation, step.constant));
      case Op::all: return restrict(s, truth_of_all(x));
      case Op::unknown: return flatten(s);
    }
  }

  /// `operands` is at least the sum of the sizes of the weighted operands.
  void set_lines(Index s, double lower_slope, double upper_slope, FloatInterval offset, double operands) {
    const double total = std::max(std::abs(lower_slope), std::abs(upper_slope)) * operands + offset.magnitude();
    if (!(operands <= largest && total <= largest && size(s) <= largest)) return flatten(s);
    sweep_.lines[s] = {upper_slope, lower_slope, offset, std::max(total, least_size)};
  }

  void flatten(Index s) {
    const bool counts = size(s) <= largest && ranges_[s] != FloatInterval::point(0);
    sweep_.lines[s] = {0, 0, ranges_[s], counts ? size(s) : 0};
  }

  /// Each end takes n products and n sums, of weights that err as one more rounding would.
  void bound_sum(Index s, std::span<const Operand> x) {
    std::array<double, 2> ends{};
    std::array<double, 2> sizes{};
    double weights = 0;
    double most = 0;
    for (const Operand& operand : x) {
      const FloatInterval range = ranges_[operand.step];
      const double a = operand.weight * range.lower;
      const double b = operand.weight * range.upper;
      ends = {ends[0] + std::min(a, b), ends[1] + std::max(a, b)};
      sizes = {sizes[0] + std::abs(std::min(a, b)), sizes[1] + std::abs(std::max(a, b))};
      weights += std::abs(operand.weight);
      most = std::max(most, range.magnitude());
    }
    const double growth = static_cast<double>(x.size() + 4) * 0x1p-51;
    const FloatInterval total{sizes[0] < greatest_end ? below(ends[0] - growth * sizes[0]) : -infinity,
                              sizes[1] < greatest_end ? above(ends[1] + growth * sizes[1]) : infinity};
    restrict(s, total + plan_[s].constant);
    set_lines(s, 1, 1, plan_[s].constant, most <= largest ? sizes[0] + sizes[1] + weights * least_size : infinity);
  }

  /// x y = b x + a y - a b + (x - a)(y - b).
  void bound_product(Index s, const Operand& x, const Operand& y) {
    const FloatInterval p = ranges_[x.step];
    const FloatInterval q = ranges_[y.step];
    if (plan_[s].op == Op::product || q.bounded()) restrict(s, p * q);
    if (size(x.step) > largest || size(y.step) > largest) return flatten(s);
    const double a = sweep_.weights[y.use] = p.midpoint();
    const double b = sweep_.weights[x.use] = q.midpoint();
    set_lines(s, 1, 1, (p - a) * (q - b) - a * FloatInterval::point(b),
              std::abs(b) * size(x.step) + std::abs(a) * size(y.step));
  }

  void bound_square(Index s, const Operand& operand) {
    const Index x = operand.step;
    restrict(s, square(ranges_[x]));
    if (size(x) > largest) return flatten(s);
    const double m = ranges_[x].midpoint();
    sweep_.weights[operand.use] = 2 * m;
    set_lines(s, 1, 1, square(ranges_[x] - m) - square(FloatInterval::point(m)), std::abs(2 * m) * size(x));
  }

  /// max(left x, x) lies under its chord, and over each line through zero with a slope from `left` to 1.
  void bound_kink(Index s, Index x, double left) {
    const auto [low, high] = ranges_[x];
    restrict(s, left == 0 ? FloatInterval{std::max(low, 0.0), std::max(high, 0.0)} : abs(ranges_[x]));
    if (size(x) > largest || (high <= 0 && left == 0)) return flatten(s);
    if (low >= 0 || high <= 0)
      return set_lines(s, high > 0 ? 1 : left, high > 0 ? 1 : left, FloatInterval::point(0), size(x));
    const double chord = std::clamp((high - left * low) / (high - low), left, 1.0);
    const double lift =
        std::max(((FloatInterval::point(left) - chord) * low).upper, ((1 - FloatInterval::point(chord)) * high).upper);
    set_lines(s, left == 0 ? (high > -low ? 1 : 0) : chord, chord, {0, lift}, size(x));
  }

  void bound_curve(Index s, Index x, Effort& effort) {
    const Band band = tubes_.band(plan_[s].curve, ranges_[x], effort);
    restrict(s, band.range);
    band.offset.width() < ranges_[s].width() ? set_lines(s, band.slope, band.slope, band.offset, size(x)) : flatten(s);
  }

  void bound_application(Index s, std::span<const Operand> x, Effort& effort) {
    effort.spend(100);
    std::vector<FloatInterval> box;
    for (const Operand& operand : x) box.push_back(ranges_[operand.step]);
    const Symbol& f = *plan_[s].symbol;
    if (const FloatInterval y = is_inside(f, box) ? enclose(f, box) : FloatInterval(); !y.empty()) restrict(s, y);
    flatten(s);
  }

  void bound_choice(Index s, std::span<const Operand> x) {
    const FloatInterval truth = ranges_[x[0].step];
    const Index taken = x[truth.lower == 1 ? 1 : 2].step;
    restrict(s, truth.is_point() ? ranges_[taken] : hull(ranges_[x[1].step], ranges_[x[2].step]));
    sweep_.weights[x[1].use] = truth.lower;
    sweep_.weights[x[2].use] = 1 - truth.lower;
    truth.is_point() ? set_lines(s, 1, 1, FloatInterval::point(0), size(taken)) : flatten(s);
  }

  static FloatInterval truth_of(FloatInterval x, Relation relation, FloatInterval border) {
    const unsigned signs = (x.lower < border.upper ? 1U : 0U) | (intersect(x, border).empty() ? 0U : 2U) |
                           (x.upper > border.lower ? 4U : 0U);
    const unsigned allowed = signs & static_cast<unsigned>(relation);
    return {allowed == signs ? 1.0 : 0.0, allowed == 0 ? 0.0 : 1.0};
  }

  [[nodiscard]] FloatInterval truth_of_all(std::span<const Operand> x) const {
    FloatInterval all = FloatInterval::point(1);
    for (const Operand& operand : x) {
      const auto [low, high] = ranges_[operand.step];
      all = operand.weight > 0 ? FloatInterval{all.lower * low, all.upper * high}
                               : FloatInterval{all.lower * (1 - high), all.upper * (1 - low)};
    }
    return all;
  }

  // Substitution

  /// Intervals are exact on the first level. A kink or a comparison that is settled gains nothing.
  [[nodiscard]] bool is_worth_narrowing(Index s) const {
    const Step& step = plan_[s];
    const Lines& lines = sweep_.lines[s];
    if (lines.size == 0 || (is_tight_ && is_tight_(s))) return false;
    if (!step.is_goal() && (step.level == 0 || step.op > Op::quotient || lines.upper_slope == 0)) return false;
    const auto gains = [&](Index user) {
      const Step& other = plan_[user];
      if (other.op == Op::ramp || other.op == Op::magnitude) return ranges_[s].lower < 0 && ranges_[s].upper > 0;
      return other.op == Op::compare ? !truth_of(ranges_[s], other.relation, other.constant).is_point()
                                     : other.op != Op::sum;
    };
    const auto first = plan_.users().begin() + plan_.first_user()[s];
    const auto last = plan_.users().begin() + plan_.first_user()[s + 1];
    return denied_[s] != 0 || std::any_of(first, last, gains);
  }

  const Plan& plan_;
  Tubes tubes_;
  Sweep sweep_;
  PlaneFinder planes_;
  std::vector<unsigned> denied_;  // by step: bit 0 if a root rules out that it is false, and bit 1 that it is true
  std::vector<Index> targets_;

  // Of the pass:
  std::span<FloatInterval> ranges_;
  std::function<bool(Index)> is_tight_;
  Index next_ = 0;
  std::optional<Index> failed_;
};

}  // namespace ksmt::detail::graph
