// Minimises a term in one search, which keeps its lemmas. Each bound on the term is an assumption: a model lowers the
// upper end of the bounds, and a refutation raises the lower one. Short questions follow a local optimum down, so that
// the long refutation is only tried just below one.
#pragma once

#include "ksmt/calculus/search.hpp"
#include "ksmt/policy/concepts.hpp"
#include "ksmt/solver/optimise/linear_case.hpp"
#include "ksmt/solver/optimise/parts.hpp"
#include "ksmt/solver/optimise/ray.hpp"
#include "ksmt/solver/query.hpp"
#include "ksmt/solver/statistics.hpp"
#include "ksmt/support/tuning.hpp"
#include "ksmt/term/quantifiers.hpp"

namespace ksmt::detail {

class Optimiser {
 public:
  /// `best` and `answer` are true at every moment, since the effort may stop the work at any. `tell` follows each
  /// change.
  Optimiser(const Objective& objective, const Query& query, const Search& search, const Statistics& statistics,
            Decide decide, std::function<Interval()> quick_range, std::function<void()> tell, Optimum& best,
            Answer& answer)
      : objective_(objective),
        query_(query),
        search_(search),
        effort_(search.effort()),
        statistics_(statistics),
        decide_(std::move(decide)),
        quick_range_(std::move(quick_range)),
        tell_(std::move(tell)),
        best_(best),
        answer_(answer),
        options_(query.options),
        normaliser_(search.context(), effort_),
        total_{direction_of(objective) * objective.term} {
    options_.delta.reset();
    if (options_.strict_domains && !total_.term.is_total())
      held_.push_back(total_.term <= total_.term);  // brings its domain
  }

  [[gnu::cold]] void run() {
    answer_.objective = objective_;
    try {
      if (const Answer first = ask({}, tuning::unlimited); !first.model) {
        answer_ = first;
        std::erase_if(answer_.core, [&](Formula f) { return !held_.empty() && same(f, held_[0]); });
        return;
      }
      std::vector<Formula> formulas = query_.formulas();
      const auto is_covered = [&](Expression e) { return LinearCase::covers(e, normaliser_); };
      if (is_covered(total_.term) && std::all_of(formulas.begin(), formulas.end(), is_covered)) {
        if (has_many_kinks(formulas)) close_in();
        solve_exactly(formulas);
      } else {
        minimise_parts(formulas);
        minimise(total_);
      }
      answer_.result = Result::sat;
    } catch (const GivenUp& given_up) {
      answer_.reason = given_up.reason;
    }
    answer_.bounds = best_.bounds;
    if (answer_.result != Result::sat || !internals_of(search_).is_recorded || !total_.lower.finite) return;
    held_.clear();
    if (const Answer last = ask(total_.term < total_.lower.value, tuning::unlimited); last.result == Result::unsat)
      append(answer_.instances, last.instances);
  }

 private:
  struct GivenUp {
    Reason reason;
  };

  /// The objective, or a part of it.
  struct Goal {
    Term term;
    Bound lower{};
    std::optional<Rational> upper{};
    std::size_t share = 1;  // of the gap
  };

  /// The bound may be null. Keeps any better model.
  Answer ask(Formula bound, std::uint64_t work) {
    std::vector<Formula> assumptions(query_.assumptions.begin(), query_.assumptions.end());
    assumptions.insert(assumptions.end(), held_.begin(), held_.end());
    if (!bound.is_null()) assumptions.push_back(bound);
    const std::uint64_t conflicts = statistics_.conflicts - first_conflict_;
    if (const std::optional<std::uint64_t> most = query_.options.conflict_limit)
      options_.conflict_limit = *most - std::min(*most, conflicts);
    const std::uint64_t start = effort_.work();
    Answer answer =
        decide_({query_.permanent, query_.scoped, assumptions, options_, {}, work, last_ ? &*last_ : nullptr});
    if (answer.reason == Reason::conflict_limit) throw GivenUp{answer.reason};
    if (!answer.model) return answer;
    if (work <= short_work_ || !last_)
      short_work_ = std::max({tuning::least_probe_work, short_work_ - short_work_ / 8,
                              tuning::probe_work_factor * (effort_.work() - start)});
    last_ = answer.model;
    const std::optional<Rational> value = upper_bound(total_.term);
    if (!answer_.model || (value && (!total_.upper || *value < *total_.upper))) {
      answer_.model = last_;
      answer_.instances = answer.instances;
      total_.upper = value;
      publish();
    }
    return answer;
  }

  /// In the last model.
  [[nodiscard]] std::optional<Rational> upper_bound(Term t) const {
    try {
      const Value value = (*last_)[t];
      const Bound end = value.rational() ? Bound::at(*value.rational()) : rounded(value.enclosure(80).upper, -1, 40);
      return end.finite ? std::optional(end.value) : std::nullopt;
    } catch (const Undecided&) {
      return std::nullopt;
    }
  }

