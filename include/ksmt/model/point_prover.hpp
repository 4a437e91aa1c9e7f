// Looks for a solution of a system: descents from ever new points, and proofs of what they find.
#pragma once

#include "ksmt/method/descent/starts.hpp"
#include "ksmt/model/polish.hpp"
#include "ksmt/model/snapping.hpp"

namespace ksmt::detail {

class Finder {
 public:
  /// The budget is that of the system's workspace.
  Finder(Conjunction system, Budget& budget, std::uint64_t seed)
      : budget_(budget),
        numeric_(std::make_unique<NumericSystem>(std::move(system))),
        descent_(*numeric_),
        starts_(*numeric_, seed),
        exhausted_(numeric_->system().contradiction() || numeric_->is_empty()) {}

  /// A start for the next descent, which is also checked as it stands. Variables that it lacks get simple values.
  void suggest(Point point) { suggestion_ = std::move(point); }

  /// Goes on where it stopped. What it overshoots is taken off the next call.
  std::optional<Witness> run(std::uint64_t work) {
    allowed_ += std::min(work, ~allowed_);
    std::optional<Witness> witness;
    while (!witness && !exhausted_ && used_ < allowed_) {
      const std::uint64_t before = budget_.work();
      if (std::exchange(step_is_cut_, true)) {
        snapping_.reset();
        steps_left_ = 0;
      }
      try {
        witness = advance();
        step_is_cut_ = false;
      } catch (const LimitError&) {  // this attempt's numbers grew too long; the next one's may not
      }
      const std::uint64_t spent = budget_.work() - before + 1;
      used_ += spent;
      if (at_tiny_margins_) work_at_tiny_margins_ += spent;
    }
    allowed_ = std::min(allowed_, used_);
    return witness;
  }

 private:
  static constexpr std::array<double, 7> tolerances{0.4, 0.05, 4e-3, 1e-4, 1e-7, 1e-11, 1e-15};

  std::optional<Witness> advance() {
    if (snapping_) return snap();
    if (steps_left_ == 0) return start();
    const LeastSquares::Status status = descent_.step();
    if (status == LeastSquares::Status::moving && --steps_left_ > 0) return std::nullopt;
    steps_left_ = 0;
    return status == LeastSquares::Status::solved ? prove() : after_stall();
  }

  std::optional<Witness> snap() {
    if (!snapping_->finished()) {
      snapping_->step();
      return std::nullopt;
    }
    const std::unique_ptr<Snapping> finished = std::move(snapping_);
    if (std::exchange(second_chance_, false)) start_snapping({.zeros_first = true, .backwards = true});
    return finished->prove();
  }

  void start_snapping(Snapping::Plan plan) { snapping_ = std::make_unique<Snapping>(*numeric_, descent_, plan); }

  [[nodiscard]] int most_steps() const { return numeric_->size() < 8 ? 60 : 200; }

  /// Suggestions get every other descent at most. The first two of the others begin at 0 and at 1.
  std::optional<Witness> start() {
    suggested_ = suggestion_.has_value() && !suggested_;
    at_tiny_margins_ = false;
    steps_left_ = most_steps();
    if (!suggested_ && plain_starts_ == 2) {
      starts_.begin(descent_);
      return std::nullopt;
    }
    const Point given = suggested_ ? *std::exchange(suggestion_, std::nullopt) : Point();
    const bool avoid_zero = !suggested_ && ++plain_starts_ == 2;
    std::vector<double> point;
    PartialPoint values;
    for (std::size_t j = 0; j < numeric_->size(); ++j) {
      const NumericSystem::Variable& v = numeric_->variable(j);
      const Rational* found = given.find(v.term);
      values.emplace_back(found != nullptr ? *found : simple_value(v.range, avoid_zero));
      point.push_back(std::clamp(values[j]->rational.to_double(), -1e300, 1e300));
    }
    descent_.restart(point, {.unit = 1, .margin = 0});
    if (descent_.violation() == 0) {
      if (std::optional<Witness> witness = complete(descent_, std::move(values))) return witness;
    }
    exhausted_ = point.empty();
    starts_.begin_near(descent_, std::move(point), suggested_ ? 0 : 0.3);
    return std::nullopt;
  }

  static Rational simple_value(const Interval& range, bool avoid_zero) {
    if (avoid_zero && range.contains(1)) return 1;
    return avoid_zero && range.bounded() ? range.midpoint() : simplest_rational(range);
  }

  std::optional<Witness> complete(LeastSquares& near, PartialPoint values) {
    return Completion(*numeric_, near, std::make_shared<Reals>(budget_), std::move(values)).run();
  }

  std::optional<Witness> round(std::size_t tries, const Basis* basis = nullptr) {
    return round_and_prove(*numeric_, descent_, std::make_shared<Reals>(budget_), PartialPoint(numeric_->size()),
                           {tolerances.data(), tries}, basis);
  }

