// An observer that re-checks a run. It shares terms and numbers with the search, and none of its reasoning.
#pragma once

#include "ksmt/calculus/conflict.hpp"
#include "ksmt/proof/audit/claims.hpp"
#include "ksmt/proof/log/propagation_checker.hpp"
#include "ksmt/support/result.hpp"

namespace ksmt {

/// A step of the search is wrong. The message names the step, and for a lemma its scheme and a counterexample.
class AuditError : public Error {
 public:
  using Error::Error;
};

namespace observe {

/// Proves each resolvent, and tests each lemma and fact; throws `AuditError` out of `check` at the first that fails.
/// It leaves the course of the search as it is.
class Auditor {
 public:
  /// With `false` it is switched off, and checks nothing.
  explicit Auditor(bool enabled = true) : enabled_(enabled) {}

  /// Whether it is switched on. The solver calls no hook otherwise.
  [[nodiscard]] bool enabled() const { return enabled_; }

  /// Forgets the clauses of the old state.
  void on_reset(const Search& /*search*/) { clauses_ = {}; }

  /// Forgets the refutation of the last check.
  void on_check(const Search& /*search*/) { refuted_ = false; }

  /// Takes a clause of the input on trust.
  void on_input(const Search& /*search*/, const Clause& clause) { clauses_.add(clause); }

  /// Throws unless the weighted premises add up to the conclusion.
  void on_combination(const Search& search, const Combination& step);

  /// Throws unless unit propagation derives the clause from those seen so far.
  void on_resolvent(const Search& search, const Clause& clause);

  /// Throws if it finds values of the user's variables at which the lemma is false. Passing is no proof.
  void on_lemma(const Search& search, const Clause& lemma);

  /// Tests a fact as `on_lemma` does a lemma.
  void on_fact(const Search& search, Formula fact);

  /// Throws at an `unsat` that no checked resolvent supports.
  void on_answer(const Search& search, Result result) const;

 private:
  using Sample = detail::audit::Sample;
  static constexpr int local_steps = 16;
  static constexpr int whole_steps = 200;
  static constexpr std::size_t effort = 20'000;

  [[noreturn]] static void fail(const std::string& message) { throw AuditError("audit: " + message); }

  /// With the negated conclusion, the weighted premises must sum to a false comparison of numbers.
  static bool adds_up(const Combination& step);

  /// The trail's values of the leaves, since a lemma is tightest near the conflict.
  static Sample on_trail(const Search& search, const detail::audit::Claim& claim);

  static std::string describe(const Sample& sample);

  bool enabled_;
  detail::PropagationChecker clauses_;
  detail::audit::Probe probe_;
  bool refuted_ = false;  // the last resolvent has only switches of assumptions
};

}  // namespace observe
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/proof/audit/auditor.ipp"
#endif
