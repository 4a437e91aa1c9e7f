// A solver's policies without their types. The engine sees them only so, and is thus compiled once for all policies.
#pragma once

#include "ksmt/calculus/rules.hpp"
#include "ksmt/method/concept.hpp"
#include "ksmt/solver/query.hpp"
#include "ksmt/solver/statistics.hpp"

namespace ksmt::detail {

class Examiner;
class IncrementalSearch;
class MethodTurns;

/// What the types of the policies fix. Parts of the engine that some policies do without are reached only from here,
/// so that a program on the headers alone compiles none that it does not need.
struct Blueprint {
  std::unique_ptr<Rules> (*make_state)(Context& context, Effort* effort);

  std::vector<MethodType> methods;
  /// Null without methods.
  std::unique_ptr<MethodTurns> (*make_scheduler)(std::vector<MethodType> methods, Rules& state, Examiner& examiner,
                                                 Statistics& statistics);

  /// Decides a query that has quantifiers. Null if the policies do not instantiate.
  Answer (*instantiate)(IncrementalSearch& search, const Query& query);

  bool chooses_phase;       ///< the variable choice has that hook
  bool lets_methods_start;  ///< the linearisation asks for no head start
};

/// Each call goes to the policy of its kind. An optional hook that the policy lacks gives an empty result.
class AnyPolicies {
 public:
  /// The events whose arguments are dear to prepare.
  enum class Event : std::uint8_t { input, assign, combination, resolvent };

  AnyPolicies() = default;
  AnyPolicies(const AnyPolicies&) = delete;
  AnyPolicies& operator=(const AnyPolicies&) = delete;
  virtual ~AnyPolicies() = default;

  [[nodiscard]] virtual Blueprint blueprint() const = 0;

  /// For a search that serves this one on the side, and has no observer. It gets a new object of each policy that can
  /// be default-constructed, and borrows the others.
  virtual std::unique_ptr<AnyPolicies> for_side_search() = 0;

  /// Introduces the search anew to the policies that were lent, if any were since the last call.
  virtual void take_back(const Search& search) = 0;

  virtual Variable choose_variable(const Search& search) = 0;
  virtual std::optional<bool> choose_phase(const Search& search, Variable b) = 0;

  virtual Rational select_value(const Choice& choice) = 0;
  virtual std::optional<Proposal> propose(const Candidate& candidate) = 0;
  virtual std::optional<Proposal> resume(const Candidate& last) = 0;
  [[nodiscard]] virtual bool takes_witness() const = 0;

  virtual Lemmas linearise(const Violation& conflict) = 0;
  virtual Lemmas propagate(const Search& search) = 0;
  virtual std::vector<Formula> facts(const Search& search, const Unit& unit) = 0;
  /// Makes the linearisation the source of a lemma.
  virtual void sign(Clause& lemma) const = 0;

  virtual std::size_t choose_bound(const Clash& clash) = 0;
  [[nodiscard]] virtual bool uses_simplex() const = 0;

  virtual bool wants_restart(const Search& search) = 0;

  // To every policy:
  virtual void on_reset(const Search& search) = 0;
  virtual void on_check(const Search& search) = 0;
  virtual void on_answer(const Search& search, Result result) = 0;
  virtual void on_conflict(const Search& search, std::span<const Variable> involved) = 0;
  virtual void on_backjump(const Search& search) = 0;
  virtual void on_release(const Search& search, std::span<const Variable> released) = 0;

  // To the observer:
  [[nodiscard]] virtual bool listens(Event event) const = 0;
  [[nodiscard]] virtual bool writes_proofs() const = 0;
  virtual void on_input(const Search& search, const Clause& clause) = 0;
  virtual void on_fact(const Search& search, Formula fact) = 0;
  virtual void on_assign(const Search& search, Variable x) = 0;
  virtual void on_combination(const Search& search, const Combination& step) = 0;
  virtual void on_resolvent(const Search& search, const Clause& clause) = 0;
  virtual void on_lemma(const Search& search, const Clause& lemma) = 0;
  virtual void on_improvement(const Search& search, const Interval& bounds) = 0;
};

}  // namespace ksmt::detail
