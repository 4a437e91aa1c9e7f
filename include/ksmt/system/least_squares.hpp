// Moves a floating-point guess towards a solution: Levenberg-Marquardt steps on the violated constraints.
#pragma once

#include "ksmt/system/matrix.hpp"
#include "ksmt/system/numeric_system.hpp"

namespace ksmt::detail {

/// Each row is divided by the length of its gradient, so residuals and margins are distances, in units of the
/// variables' scales. Copies are independent: a caller tries something on one, and keeps it if it works.
class LeastSquares {
 public:
  enum class Status : std::uint8_t { moving, solved, stalled };

  /// How far inside its strict and its weak inequalities the point should come to lie.
  struct Margins {
    double strict;
    double weak;
  };

  struct Style {
    double unit;         // the scale of a variable near zero
    double margin;       // the first one, of both kinds
    int bold_steps = 0;  // so many are plain Newton steps, which can leave a local minimum
  };

  static constexpr double usual_margin = 0.01;

  /// A violation so small that a proof is worth trying.
  static constexpr double near_enough = 1e-5;

  explicit LeastSquares(const NumericSystem& numeric)
      : numeric_(&numeric), run_(numeric.tape()), x_(numeric.size()), pinned_(numeric.size()), rows_(numeric.rows()) {}

  [[nodiscard]] const std::vector<double>& point() const { return x_; }
  [[nodiscard]] double scale(std::size_t j) const { return numeric_->scale(j, x_[j], unit_); }

  /// Starts afresh: nothing is pinned or tight.
  void restart(std::span<const double> point, Style style) {
    unit_ = style.unit;
    bold_steps_ = style.bold_steps;
    std::copy(point.begin(), point.end(), x_.begin());
    std::fill(pinned_.begin(), pinned_.end(), false);
    for (std::size_t i = 0; i < rows_.size(); ++i) rows_[i] = {numeric_->row(i).relation};
    aim({style.margin, style.margin});
  }

  /// Goes on from here towards other margins. Call it after changing pins or tightness too.
  void aim(Margins margins) {
    margins_ = margins;
    damping_ = first_damping;
    idle_ = 0;
    for (std::size_t j = 0; j < x_.size(); ++j) x_[j] = pinned_[j] ? x_[j] : clamped(j, x_[j]);
    evaluate(x_);
    for (std::size_t i = 0; i < rows_.size(); ++i) measure(i);
  }
  [[nodiscard]] Margins margins() const { return margins_; }

  void pin(std::size_t j, double value) {
    x_[j] = value;
    pinned_[j] = true;
    pull_.reset();
  }

  /// Adds the equation x[j] = target until the next pin, so that the other variables follow along.
  void pull(std::size_t j, double target) {
    pull_ = {static_cast<std::uint32_t>(j), target};
    damping_ = first_damping;
    idle_ = 0;
  }
  [[nodiscard]] bool is_pinned(std::size_t j) const { return pinned_[j]; }

  /// Treats a weak inequality as an equation.
  void tighten(std::size_t i) { rows_[i].relation = Relation::equal; }
  [[nodiscard]] Relation relation(std::size_t i) const { return rows_[i].relation; }

  /// The distance by which a row holds; negative if it fails, and NaN outside a domain.
  [[nodiscard]] double slack(std::size_t i) const { return side(i) * run_.value(i) / rows_[i].length; }

  /// The greatest distance by which a row fails.
  [[nodiscard]] double violation() const {
    double worst = std::abs(lag());
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (std::isnan(run_.value(i))) return infinity;
      if (side(i) * run_.value(i) < -noise(i)) worst = std::max(worst, -slack(i));
    }
    return worst;
  }

