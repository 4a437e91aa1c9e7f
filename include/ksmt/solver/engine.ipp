// The definitions for engine.hpp.
#pragma once

#include "ksmt/solver/engine.hpp"

#include "ksmt/calculus/state.hpp"
#include "ksmt/solver/incremental_search.hpp"
#include "ksmt/solver/optimise/box_range.hpp"
#include "ksmt/solver/optimise/optimiser.hpp"
#include "ksmt/solver/quantifiers/instantiation.hpp"
#include "ksmt/support/memory.hpp"

namespace ksmt::detail {

KSMT_INLINE Engine::Engine(Context& owner) : SolverData(owner) {}

KSMT_INLINE Engine::~Engine() = default;

KSMT_INLINE Result Engine::check(const std::vector<Formula>& assumptions) {
  run(assumptions, [&](const Query& query) { answer = search_->decide(query); });
  release_memory_if_short();
  return answer.result;
}

KSMT_INLINE Optimum Engine::optimise(const Objective& objective, const std::vector<Formula>& assumptions) {
  const DefaultFloatingPoint floating_point;
  require_fit(context, objective.term + 0);
  if (Builder::is_element(objective.term)) throw Error("the objective is no number");
  if (!(options.gap >= 0 && options.gap < infinity)) throw Error("options().gap must be a number, and not negative");
  Optimum best;
  run(assumptions, [&](const Query& query) {
    const Decide decide = [&](const Query& q) { return search_->decide(q); };
    const auto range = [&] { return quick_range(objective.term, assumptions); };
    const auto tell = [&] { policies_->on_improvement(search_->search(), best.bounds); };
    Optimiser(objective, query, search_->search(), statistics, decide, range, tell, best, answer).run();
  });
  best.result = answer.result;
  if (best.result == Result::unknown) {
    const Interval both = intersect(best.bounds, quick_range(objective.term, assumptions));
    if (!both.empty() && both != std::exchange(best.bounds, both)) policies_->on_improvement(search_->search(), both);
  }
  release_memory_if_short();
  return best;
}

KSMT_INLINE void Engine::forget() { search_.reset(); }

KSMT_INLINE Model Engine::best_guess() {
  if (answer.model || candidate) return answer.model ? *answer.model : *candidate;
  Budget unlimited;
  return ModelBuilder(context, unlimited).verify({}).value();
}

KSMT_INLINE Interval Engine::quick_range(Term term, std::vector<Formula> formulas) {
  append(formulas, assertions);
  return box_range(term, formulas, policies_->blueprint().methods);
}

[[gnu::cold]] KSMT_INLINE void Engine::run(const std::vector<Formula>& assumptions,
                                           const std::function<void(const Query&)>& task) {
  const DefaultFloatingPoint floating_point;
  for (const Formula assumption : assumptions) require_fit(context, assumption);
  if (options.delta && options.delta->sign() <= 0) throw Error("check: options().delta must be positive");
  if (options.threads < 1 || options.threads > 1024) throw Error("check: options().threads must be from 1 to 1024");
  const auto deadline = Budget::deadline_after(options.timeout);

  answer = {};
  candidate.reset();
  ++statistics.checks;
  const std::span<const Formula> all(assertions);
  const std::size_t permanent = scopes.empty() ? all.size() : scopes.front().start;
  const Query query{.permanent = all.first(permanent),
                    .scoped = all.subspan(permanent),
                    .assumptions = assumptions,
                    .options = options,
                    .candidate = &candidate};
  if (!search_ || search_->is_spent(query)) {
    forget();
    heap_ = std::make_unique<HeapMeter>();
    search_ = std::make_unique<IncrementalSearch>(context, *policies_, statistics);
  }
  Budget& budget = search_->budget();
  const std::uint64_t start = budget.work();
  try {
    budget.arm(deadline, &interrupted);
    budget.limit_work(options.work_limit.value_or(never));
    if (options.memory_limit) watch_memory(*options.memory_limit);
    budget.spend(0);
    task(query);
    search_->announce(query, answer);
  } catch (const Stopped& stopped) {
    if (stopped.reason == Reason::interrupted) interrupted.store(false, std::memory_order_relaxed);
    stop(stopped.reason);
  } catch (const LimitError&) {
    stop(Reason::number_limit);
  } catch (...) {
    answer = {};
    forget();  // whatever threw, such as a user's function, may belong to a formula that is taken back
    throw;
  }
  statistics.work += budget.work() - start;
  if (options.memory_limit) heap_->read();
  budget.arm();
}

KSMT_INLINE void Engine::release_memory_if_short() {
  if (answer.reason == Reason::memory_limit) forget();
}

/// By the heap where that can be measured, and by an estimate in any case.
KSMT_INLINE void Engine::watch_memory(std::size_t limit) {
  heap_->start();
  search_->budget().limit_memory([this, limit, old_terms = builder_of(context).bytes()] {
    return search_->bytes() + builder_of(context).bytes() - old_terms > limit || heap_->bytes() > limit;
  });
}

/// The best solution of an optimisation is kept.
KSMT_INLINE void Engine::stop(Reason reason) {
  answer = {Result::unknown, reason, answer.objective ? answer.model : std::nullopt};
}

KSMT_INLINE std::unique_ptr<Rules> make_default_state(Context& context, Effort* effort) {
  return std::make_unique<State<>>(context, effort);
}

KSMT_INLINE std::unique_ptr<MethodTurns> make_scheduler(std::vector<MethodType> methods, Rules& state,
                                                        Examiner& examiner, Statistics& statistics) {
  return std::make_unique<Scheduler>(std::move(methods), state, examiner, statistics);
}

KSMT_INLINE Answer instantiate(IncrementalSearch& search, const Query& query) {
  const auto aside = [&](Query q, bool instantiates) {
    q.depth = query.depth + 1;
    if (q.depth > limits::nested_quantifiers) return Answer{Result::unknown, Reason::incomplete};
    const std::unique_ptr<AnyPolicies> policies = search.policies().for_side_search();
    Statistics own;
    IncrementalSearch other(search.search().context(), *policies, own, &search.budget());
    return instantiates ? other.decide(q) : other.solve(q);
  };
  const auto solve = [&](const Query& q) { return search.solve(q); };
  return Instantiation(query, search.search(), search.statistics(), solve, aside).run();
}

}  // namespace ksmt::detail
