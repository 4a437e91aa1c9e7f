// Branch and prune, depth first. Doubles do nearly all of it; boxes on which they make no headway go to the sign
// prover, and those too small for them to the precise search.
#pragma once

#include "ksmt/method/boxes/precise_search.hpp"
#include "ksmt/method/boxes/pruner.hpp"
#include "ksmt/method/boxes/splitting.hpp"
#include "ksmt/method/signs/touching.hpp"

namespace ksmt::detail {

class BoxSearch {
 public:
  explicit BoxSearch(const System& system)
      : problem_(system), effort_(system.effort()), pruner_(problem_), exact_(problem_) {
    Region first;
    for (const Interval& x : problem_.bounds()) first.box.push_back(FloatInterval::of(x));
    first.open.resize(problem_.tape().outputs());
    std::iota(first.open.begin(), first.open.end(), 0);
    const auto is_empty = [](FloatInterval x) { return x.empty(); };
    if (std::none_of(first.box.begin(), first.box.end(), is_empty)) stack_.push_back({std::move(first)});
  }
  BoxSearch(const BoxSearch&) = delete;
  BoxSearch& operator=(const BoxSearch&) = delete;

  [[nodiscard]] Premises premises() const { return problem_.premises(); }

  /// The last place where the search found a solution or could not tell, if that has not been taken yet.
  std::optional<std::vector<Rational>> take_suspect() { return std::exchange(suspect_, std::nullopt); }

  /// Whether it has found a solution for certain.
  [[nodiscard]] bool satisfiable() const { return satisfiable_; }

  Progress step() {
    while (!stack_.empty() && stack_.back().state == State::split) stack_.pop_back();
    if (stack_.empty()) return Progress::refuted;
    const bool few = problem_.variables().size() <= Pruner::most_affine_variables;
    if (stack_.size() > (few ? 8192 : 64)) return Progress::stuck;  // in many variables, deep splitting never ends
    const bool too_fine = stack_.back().state == State::too_fine;
    if ((too_fine || exact_credit_ > 0) && !precise_ && try_exactly(too_fine)) {
      return satisfiable_ ? Progress::stuck : Progress::going;
    }
    return too_fine ? refine() : branch();
  }

 private:
  enum class State : std::uint8_t { waiting, split, too_fine };

  /// A node that is split stays on the stack, under its parts.
  struct Node {
    Region region;
    State state = State::waiting;
    bool tried_exactly = false;
  };

  Progress branch() {
    const std::uint64_t start = effort_.work();
    Region& region = stack_.back().region;
    before_ = region.box;
    const bool alive = pruner_.prune(region);
    exact_credit_ += static_cast<std::int64_t>(effort_.work() - start);
    if (!alive) {
      stack_.pop_back();
    } else if (region.open.empty()) {
      if (const std::optional<ExactBox> box = exact_box(region); box && has_simple_solution(*box, {}))
        return Progress::stuck;
      stack_.pop_back();
    } else if (!has_shrunk(region.box)) {
      split();
      if (stack_.back().state != State::too_fine) return Progress::going;
      const Region& fine = stack_.back().region;
      if (const std::optional<ExactBox> box = exact_box(fine); box && has_simple_solution(*box, fine.open))
        return Progress::stuck;
    }
    return Progress::going;
  }

  /// Whether pruning again promises as much as splitting.
  [[nodiscard]] bool has_shrunk(const std::vector<FloatInterval>& box) const {
    double volume = 1;
    for (std::size_t i = 0; i < box.size(); ++i) {
      if (!can_split(before_[i])) continue;
      if (before_[i].bounded()) volume *= box[i].width() / before_[i].width();
      if (std::isinf(before_[i].lower) != std::isinf(box[i].lower)) return true;
      if (std::isinf(before_[i].upper) != std::isinf(box[i].upper)) return true;
    }
    return volume < 0.5;
  }

