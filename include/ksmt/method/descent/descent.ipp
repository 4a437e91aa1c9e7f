// The work of `method::Descent`.
#pragma once

#include "ksmt/method/descent/descent.hpp"

#include "ksmt/method/concept.hpp"
#include "ksmt/method/descent/starts.hpp"

namespace ksmt::method {

class Descent::Work {
  using LeastSquares = detail::LeastSquares;

 public:
  explicit Work(const System& system)
      : system_(system),
        workspace_(system.effort(), system.context()),
        numeric_(system, workspace_),
        descent_(numeric_),
        starts_(numeric_, system.seed()) {}

  Step operator()(Effort& effort) {
    if (numeric_.size() == 0 || numeric_.is_empty()) return Step::gave_up();
    if (std::has_single_bit(++slices_)) wants_search_point_ = true;
    do {
      const std::uint64_t before = effort.work();
      std::optional<Step> offer = steps_left_ == 0 ? start() : advance();
      work_ += effort.work() - before;
      if (at_tiny_margins_) work_at_tiny_margins_ += effort.work() - before;
      if (offer) return *std::move(offer);
    } while (!effort.spent());
    return Step::going();
  }

 private:
  /// Every other descent may begin at a point of another method's or of the search's. The first two of the others
  /// begin at 0 and at 1.
  std::optional<Step> start() {
    at_tiny_margins_ = false;
    steps_left_ = descent_.most_steps();
    const bool has_lead = system_.best_point() != known_best_ && system_.best_point() != offered_;
    borrowed_ = !borrowed_ && (has_lead || wants_search_point_);
    if (borrowed_ && has_lead) {
      starts_.begin_near(descent_, known_best_ = system_.best_point(), 0);
      return std::nullopt;
    }
    if (borrowed_) {
      wants_search_point_ = false;
      if (!system_.search_point().empty()) return start_at(system_.search_point(), 0);
    }
    if (plain_starts_ < 2) return start_at(simple_point(++plain_starts_ == 2), 0.3);
    starts_.begin(descent_);
    return std::nullopt;
  }

  /// Offers the point itself, if it seems a solution.
  std::optional<Step> start_at(const std::vector<Rational>& values, double distance) {
    std::vector<double> point;
    for (const Rational& q : values) point.push_back(std::clamp(q.to_double(), -1e300, 1e300));
    descent_.restart(point, {.unit = 1, .margin = 0});
    const bool seems_solved = descent_.violation() == 0 && descent_.room().strict > 0;
    if (seems_solved) offered_ = point;
    starts_.begin_near(descent_, std::move(point), distance);
    return seems_solved ? std::optional(Step::near(values)) : std::nullopt;
  }

  [[nodiscard]] std::vector<Rational> simple_point(bool avoid_zero) const {
    std::vector<Rational> values;
    for (const Interval& range : system_.bounds()) {
      const bool at_middle = avoid_zero && range.bounded();
      values.push_back(avoid_zero && range.contains(1) ? 1 : at_middle ? range.midpoint() : simplest_rational(range));
    }
    return values;
  }

  std::optional<Step> advance() {
    const LeastSquares::Status status = descent_.step();
    if (status == LeastSquares::Status::moving && --steps_left_ > 0) return std::nullopt;
    steps_left_ = 0;
    if (status == LeastSquares::Status::solved) return offer();
    const double violation = descent_.violation();
    if (violation == detail::infinity && numeric_.size() == 1 && std::has_single_bit(++overflows_)) return offer();
    if (descent_.margins_may_block()) return go_on_with_less_room();
    return violation <= LeastSquares::near_enough ? std::optional(offer()) : std::nullopt;
  }

  /// Constraints that only touch look the same as those with a sliver of room, and are far more common: so tiny
  /// margins get at most a quarter of the work.
  std::optional<Step> go_on_with_less_room() {
    if (!at_tiny_margins_ && descent_.margins().strict < 1e-3) {
      if (4 * work_at_tiny_margins_ > work_) return std::nullopt;
      at_tiny_margins_ = true;
    }
    descent_.lower_margins();
    steps_left_ = descent_.most_steps();
    return std::nullopt;
  }

  Step offer() { return Step::near(offered_ = descent_.point()); }

  const System& system_;
  detail::Workspace workspace_;
  detail::NumericSystem numeric_;
  LeastSquares descent_;
  detail::Starts starts_;
  std::vector<double> offered_;
  std::vector<double> known_best_;
  bool wants_search_point_ = false;
  bool borrowed_ = false;  // the start of this descent
  bool at_tiny_margins_ = false;
  int steps_left_ = 0;
  int plain_starts_ = 0;
  std::uint64_t slices_ = 0;
  std::uint64_t overflows_ = 0;
  std::uint64_t work_ = 0;
  std::uint64_t work_at_tiny_margins_ = 0;
};

KSMT_INLINE Descent::Descent(const System& system) : work_(std::make_shared<Work>(system)) {}

KSMT_INLINE Step Descent::operator()(Effort& effort) { return (*work_)(effort); }

}  // namespace ksmt::method
