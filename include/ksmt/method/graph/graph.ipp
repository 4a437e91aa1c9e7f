// The work of `method::Graph`.
#pragma once

#include "ksmt/method/graph/graph.hpp"

#include "ksmt/graph/problem.hpp"
#include "ksmt/method/graph/attack.hpp"
#include "ksmt/method/graph/memory.hpp"
#include "ksmt/number/simplest.hpp"

namespace ksmt::method {

class Graph::Work {
  using Index = detail::graph::Index;
  using Point = detail::graph::Attack::Point;

 public:
  [[gnu::cold]] explicit Work(const Search& search)
      : memory_(memory_of(search)),
        definitions_(search.assertions(), memory_->graph.context(), search.effort()),
        random_(search.seed()),
        threads_(search.threads()),
        is_recorded_(search.is_recorded()) {
    std::vector<Expression> roots;
    for (const auto& condition : definitions_.conditions()) roots.push_back(condition.formula);
    if (roots.empty() && definitions_.in_order().empty()) return;
    const detail::graph::Plan& plan = problem_.emplace(memory_->graph, definitions_, roots, search.effort()).plan();
    first_ = problem_->first_box();
    using enum detail::graph::Op;
    is_linear_ = plan.count(input) + plan.count(sum) + plan.count(compare) + plan.count(all) == plan.size();
    const auto is_moderate = [](FloatInterval x) { return x.magnitude() < 1e100; };
    if (!std::ranges::all_of(inputs(), is_moderate) || (is_linear_ && definitions_.in_order().empty()))
      problem_.reset();
  }

  Step operator()(Effort& effort) {
    if (!problem_ || failures_ > most_failures) return Step::gave_up();
    if (is_linear_) return only_attempt(effort);
    if (!tree_) return begin(effort);
    while (!effort.spent() && !tree_->is_refuted()) {
      if (tree_->is_stuck() || attack_work_ * attack_part < tree_work_ + 1) {
        if (const std::optional<Point> x = attack(effort)) return Step::propose(proposal(*x, effort));
        if (tree_->is_stuck()) return Step::gave_up();
      }
      const std::uint64_t start = effort.work();
      tree_->grow(effort, std::clamp(tree_work_ / 4, shortest_growth, longest_growth));
      tree_work_ += effort.work() - start;
    }
    return tree_->is_refuted() ? refutation() : Step::going(has_equation() ? 0 : tree_->progress());
  }

 private:
  /// The tree gets so many times the work of the attack.
  static constexpr std::uint64_t attack_part = 12;
  static constexpr std::uint64_t shortest_growth = 5'000;
  static constexpr std::uint64_t longest_growth = 4'000'000;

  /// Points that the solver refuses show that the conditions are not the whole problem.
  static constexpr int most_failures = 1;

  static std::shared_ptr<detail::graph::Memory> memory_of(const Search& search) {
    using Kept = std::shared_ptr<detail::graph::Memory>;
    const Kept* const kept = std::any_cast<Kept>(&search.memory(name));
    if (kept != nullptr && !(*kept)->is_stale()) return *kept;
    return search.memory(name).emplace<Kept>(std::make_shared<detail::graph::Memory>());
  }

  [[nodiscard]] std::span<const FloatInterval> inputs() const {
    return std::span(first_).first(problem_->plan().inputs());
  }

  /// The attack does not hit the solutions of one, so the tree would close in on them for ever.
  [[nodiscard]] bool has_equation() const {
    const detail::graph::Plan& plan = problem_->plan();
    return std::ranges::any_of(plan.roots(), [&](const detail::graph::Claim& root) {
      return root.truth && plan[root.step].op == detail::graph::Op::compare &&
             plan[root.step].relation == Relation::equal;
    });
  }

  /// Linear conditions are for the search, but a point that satisfies them spares it the definitions.
  [[gnu::cold]] Step only_attempt(Effort& effort) {
    const std::optional<Point> x =
        attack_.emplace(problem_->plan(), inputs(), random_.next()).attempt(inputs(), effort);
    return x ? Step::propose(proposal(*x, effort)) : Step::gave_up();
  }

  /// Intervals alone take linear time, and leave their ranges to all boxes.
  [[gnu::cold]] Step begin(Effort& effort) {
    const detail::graph::Plan& plan = problem_->plan();
    detail::graph::Bounds bounds(plan);
    for (bounds.begin(first_, [](Index /*step*/) { return true; }); bounds.advance(effort);) continue;
    tree_ = memory_->start(plan, first_, threads_, !is_recorded_);
    if (is_recorded_) tree_->record();
    attack_.emplace(plan, inputs(), random_.next());
    if (bounds.failed()) tree_->grow(effort, shortest_growth);
    return Step::going();
  }

