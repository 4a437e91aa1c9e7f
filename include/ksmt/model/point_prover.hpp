// Takes a point that a method has offered, and tries to prove that a solution is there or close by.
#pragma once

#include "ksmt/model/polish.hpp"
#include "ksmt/model/snapping.hpp"

namespace ksmt::detail {

/// Goes up from the cheapest way to make a point exact: as it stands, rounding, solving the equations for some
/// variables, polishing in high precision, and last snapping one variable after another.
class PointProver {
 public:
  PointProver(const System& system, Workspace& workspace) : numeric_(system, workspace), descent_(numeric_) {}
  PointProver(const PointProver&) = delete;
  PointProver& operator=(const PointProver&) = delete;

  /// Starts an attempt, and returns by how much the point fails. `exact` has its coordinates in `reals`, or is empty.
  double begin(const std::vector<double>& point, PartialPoint exact, std::shared_ptr<Reals> reals) {
    exact_ = std::move(exact);
    reals_ = std::move(reals);
    snapping_.reset();
    descent_.restart(point, {.unit = 1, .margin = 0});
    round_integers();
    stage_ = numeric_.is_empty() ? Stage::finished : Stage::fresh;
    return descent_.violation();
  }

  [[nodiscard]] bool finished() const { return stage_ == Stage::finished; }

  /// `invested` is the work that the system has had so far, which the dearer ways must not exceed.
  std::optional<Witness> step(std::uint64_t invested) {
    invested_ = invested;
    try {
      switch (std::exchange(stage_, Stage::finished)) {
        case Stage::fresh: return examine();
        case Stage::descending: return descend();
        case Stage::snapping: return snap();
        case Stage::finished: break;
      }
    } catch (const LimitError&) {  // this attempt's numbers grew too long; the next one's may not
      stage_ = Stage::finished;
    }
    return std::nullopt;
  }

 private:
  enum class Stage : std::uint8_t { fresh, descending, snapping, finished };

  static constexpr std::array<double, 7> tolerances{0.4, 0.05, 4e-3, 1e-4, 1e-7, 1e-11, 1e-15};

  /// Those stay where they are put, and the other variables make up for it.
  void round_integers() {
    whole_.assign(numeric_.size(), std::nullopt);
    for (std::size_t j = 0; j < numeric_.size(); ++j) {
      if (!numeric_.variable(j).term.is_integer()) continue;
      const bool is_given = !exact_.empty() && exact_[j]->is_rational();
      whole_[j] = floor((is_given ? exact_[j]->rational : exact(descent_.point()[j])) + Rational(1, 2));
      if (!exact_.empty()) exact_[j] = whole_[j];
      descent_.pin(j, whole_[j]->rational.to_double());
      has_integers_ = true;
    }
    if (has_integers_) descent_.aim({0, 0});
  }

  std::optional<Witness> examine() {
    const double violation = descent_.violation();
    if (exact_.size() == numeric_.size() && (violation <= 1e-9 || exact_.empty())) {
      std::optional<Witness> witness = Completion(numeric_, descent_, reals_, exact_).run();
      if (witness || exact_.empty()) return witness;
    }
    if (violation == infinity) {  // beyond the range of doubles, a closed form may still exist
      return numeric_.size() == 1 && descent_.has_equations() ? complete(descent_, whole_) : std::nullopt;
    }
    const bool is_near = violation <= LeastSquares::near_enough;
    descent_.aim(is_near ? kept_margins()
                         : LeastSquares::Margins{LeastSquares::usual_margin, LeastSquares::usual_margin});
    if (is_near && descent_.solve(8)) return prove();
    steps_left_ = descent_.most_steps();
    stage_ = Stage::descending;
    return std::nullopt;
  }

  /// Those that the point has. Where tiny coordinates leave it little room, they become the unit.
  LeastSquares::Margins kept_margins() {
    double tiniest = 1;
    for (const double x : descent_.point()) tiniest = x == 0 ? tiniest : std::min(tiniest, std::abs(x));
    if (descent_.room().strict < 1e-4 && tiniest < 1e-2 && !has_integers_) {
      LeastSquares finer = descent_;
      finer.restart(descent_.point(), {.unit = tiniest, .margin = 0});
      if (finer.room().strict > 10 * descent_.room().strict && finer.violation() <= LeastSquares::near_enough)
        descent_ = std::move(finer);
    }
    const auto [strict, weak] = descent_.room();
    if (!(strict > 0)) return {0, 0};
    return weak > strict / 1000 ? LeastSquares::Margins{std::min(strict, weak), std::min(strict, weak)}
                                : LeastSquares::Margins{strict, 0};
  }

