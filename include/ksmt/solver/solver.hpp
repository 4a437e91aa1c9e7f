// The front door: assertions in scopes, checks, and what the last check found.
#pragma once

#include "ksmt/solver/defaults.hpp"
#include "ksmt/solver/engine.hpp"

namespace ksmt {

/// `model()` and `unsat_core()` speak of the last check, until the assertions change. After any exception the
/// assertions are as they were, and the solver is usable.
template <class Policies = DefaultPolicies>
class Solver {
 public:
  /// Further arguments are policy objects, in any order: each replaces the default-constructed one of its type.
  template <class... Objects>
  explicit Solver(Context& context, Objects... objects)
      : self_(std::make_unique<Data>(context, std::tuple<Objects...>(std::move(objects)...))) {}

  [[nodiscard]] Context& context() const { return self_->context; }
  Options& options() { return self_->options; }
  [[nodiscard]] const Options& options() const { return self_->options; }

  void add(Formula formula) {
    builder_of(context()).require_own(formula);
    self_->assertions.push_back(formula);
    self_->answer = {};
  }

  void push(std::size_t levels = 1) {
    self_->depth += levels;
    if (levels > 0) self_->scopes.push_back({self_->assertions.size(), levels});
  }

  /// Takes back the assertions of the innermost scopes.
  void pop(std::size_t levels = 1) {
    Data& d = *self_;
    if (levels > d.depth)
      throw Error("pop: " + std::to_string(d.depth) + " scope(s) open, not " + std::to_string(levels));
    for (d.depth -= levels; levels > 0;) {
      Scopes& top = d.scopes.back();
      const std::size_t closed = std::min(levels, top.count);
      levels -= closed;
      d.assertions.resize(top.start);
      d.answer = {};
      if ((top.count -= closed) == 0) d.scopes.pop_back();
    }
  }

  /// Drops all assertions, scopes and lemmas. Options, policy objects and statistics stay.
  void reset() {
    pop(self_->depth);
    self_->assertions.clear();
    self_->answer = {};
    self_->engine.reset();
  }

  /// Those of all open scopes, oldest first.
  [[nodiscard]] const std::vector<Formula>& assertions() const { return self_->assertions; }

  Result check() { return check_under({}); }

  /// The assumptions hold for this check only.
  template <class Range = std::initializer_list<Formula>>
  Result check(Range&& assumptions) {
    std::vector<Formula> list;
    for (const Formula assumption : assumptions) list.push_back(assumption);
    return check_under(list);
  }

  /// A snapshot, which later calls leave valid. Throws unless the last check answered `sat` or `delta_sat`.
  [[nodiscard]] Model model() const {
    if (!self_->answer.model) throw Error("model: the current assertions have had no check that answered sat");
    return *self_->answer.model;
  }

  /// The assumptions that the refutation used. Throws unless the last check answered `unsat`.
  [[nodiscard]] std::vector<Formula> unsat_core() const {
    if (self_->answer.result != Result::unsat) {
      throw Error("unsat_core: the current assertions have had no check that answered unsat");
    }
    return self_->answer.core;
  }

  /// `Reason::none` unless the last check answered `unknown`.
  [[nodiscard]] Reason reason_unknown() const { return self_->answer.reason; }

  [[nodiscard]] const Statistics& statistics() const { return self_->statistics; }

  /// Stops the running check, or else the next one. The one call that other threads and signal handlers may make.
  void interrupt() { self_->interrupted.store(true, std::memory_order_relaxed); }

  typename Policies::VariableChoice& variable_choice() { return self_->policies.variable_choice; }
  typename Policies::ValueSelection& value_selection() { return self_->policies.value_selection; }
  typename Policies::Linearisation& linearisation() { return self_->policies.linearisation; }
  typename Policies::Resolution& resolution() { return self_->policies.resolution; }
  typename Policies::Restart& restart() { return self_->policies.restart; }
  typename Policies::Observer& observer() { return self_->policies.observer; }

 private:
  /// Scopes that were opened together.
  struct Scopes {
    std::size_t start;
    std::size_t count;
  };

  /// Stays in place when the solver moves.
  struct Data {
    Data(Context& owner, auto objects) : context(owner), policies(std::move(objects)) {}

    Context& context;
    detail::Heuristics<Policies> policies;
    Options options;
    Statistics statistics;
    std::vector<Formula> assertions;
    std::vector<Scopes> scopes;
    std::size_t depth = 0;
    detail::Answer answer;
    std::atomic<bool> interrupted = false;
    std::optional<detail::Engine<Policies>> engine;
  };

  Result check_under(const std::vector<Formula>& assumptions);

  std::unique_ptr<Data> self_;
};

/// Not inline, so that `extern template class ksmt::Solver<>;` keeps the whole search out of a translation unit.
template <class Policies>
Result Solver<Policies>::check_under(const std::vector<Formula>& assumptions) {
  using Clock = detail::Budget::Clock;
  Data& d = *self_;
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
    if (stopped.interrupted) d.interrupted.store(false, std::memory_order_relaxed);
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
