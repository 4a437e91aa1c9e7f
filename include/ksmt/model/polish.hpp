// Finds room that doubles cannot see: Newton's method in high precision, near a point that almost solves a system.
#pragma once

#include "ksmt/number/simplest.hpp"
#include "ksmt/system/least_squares.hpp"

namespace ksmt::detail {

/// Owns an `arb_mat_t`.
class BallMatrix {
 public:
  BallMatrix(std::size_t rows, std::size_t columns) {
    arb_mat_init(&value_, static_cast<long>(rows), static_cast<long>(columns));
  }
  BallMatrix(const BallMatrix&) = delete;
  BallMatrix& operator=(const BallMatrix&) = delete;
  ~BallMatrix() { arb_mat_clear(&value_); }

  [[nodiscard]] arb_mat_struct* get() { return &value_; }
  void set(std::size_t i, std::size_t j, const Ball& x) { arb_set(arb_mat_entry(&value_, i, j), x.raw()); }
  [[nodiscard]] Ball at(std::size_t i, std::size_t j, int bits) const {
    Ball x(0, bits);
    arb_set(x.raw(), arb_mat_entry(&value_, i, j));
    return x;
  }

 private:
  arb_mat_struct value_{};
};

/// Minimises the squared distances of the constraints from a margin, for ever smaller margins. Since gradients
/// vanish where a bound is nearly an extremum, it needs second derivatives: differences of gradients give them.
class Polish {
 public:
  static constexpr std::size_t most_variables = 16;

  Polish(const NumericSystem& numeric, const LeastSquares& near)
      : numeric_(numeric), tape_(compile(numeric)), run_(tape_, bits) {
    for (std::size_t j = 0; j < numeric.size(); ++j) {
      const NumericSystem::Variable& v = numeric.variable(j);
      const double x = near.point()[j];
      const Bound& end = x == v.lower ? v.range.lower : v.range.upper;
      const bool resting = (x == v.lower || x == v.upper) && !end.open;
      x_.emplace_back(resting ? end.value : exact(x), bits);
      resting_.push_back(resting ? std::optional(end.value) : std::nullopt);
      if (!resting) free_.push_back(j);
    }
  }

  /// A point that seems to satisfy the inequalities, and the equations far more closely than that.
  std::optional<std::vector<Rational>> run(std::uint64_t most_work) {
    const std::uint64_t start = numeric_.effort().work();
    for (long digits = 32; digits <= 224; digits += 24) {
      margin_ = Ball(power_of_two(-digits), bits);
      for (int round = 0; round < 12; ++round) {
        const Ball cost = select_rows();
        if (!cost.bounded()) return std::nullopt;
        if (const std::optional<long> room = room_digits()) return rounded_point(*room + 24);
        if (numeric_.effort().work() - start > most_work) return std::nullopt;
        if (!newton_step(cost)) break;
      }
      if (select_rows().to_double() > 1e6 * pow(margin_, 2).to_double()) break;
    }
    return std::nullopt;
  }

 private:
  static constexpr int bits = 640;
  using Vector = std::vector<Ball>;

  static Tape compile(const NumericSystem& numeric) {
    std::vector<Term> outputs;
    for (const System::Constraint& c : numeric.system().constraints()) outputs.push_back(c.term);
    return {outputs, numeric.system().variables()};
  }

  [[nodiscard]] Relation relation(std::size_t i) const { return numeric_.system().constraints()[i].relation; }

  [[nodiscard]] bool is_free(std::size_t i) const {
    return std::any_of(tape_.support(i).begin(), tape_.support(i).end(), [&](std::size_t j) { return !resting_[j]; });
  }

  /// The sign that an inequality's value should have.
  [[nodiscard]] int side(std::size_t i) const {
    if (relation(i) == Relation::equal) return 0;
    return relation(i) == Relation::not_equal ? (run_.value(i).sign() < 0 ? -1 : 1) : holds(relation(i), 1) ? 1 : -1;
  }

