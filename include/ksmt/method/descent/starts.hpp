// Where descents begin: at random points, on scales that range ever more widely.
#pragma once

#include "ksmt/system/least_squares.hpp"

namespace ksmt::detail {

class Starts {
 public:
  Starts(const NumericSystem& numeric, std::uint64_t seed) : numeric_(&numeric), random_(seed) {}

  /// Begins a descent near a given point: not on it, since simple points are often saddles.
  void begin_near(LeastSquares& descent, std::vector<double> point, double distance) {
    for (std::size_t j = 0; j < point.size(); ++j) {
      point[j] += distance * (2 * random_.uniform() - 1) * numeric_->scale(j, point[j], 1);
    }
    descent.restart(point, {.unit = 1, .margin = LeastSquares::usual_margin});
  }

  void begin(LeastSquares& descent) {
    ++count_;
    const double boldness = std::log2(static_cast<double>(count_));
    const double digits = random_.below(8) > 0 ? boldness : std::min(boldness * boldness, 400.0);
    // Many variables seldom all want an unusual scale, and their descents are dear.
    const std::uint64_t rarity = 3 + numeric_->size() / 8;
    spread_ = random_.below(rarity) > 0 ? 1 : std::pow(10.0, (random_.uniform() - 0.3) * digits);
    cornered_ = random_.below(rarity + 1) == 0;
    // In a small unit, variables move by factors: that keeps homogeneous constraints from collapsing to the origin.
    // With many variables, it spoils the conditioning instead.
    const double unit = numeric_->size() > 32 || random_.below(rarity) > 0
                            ? 1
                            : std::pow(10.0, -random_.uniform() * std::min(boldness * boldness, 290.0));
    const double margin = 0.003 * std::pow(100.0, random_.uniform());
    std::vector<double> point(numeric_->size());
    for (std::size_t j = 0; j < point.size(); ++j) point[j] = draw(j);
    const bool is_square = point.size() > 8 && numeric_->rows() == point.size();
    if (is_square && count_ % 4 < 2)
      std::fill(point.begin(), point.end(), (4 * random_.uniform() - 2) * spread_);  // a smooth start
    descent.restart(point, {unit, margin, is_square && count_ % 2 == 0 ? 60 : 0});
  }

 private:
  double draw(std::size_t j) {
    const NumericSystem::Variable& v = numeric_->variable(j);
    const double u = random_.uniform();
    const double width = v.upper - v.lower;
    if (width < 20 * spread_ || (width < infinity && count_ % 2 == 0)) {
      return v.lower + width * (cornered_ ? std::round(u) : u);
    }
    const double centre = std::clamp(0.0, v.lower, v.upper);
    if (cornered_ && random_.below(2) == 0) return centre;
    const double offset = 2 * spread_ * (2 * u - 1) * std::max(1.0, std::abs(centre));
    return centre + offset < v.lower || centre + offset > v.upper ? centre - offset : centre + offset;
  }

  const NumericSystem* numeric_;
  Random random_;
  std::uint64_t count_ = 0;

  // Drawn anew at each fresh start.

  double spread_ = 1;
  bool cornered_ = false;
};

}  // namespace ksmt::detail
