// The read-only view of a state that policies and observers get.
#pragma once

#include <any>

#include "ksmt/calculus/boolean_case.hpp"
#include "ksmt/calculus/feasible_set.hpp"
#include "ksmt/separate/separator.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt {

class Search;

namespace detail {

struct Query;
struct Answer;

/// A method's lemma refutes a whole system, and a linearisation's speaks of a few units.
enum class LemmaSource : std::uint8_t { linearisation, method };

/// The part of a state that is the same whatever its three parts are.
struct Shared {
  Shared(Context& owner, Effort* effort);

  Context& context;
  Budget own_budget;
  Budget& budget;
  Atoms atoms{budget};
  Separator separator;
  std::optional<BooleanCase> boolean_case;  // set by the solver, and current while the trail is complete
  std::span<const Formula> assertions;

  std::uint64_t seed = 0;
  std::optional<Rational> delta;
  std::size_t threads = 1;
  std::map<std::string, std::any> memories;  // of methods, by their names
  std::string_view answered_by;              // a method on the assertions, if the last query fell to one
  Justification justification;               // of its refutation

  // For certificates:
  bool is_recorded = false;
  LemmaSource lemma_source{};                 // of those that observers are hearing of
  std::map<std::uint32_t, Formula> switches;  // what each assumes, by Boolean variable
  const Query* query = nullptr;               // while it is being solved or answered
  const Answer* answer = nullptr;             // while observers hear of it
};

}  // namespace detail

/// What a policy may know of the search: its variables and the terms that they name, the trail, and the units. It
/// changes as the search goes on, and cannot be copied.
class Search {
 public:
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  /// The context of the assertions, in which a policy may build terms.
  [[nodiscard]] Context& context() const { return shared_->context; }

  /// The table that turns literals into constraints.
  [[nodiscard]] const Atoms& atoms() const { return shared_->atoms; }

  /// @{
  /// The term that a real variable names, or that an expression stands for. Throws for a Boolean variable.
  [[nodiscard]] Term term(Variable x) const;
  [[nodiscard]] Term term(const Linear& linear) const;
  /// @}

  /// The formula that a Boolean variable names. It is null for the solver's own switches, which name nothing.
  [[nodiscard]] Formula formula(Variable b) const;

  /// @{
  /// The variable that names a term or a formula, if there is one.
  [[nodiscard]] std::optional<Variable> variable(Term t) const;
  [[nodiscard]] std::optional<Variable> variable(Formula f) const;
  /// @}

  /// Whether it is one of the user's own variables.
  [[nodiscard]] bool is_input(Variable x) const;

  /// The variables that still need values, in no particular order. It takes time to list them.
  [[nodiscard]] virtual std::vector<Variable> unassigned() const = 0;

  /// Whether it is among `unassigned()`.
  [[nodiscard]] virtual bool is_unassigned(Variable x) const = 0;

  /// The value on the trail, where a Boolean variable counts as 0 or 1. Throws if there is none.
  [[nodiscard]] virtual Rational value(Variable x) const = 0;

  /// The expression's value on the trail. Throws unless `has_value(linear)`.
  [[nodiscard]] Rational value(const Linear& linear) const;

  /// Whether all variables of the expression have values.
  [[nodiscard]] virtual bool has_value(const Linear& linear) const = 0;

  /// The number of decisions on the trail.
  [[nodiscard]] virtual std::size_t level() const = 0;

  /// All non-linear units, oldest first.
  [[nodiscard]] virtual const std::deque<Unit>& units() const = 0;

  /// The unit whose result this is, or null.
  [[nodiscard]] virtual const Unit* unit_of(Variable x) const = 0;

  /// Some other units with the same function, or with a factor in common.
  [[nodiscard]] virtual std::vector<const Unit*> relatives(const Unit& unit) const = 0;

  /// What a real variable is computed from: the arguments of a unit, the two branches of an `ite`, or one sum.
  [[nodiscard]] std::span<const Linear> operands(Variable x) const;

  /// The expressions in several variables that the input compares with numbers.
  [[nodiscard]] std::vector<Linear> input_sums() const;

  /// @{
  /// The real variables, and the true atoms, on which the truth of the assertions rested at the last complete trail:
  /// its Boolean case. The atoms include those of the facts about these variables. Both are empty in a state that is
  /// stepped by hand.
  [[nodiscard]] std::span<const Variable> relevant_variables() const;
  [[nodiscard]] std::vector<Constraint> relevant_atoms() const;
  /// @}

  /// Whether the real variable occurs in `relevant_atoms()`, or in a term of theirs. Without a Boolean case, all do.
  [[nodiscard]] bool is_relevant(Variable x) const;

  /// What the asserted atoms say of the expression, or else of its variables.
  [[nodiscard]] Interval bounds(const Linear& linear) const;

  /// The values in the window with which some atom compares the expression.
  [[nodiscard]] std::vector<Rational> borders(const Linear& linear, const Interval& window) const;

  /// All that the current check must satisfy, its assumptions included.
  [[nodiscard]] std::span<const Formula> assertions() const { return shared_->assertions; }

  /// `Options::seed`, for a policy's random choices.
  [[nodiscard]] std::uint64_t seed() const { return shared_->seed; }

  /// `Options::delta`: empty unless the check is in delta mode.
  [[nodiscard]] const std::optional<Rational>& delta() const { return shared_->delta; }

  /// `Options::threads`: how many a method may use.
  [[nodiscard]] std::size_t threads() const { return shared_->threads; }

  /// Whether an observer writes certificates, so that justifications are worth their cost.
  [[nodiscard]] bool is_recorded() const { return shared_->is_recorded; }

  /// Where a method keeps something from one check to the next. It is empty at first, and whenever the search starts
  /// afresh.
  [[nodiscard]] std::any& memory(std::string_view method) const { return shared_->memories[std::string(method)]; }

  /// The effort so far, in units of roughly ten nanoseconds. Unlike time, it is the same in every run.
  [[nodiscard]] std::uint64_t work() const { return shared_->budget.work(); }

  /// Where a policy counts work of its own, and so lets a timeout take effect.
  [[nodiscard]] Effort& effort() const { return shared_->budget; }

  /// For the library's own observers.
  friend const detail::Shared& internals_of(const Search& search) { return *search.shared_; }

 protected:
  /// For `State`. Work is counted in `effort` if one is given.
  explicit Search(Context& context, Effort* effort = nullptr);
  virtual ~Search() = default;

  /// What the state shares with its parts, to be changed by the state alone.
  detail::Shared& shared() { return *shared_; }

  /// What the asserted atoms say of one linear form. `bounds` is built on it.
  [[nodiscard]] virtual Interval form_bounds(detail::FormId form) const = 0;

 private:
  [[nodiscard]] const detail::Circuit& circuit() const { return shared_->separator.circuit(); }

  std::unique_ptr<detail::Shared> shared_;
};

/// @{
/// A constraint in the user's own terms, such as `x + 2 (* x y) <= 3/2`; or a clause, with `or` between them.
std::string to_string(const Search& search, const Constraint& c);
std::string to_string(const Search& search, const Clause& clause);
/// @}

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/calculus/search.ipp"
#endif
