// Bisects a box that is too small for doubles, in exact intervals whose precision rises as they shrink.
#pragma once

#include "ksmt/function/tape_run.hpp"
#include "ksmt/method/boxes/box_problem.hpp"

namespace ksmt::detail {

class PreciseSearch {
  using Index = Tape::Index;

 public:
  PreciseSearch(BoxProblem& problem, ExactBox box, std::vector<Index> conditions)
      : problem_(problem), tape_(problem.tape()), conditions_(std::move(conditions)) {
    stack_.push_back({std::move(box), 128});
  }

  /// Where the search stands: once it is stuck, a solution or nearly one.
  [[nodiscard]] const std::vector<Rational>& centre() const { return centre_; }

  [[gnu::cold]] Progress step() {
    const auto [box, bits] = stack_.back();
    problem_.workspace().effort.spend(tape_.size() * (100 + size_of(bits)));
    stack_.pop_back();
    evaluate(box, bits);
    std::vector<double> scores(box.size(), 0);
    bool solved = true;
    for (const Index k : conditions_) {
      const Relation relation = problem_.condition(k).relation;
      const std::optional<bool> verdict = judge(k, box, scores);
      if (verdict == false) {
        problem_.use(k);
        return stack_.empty() ? Progress::refuted : Progress::going;
      }
      solved = solved && (verdict || decide(at_centre_->value(k), relation) == true);
    }
    const auto chosen = static_cast<std::size_t>(std::max_element(scores.begin(), scores.end()) - scores.begin());
    const bool point = scores.empty() || scores[chosen] == 0;
    if (solved || bits > (point ? limits::precision / 2 : most_bits)) return Progress::stuck;
    if (point) {
      stack_.push_back({box, 2 * bits});
    } else {
      split(box, chosen, bits);
    }
    return Progress::going;
  }

 private:
  static constexpr int most_bits = 512;

  struct Task {
    ExactBox box;
    int bits;
  };

  [[gnu::cold]] void evaluate(const ExactBox& box, int bits) {
    if (std::exchange(bits_, bits) != bits) {
      over_box_.emplace(tape_, bits);
      at_centre_.emplace(tape_, bits);
    }
    centre_.clear();
    ExactBox points;
    for (const Interval& x : box) {
      const Interval margin = x.bounded() ? x.width() / 8 * Interval::closed(-1, 1) : Interval();
      centre_.push_back(smallest_dyadic(x.bounded() ? Interval::point(x.midpoint()) + margin : x));
      points.push_back(Interval::point(centre_.back()));
    }
    over_box_->evaluate(box);
    at_centre_->evaluate(points);
  }

  /// By the mean value theorem, g(x) lies in g(c) + g'(box) (x - c). Adds each variable's share of that to its score.
  [[gnu::cold]] std::optional<bool> judge(Index k, const ExactBox& box, std::vector<double>& scores) {
    const Relation relation = problem_.condition(k).relation;
    if (const std::optional<bool> verdict = decide(over_box_->value(k), relation)) return verdict;
    const std::span<const Index> support = tape_.support(k);
    const bool smooth = over_box_->smooth(k);
    const std::span<const Interval> gradient = over_box_->gradient(k);
    Interval total = smooth ? at_centre_->value(k) : Interval::all();
    std::vector<double> shares;
    for (std::size_t j = 0; j < support.size(); ++j) {
      const Interval move = box[support[j]] - Interval::point(centre_[support[j]]);
      const Interval part = smooth ? gradient[j] * move : move;
      total = total + part;
      shares.push_back(part.bounded() ? std::min(part.width().to_double(), 1e100) : 1e100);
    }
    const std::optional<bool> verdict = decide(total, relation);
    const double sum = std::accumulate(shares.begin(), shares.end(), least_end);
    for (std::size_t j = 0; j < support.size() && !verdict; ++j) scores[support[j]] += shares[j] / sum;
    return verdict;
  }

  /// Near an extremum the values differ by the square of the width, so the precision is twice its digits and more.
  [[gnu::cold]] void split(ExactBox box, std::size_t i, int bits) {
    const Interval x = box[i];
    if (!x.bounded() || -2 * magnitude(x.width()) + 40 > bits) bits *= 2;
    for (const Interval& side : {Interval::above(centre_[i]), Interval::at_most(centre_[i])}) {
      box[i] = intersect(x, side);
      if (!box[i].empty()) stack_.push_back({box, bits});
    }
  }

  BoxProblem& problem_;
  const Tape& tape_;
  std::vector<Index> conditions_;
  std::vector<Task> stack_;
  std::vector<Rational> centre_;
  int bits_ = 0;
  std::optional<TapeRun<Interval>> over_box_;
  std::optional<TapeRun<Interval>> at_centre_;
};

}  // namespace ksmt::detail