  std::optional<Witness> descend() {
    const LeastSquares::Status status = descent_.step();
    if (status == LeastSquares::Status::solved) return prove();
    if (status == LeastSquares::Status::stalled || --steps_left_ == 0) {
      if (!descent_.margins_may_block())
        return descent_.violation() <= LeastSquares::near_enough ? prove() : std::nullopt;
      descent_.lower_margins();
      steps_left_ = descent_.most_steps();
    }
    stage_ = Stage::descending;
    return std::nullopt;
  }

  std::optional<Witness> snap() {
    if (!snapping_->finished()) {
      snapping_->step();
      stage_ = Stage::snapping;
      return std::nullopt;
    }
    return snapping_->prove();
  }

  std::optional<Witness> complete(LeastSquares& near, PartialPoint values) {
    return Completion(numeric_, near, std::make_shared<Reals>(numeric_.effort()), std::move(values)).run();
  }

  std::optional<Witness> round(std::size_t tries, const Basis* basis = nullptr) {
    return round_and_prove(numeric_, descent_, std::make_shared<Reals>(numeric_.effort()), whole_,
                           {tolerances.data(), tries}, basis);
  }

  /// The point is a solution as far as doubles can tell. Snapping is left to the next steps.
  std::optional<Witness> prove() {
    if (std::optional<Witness> witness = round(descent_.has_equations() ? 2 : tolerances.size())) return witness;
    const LeastSquares found = descent_;
    const auto [strict, weak] = found.margins();
    if (weak == 0 && strict > 0) find_room();
    const Basis basis(numeric_, descent_);
    if (!basis.is_rigid() && (descent_.has_equations() || descent_.margins().weak != weak)) {
      if (std::optional<Witness> witness = round(tolerances.size(), &basis)) return witness;
    }
    if (weak == 0 && may_polish()) {
      if (std::optional<Witness> witness = polish(found)) return witness;
    }
    snapping_ = std::make_unique<Snapping>(numeric_, descent_, whole_, ++snappings_ % 2 == 1 || basis.is_rigid());
    stage_ = Stage::snapping;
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
      for (std::size_t i = 0; i < numeric_.rows(); ++i) {
        const bool stuck = attempt == 3 ? descent_.slack(i) < room : lifted.slack(i) < room / 2;
        if (holds(descent_.relation(i), 0) && stuck && descent_.slack(i) < room) descent_.tighten(i);
      }
    }
    descent_.aim(margins);
    descent_.solve(10);
  }

  /// A polish is dear and seldom needed, so it waits for 2 ms of other work, and for about as much as it costs.
  [[nodiscard]] bool may_polish() const {
    const std::uint64_t size = numeric_.size();
    return !has_integers_ && size <= Polish::most_variables &&
           invested_ > 200'000 + 100 * (size * size - 1) * numeric_.tape().size();
  }

  std::optional<Witness> polish(const LeastSquares& near) {
    const std::optional<std::vector<Rational>> point = Polish(numeric_, near).run(2 * invested_);
    if (!point) return std::nullopt;
    LeastSquares at = near;
    const Basis basis(numeric_, at);
    PartialPoint values(point->size());
    for (std::size_t j = 0; j < values.size(); ++j) {
      if (basis.contains(j)) continue;
      values[j] = (*point)[j];
      at.pin(j, (*point)[j].to_double());
    }
    at.aim({0, 0});
    return complete(at, std::move(values));
  }

  NumericSystem numeric_;
  LeastSquares descent_;
  Stage stage_ = Stage::finished;
  PartialPoint exact_;
  PartialPoint whole_;  // the values of the integer variables
  bool has_integers_ = false;
  std::shared_ptr<Reals> reals_;
  std::unique_ptr<Snapping> snapping_;

  int steps_left_ = 0;
  std::uint64_t snappings_ = 0;
  std::uint64_t invested_ = 0;
};

}  // namespace ksmt::detail