  std::optional<Point> attack(Effort& effort) {
    const std::uint64_t start = effort.work();
    const std::span<const FloatInterval> open = tree_->open_box(random_);
    const bool starts_anywhere = open.empty() || (!tree_->is_stuck() && attacks_++ % 2 == 0);
    std::optional<Point> x = attack_->attempt(starts_anywhere ? inputs() : open, effort);
    attack_work_ += effort.work() - start + 1;
    return x;
  }

  /// With the shortest numbers that keep most of the margin. A bound that the point rests on is taken exactly, unless
  /// that has failed.
  [[gnu::cold]] Proposal proposal(const Point& x, Effort& effort) {
    const double margin = attack_->margin(x, effort);
    Proposal made{.definitions = definitions_.in_order()};
    for (double blur = 0x1p-4;; blur *= 0x1p-4) {
      Point near = x;
      made.values.clear();
      for (Index i = 0; i < x.size(); ++i) {
        if (problem_->variable(i).is_null()) continue;
        near[i] = made.values.emplace_back(problem_->variable(i), rounded(i, x[i], blur)).second.to_double();
      }
      effort.spend(200 * x.size());
      if (attack_->margin(near, effort) >= 0.99 * margin || blur < 0x1p-56) break;
    }
    for (std::size_t k = 0; k < definitions_.bounds().size(); ++k) {  // the variables that no condition has
      const Interval& range = definitions_.bounds().value(k);
      if (!range.empty())
        made.values.emplace_back(definitions_.bounds().key(k).as_term(), simplest_rational(inner(range)));
    }
    std::reverse(made.values.begin(), made.values.end());  // a later value replaces an earlier one
    ++failures_;
    return made;
  }

  [[nodiscard]] Interval inner(const Interval& range) const {
    return failures_ == 0 || range.is_point() ? range : detail::interior(range);
  }

  [[nodiscard]] Rational rounded(Index i, double x, double blur) const {
    const Interval range = problem_->bounds(i);
    const Rational at = std::clamp(exact(x), range.lower.value, range.upper.value);
    if (problem_->variable(i).is_integer()) return floor(at + Rational(1, 2));
    if (range.is_point() || (failures_ == 0 && !detail::interior(range).contains(at))) return at;
    const Rational reach = exact(blur) * range.width();
    return smallest_dyadic(intersect(Interval::closed(at - reach, at + reach), detail::interior(range)));
  }

  [[gnu::cold]] Step refutation() {
    memory_->remember(problem_->plan(), first_, tree_->take_parts());
    std::vector<std::size_t> conjuncts;
    for (const std::size_t k : tree_->used_roots()) conjuncts.push_back(definitions_.conditions()[k].conjunct);
    return Step::refuted(definitions_.assertions_behind(conjuncts),
                         tree_->splits().empty() ? Justification() : splits_from(0));
  }

  /// None where an input of our own was halved.
  [[nodiscard]] Justification splits_from(std::size_t place) const {
    const auto& [input, at, parts] = tree_->splits()[place];
    if (parts == 0) return Justification::automatic();
    const Term x = problem_->variable(input);
    return x.is_null() ? Justification()
                       : Justification::split(x <= exact(at), splits_from(parts), splits_from(parts + 1));
  }

  std::shared_ptr<detail::graph::Memory> memory_;
  detail::graph::Definitions definitions_;
  detail::Random random_;
  std::size_t threads_;
  bool is_recorded_;
  bool is_linear_ = false;
  std::optional<detail::graph::Problem> problem_;
  detail::graph::Ranges first_;
  std::unique_ptr<detail::graph::Tree> tree_;
  std::optional<detail::graph::Attack> attack_;
  std::uint64_t tree_work_ = 0;
  std::uint64_t attack_work_ = 0;
  std::uint64_t attacks_ = 0;
  int failures_ = 0;  // the points that it has proposed: the check would have ended if one were a solution
};

KSMT_INLINE Graph::Graph(const Search& search) : work_(std::make_shared<Work>(search)) {}

KSMT_INLINE Step Graph::operator()(Effort& effort) { return (*work_)(effort); }

}  // namespace ksmt::method
