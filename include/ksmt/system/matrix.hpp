// The linear algebra of the local search, in floating point: it only proposes.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "ksmt/support/effort.hpp"

namespace ksmt::detail {

inline double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Built row by row.
class SparseMatrix {
 public:
  struct Entry {
    std::uint32_t column;
    double value;
  };

  void clear() {
    entries_.clear();
    ends_.clear();
  }
  void add(std::uint32_t column, double value) { entries_.push_back({column, value}); }
  void end_row() { ends_.push_back(entries_.size()); }

  [[nodiscard]] std::size_t rows() const { return ends_.size(); }
  [[nodiscard]] std::span<const Entry> row(std::size_t i) const {
    const std::size_t begin = i == 0 ? 0 : ends_[i - 1];
    return {entries_.data() + begin, ends_[i] - begin};
  }

  /// out = A^T y
  void gather(std::span<const double> y, std::span<double> out) const {
    std::fill(out.begin(), out.end(), 0.0);
    for (std::size_t i = 0; i < rows(); ++i) {
      for (const auto& [column, value] : row(i)) out[column] += value * y[i];
    }
  }

  /// Minimises |A x - b|^2 + damping |x|^2 over the columns whose mask is 1, by conjugate gradients, until the
  /// gradient has shrunk by the factor `accuracy`.
  void least_squares(std::span<const double> b, double damping, std::span<const double> mask, double accuracy,
                     std::vector<double>& x, Effort& effort) {
    const std::size_t n = mask.size();
    x.assign(n, 0);
    if (n > 8 && rows() == n && by_cholesky(b, damping, mask, x, effort)) return;
    rest_.assign(b.begin(), b.end());
    direction_.assign(n, 0);
    slope_.resize(n);
    image_.resize(rows());
    double first = 0;
    double last = 1;
    for (std::size_t round = 0; round < std::min<std::size_t>(2 * std::min(n, rows()) + 1, 400); ++round) {
      effort.spend(2 + (2 * entries_.size() + 3 * n + 3 * rows()) / 10);
      gather(rest_, slope_);
      for (std::size_t j = 0; j < n; ++j) slope_[j] = mask[j] * (slope_[j] - damping * x[j]);
      const double size = dot(slope_, slope_);
      if (round == 0) first = size;
      if (!(size > accuracy * accuracy * first)) return;
      const double kept = size / std::exchange(last, size);
      for (std::size_t j = 0; j < n; ++j) direction_[j] = slope_[j] + kept * direction_[j];
      for (std::size_t i = 0; i < rows(); ++i) {
        double total = 0;
        for (const auto& [column, value] : row(i)) total += value * direction_[column];
        image_[i] = total;
      }
      const double length = size / (dot(image_, image_) + damping * dot(direction_, direction_));
      if (!std::isfinite(length)) return;
      for (std::size_t j = 0; j < n; ++j) x[j] += length * direction_[j];
      for (std::size_t i = 0; i < rows(); ++i) rest_[i] -= length * image_[i];
    }
  }

