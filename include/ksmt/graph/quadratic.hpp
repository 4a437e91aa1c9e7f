// Bounds the remainders of many products together. Each is nearly a product of two linear forms, so their weighted sum
// is nearly one quadratic form: its parts may cancel, and where it is concave, as along a Lyapunov function, it adds
// nothing.
#pragma once

#include <cmath>
#include <span>
#include <vector>

namespace ksmt::detail::graph {

/// A value lies within `rest` of the sum of the slopes times e_i, where each e_i is in [-1, 1].
struct Deviation {
  std::vector<double> slopes;
  double rest = 0;

  [[nodiscard]] double reach() const {
    double total = 0;
    for (const double slope : slopes) total += std::abs(slope);
    return total;
  }
};

/// Sums in plain doubles, and keeps the sum of the sizes of all that it adds, which bounds the rounding errors.
class Quadratic {
 public:
  void reset(std::size_t variables) {
    n_ = variables;
    matrix_.assign(n_ * n_, 0);
    rest_ = size_ = 0;
    terms_ = 0;
  }

  /// Adds c x y, unless that is far from a quadratic form.
  bool add(double c, const Deviation& x, const Deviation& y) {
    const double p = x.reach();
    const double q = y.reach();
    const double rest = p * y.rest + x.rest * (q + y.rest);
    if (!(2 * rest < p * q)) return false;
    rest_ += std::abs(c) * rest;
    size_ += std::abs(c) * (p * q + rest) + underflow * (1 + std::abs(c)) * (1 + q);
    ++terms_;
    for (std::size_t i = 0; i < n_; ++i) {
      const double factor = c * x.slopes[i];
      for (std::size_t j = 0; j < n_; ++j) matrix_[i * n_ + j] += factor * y.slopes[j];
    }
    return true;
  }

  /// At least the sum, for all e. It uses the form up.
  double upper_bound() {
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < i; ++j) at(i, j) = at(j, i) = 0.5 * (at(i, j) + at(j, i));
    }
    double least = by_rows();
    for (std::size_t k = 0; k < n_; ++k) {
      if (add_square(k)) least = std::min(least, by_rows());
    }
    return least;
  }

 private:
  static constexpr double underflow = 0x1p-900;

  double& at(std::size_t i, std::size_t j) { return matrix_[i * n_ + j]; }

  /// e_i e_j is at most (e_i^2 + e_j^2) / 2 in size. No summand takes more roundings than are counted here.
  double by_rows() {
    double total = 0;
    for (std::size_t i = 0; i < n_; ++i) {
      double row = at(i, i);
      for (std::size_t j = 0; j < n_; ++j) row += j == i ? 0 : std::abs(at(i, j));
      total += std::max(row, 0.0);
    }
    const double growth = static_cast<double>(terms_ + 4 * n_ + 16) * 0x1p-51;
    return size_ < 1e200 ? total + rest_ + growth * size_ : HUGE_VAL;
  }

  /// Adding any square keeps an upper bound. This one clears row k, as in Cholesky's method.
  bool add_square(std::size_t k) {
    if (!(at(k, k) < -1e-6 * size_)) return false;
    const double scale = 1 / std::sqrt(-at(k, k));
    root_.clear();
    double reach = 0;
    for (std::size_t i = 0; i < n_; ++i) reach += std::abs(root_.emplace_back(scale * at(k, i)));
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < n_; ++j) at(i, j) += root_[i] * root_[j];
    }
    size_ += reach * reach;
    ++terms_;
    return true;
  }

  std::size_t n_ = 0;
  std::vector<double> matrix_;
  std::vector<double> root_;
  double rest_ = 0;
  double size_ = 0;
  std::size_t terms_ = 0;
};

}  // namespace ksmt::detail::graph
