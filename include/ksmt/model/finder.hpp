// Looks for a solution of a system: descents from ever new points, and proofs of what they find.
#pragma once

#include "ksmt/model/polish.hpp"
#include "ksmt/model/snapping.hpp"

namespace ksmt::detail {

class Finder {
 public:
  /// The budget is that of the system's workspace.
  Finder(System system, Budget& budget, std::uint64_t seed)
      : budget_(budget),
        landscape_(std::make_unique<Landscape>(std::move(system))),
        descent_(*landscape_),
        random_(seed),
        exhausted_(landscape_->system().contradiction() || landscape_->is_empty()) {}

  /// A start for the next descent, which is also checked as it stands. Variables that it lacks get simple values.
  void suggest(Point point) { suggestion_ = std::move(point); }

  /// Goes on where it stopped. What it overshoots is taken off the next call.
  std::optional<Witness> run(std::uint64_t work) {
    const std::uint64_t end = budget_.work() + work - std::min(work, debt_);
    debt_ -= std::min(work, debt_);
    std::optional<Witness> witness;
    while (!witness && !exhausted_ && budget_.work() < end) witness = advance();
    debt_ += budget_.work() - std::min(end, budget_.work());
    return witness;
  }

 private:
  static constexpr std::array<double, 7> tolerances{0.4, 0.05, 4e-3, 1e-4, 1e-7, 1e-11, 1e-15};

  std::optional<Witness> advance() {
    if (snapping_) {
      if (!snapping_->finished()) {
        snapping_->step();
        return std::nullopt;
      }
      return std::exchange(snapping_, nullptr)->prove();
    }
    if (steps_left_ == 0 || (suggestion_ && !suggested_)) return start();
    const Descent::Status status = descent_.step(patience());
    if (status == Descent::Status::moving && --steps_left_ > 0) return std::nullopt;
    steps_left_ = 0;
    return status == Descent::Status::solved ? prove() : after_stall();
  }

  [[nodiscard]] int patience() const { return landscape_->size() < 8 ? 3 : 6; }
  [[nodiscard]] int most_steps() const { return landscape_->size() < 8 ? 60 : 200; }

  std::optional<Witness> start() {
    suggested_ = suggestion_.has_value() && !suggested_;
    std::vector<double> point(landscape_->size());
    PartialPoint values(point.size());
    const bool plain = suggested_ || starts_ < 2;
    if (plain) {
      const Point given = suggested_ ? *std::exchange(suggestion_, std::nullopt) : Point();
      for (std::size_t j = 0; j < point.size(); ++j) {
        const Landscape::Variable& v = landscape_->variable(j);
        const auto found = given.find(v.term);
        values[j] = found != given.end() ? found->second : simple_value(v.range, starts_ == 1);
        point[j] = std::clamp(values[j]->rational.to_double(), -1e300, 1e300);
      }
    } else {
      point = random_point();
    }
    starts_ += suggested_ ? 0 : 1;
    if (plain) {
      descent_.restart(point, {0, 0});
      if (descent_.violation() == 0) {
        if (std::optional<Witness> witness = complete(std::move(values))) return witness;
      }
      exhausted_ = point.empty();
    }
    descent_.restart(point, {0.01, 0.01});
    steps_left_ = most_steps();
    return std::nullopt;
  }

  static Rational simple_value(const Interval& range, bool avoid_zero) {
    if (!avoid_zero) return simplest_rational(range);
    if (range.contains(1)) return 1;
    return range.bounded() ? range.midpoint() : simplest_rational(range);
  }

  /// Afresh, or else the best local minimum of late with the variables of one failing row drawn anew.
  std::vector<double> random_point() {
    const double spread = random_.below(3) > 0 ? 1 : std::pow(10.0, (random_.uniform() - 0.3) * std::log2(starts_));
    const bool cornered = random_.below(4) == 0;
    std::vector<double> point(landscape_->size());
    for (std::size_t j = 0; j < point.size(); ++j) {
      const Landscape::Variable& v = landscape_->variable(j);
      const double u = random_.uniform();
      if (v.upper - v.lower < 20 * spread || (v.upper - v.lower < infinity && starts_ % 2 == 0)) {
        point[j] = v.lower + (v.upper - v.lower) * (cornered ? std::round(u) : u);
      } else {
        const double centre = std::clamp(0.0, v.lower, v.upper);
        const double offset = 2 * spread * (2 * u - 1) * std::max(1.0, std::abs(centre));
        point[j] = centre + offset < v.lower || centre + offset > v.upper ? centre - offset : centre + offset;
        if (cornered && random_.below(2) == 0) point[j] = centre;
      }
    }
    return point;
  }

