// Where descents begin: at random points, or near the best local minimum of late.
#pragma once

#include "ksmt/model/descent.hpp"

namespace ksmt::detail {

class Starts {
 public:
  Starts(const Landscape& landscape, std::uint64_t seed) : landscape_(&landscape), random_(seed) {}

  /// Begins a descent near a given point: not on it, since simple points are often saddles.
  void begin_near(Descent& descent, std::vector<double> point, double distance) {
    for (std::size_t j = 0; j < point.size(); ++j) {
      point[j] += distance * (2 * random_.uniform() - 1) * landscape_->scale(j, point[j], 1);
    }
    hopping_ = false;
    style_ = {1, 0.01};
    descent.restart(point, style_);
  }

  void begin(Descent& descent) {
    ++count_;
    hopping_ = !failing_.empty() && hops_left_ > 0;
    if (hopping_) {
      --hops_left_;
      std::vector<double> point = best_;
      for (const std::size_t j : landscape_->tape().support(failing_[random_.below(failing_.size())])) {
        if (random_.below(2) == 0) point[j] = draw(j);
      }
      descent.restart(point, style_);
      return;
    }
    const double boldness = std::log2(static_cast<double>(count_));
    spread_ = random_.below(3) > 0 ? 1 : std::pow(10.0, (random_.uniform() - 0.3) * boldness);
    cornered_ = random_.below(4) == 0;
    // In a small unit, variables move by factors: that keeps homogeneous constraints from collapsing to the origin.
    style_.unit = random_.below(3) > 0 ? 1 : std::pow(10.0, -random_.uniform() * (2 + boldness));
    style_.margin = 0.01 * std::pow(30, random_.uniform());
    std::vector<double> point(landscape_->size());
    for (std::size_t j = 0; j < point.size(); ++j) point[j] = draw(j);
    descent.restart(point, style_);
  }

  /// Notes where a descent first stalled. Returns whether that is the best place since the last fresh start.
  bool note_minimum(const Descent& descent) {
    const double cost = descent.cost();
    if (hopping_ && !(cost < 0.99 * least_cost_)) return false;
    least_cost_ = cost;
    best_ = descent.point();
    hops_left_ = landscape_->size() * 0.2;
    failing_.clear();
    for (std::size_t i = 0; i < landscape_->rows(); ++i) {
      if (!(descent.slack(i) >= style_.margin / 2)) failing_.push_back(i);
    }
    return true;
  }

 private:
  double draw(std::size_t j) {
    const Landscape::Variable& v = landscape_->variable(j);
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

  const Landscape* landscape_;
  Random random_;
  std::uint64_t count_ = 0;

  // Drawn anew at each fresh start.
  Descent::Style style_{};
  double spread_ = 1;
  bool cornered_ = false;

  std::vector<double> best_;
  double least_cost_ = 0;
  std::vector<std::size_t> failing_;  // at the best point
  std::size_t hops_left_ = 0;
  bool hopping_ = false;
};

}  // namespace ksmt::detail