  void evaluate(const Vector& at) {
    numeric_.effort().spend(std::uint64_t{60} * tape_.size());
    run_.evaluate(at);
  }

  /// Finds the rows that miss the margin, and returns the sum of their squared residuals.
  Ball select_rows() {
    evaluate(x_);
    active_.clear();
    Ball cost(0, bits);
    for (std::size_t i = 0; i < tape_.outputs(); ++i) {
      const Ball target = margin_ * side(i);
      if (!is_free(i) || (side(i) != 0 && (run_.value(i) - target).sign() == side(i))) continue;
      active_.emplace_back(i, target);
      cost = cost + pow(run_.value(i) - target, 2);
    }
    return cost;
  }

  /// If the point will do, the binary digits of its least slack.
  [[nodiscard]] std::optional<long> room_digits() const {
    double room = margin_.to_double();
    double error = 0;
    for (const auto& [i, target] : active_) {
      const double value = run_.value(i).to_double();
      if (side(i) == 0) error = std::max(error, std::abs(value));
      if (side(i) != 0) room = std::min(room, side(i) * value);
    }
    return room > 1e-90 && error < 1e-6 * room ? std::optional<long>(-std::ilogb(room)) : std::nullopt;
  }

  [[nodiscard]] std::vector<Rational> rounded_point(long digits) const {
    std::vector<Rational> point;
    const Rational unit = power_of_two(-digits);
    for (std::size_t j = 0; j < x_.size(); ++j) {
      point.push_back(resting_[j] ? *resting_[j] : floor(x_[j].to_interval().lower.value / unit) * unit);
    }
    return point;
  }

  /// Of half the cost of the selected rows.
  Vector gradient(const Vector& at) {
    evaluate(at);
    Vector total(x_.size());
    for (const auto& [i, target] : active_) {
      const std::span<const Ball> slopes = run_.gradient(i);
      for (std::size_t k = 0; k < slopes.size(); ++k) {
        Ball& entry = total[tape_.support(i)[k]];
        entry = (entry + (run_.value(i) - target) * slopes[k]).midpoint();
      }
    }
    return total;
  }

  /// Returns whether the cost fell by enough to go on at this margin.
  bool newton_step(const Ball& cost) {
    const std::size_t n = free_.size();
    const Vector slope = gradient(x_);
    const Rational nudge = power_of_two(-bits / 2);
    BallMatrix hessian(n, n);  // a little stiffened
    BallMatrix step(n, 1);
    for (std::size_t i = 0; i < n; ++i) {
      Vector moved = x_;
      moved[free_[i]] = moved[free_[i]] + nudge;
      const Vector other = gradient(moved);
      for (std::size_t j = 0; j < n; ++j) {
        const Ball bend = (other[free_[j]] - slope[free_[j]]) / nudge;
        hessian.set(i, j, i == j ? bend + margin_ * power_of_two(-30) : bend);
      }
      step.set(i, 0, slope[free_[i]]);
    }
    numeric_.effort().spend(40 * n * n * n);
    if (arb_mat_approx_solve(step.get(), hessian.get(), step.get(), bits) == 0) return false;
    const Vector start = x_;
    for (long shortening = 1; shortening <= 256; shortening *= 4) {
      for (std::size_t i = 0; i < n; ++i)
        x_[free_[i]] = (start[free_[i]] - step.at(i, 0, bits) / shortening).midpoint();
      const Ball gain = cost - select_rows();
      if (gain.sign() > 0) return gain.to_double() > 1e-12 * cost.to_double();
    }
    x_ = start;
    return false;
  }

  const NumericSystem& numeric_;
  Tape tape_;  // of all constraints, bounds included
  TapeRun<Ball> run_;
  Vector x_;
  std::vector<std::optional<Rational>> resting_;  // on a weak bound
  std::vector<std::size_t> free_;
  Ball margin_;
  std::vector<std::pair<std::size_t, Ball>> active_;  // rows and their targets
};

}  // namespace ksmt::detail
