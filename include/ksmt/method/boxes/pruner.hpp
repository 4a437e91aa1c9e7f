// Narrows one box of doubles by a problem's conditions, and says where to split what is left.
#pragma once

#include "ksmt/function/tape_run.hpp"
#include "ksmt/method/boxes/affine.hpp"
#include "ksmt/method/boxes/box_problem.hpp"
#include "ksmt/method/boxes/contractor.hpp"
#include "ksmt/method/boxes/relaxation.hpp"

namespace ksmt::detail {

struct Region {
  std::vector<FloatInterval> box;
  std::vector<Tape::Index> open;  ///< the conditions that are not known to hold all over the box
};

/// If any set of conditions that includes those marked as used has a solution in a region, it has one in what
/// `prune` leaves of it.
class Pruner {
  using Index = Tape::Index;

 public:
  static constexpr std::size_t most_affine_variables = 32;

  explicit Pruner(BoxProblem& problem)
      : problem_(problem), tape_(problem.tape()), run_(tape_), contractor_(tape_), scores_(tape_.inputs()) {
    if (tape_.inputs() > 0 && tape_.inputs() <= most_affine_variables) forms_.emplace(tape_, run_.values());
    for (const Interval& x : problem.bounds()) {
      inside_.push_back(
          {x.lower.finite ? std::nextafter(FloatInterval::of(x.lower.value).upper, infinity) : -infinity,
           x.upper.finite ? std::nextafter(FloatInterval::of(x.upper.value).lower, -infinity) : infinity});
    }
    for (Index s = 0; s < tape_.value_steps(); ++s) {
      if (!tape_.is_fixed(s))
        pass_work_ += tape_[s].op == Instruction::Op::apply ? 30 : 3 + tape_.inputs() / 8 * (forms_ ? 1 : 0);
    }
  }

  /// False if nothing is left.
  bool prune(Region& region) {
    problem_.workspace().effort.spend(20 + pass_work_);
    evaluate(region.box);
    if (!classify(region.open) || !propagate(region) || !relax(region) || !round_integers(region)) return false;
    follow_slopes(region);
    return true;
  }

  // For certificates, whose steps are implications: there no solution may slide.

  /// Conditions with weights, whose sum fails all over the box or only just touches what is allowed; or none.
  [[gnu::cold]] Relaxation::Weights contradiction(const Region& region) {
    problem_.workspace().effort.spend(20 + pass_work_);
    evaluate(region.box);
    for (const Index k : region.open) {
      if (intersect(run_.value(k), allowed_by(problem_.condition(k).relation)).empty()) return {{k, 1}};
    }
    Region copy = region;
    if (!relax(copy, false)) {
      Relaxation::Weights weights = relaxation_.weights();
      for (auto& [row, weight] : weights) row = relaxation_.rows()[row].label;
      return weights;
    }
    for (const Index k : region.open) {
      const FloatInterval x = run_.value(k);
      const Relation relation = problem_.condition(k).relation;
      const double noise = 1e-13 * (x.bounded() ? std::max(1.0, x.magnitude()) : 1);
      if ((!holds(relation, -1) && x.upper < noise) || (!holds(relation, 1) && x.lower > -noise)) return {{k, 1}};
    }
    return {};
  }

  /// Scores the variables, and narrows the region as far as it stays non-empty.
  [[gnu::cold]] void survey(Region& region) {
    problem_.workspace().effort.spend(20 + pass_work_);
    evaluate(region.box);
    if (std::vector<Index> open = region.open; classify(open)) region.open = std::move(open);
    weigh(region);
    contractor_.start(run_.values());
    for (const Index k : region.open) {
      contractor_.require(k, allowed_by(problem_.condition(k).relation));
      if (contractor_.empty()) return;
      for (const Index i : tape_.support(k)) region.box[i] = contractor_[i];
    }
    if (Region relaxed = region; relax(relaxed)) region = std::move(relaxed);
  }

  /// After `prune`, how much each variable moves the open conditions: negative if it is in none of them, infinite
  /// if there is no telling.
  [[nodiscard]] double score(std::size_t variable) const { return scores_[variable]; }

 private:
  void evaluate(std::span<const FloatInterval> box) {
    if (forms_) forms_->start(box);
    run_.evaluate(box, [&](Index s, FloatInterval& range) {
      if (tape_[s].op == Instruction::Op::multiply) bound_entropy(tape_[s], range);
      if (forms_) range = forms_->compute(s, range);
    });
  }

  /// u log(u) >= 2u - 2 sqrt(u) >= -2 sqrt(u), as log(v) >= 1 - 1/v for v = sqrt(u). Intervals see only 0 * -inf.
  void bound_entropy(const Instruction& product, FloatInterval& range) const {
    const Instruction& second = tape_[product.b];
    if (second.op != Instruction::Op::apply || second.symbol->builtin() != Builtin::log) return;
    const FloatInterval u = run_[product.a];
    if (tape_.arguments(second)[0] == product.a && u.upper > 0) {
      range.lower = std::min(range.upper, std::max(range.lower, -2 * sqrt(u).upper));
    }
  }

