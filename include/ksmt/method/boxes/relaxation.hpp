// Narrows the cube [-1, 1]^n by linear constraints. A simplex in doubles proposes how to combine them, and interval
// arithmetic on the combination decides.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "ksmt/number/float_interval.hpp"

namespace ksmt::detail {

class Relaxation {
 public:
  struct Row {
    std::span<const double> slopes;
    FloatInterval allowed;
    std::size_t label;
    bool used = false;
  };

  /// Positions of rows, with their weights.
  using Weights = std::vector<std::pair<std::size_t, double>>;

  /// Unless it `narrows`, it only looks for one sum of rows that fails on the whole cube.
  void start(std::size_t columns, bool narrows = true) {
    narrows_ = narrows;
    cube_.assign(columns, {-1, 1});
    rows_.clear();
    work_ = 0;
  }
  void add(const Row& row) { rows_.push_back(row); }

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] FloatInterval operator[](std::size_t i) const { return cube_[i]; }
  [[nodiscard]] std::uint64_t work() const { return work_; }

  /// Of the last sum.
  [[nodiscard]] const Weights& weights() const { return weights_; }

  /// False if no point of the cube satisfies all rows.
  bool narrow() {
    for (std::size_t j = 0; j < rows_.size(); ++j) {
      weights_.assign(1, {j, 1.0});
      if (!cut()) return false;
    }
    if (rows_.size() < 2) return true;
    fill_tableau();
    for (std::size_t round = 0; round < 2 * (rows_.size() + cube_.size()); ++round) {
      const auto [row, target] = worst_row();
      if (row == none) break;
      const std::size_t column = entering(row, target > value_[basic_[row]] ? 1 : -1);
      if (column == none) return cut_by(row);
      pivot(row, column, target);
    }
    for (std::size_t row = 0; row < rows_.size() && narrows_; ++row) {
      if (basic_[row] < cube_.size() && !cut_by(row)) return false;
    }
    return true;
  }

 private:
  static constexpr std::size_t none = ~std::size_t{0};

  // Variables are the columns and then the rows, each row divided by its size.
  double& entry(std::size_t row, std::size_t column) { return tableau_[row * cube_.size() + column]; }

  void fill_tableau() {
    const std::size_t n = cube_.size();
    tableau_.resize(rows_.size() * n);
    free_.resize(n);
    basic_.resize(rows_.size());
    std::iota(free_.begin(), free_.end(), 0);
    std::iota(basic_.begin(), basic_.end(), n);
    limits_ = cube_;
    value_.clear();
    scale_.clear();
    for (const FloatInterval x : cube_) value_.push_back(x.midpoint());
    for (std::size_t j = 0; j < rows_.size(); ++j) {
      double size = 1e-100;
      for (const double slope : rows_[j].slopes) size += std::abs(slope);
      scale_.push_back(1 / size);
      limits_.push_back(scale_[j] * rows_[j].allowed);
      value_.push_back(0);
      for (std::size_t i = 0; i < n; ++i) value_.back() += (entry(j, i) = rows_[j].slopes[i] / size) * value_[i];
    }
    // Solving narrow rows for a column makes the final cuts a step of Newton's method.
    for (std::size_t j = 0; j < rows_.size(); ++j) {
      if (limits_[n + j].width() > 1) continue;
      std::size_t best = none;
      for (std::size_t i = 0; i < n; ++i) {
        if (free_[i] < n && std::abs(entry(j, i)) > (best == none ? 1e-6 : std::abs(entry(j, best)))) best = i;
      }
      if (best != none) pivot(j, best, limits_[n + j].midpoint());
    }
  }

