// The members of `Solver` that need its policies. None is inline, so that one file can compile them for a project.
#pragma once

#include "ksmt/solver/decide.hpp"
#include "ksmt/solver/incremental_search.hpp"
#include "ksmt/solver/optimise/box_range.hpp"
#include "ksmt/solver/optimise/optimiser.hpp"
#include "ksmt/solver/solver.hpp"
#include "ksmt/support/memory.hpp"

namespace ksmt {

template <class Policies>
struct detail::SolverImplementation final : SolverData {
  SolverImplementation(Context& owner, auto objects) : SolverData(owner), policies(std::move(objects)) {}

  /// Gives a task the query for these assumptions, under the limits. It leaves its findings in `answer`.
  [[gnu::cold]] void run(const std::vector<Formula>& assumptions, const std::function<void(const Query&)>& task) {
    const DefaultFloatingPoint floating_point;
    for (const Formula assumption : assumptions) require_fit(context, assumption);
    if (options.delta && options.delta->sign() <= 0) throw Error("check: options().delta must be positive");
    const auto deadline = Budget::deadline_after(options.timeout);

    answer = {};
    candidate.reset();
    ++statistics.checks;
    const std::span<const Formula> all(assertions);
    const std::size_t permanent = scopes.empty() ? all.size() : scopes.front().start;
    const Query query{
        all.first(permanent), all.subspan(permanent), assumptions, options, {}, never / 4, nullptr, &candidate};
    if (!search || search->is_spent(query)) {
      heap.clear();
      search.emplace(context, policies, statistics);
    }
    Budget& budget = search->budget();
    const std::uint64_t start = budget.work();
    try {
      budget.arm(deadline, &interrupted);
      budget.limit_work(options.work_limit.value_or(never));
      if (options.memory_limit) watch_memory(*options.memory_limit);
      budget.spend(0);
      task(query);
      search->announce(query, answer);
    } catch (const Stopped& stopped) {
      if (stopped.reason == Reason::interrupted) interrupted.store(false, std::memory_order_relaxed);
      stop(stopped.reason);
    } catch (const LimitError&) {
      stop(Reason::number_limit);
    } catch (...) {
      answer = {};
      search.reset();  // whatever threw, such as a user's function, may belong to a formula that is taken back
      throw;
    }
    statistics.work += budget.work() - start;
    if (options.memory_limit) heap.settle();
    if (answer.reason == Reason::memory_limit) search.reset();
  }

  /// By the heap where that can be measured, and by an estimate in any case.
  void watch_memory(std::size_t limit) {
    heap.start();
    search->budget().limit_memory([this, limit, old_terms = builder_of(context).bytes()] {
      return search->bytes() + builder_of(context).bytes() - old_terms > limit || heap.bytes() > limit;
    });
  }

  Model best_guess() override {
    Budget unlimited;
    return answer.model ? *answer.model : candidate ? *candidate : ModelBuilder(context, unlimited).verify({}).value();
  }

  Interval quick_range(Term term, std::vector<Formula> formulas) override {
    append(formulas, assertions);
    return BoxRange::of(term, formulas);
  }

  /// The best solution of an optimisation is kept.
  void stop(Reason reason) { answer = {Result::unknown, reason, answer.objective ? answer.model : std::nullopt}; }

  PolicyObjects<Policies> policies;
  std::optional<IncrementalSearch<Policies>> search;
  HeapMeter heap;  // what the checks of this search hold
};

template <class Policies>
Solver<Policies>::Solver(Context& context)
    : self_(std::make_unique<detail::SolverImplementation<Policies>>(context, std::tuple<>())) {}

template <class Policies>
detail::SolverImplementation<Policies>& Solver<Policies>::implementation() {
  return static_cast<detail::SolverImplementation<Policies>&>(data());
}

template <class Policies>
void Solver<Policies>::reset() {
  pop(data().depth);
  data().assertions.clear();
  data().answer = {};
  implementation().search.reset();
}

template <class Policies>
Result Solver<Policies>::check_under(const std::vector<Formula>& assumptions) {
  detail::SolverImplementation<Policies>& d = implementation();
  d.run(assumptions, [&](const detail::Query& query) { d.answer = detail::decide_in(*d.search, d.statistics, query); });
  return d.answer.result;
}

template <class Policies>
Optimum Solver<Policies>::optimise(const Objective& objective, const std::vector<Formula>& assumptions) {
  detail::SolverImplementation<Policies>& d = implementation();
  const detail::DefaultFloatingPoint floating_point;
  detail::require_fit(d.context, objective.term + 0);
  if (detail::Builder::is_element(objective.term)) throw Error("the objective is no number");
  if (!(d.options.gap >= 0 && d.options.gap < detail::infinity))
    throw Error("options().gap must be a number, and not negative");
  Optimum best;
  d.run(assumptions, [&](const detail::Query& query) {
    const detail::Decide decide = [&](const detail::Query& q) { return detail::decide_in(*d.search, d.statistics, q); };
    const auto tell = [&] {
      detail::hook::call<detail::hook::improvement>(d.policies.observer, d.search->search(), best.bounds);
    };
    detail::Optimiser(objective, query, d.search->search(), d.statistics, decide, tell, best, d.answer).run();
  });
  best.result = d.answer.result;
  if (best.result == Result::unknown) {
    const Interval both = intersect(best.bounds, d.quick_range(objective.term, assumptions));
    if (!both.empty()) best.bounds = both;
  }
  return best;
}

}  // namespace ksmt