  void publish() {
    best_.bounds = direction_of(objective_) * Interval(total_.lower, total_.upper ? Bound::at(*total_.upper) : Bound());
    tell_();
  }

  void raise(Goal& goal, const Bound& lower) {
    const Bound whole = goal.term.is_integer() ? integers_in({lower, {}}).lower : lower;
    if (!tighter(whole, goal.lower, 1)) return;
    goal.lower = whole;
    if (&goal == &total_) publish();
  }

  /// Looks for a value that is at most the target.
  Result probe(Goal& goal, const Rational& target, std::uint64_t work) {
    const Answer answer = ask(goal.term <= target, work);
    if (answer.model && &goal != &total_) goal.upper = std::min(upper_bound(goal.term).value_or(target), target);
    if (answer.model && (!goal.upper || *goal.upper > target)) {  // the enclosure of its value is too wide to show that
      goal.upper = target;
      answer_.model = answer.model;
      answer_.instances = answer.instances;
      publish();
    }
    const auto is_held = [&](Formula f) {
      return f.kind() != Kind::less_equal &&
             std::any_of(held_.begin(), held_.end(), [&](Formula h) { return same(f, h); });
    };
    if (answer.result == Result::unsat && std::any_of(answer.core.begin(), answer.core.end(), is_held))
      throw GivenUp{Reason::incomplete};
    if (answer.result == Result::unsat) raise(goal, Bound::at(target, true));
    if (answer.result == Result::unknown && !answer.is_paused() && work > short_work_) throw GivenUp{answer.reason};
    return answer.result;
  }

  /// The greatest width that is surely within the gap.
  [[nodiscard]] Rational tolerance(const Goal& goal) const {
    const Rational gap = exact(options_.gap) * Rational(63, 64);
    return goal.share > 1 ? gap / goal.share : gap * std::max<Rational>(1, abs(*goal.upper) / (1 + gap));
  }

  static Rational between(const Rational& a, const Rational& b) {
    return smallest_dyadic(hull(Interval::point(a), Interval::point(b)));
  }

  /// Returns false if the term has no bound.
  [[gnu::cold]] bool minimise(Goal& goal) {
    while (!goal.upper) {  // the value is too large to enclose, or undecided
      if (probe(goal, goal.lower.finite ? pow(abs(goal.lower.value) + 2, 2) : 0, tuning::unlimited) == Result::unknown)
        throw GivenUp{Reason::precision};
    }
    const auto is_open = [&] {
      return !best_.unbounded && (!goal.lower.finite || *goal.upper - goal.lower.value > tolerance(goal));
    };
    Rational step = std::max<Rational>(1, abs(*goal.upper)) / 2;
    Rational reach = step;  // of the search for a first lower bound
    for (std::uint64_t work = tuning::closing_work_factor * short_work_; is_open();) {
      if (goal.lower.finite) step = std::min(step, (*goal.upper - goal.lower.value) / 2);
      const Rational least = std::max(tolerance(goal), goal.term.is_integer() ? 1 : power_of_two(-4000));
      const bool is_last = step <= least;
      const Rational before = *goal.upper;
      const Model earlier = *last_;
      const Result result = is_last ? probe(goal, between(before - least, before - least * Rational(15, 16)), work)
                                    : probe(goal, between(before - step, before - step * Rational(7, 8)), short_work_);
      if (result == Result::sat) {
        step = is_last ? std::max(4 * least, std::max<Rational>(1, abs(*goal.upper)) / 16)
                       : 2 * std::max(step, before - *goal.upper);
        if (!goal.lower.finite && step > tuning::step_for_a_ray && falls_for_ever(earlier)) return false;
        if (!goal.lower.finite && magnitude(step) > 64) step *= step;
        if (!goal.lower.finite && magnitude(step) > limits::precision) throw GivenUp{Reason::precision};
      } else if (result == Result::unsat) {
        step /= 2;
      } else if (!is_last) {
        step /= 8;
      } else {
        const Rational below = goal.lower.finite ? (goal.lower.value + before) / 2 : before - (reach *= 16);
        probe(goal, between(below, below + (before - below) / 8), work / 8);
        work = std::min(2 * work, never / 8);
      }
    }
    return true;
  }

  /// By the values of its variables if those are rational, which leaves nothing to solve.
  Formula held(const Goal& part) {
    std::vector<Formula> values;
    for (const Term x : variables_of(part.term)) {
      const std::optional<Rational> value = (*last_)[x].rational();
      if (!value || upper_bound(part.term) > part.upper)
        return part.term < between(*part.upper + tolerance(part), *part.upper + 2 * tolerance(part));
      values.push_back(x == *value);
    }
    return search_.context().all_of(values);
  }