 private:
  /// The same by the normal equations, for large square systems, which are often too ill-conditioned for gradients.
  /// Each row of the factor starts where that of the matrix does. False if that is too much work.
  [[gnu::cold]] bool by_cholesky(std::span<const double> b, double damping, std::span<const double> mask,
                                 std::vector<double>& x, Effort& effort) const {
    const std::size_t n = mask.size();
    std::vector<std::size_t> first(n);
    std::iota(first.begin(), first.end(), 0);
    for (std::size_t i = 0; i < rows(); ++i) {
      for (const Entry& e : row(i)) first[e.column] = std::min<std::size_t>(first[e.column], row(i).front().column);
    }
    std::size_t work = 0;
    for (std::size_t j = 0; j < n; ++j)
      work += (j + 1 - first[j]) * (j + 1 - first[j]) / 20 + row(j).size() * row(j).size() / 5;
    if (work > 200 * (entries_.size() + 20 * n)) return false;
    effort.spend(work + 5 * n);
    std::vector<std::vector<double>> factor(n);
    const auto at = [&](std::size_t j, std::size_t k) -> double& { return factor[j][k - first[j]]; };
    for (std::size_t j = 0; j < n; ++j) factor[j].resize(j + 1 - first[j]);
    for (std::size_t i = 0; i < rows(); ++i) {
      for (const auto& [j, p] : row(i)) {
        for (const auto& [k, q] : row(i)) at(j, std::min(j, k)) += k <= j ? mask[j] * mask[k] * p * q : 0;
      }
    }
    gather(b, x);
    for (std::size_t j = 0; j < n; ++j) {
      x[j] *= mask[j];
      for (std::size_t k = first[j]; k <= j; ++k) {
        const std::size_t from = std::max(first[j], first[k]);
        const double rest = at(j, k) - dot({&at(j, from), k - from}, {&at(k, from), k - from});
        at(j, k) = k < j ? rest / at(k, k) : std::sqrt(std::max(rest, 0.0) + damping + 1e-15);
        x[j] = k < j ? x[j] - at(j, k) * x[k] : x[j] / at(j, j);
      }
    }
    for (std::size_t j = n; j-- > 0;) {
      x[j] /= at(j, j);
      for (std::size_t k = first[j]; k < j; ++k) x[k] -= at(j, k) * x[j];
    }
    return true;
  }

  std::vector<Entry> entries_;
  std::vector<std::size_t> ends_;
  std::vector<double> rest_;
  std::vector<double> slope_;
  std::vector<double> direction_;
  std::vector<double> image_;
};

using DenseMatrix = std::vector<std::vector<double>>;

/// Subtracts the multiple of `pivot` that clears `row` in this column.
inline void eliminate(std::vector<double>& row, const std::vector<double>& pivot, std::size_t column, Effort& effort) {
  const double factor = row[column] / pivot[column];
  if (factor == 0) return;
  effort.spend(1 + row.size() / 16);
  for (std::size_t j = 0; j < row.size(); ++j) row[j] -= factor * pivot[j];
  row[column] = 0;
}

/// Rows that are reduced against each other, one pivot each.
class Echelon {
 public:
  /// Whether a dense matrix of this shape is worth its memory.
  static bool fits(std::size_t rows, std::size_t columns) { return std::min(rows, columns) * columns <= 5'000'000; }

  [[nodiscard]] std::size_t rank() const { return pivots_.size(); }

  [[nodiscard]] std::vector<double> reduced(std::vector<double> row, Effort& effort) const {
    effort.spend(row.size() / 4 + rank());
    for (const auto& [pivot, column] : pivots_) eliminate(row, pivot, column, effort);
    return row;
  }
  void add(std::vector<double> reduced_row, std::size_t column) {
    pivots_.emplace_back(std::move(reduced_row), column);
  }

 private:
  std::vector<std::pair<std::vector<double>, std::size_t>> pivots_;
};

/// Gauss-Jordan elimination. A singular matrix gives entries that are not finite.
inline DenseMatrix inverse(DenseMatrix a, Effort& effort) {
  const std::size_t n = a.size();
  for (std::size_t i = 0; i < n; ++i) {
    a[i].resize(2 * n);
    a[i][n + i] = 1;
  }
  for (std::size_t k = 0; k < n; ++k) {
    effort.spend(n);
    const auto smaller = [k](const auto& p, const auto& q) { return std::abs(p[k]) < std::abs(q[k]); };
    a[k].swap(*std::max_element(a.begin() + static_cast<long>(k), a.end(), smaller));
    for (std::size_t i = 0; i < n; ++i) {
      if (i != k) eliminate(a[i], a[k], k, effort);
    }
  }
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = n; j < 2 * n; ++j) a[i][j] /= a[i][i];
    a[i].erase(a[i].begin(), a[i].begin() + static_cast<long>(n));
  }
  return a;
}

}  // namespace ksmt::detail