  bool classify(std::vector<Index>& open) {
    std::size_t kept = 0;
    for (const Index k : open) {
      const FloatInterval x = run_.value(k);
      const unsigned signs = (x.lower < 0 ? 1U : 0U) | (x.contains(0) ? 2U : 0U) | (x.upper > 0 ? 4U : 0U);
      const unsigned allowed = signs & static_cast<unsigned>(problem_.condition(k).relation);
      if (allowed == 0) {
        problem_.use(k);
        return false;
      }
      if (allowed != signs || !run_.smooth(k)) open[kept++] = k;
    }
    open.resize(kept);
    return true;
  }

  bool propagate(Region& region) {
    contractor_.start(run_.values());
    for (const Index k : region.open) {
      problem_.workspace().effort.spend(tape_.cone(k).size());
      if (contractor_.require(k, allowed_by(problem_.condition(k).relation))) problem_.use(k);
      if (contractor_.empty()) return false;
    }
    for (Index i = 0; i < region.box.size(); ++i) region.box[i] = contractor_[i];
    return true;
  }

  [[nodiscard]] bool round_integers(Region& region) const {
    for (std::size_t i = 0; i < region.box.size(); ++i) {
      if (!problem_.variables()[i].is_integer()) continue;
      if ((region.box[i] = {std::ceil(region.box[i].lower), std::floor(region.box[i].upper)}).empty()) return false;
    }
    return true;
  }

  bool relax(Region& region, bool narrows = true) {
    if (!forms_) return true;
    relaxation_.start(tape_.inputs(), narrows);
    for (const Index k : region.open) {
      const Index s = tape_.result(k);
      const FloatInterval allowed = allowed_by(problem_.condition(k).relation) - forms_->offset(s);
      if (allowed != FloatInterval::all()) relaxation_.add({forms_->slopes(s), allowed, k});
    }
    const bool feasible = relaxation_.narrow();
    for (const Relaxation::Row& row : relaxation_.rows()) {
      if (row.used) problem_.use(row.label);
    }
    problem_.workspace().effort.spend(relaxation_.work());
    for (Index i = 0; i < region.box.size() && feasible; ++i) {
      region.box[i] = intersect(region.box[i], forms_->input(i, relaxation_[i]));
      if (region.box[i].empty()) return false;
    }
    return feasible;
  }

  /// Scores the variables. Where moving one in some direction harms no open condition, a solution can slide to
  /// that face of the box, or to just inside the variable's bound.
  void follow_slopes(Region& region) {
    weigh(region);
    for (std::size_t i = 0; i < scores_.size(); ++i) {
      FloatInterval& x = region.box[i];
      if (scores_[i] < 0 || problem_.variables()[i].is_integer()) continue;
      if (harmless_[i][0] && x.lower > -infinity) {
        x.upper = std::clamp(above(inside_[i].lower == -infinity ? x.lower : inside_[i].lower), x.lower, x.upper);
        if (is_allowed(i, x.lower)) x.upper = x.lower;
      } else if (harmless_[i][1] && x.upper < infinity) {
        x.lower = std::clamp(below(inside_[i].upper == infinity ? x.upper : inside_[i].upper), x.lower, x.upper);
        if (is_allowed(i, x.upper)) x.lower = x.upper;
      }
    }
  }

  /// Whether a number is an end of the variable's bounds, and belongs to them.
  [[nodiscard]] bool is_allowed(std::size_t i, double x) const {
    return (x < inside_[i].lower || x > inside_[i].upper) && problem_.bounds()[i].contains(exact(x));
  }

  void weigh(const Region& region) {
    std::fill(scores_.begin(), scores_.end(), -1);
    harmless_.assign(scores_.size(), {true, true});
    for (const Index k : region.open) weigh(k, region.box);
  }

  void weigh(Index k, std::span<const FloatInterval> box) {
    problem_.workspace().effort.spend(2 * tape_.cone(k).size());
    const Relation relation = problem_.condition(k).relation;
    const bool one_sided = holds(relation, -1) != holds(relation, 1) && run_.smooth(k);
    const std::span<const Index> support = tape_.support(k);
    const std::span<const FloatInterval> gradient = run_.gradient(k);
    const auto smear = [&](std::size_t j) { return product_above(gradient[j].magnitude(), box[support[j]].width()); };
    const double weight = problem_.condition(k).term.is_linear() ? 0.1 : 1;  // the relaxation has those exactly
    double total = least_end;
    for (std::size_t j = 0; j < support.size(); ++j) total += smear(j);
    for (std::size_t j = 0; j < support.size(); ++j) {
      const Index i = support[j];
      scores_[i] = std::max(scores_[i], 0.0) + (total < infinity ? weight * smear(j) / total : infinity);
      const FloatInterval gain = holds(relation, 1) ? gradient[j] : -gradient[j];
      harmless_[i] = {harmless_[i][0] && one_sided && gain.upper <= 0, harmless_[i][1] && one_sided && gain.lower >= 0};
    }
  }

  BoxProblem& problem_;
  const Tape& tape_;
  TapeRun<FloatInterval> run_;
  std::optional<AffineForms> forms_;
  Contractor contractor_;
  Relaxation relaxation_;
  std::vector<FloatInterval> inside_;  // ends strictly inside the exact bounds
  std::vector<double> scores_;
  std::vector<std::array<bool, 2>> harmless_;  // to move down, and up
  std::uint64_t pass_work_ = 0;
};

}  // namespace ksmt::detail