  void split() {
    Node& node = stack_.back();
    const std::vector<FloatInterval>& box = node.region.box;
    std::size_t chosen = box.size();
    std::pair<double, double> best(-1, 0);
    double unsplittable = 0;
    for (std::size_t i = 0; i < box.size(); ++i) {
      const std::pair rank(pruner_.score(i), squeezed_width(box[i]));
      if (!can_split(box[i])) {
        unsplittable = std::max(unsplittable, box[i].bounded() && rank.first == infinity ? 0 : rank.first);
      } else if (rank.first >= 0 && rank > best) {
        best = rank;
        chosen = i;
      }
    }
    node.state = chosen == box.size() || best.first < unsplittable / 16 ? State::too_fine : State::split;
    if (node.state == State::too_fine) return;
    double at = split_point(box[chosen]);
    if (problem_.variables()[chosen].is_integer()) at = std::floor(at) + 0.5;
    Region low = node.region;
    Region high = node.region;
    low.box[chosen].upper = high.box[chosen].lower = at;
    if (at < 0) std::swap(low, high);  // the part nearer to zero goes first
    stack_.push_back({std::move(high)});
    stack_.push_back({std::move(low)});
  }

  /// Empty if the box lies in the margin by which the bounds were rounded.
  [[nodiscard, gnu::cold]] std::optional<ExactBox> exact_box(const Region& region) const {
    ExactBox box;
    for (std::size_t i = 0; i < region.box.size(); ++i) {
      box.push_back(intersect(region.box[i].to_interval(), problem_.bounds()[i]));
      if (box.back().empty()) return std::nullopt;
    }
    return box;
  }

  /// Gives the largest box on the current path that has not had it to the sign prover. False if there is none.
  [[gnu::cold]] bool try_exactly(bool urgent) {
    const auto node = std::find_if(stack_.begin(), stack_.end(),
                                   [](const Node& n) { return n.state != State::waiting && !n.tried_exactly; });
    if (node == stack_.end()) return false;
    const std::uint64_t start = effort_.work();
    const std::optional<ExactBox> box = exact_box(node->region);
    node->tried_exactly = true;
    if (box && has_simple_solution(*box, node->region.open)) return true;
    if (!box || exact_.refutes(*box, node->region.open)) {
      stack_.erase(node, stack_.end());
      failures_ = 0;
    } else if (!urgent) {
      exact_credit_ -=
          static_cast<std::int64_t>((effort_.work() - start + 100) * std::min<std::uint64_t>(++failures_, 32));
    }
    return true;
  }

  /// Solutions of equations are seldom met by chance, unless they are simple.
  [[gnu::cold]] bool has_simple_solution(const ExactBox& box, std::span<const Tape::Index> conditions) {
    std::vector<Rational> point;
    Evaluator evaluator(64, &effort_);
    for (std::size_t i = 0; i < box.size(); ++i) {
      const Term x = problem_.variables()[i];
      evaluator.set(x, Interval::point(point.emplace_back(simplest_rational(box[i]))));
    }
    satisfiable_ = std::all_of(conditions.begin(), conditions.end(), [&](Tape::Index k) {
      return decide(evaluator(problem_.condition(k).term), problem_.condition(k).relation) == true;
    });
    if (satisfiable_) suspect_ = std::move(point);
    return satisfiable_;
  }

  [[gnu::cold]] Progress refine() {
    const Region& region = stack_.back().region;
    const bool fresh = !precise_;
    if (fresh) precise_.emplace(problem_, exact_box(region).value(), region.open);
    const Progress progress = precise_->step();
    if (progress == Progress::refuted) {
      precise_.reset();
      stack_.pop_back();
      return Progress::going;
    }
    if ((fresh && std::has_single_bit(++refinements_)) || progress == Progress::stuck) suspect_ = precise_->centre();
    return progress;
  }

  BoxProblem problem_;
  Effort& effort_;
  Pruner pruner_;
  TouchingProver exact_;
  std::optional<PreciseSearch> precise_;
  std::vector<Node> stack_;
  std::vector<FloatInterval> before_;
  std::int64_t exact_credit_ = -5'000;  // the sign prover gets a share of the work, which falls while it fails
  std::uint64_t failures_ = 0;
  std::uint64_t refinements_ = 0;
  std::optional<std::vector<Rational>> suspect_;
  bool satisfiable_ = false;
};

}  // namespace ksmt::detail
