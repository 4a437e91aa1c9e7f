// The members of `Solver` that need its policies. None is inline, so that one file can compile them for a project.
#pragma once

#include "ksmt/solver/defaults.hpp"
#include "ksmt/solver/engine.hpp"
#include "ksmt/solver/solver.hpp"

namespace ksmt {

template <class Policies>
struct detail::Machinery final : SolverData {
  Machinery(Context& owner, auto objects) : SolverData(owner), policies(std::move(objects)) {}

  Heuristics<Policies> policies;
  std::optional<Engine<Policies>> engine;
};

template <class Policies>
Solver<Policies>::Solver(Context& context)
    : self_(std::make_unique<detail::Machinery<Policies>>(context, std::tuple<>())) {}

template <class Policies>
detail::Machinery<Policies>& Solver<Policies>::machinery() {
  return static_cast<detail::Machinery<Policies>&>(data());
}

template <class Policies>
void Solver<Policies>::reset() {
  pop(data().depth);
  data().assertions.clear();
  data().answer = {};
  machinery().engine.reset();
}

template <class Policies>
Result Solver<Policies>::check_under(const std::vector<Formula>& assumptions) {
  using Clock = detail::Budget::Clock;
  const detail::DefaultFloatingPoint floating_point;
  detail::Machinery<Policies>& d = machinery();
  for (const Formula assumption : assumptions) builder_of(d.context).require_own(assumption);
  if (d.options.delta && d.options.delta->sign() <= 0) throw Error("check: options().delta must be positive");
  std::optional<Clock::time_point> deadline;
  if (d.options.timeout && *d.options.timeout < std::chrono::years(100)) {
    deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(std::max(*d.options.timeout, {}));
  }
  d.answer = {};
  ++d.statistics.checks;
  const std::span<const Formula> all(d.assertions);
  const std::size_t permanent = d.scopes.empty() ? all.size() : d.scopes.front().start;
  const detail::Query query{all.first(permanent), all.subspan(permanent), assumptions, d.options};
  if (!d.engine || d.engine->is_spent(query)) d.engine.emplace(d.context, d.policies, d.statistics);
  detail::Budget& budget = d.engine->budget();
  const std::uint64_t start = budget.work();
  try {
    budget.arm(deadline, &d.interrupted);
    budget.spend(0);
    d.answer = d.engine->check(query);
  } catch (const detail::Stopped& stopped) {
    if (stopped.interrupted) clear_interrupt();
    d.answer.reason = stopped.interrupted ? Reason::interrupted : Reason::timeout;
  } catch (const LimitError&) {
    d.answer.reason = Reason::number_limit;
  } catch (...) {
    d.engine.reset();  // whatever threw, such as a user's function, may belong to a formula that is taken back
    throw;
  }
  d.statistics.work += budget.work() - start;
  return d.answer.result;
}

}  // namespace ksmt
