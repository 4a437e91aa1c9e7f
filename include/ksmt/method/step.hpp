// What a method says after a slice of work.
#pragma once

#include <variant>
#include <vector>

#include "ksmt/policy/proposal.hpp"
#include "ksmt/system/system.hpp"
#include "ksmt/term/justification.hpp"

namespace ksmt {
namespace detail {

struct Going {
  double progress = 0;
};
struct GaveUp {};

/// The constraints that were used, by index or by value. None stands for all.
struct Refuted {
  std::vector<std::size_t> indices;
  std::vector<System::Constraint> constraints;
  Justification justification{};
};

using StepContent = std::variant<Going, GaveUp, Refuted, std::vector<double>, std::vector<Rational>, std::vector<Term>,
                                 Proposal, Lemmas>;

}  // namespace detail

/// The result of one call of a method: go on, give up, a refutation, or a point to try.
class Step {
 public:
  /// The method wants another slice.
  static Step going() { return Step(detail::Going{}); }

  /// The same, with an estimate of how much of its work is done, from 0 to 1. A method that reads the assertions gets
  /// more turns while that promises an end.
  static Step going(double progress) { return Step(detail::Going{progress}); }

  /// More work on this system cannot help.
  static Step gave_up() { return Step(detail::GaveUp{}); }

  /// The constraints have no common solution. The solver trusts this, as it does a lemma.
  static Step refuted() { return Step(detail::Refuted{}); }

  /// @{
  /// These have none: indices into `system.constraints()`, or constraints of the system and of its `original()`.
  /// A justification is for certificates, and speaks of the system's terms.
  static Step refuted(std::vector<std::size_t> used, Justification why = {}) {
    return Step(detail::Refuted{std::move(used), {}, std::move(why)});
  }
  static Step refuted(std::initializer_list<std::size_t> used, Justification why = {}) {
    return refuted(std::vector(used), std::move(why));
  }
  static Step refuted(std::vector<System::Constraint> used, Justification why = {}) {
    return Step(detail::Refuted{{}, std::move(used), std::move(why)});
  }
  /// @}

  /// @{
  /// A solution may be at this point or close by. The solver rounds it, polishes it and tries to prove one; if that
  /// fails, the method is called again. Terms have no variables, and may be of any context.
  static Step near(std::vector<double> point) { return Step(std::move(point)); }
  static Step near(std::initializer_list<double> point) { return near(std::vector(point)); }
  static Step near(std::vector<Rational> point) { return Step(std::move(point)); }
  static Step near(std::vector<Term> point) { return Step(std::move(point)); }
  /// @}

  /// For a method on the whole search: values of the user's variables, which are checked as they stand.
  static Step propose(Proposal values) { return Step(std::move(values)); }

  /// For a method on the whole search: clauses that are true of their terms. The solver trusts them.
  static Step learn(Lemmas lemmas) { return Step(std::move(lemmas)); }

  /// For a method that runs others.
  [[nodiscard]] bool is_refutation() const { return std::holds_alternative<detail::Refuted>(content_); }

  /// Whether it is `gave_up()`, for a method that runs others.
  [[nodiscard]] bool has_given_up() const { return std::holds_alternative<detail::GaveUp>(content_); }

  /// For the solver, which takes the step apart.
  friend detail::StepContent& content_of(Step& step) { return step.content_; }

 private:
  explicit Step(detail::StepContent content) : content_(std::move(content)) {}

  detail::StepContent content_;
};

}  // namespace ksmt
