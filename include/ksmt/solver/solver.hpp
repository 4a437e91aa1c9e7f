// The front door: assertions in scopes, checks, and what the last check found.
#pragma once

#include <atomic>
#include <tuple>

#include "ksmt/solver/query.hpp"
#include "ksmt/solver/statistics.hpp"
#include "ksmt/term/context.hpp"

namespace ksmt {
namespace detail {

/// What a solver holds whatever its policies. It stays in place when the solver moves.
struct SolverData {
  /// Scopes that were opened together.
  struct Scopes {
    std::size_t start;
    std::size_t count;
  };

  explicit SolverData(Context& owner) : context(owner) {}
  virtual ~SolverData() = default;

  /// After `unknown`: the last candidate, or else default values. It need not satisfy anything.
  virtual Model best_guess() = 0;

  /// Holds the values of the term wherever the assertions and these formulas hold.
  virtual Interval quick_range(Term term, std::vector<Formula> formulas) = 0;

  Context& context;
  Options options;
  Statistics statistics;
  std::vector<Formula> assertions;
  std::vector<Scopes> scopes;
  std::size_t depth = 0;
  Answer answer;
  std::optional<Model> candidate;
  std::atomic<bool> interrupted = false;
};

inline void require_fit(Context& context, Expression e) {
  builder_of(context).require_own(e);
  if (Builder::is_ill_sorted(e)) fail("an element of a declared sort is used as a number, or as one of another sort");
}

/// One formula, or a range of them, as a vector.
template <class Range>
std::vector<Formula> listed(Range&& formulas) {
  std::vector<Formula> list;
  if constexpr (std::same_as<std::remove_cvref_t<Range>, Formula>) {
    list.push_back(formulas);
  } else {
    for (const Formula f : formulas) list.push_back(f);
  }
  return list;
}

/// Adds the policies and the search.
template <class Policies>
struct SolverImplementation;  // defined by <ksmt/ksmt.hpp>

}  // namespace detail

struct DefaultPolicies;

/// Decides whether formulas have a solution, under the given policies. It can be moved but not copied.
/// `model()` and `unsat_core()` speak of the last check, until the assertions change. After any exception the
/// assertions are as they were, and the solver is usable.
template <class Policies = DefaultPolicies>
class Solver {
 public:
  /// A solver without assertions, whose policies are default-constructed. The context must outlive it.
  explicit Solver(Context& context);

  /// Further arguments are policy objects, in any order: each replaces the default-constructed one of its type.
  template <class... Objects>
  explicit Solver(Context& context, Objects... objects)
      : self_(std::make_unique<detail::SolverImplementation<Policies>>(
            context, std::tuple<Objects...>(std::move(objects)...))) {}

  /// The context to which all its terms must belong.
  [[nodiscard]] Context& context() const { return data().context; }

  /// @{
  /// The limits and modes, which each check reads anew.
  Options& options() { return data().options; }
  [[nodiscard]] const Options& options() const { return data().options; }
  /// @}

  /// Asserts a formula in the innermost scope. Throws if it is of another context, or uses an element of a declared
  /// sort as a number.
  void add(Formula formula) {
    detail::require_fit(context(), formula);
    data().assertions.push_back(formula);
    data().answer = {};
  }

  /// Opens scopes, whose assertions `pop` takes back.
  void push(std::size_t levels = 1) {
    data().depth += levels;
    if (levels > 0) data().scopes.push_back({data().assertions.size(), levels});
  }

  /// Closes the innermost scopes, and takes their assertions back. Throws if fewer are open.
  void pop(std::size_t levels = 1) {
    detail::SolverData& d = data();
    if (levels > d.depth)
      throw Error("pop: " + std::to_string(d.depth) + " scope(s) open, not " + std::to_string(levels));
    for (d.depth -= levels; levels > 0;) {
      auto& top = d.scopes.back();
      const std::size_t closed = std::min(levels, top.count);
      levels -= closed;
      d.assertions.resize(top.start);
      d.answer = {};
      if ((top.count -= closed) == 0) d.scopes.pop_back();
    }
  }

  /// Drops all assertions, scopes and lemmas. Options, policy objects and statistics stay.
  void reset();

  /// The assertions in force, oldest first.
  [[nodiscard]] const std::vector<Formula>& assertions() const { return data().assertions; }

  /// Decides whether the assertions have a solution. Without a limit in `options()` it may never end.
  Result check() { return check_under({}); }

  /// Checks under assumptions, which are a formula or a range of them, and hold for this check only.
  template <class Range = std::initializer_list<Formula>>
  Result check(Range&& assumptions) {
    return check_under(detail::listed(assumptions));
  }

  /// A check that goes on to the infimum of a term, until `options().gap` is closed. `model()` is then the best
  /// solution found, also after a stop. The assertions stay as they were.
  template <class Range = std::initializer_list<Formula>>
  Optimum minimize(Term objective, Range&& assumptions = {}) {
    return optimise({objective, false}, detail::listed(assumptions));
  }

  /// As `minimize`, for the supremum.
  template <class Range = std::initializer_list<Formula>>
  Optimum maximize(Term objective, Range&& assumptions = {}) {
    return optimise({objective, true}, detail::listed(assumptions));
  }

  /// A snapshot, which later calls leave valid. Throws unless the last check answered `sat` or `delta_sat`.
  [[nodiscard]] Model model() const {
    if (!data().answer.model) throw Error("model: the current assertions have had no check that answered sat");
    return *data().answer.model;
  }

  /// The assumptions that the refutation used. Throws unless the last check answered `unsat`.
  [[nodiscard]] std::vector<Formula> unsat_core() const {
    if (data().answer.result != Result::unsat) {
      throw Error("unsat_core: the current assertions have had no check that answered unsat");
    }
    return data().answer.core;
  }

  /// `Reason::none` unless the last check answered `unknown`.
  [[nodiscard]] Reason reason_unknown() const { return data().answer.reason; }

  /// The counts of all checks so far.
  [[nodiscard]] const Statistics& statistics() const { return data().statistics; }

  /// Stops the running check, or else the next one. The one call that other threads and signal handlers may make.
  void interrupt() { data().interrupted.store(true, std::memory_order_relaxed); }

  /// Withdraws an interrupt that came too late for the check that it was meant for.
  void clear_interrupt() { data().interrupted.store(false, std::memory_order_relaxed); }

  /// @name Policy objects
  /// @{

  /// The solver's own object of the type that `Policies` names, to be read or changed between checks.
  auto& variable_choice() { return implementation().policies.variable_choice; }
  auto& value_selection() { return implementation().policies.value_selection; }
  auto& linearisation() { return implementation().policies.linearisation; }
  auto& resolution() { return implementation().policies.resolution; }
  auto& restart() { return implementation().policies.restart; }
  auto& observer() { return implementation().policies.observer; }
  /// @}

  /// For the library, which runs scripts through it.
  friend detail::SolverData& data_of(const Solver& solver) { return solver.data(); }

 private:
  [[nodiscard]] detail::SolverData& data() const {
    if (!self_) throw Error("a Solver was used after it was moved from");
    return *self_;
  }
  detail::SolverImplementation<Policies>& implementation();
  Result check_under(const std::vector<Formula>& assumptions);
  Optimum optimise(const Objective& objective, const std::vector<Formula>& assumptions);

  std::unique_ptr<detail::SolverData> self_;
};

}  // namespace ksmt
