// The members of `Solver` that need its policies. None is inline, so that one file can compile them for a project.
#pragma once

#include "ksmt/solver/incremental_search.hpp"
#include "ksmt/solver/solver.hpp"

namespace ksmt {

template <class Policies>
struct detail::SolverImplementation final : SolverData {
  SolverImplementation(Context& owner, auto objects) : SolverData(owner), policies(std::move(objects)) {}

  PolicyObjects<Policies> policies;
  std::optional<IncrementalSearch<Policies>> search;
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
[[gnu::cold]] Result Solver<Policies>::check_under(const std::vector<Formula>& assumptions) {
  const detail::DefaultFloatingPoint floating_point;
  detail::SolverImplementation<Policies>& d = implementation();
  for (const Formula assumption : assumptions) builder_of(d.context).require_own(assumption);
  if (d.options.delta && d.options.delta->sign() <= 0) throw Error("check: options().delta must be positive");
  const auto deadline = detail::Budget::deadline_after(d.options.timeout);
  d.answer = {};
  ++d.statistics.checks;
  const std::span<const Formula> all(d.assertions);
  const std::size_t permanent = d.scopes.empty() ? all.size() : d.scopes.front().start;
  const detail::Query query{all.first(permanent), all.subspan(permanent), assumptions, d.options};
  if (!d.search || d.search->is_spent(query)) d.search.emplace(d.context, d.policies, d.statistics);
  detail::Budget& budget = d.search->budget();
  const std::uint64_t start = budget.work();
  try {
    budget.arm(deadline, &d.interrupted);
    budget.spend(0);
    d.answer = d.search->check(query);
  } catch (const detail::Stopped& stopped) {
    if (stopped.interrupted) clear_interrupt();
    d.answer.reason = stopped.interrupted ? Reason::interrupted : Reason::timeout;
  } catch (const LimitError&) {
    d.answer.reason = Reason::number_limit;
  } catch (...) {
    d.search.reset();  // whatever threw, such as a user's function, may belong to a formula that is taken back
    throw;
  }
  d.statistics.work += budget.work() - start;
  return d.answer.result;
}

}  // namespace ksmt