  std::optional<Witness> complete(PartialPoint values) {
    return Completion(*landscape_, descent_, std::make_shared<Reals>(budget_), std::move(values)).run();
  }

  std::optional<Witness> round(std::span<const double> within, bool solving) {
    return round_and_prove(*landscape_, descent_, std::make_shared<Reals>(budget_), PartialPoint(landscape_->size()),
                           within, solving);
  }

  /// The margins may be what is in the way: weak inequalities give theirs up first.
  std::optional<Witness> after_stall() {
    const auto [strict, weak] = descent_.margins();
    const double violation = descent_.violation();
    if (strict == 0) return violation < 1e-5 ? prove() : std::nullopt;
    if (violation > 4 * strict && violation > 1e-5) return round({tolerances.data(), 1}, false);
    descent_.aim({weak > 0 ? strict / 4 : strict > 1e-9 ? strict / 100 : 0, 0});
    steps_left_ = most_steps();
    return std::nullopt;
  }

  [[nodiscard]] bool has_equations() const {
    for (std::size_t i = 0; i < landscape_->rows(); ++i) {
      if (descent_.relation(i) == Relation::equal) return true;
    }
    return false;
  }

  std::optional<Witness> prove() {
    if (std::optional<Witness> witness = round({tolerances.data(), has_equations() ? 2 : tolerances.size()}, false)) {
      return witness;
    }
    const Descent found = descent_;
    const bool marginal = found.margins().strict == 0;
    if (found.margins().weak == 0 && !marginal) find_room();
    if (std::optional<Witness> witness = round(tolerances, true)) return witness;
    // Touching at a point that is no solution looks like this every time, so the dear attempts grow rare.
    if (marginal && !std::has_single_bit(++marginal_count_)) return std::nullopt;
    if (found.margins().weak == 0) {
      if (std::optional<Witness> witness = polish(found)) return witness;
    }
    snapping_ = std::make_unique<Snapping>(*landscape_, descent_, ++snappings_ % 2 == 1);
    return std::nullopt;
  }

  /// Moves off the weak inequalities that allow it, and makes equations of the others.
  void find_room() {
    constexpr double room = 1e-6;
    const Descent::Margins margins{descent_.margins().strict, 0};
    for (int attempt = 0; attempt < 4; ++attempt) {
      Descent lifted = descent_;
      lifted.aim({margins.strict, room});
      if (lifted.solve(30)) {
        descent_ = std::move(lifted);
        return;
      }
      for (std::size_t i = 0; i < landscape_->rows(); ++i) {
        const bool stuck = attempt == 3 ? descent_.slack(i) < room : lifted.slack(i) < room / 2;
        if (holds(descent_.relation(i), 0) && stuck && descent_.slack(i) < room) descent_.tighten(i);
      }
    }
    descent_.aim(margins);
    descent_.solve(10);
  }

  std::optional<Witness> polish(const Descent& near) {
    if (landscape_->size() > Polish::most_variables) return std::nullopt;
    const std::optional<std::vector<Rational>> point = Polish(*landscape_, near).run();
    if (!point) return std::nullopt;
    Descent at = near;
    const Basis basis(*landscape_, at);
    PartialPoint values(point->size());
    for (std::size_t j = 0; j < values.size(); ++j) {
      if (basis.contains(j)) continue;
      values[j] = (*point)[j];
      at.pin(j, (*point)[j].to_double());
    }
    at.aim({0, 0});
    return Completion(*landscape_, at, std::make_shared<Reals>(budget_), std::move(values)).run();
  }

  Budget& budget_;
  std::unique_ptr<Landscape> landscape_;  // stays in place when the finder moves
  Descent descent_;
  Random random_;
  bool exhausted_;
  std::optional<Point> suggestion_;
  bool suggested_ = false;  // the current descent began at a suggestion
  std::unique_ptr<Snapping> snapping_;
  int steps_left_ = 0;
  std::uint64_t starts_ = 0;
  std::uint64_t snappings_ = 0;
  std::uint64_t marginal_count_ = 0;
  std::uint64_t debt_ = 0;
};

}  // namespace ksmt::detail
