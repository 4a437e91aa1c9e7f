// Moves a solution that has no room to one with simple coordinates, a variable at a time. Rigid configurations lose
// their symmetries that way, and products lose a factor.
#pragma once

#include "ksmt/model/rounding.hpp"

namespace ksmt::detail {

class Snapping {
 public:
  /// With `zeros_first` it goes to 0 however far that is, which aligns a rigid body with the axes.
  Snapping(const NumericSystem& numeric, LeastSquares solution, PartialPoint pinned, bool zeros_first)
      : numeric_(numeric),
        at_(std::move(solution)),
        reals_(std::make_shared<Reals>(numeric.effort())),
        values_(std::move(pinned)),
        zeros_first_(zeros_first) {}

  [[nodiscard]] bool finished() const { return next_ == values_.size(); }

  /// Pins the next variable, if some simple value leaves a solution.
  void step() {
    const std::size_t j = next_++;
    if (values_[j]) return;
    const double x = at_.point()[j];
    for (const Real& form : closed_forms_near(x, 1e-6, *reals_)) {
      if (try_value(j, form)) return;
    }
    std::vector<Rational> tried;
    const auto fresh = [&](const Rational& q) {
      if (std::find(tried.begin(), tried.end(), q) != tried.end()) return false;
      tried.push_back(q);
      return true;
    };
    if (zeros_first_ && fresh(0) && try_value(j, Real())) return;
    for (const double tolerance : {0.5, 0.1, 1e-3}) {
      const Rational q = short_value(numeric_, at_, j, tolerance);
      if (fresh(q) && try_value(j, q)) return;
    }
  }

  std::optional<Witness> prove() {
    for (std::size_t i = 0; i < numeric_.rows(); ++i) {
      if (holds(at_.relation(i), 0) && at_.slack(i) < 1e-8) at_.tighten(i);
    }
    const Basis basis(numeric_, at_);
    if (std::optional<Witness> witness =
            round_and_prove(numeric_, at_, reals_, values_, std::array{1e-3, 1e-8}, &basis))
      return witness;
    // At a tangency, variables that the Jacobian leaves free are not.
    return Completion(numeric_, at_, reals_, values_).run();
  }

 private:
  bool try_value(std::size_t j, const Real& value) {
    const NumericSystem::Variable& v = numeric_.variable(j);
    const double target = reals_->to_double(value);
    if (value.is_rational() ? !v.range.contains(value.rational) : target < v.lower || target > v.upper) return false;
    LeastSquares trial = at_;
    if (std::abs(target - at_.point()[j]) > 1e-5) {
      trial.pull(j, target);
      if (!trial.solve(25) && trial.violation() > 1e-6) return false;
    }
    trial.pin(j, target);
    trial.aim(at_.margins());
    if (!trial.solve(25)) return false;
    at_ = std::move(trial);
    values_[j] = value;
    return true;
  }

  const NumericSystem& numeric_;
  LeastSquares at_;
  std::shared_ptr<Reals> reals_;
  PartialPoint values_;
  bool zeros_first_;
  std::size_t next_ = 0;
};

}  // namespace ksmt::detail