  /// The row that is furthest outside its limits, and the nearer limit.
  [[nodiscard]] std::pair<std::size_t, double> worst_row() const {
    std::pair<std::size_t, double> worst{none, 0};
    double distance = 1e-9;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const std::size_t v = basic_[row];
      const double target = std::clamp(value_[v], limits_[v].lower, limits_[v].upper);
      if (!(std::abs(target - value_[v]) > distance)) continue;
      distance = std::abs(target - value_[v]);
      worst = {row, target};
    }
    return worst;
  }

  /// The column that can move the row furthest in the given direction.
  std::size_t entering(std::size_t row, int direction) {
    std::size_t best = none;
    double gain = 1e-12;
    for (std::size_t column = 0; column < cube_.size(); ++column) {
      const std::size_t v = free_[column];
      const double slope = direction * entry(row, column);
      const double room = std::min(2.0, slope > 0 ? limits_[v].upper - value_[v] : value_[v] - limits_[v].lower);
      if (std::abs(slope) < 1e-9 || !(std::abs(slope) * room > gain)) continue;
      gain = std::abs(slope) * room;
      best = column;
    }
    return best;
  }

  void pivot(std::size_t row, std::size_t column, double target) {
    const std::size_t n = cube_.size();
    const double inverse = 1 / entry(row, column);
    const double move = (target - value_[basic_[row]]) * inverse;
    value_[free_[column]] += move;
    value_[basic_[row]] = target;
    for (std::size_t i = 0; i < n; ++i) entry(row, i) *= -inverse;
    entry(row, column) = inverse;
    for (std::size_t other = 0; other < rows_.size(); ++other) {
      if (other == row) continue;
      const double factor = std::exchange(entry(other, column), 0);
      value_[basic_[other]] += factor * move;
      for (std::size_t i = 0; i < n; ++i) entry(other, i) += factor * entry(row, i);
    }
    std::swap(basic_[row], free_[column]);
    work_ += 5 + rows_.size() * (n + 8) / 16;
  }

  /// By the combination of rows that a line of the tableau stands for.
  bool cut_by(std::size_t row) {
    weights_.clear();
    const auto weigh = [&](std::size_t v, double weight) {
      if (v < cube_.size() || !(std::abs(weight) > 1e-12 && std::abs(weight) < 1e12)) return;
      weights_.emplace_back(v - cube_.size(), weight * scale_[v - cube_.size()]);
    };
    weigh(basic_[row], -1);
    for (std::size_t column = 0; column < cube_.size(); ++column) weigh(free_[column], entry(row, column));
    return weights_.size() < 2 || cut();
  }

  /// Narrows each column by the weighted sum of rows, given the others.
  bool cut() {
    const std::size_t n = cube_.size();
    work_ += n * (3 + weights_.size());
    FloatInterval rest = FloatInterval::point(0);
    sum_.assign(n, rest);
    tails_.assign(n + 1, rest);
    for (const auto& [j, weight] : weights_) {
      rest = rest + weight * rows_[j].allowed;
      for (std::size_t i = 0; i < n; ++i) sum_[i] = sum_[i] + weight * FloatInterval::point(rows_[j].slopes[i]);
    }
    for (std::size_t i = n; i-- > 0;) tails_[i] = tails_[i + 1] + sum_[i] * cube_[i];
    bool feasible = !intersect(rest, tails_[0]).empty();
    bool narrowed = !feasible;
    for (std::size_t i = 0; i < n && feasible && narrows_; ++i) {
      if (!sum_[i].contains(0)) {
        const FloatInterval kept = intersect(cube_[i], (rest - tails_[i + 1]) * reciprocal(sum_[i]));
        narrowed = narrowed || kept != cube_[i];
        feasible = !kept.empty();
        cube_[i] = kept;
      }
      if (feasible) rest = rest - sum_[i] * cube_[i];
    }
    for (const auto& [j, weight] : weights_) rows_[j].used = rows_[j].used || narrowed;
    return feasible;
  }

  std::vector<FloatInterval> cube_;
  std::vector<Row> rows_;
  std::uint64_t work_ = 0;
  bool narrows_ = true;

  std::vector<double> tableau_;  // each basic variable in terms of the free ones
  std::vector<std::size_t> basic_;
  std::vector<std::size_t> free_;
  std::vector<double> value_;
  std::vector<double> scale_;
  std::vector<FloatInterval> limits_;

  Weights weights_;
  std::vector<FloatInterval> sum_;
  std::vector<FloatInterval> tails_;
};

}  // namespace ksmt::detail