  /// The margins may be what is in the way: weak inequalities give theirs up first.
  std::optional<Witness> after_stall() {
    const auto [strict, weak] = descent_.margins();
    const double violation = descent_.violation();
    if (violation == infinity && numeric_->size() == 1 && has_equations() && std::has_single_bit(++overflows_)) {
      return complete(descent_, PartialPoint(1));  // beyond the range of doubles, a closed form may still exist
    }
    if (strict == 0) return violation < 1e-5 ? prove() : std::nullopt;
    if (!descent_.is_within_margins() && violation > 1e-5) return round(1);
    // Constraints that only touch look the same as those with a sliver of room, and are far more common.
    if (!at_tiny_margins_ && strict < 1e-3) {
      if (4 * work_at_tiny_margins_ > used_) return std::nullopt;
      at_tiny_margins_ = true;
    }
    descent_.aim({weak > 0 ? strict / 10 : strict > 1e-9 ? strict / 300 : 0, 0});
    steps_left_ = most_steps();
    return std::nullopt;
  }

  [[nodiscard]] bool has_equations() const {
    for (std::size_t i = 0; i < numeric_->rows(); ++i) {
      if (descent_.relation(i) == Relation::equal) return true;
    }
    return false;
  }

  /// Goes up from the cheapest way to make the point exact. The dearest, snapping, is left to the next steps.
  std::optional<Witness> prove() {
    if (std::optional<Witness> witness = round(has_equations() ? 2 : tolerances.size())) return witness;
    const LeastSquares found = descent_;
    const auto [strict, weak] = found.margins();
    if (weak == 0 && strict > 0) find_room();
    const Basis basis(*numeric_, descent_);
    if (!basis.is_rigid() && (has_equations() || descent_.margins().weak != weak)) {
      if (std::optional<Witness> witness = round(tolerances.size(), &basis)) return witness;
    }
    if (weak == 0 && may_polish()) {
      if (std::optional<Witness> witness = polish(found)) return witness;
    }
    start_snapping({.zeros_first = ++snappings_ % 2 == 1 || basis.is_rigid(), .backwards = false});
    second_chance_ = basis.is_rigid() && strict > 0;
    return std::nullopt;
  }

  /// Moves off the weak inequalities that allow it, and makes equations of the others.
  void find_room() {
    constexpr double room = 1e-6;
    const LeastSquares::Margins margins{descent_.margins().strict, 0};
    for (int attempt = 0; attempt < 4; ++attempt) {
      LeastSquares lifted = descent_;
      lifted.aim({margins.strict, room});
      if (lifted.solve(30)) {
        descent_ = std::move(lifted);
        return;
      }
      for (std::size_t i = 0; i < numeric_->rows(); ++i) {
        const bool stuck = attempt == 3 ? descent_.slack(i) < room : lifted.slack(i) < room / 2;
        if (holds(descent_.relation(i), 0) && stuck && descent_.slack(i) < room) descent_.tighten(i);
      }
    }
    descent_.aim(margins);
    descent_.solve(10);
  }

  /// A polish waits until the search has cost about as much, counting the start of FLINT if nothing else needs it.
  [[nodiscard]] bool may_polish() const {
    const Tape& tape = numeric_->tape();
    const std::uint64_t size = numeric_->size();
    const std::uint64_t start_up = tape.size() == tape.value_steps() ? 200'000 : 0;
    return size <= Polish::most_variables && used_ > start_up + 100 * (size * size - 1) * tape.size();
  }

  std::optional<Witness> polish(const LeastSquares& near) {
    const std::optional<std::vector<Rational>> point = Polish(*numeric_, near).run();
    if (!point) return std::nullopt;
    LeastSquares at = near;
    const Basis basis(*numeric_, at);
    PartialPoint values(point->size());
    for (std::size_t j = 0; j < values.size(); ++j) {
      if (basis.contains(j)) continue;
      values[j] = (*point)[j];
      at.pin(j, (*point)[j].to_double());
    }
    at.aim({0, 0});
    return complete(at, std::move(values));
  }

  Budget& budget_;
  std::unique_ptr<NumericSystem> numeric_;  // stays in place when the finder moves
  LeastSquares descent_;
  Starts starts_;
  bool exhausted_;
  bool step_is_cut_ = false;  // by an exception, which ends the attempt
  std::optional<Point> suggestion_;
  bool suggested_ = false;  // the current descent began at a suggestion
  std::unique_ptr<Snapping> snapping_;
  bool second_chance_ = false;  // a rigid solution is dearer to find again than to snap again
  int steps_left_ = 0;
  int plain_starts_ = 0;
  std::uint64_t snappings_ = 0;
  std::uint64_t overflows_ = 0;
  bool at_tiny_margins_ = false;  // the current descent has come down to tiny margins
  std::uint64_t allowed_ = 0;
  std::uint64_t used_ = 0;
  std::uint64_t work_at_tiny_margins_ = 0;
};

}  // namespace ksmt::detail