  /// Each is then held near its optimum, which costs the others nothing.
  [[gnu::cold]] void minimise_parts(std::span<const Formula> formulas) {
    const Polynomial p = normaliser_(total_.term);
    const std::vector<Term> parts = independent_parts(p, formulas, effort_);
    if (parts.size() < 2 || options_.gap == 0) return;
    const std::size_t kept = held_.size();
    Rational lower = p.constant();
    try {
      for (const Term part : parts) {
        Goal goal{part, {}, upper_bound(part), 4 * parts.size()};
        if (!minimise(goal)) break;
        lower += goal.lower.value;
        held_.push_back(held(goal));
      }
      if (held_.size() == kept + parts.size()) raise(total_, Bound::at(lower));
    } catch (const GivenUp& given_up) {
      if (given_up.reason != Reason::incomplete) throw;
    }
    held_.resize(kept);
  }

  /// Whether the objective falls without end along a ray from the last model, roughly away from an earlier one.
  [[gnu::cold]] bool falls_for_ever(const Model& earlier) try {
    const std::optional<Rational> value = upper_bound(total_.term);
    if (!std::has_single_bit(++rays_) || !value) return false;
    Context& context = search_.context();
    Ray ray(Separator::conjuncts(context.all_of(query_.formulas())), total_.term, *last_, earlier, effort_);
    const Term s = context.fresh_real();  // the permanent assertions, which have a solution, do not mention it
    const Formula falls = total_.term <= *value + 1 - s * power_of_two(-20);
    for (const Rational& blur : {Rational(3, 10), Rational(1, 50), Rational(1, 100'000)}) {
      const std::vector<Formula> denial = ray.denial(falls, s, blur, options_.strict_domains);
      best_.unbounded =
          decide_({query_.permanent, {}, {}, options_, denial, tuning::ray_work_factor * short_work_}).result ==
          Result::unsat;
      if (best_.unbounded) return true;
    }
    return false;
  } catch (const Undecided&) {
    return false;
  }

  [[nodiscard]] bool has_many_kinks(std::vector<Formula> formulas) const {
    formulas.push_back(total_.term <= 0);
    std::size_t kinks = 0;
    walk(search_.context().all_of(formulas),
         [&](Expression e) { kinks += e.kind() == Kind::ite || e.kind() == Kind::application ? 1 : 0; });
    return kinks >= tuning::many_kinks;
  }

  /// Halves the bounds for as long as a method answers without going through the cases. So a stop finds them narrow.
  [[gnu::cold]] void close_in() {
    const Bound lower = (direction_of(objective_) * quick_range_()).lower;
    if (lower.finite) raise(total_, Bound::at(lower.value));
    while (total_.lower.finite && total_.upper && options_.gap > 0 &&
           *total_.upper - total_.lower.value > tolerance(total_)) {
      const Rational width = *total_.upper - total_.lower.value;
      const Rational target = between(total_.lower.value + width * Rational(3, 8), total_.lower.value + width / 2);
      if (probe(total_, target, tuning::work_to_close_in) == Result::unknown ||
          internals_of(search_).answered_by.empty())
        return;
    }
  }

  /// Takes the infimum of each model's Boolean case, until no other case has less. With integers that may be a short
  /// step, so every other question is a bold one.
  [[gnu::cold]] void solve_exactly(std::span<const Formula> formulas) {
    for (Rational step = 1;; step *= 2) {
      const LinearCase own(formulas, total_.term, *last_, normaliser_, effort_);
      if ((best_.unbounded = own.is_unbounded())) return;
      const Bound least = own.infimum();
      if (!least.open && least.value < *total_.upper) ask(total_.term <= least.value, tuning::unlimited);
      const Rational bold = total_.lower.finite ? (total_.lower.value + least.value) / 2 : least.value - step;
      if (least.value - bold >= 1 && probe(total_, bold, tuning::unlimited) == Result::sat) continue;
      const Answer answer = ask(least.open ? total_.term <= least.value : total_.term < least.value, tuning::unlimited);
      if (answer.model) continue;
      if (answer.result != Result::unsat) throw GivenUp{answer.reason};
      raise(total_, least);
      while (least.open && options_.gap > 0 && *total_.upper - least.value > tolerance(total_)) {
        if (probe(total_, between(least.value + tolerance(total_) / 4, least.value + tolerance(total_) / 2),
                  tuning::unlimited) != Result::sat)
          throw GivenUp{Reason::incomplete};
      }
      return;
    }
  }

  Objective objective_;
  const Query& query_;
  const Search& search_;
  Effort& effort_;
  const Statistics& statistics_;
  Decide decide_;
  std::function<Interval()> quick_range_;  // of the objective
  std::function<void()> tell_;
  Optimum& best_;
  Answer& answer_;
  Options options_;
  Normaliser normaliser_;
  Goal total_;
  std::vector<Formula> held_;
  std::optional<Model> last_;
  std::uint64_t first_conflict_ = statistics_.conflicts;
  std::uint64_t short_work_ = tuning::least_probe_work;
  std::uint64_t rays_ = 0;
};

}  // namespace ksmt::detail