  /// The sum of the squared residuals.
  [[nodiscard]] double cost() const {
    double total = lag() * lag();
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const double r = residual(i);
      total += std::isfinite(r) ? r * r : 1e6;
    }
    return total;
  }

  /// After a stall: whether the residuals are no more than a solution without margins could leave.
  [[nodiscard]] bool margins_may_block() const {
    double active = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) active += residual(i) > 0 ? 1 : 0;
    return margins_.strict > 0 &&
           (cost() <= 3 * active * margins_.strict * margins_.strict || violation() <= near_enough);
  }

  /// Weak inequalities give theirs up first.
  void lower_margins() {
    const auto [strict, weak] = margins_;
    aim({weak > 0 ? strict / 10 : strict > 1e-9 ? strict / 300 : 0, 0});
  }

  [[nodiscard]] bool has_equations() const {
    return std::any_of(rows_.begin(), rows_.end(), [](const Row& row) { return row.relation == Relation::equal; });
  }

  /// After which a descent is given up.
  [[nodiscard]] int most_steps() const { return x_.size() < 8 ? 60 : 200; }

  /// The greatest margins that the point keeps, up to the usual one.
  [[nodiscard]] Margins room() const {
    Margins least{usual_margin, usual_margin};
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      double& own = holds(rows_[i].relation, 0) ? least.weak : least.strict;
      if (rows_[i].relation != Relation::equal) own = std::min(own, side(i) * run_.value(i) > noise(i) ? slack(i) : 0);
    }
    for (std::size_t j = 0; j < x_.size(); ++j) {
      const NumericSystem::Variable& v = numeric_->variable(j);
      if (v.range.lower.finite && v.range.lower.open)
        least.strict = std::min(least.strict, (x_[j] - v.lower) / numeric_->scale(j, v.lower, unit_));
      if (v.range.upper.finite && v.range.upper.open)
        least.strict = std::min(least.strict, (v.upper - x_[j]) / numeric_->scale(j, v.upper, unit_));
    }
    return least;
  }

  /// The scaled gradient of a row, as a dense vector of length about 1 without the pinned variables.
  std::vector<double> normal(std::size_t i) {
    std::vector<double> dense(x_.size());
    for (const auto& [j, slope] : measure(i)) dense[j] = pinned_[j] ? 0 : slope / rows_[i].length;
    return dense;
  }

  Status step() {
    if (is_solved()) return Status::solved;
    linearise();
    if (bold_steps_ > 0) return leap();
    const double before = cost();
    for (int attempt = 0; attempt < 8; ++attempt) {
      const double accuracy = std::clamp(std::sqrt(before), 1e-4, 0.03);
      jacobian_.least_squares(targets_, damping_ * std::min(1.0, before), mask_, x_.size() < 12 ? 1e-8 : accuracy,
                              move_, numeric_->effort());
      double longest = 0;
      for (const double move : move_) longest = std::max(longest, std::abs(move));
      if (longest == 0) break;
      const double shortening = std::min(1.0, longest_step / longest);
      trial_ = x_;
      for (std::size_t j = 0; j < x_.size(); ++j) {
        if (move_[j] != 0) trial_[j] = clamped(j, x_[j] + shortening * move_[j] * scale(j));
      }
      evaluate(trial_);
      if (const double after = cost(); after < before) {
        x_.swap(trial_);
        damping_ *= after < before / 4 ? 0.1 : attempt == 0 ? 0.4 : 1;
        idle_ = after > 0.95 * before && longest < 0.5 ? idle_ + 1 : 0;
        return idle_ < patience ? Status::moving : is_solved() ? Status::solved : Status::stalled;
      }
      damping_ = std::max(damping_ * (4 << attempt), 1e-6);
    }
    evaluate(x_);
    return Status::stalled;
  }

  /// Whether the point comes to be a solution within this many steps.
  bool solve(int steps) {
    Status status = Status::moving;
    while (status == Status::moving && steps-- > 0) status = step();
    return status == Status::solved;
  }

 private:
  static constexpr double first_damping =
      1;  // times the cost, which gives quadratic convergence also at singular solutions
  static constexpr double longest_step = 8;
  static constexpr int patience = 4;  // a stall is so many steps in a row that gain little

  struct Row {
    Relation relation = Relation::equal;
    double length = 1;  // of the scaled gradient, when it was last measured
    double size = 0;    // of the greatest intermediate result then
  };

  Status leap() {
    --bold_steps_;
    jacobian_.least_squares(targets_, 1e-12, mask_, 1e-8, move_, numeric_->effort());
    for (std::size_t j = 0; j < x_.size(); ++j) x_[j] = clamped(j, x_[j] + std::clamp(move_[j], -2.0, 2.0) * scale(j));
    evaluate(x_);
    return Status::moving;
  }

  /// The sign that makes a row's value positive where it holds.
  [[nodiscard]] double side(std::size_t i) const {
    const Relation relation = rows_[i].relation;
    if (relation == Relation::equal) return run_.value(i) < 0 ? 1 : -1;
    if (relation == Relation::not_equal) return run_.value(i) < 0 ? -1 : 1;
    return holds(relation, 1) ? 1 : -1;
  }

  [[nodiscard]] double margin(std::size_t i) const {
    const Relation relation = rows_[i].relation;
    return relation == Relation::equal ? 0 : holds(relation, 0) ? margins_.weak : margins_.strict;
  }
  [[nodiscard]] double residual(std::size_t i) const { return std::max(margin(i) - slack(i), 0.0); }

  [[nodiscard]] double lag() const { return pull_ ? pull_->value - run_[pull_->column] : 0; }

  /// A value below this may be a rounding error.
  [[nodiscard]] double noise(std::size_t i) const { return 1e-13 * rows_[i].length + 4e-15 * rows_[i].size; }

  [[nodiscard]] bool is_solved() const {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const double least = margin(i) == 0 ? -noise(i) : std::max(noise(i), margin(i) * rows_[i].length / 16);
      if (!(side(i) * run_.value(i) >= least)) return false;
    }
    return std::abs(lag()) < 1e-9;
  }

  /// Into the bounds, and a margin away from the strict ones.
  [[nodiscard]] double clamped(std::size_t j, double x) const {
    const NumericSystem::Variable& v = numeric_->variable(j);
    const auto inset = [&](const Bound& end, double at) {
      return end.finite && end.open ? margins_.strict * numeric_->scale(j, at, unit_) : 0;
    };
    const double finite = std::isnan(x) ? 0 : std::clamp(x, -1e300, 1e300);
    return std::min(std::max(finite, v.lower + inset(v.range.lower, v.lower)), v.upper - inset(v.range.upper, v.upper));
  }

  void evaluate(const std::vector<double>& at) {
    numeric_->effort().spend(5 + numeric_->tape().size() / 2 + rows_.size() + x_.size());
    run_.evaluate(at);
  }

  /// Stands in for a scaled slope that is infinite, as that of a square root at 0, or that nobody gave.
  double secant(std::size_t i, std::size_t j) {
    if (!std::isfinite(run_.value(i))) return 0;
    const double step = x_[j] < numeric_->variable(j).upper ? 1e-7 : -1e-7;
    std::vector<double> moved = x_;
    moved[j] += step * scale(j);
    TapeRun<double> beside = run_;
    numeric_->effort().spend(20 + numeric_->tape().size());
    beside.evaluate(moved);
    const double slope = (beside.value(i) - run_.value(i)) / step;
    return std::isfinite(slope) ? slope : 0;
  }

  /// Renews a row's length and size, and returns its scaled gradient.
  const std::vector<SparseMatrix::Entry>& measure(std::size_t i) {
    const Tape& tape = numeric_->tape();
    numeric_->effort().spend(4 + tape.cone(i).size());
    const std::span<const double> gradient = run_.gradient(i);
    gradient_.clear();
    double squares = 0;
    double steepest = 0;
    for (std::size_t k = 0; k < gradient.size(); ++k) {
      const Tape::Index j = tape.support(i)[k];
      const double slope = std::isfinite(gradient[k]) ? gradient[k] * scale(j) : secant(i, j);
      gradient_.push_back({j, slope});
      squares += slope * slope;
      steepest = std::max(steepest, std::abs(slope));
    }
    Row& row = rows_[i];
    row.size = 0;
    for (const Tape::Index s : tape.cone(i)) {
      if (tape[s].op == Instruction::Op::add || tape[s].op == Instruction::Op::subtract) {
        row.size = std::max(row.size, std::abs(run_[tape[s].a]));
      }
    }
    // Far from a row's border, or where it is flat, the gradient says little about the distance.
    row.length = (std::isnormal(squares) ? std::sqrt(squares) : steepest) + std::abs(run_.value(i)) / longest_step;
    if (!std::isnormal(row.length)) row.length = 1;
    if (!(row.size < infinity)) row.size = 0;
    return gradient_;
  }

  void linearise() {
    jacobian_.clear();
    targets_.clear();
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const bool equation = rows_[i].relation == Relation::equal;
      if (!std::isfinite(run_.value(i)) ||
          (!equation && side(i) * run_.value(i) > (margin(i) * rows_[i].length) + noise(i)))
        continue;
      for (const auto& [j, slope] : measure(i)) jacobian_.add(j, side(i) * slope / rows_[i].length);
      jacobian_.end_row();
      targets_.push_back(residual(i));
    }
    if (pull_) {
      jacobian_.add(pull_->column, scale(pull_->column));
      jacobian_.end_row();
      targets_.push_back(lag());
    }
    mask_.resize(x_.size());
    jacobian_.gather(targets_, mask_);
    for (std::size_t j = 0; j < x_.size(); ++j) {
      const double outward = std::copysign(1e-9 * scale(j), mask_[j]);
      const bool blocked = mask_[j] != 0 && clamped(j, x_[j] + outward) == x_[j];
      mask_[j] = pinned_[j] || blocked ? 0 : 1;
    }
  }

  const NumericSystem* numeric_;
  TapeRun<double> run_;  // at `x_`, between calls
  std::vector<double> x_;
  std::vector<bool> pinned_;
  std::vector<Row> rows_;
  std::optional<SparseMatrix::Entry> pull_;
  Margins margins_{};
  double unit_ = 1;
  double damping_ = first_damping;
  int idle_ = 0;
  int bold_steps_ = 0;

  std::vector<SparseMatrix::Entry> gradient_;
  SparseMatrix jacobian_;
  std::vector<double> targets_;
  std::vector<double> mask_;
  std::vector<double> move_;
  std::vector<double> trial_;
};

}  // namespace ksmt::detail
