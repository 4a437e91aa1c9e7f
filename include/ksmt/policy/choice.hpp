// The view that a value selection policy gets.
#pragma once

#include "ksmt/calculus/search.hpp"

namespace ksmt {

/// A real variable that is about to get a value.
class Choice {
 public:
  /// For the solver, or for a test of a policy. The search must outlive it.
  Choice(const Search& search, Variable variable, FeasibleSet feasible, std::optional<Rational> suggestion = {})
      : search_(search), variable_(variable), feasible_(std::move(feasible)), suggestion_(std::move(suggestion)) {}

  /// The state in which the value is chosen.
  [[nodiscard]] const Search& search() const { return search_; }

  /// The real variable that needs a value.
  [[nodiscard]] Variable variable() const { return variable_; }

  /// The term that it names: one of the user's variables, or a part of an assertion such as `x * y`.
  [[nodiscard]] Term term() const { return search_.term(variable_); }

  /// The values from which the policy must pick one. Never empty.
  [[nodiscard]] const FeasibleSet& feasible() const { return feasible_; }

  /// Its value at the simplex's point, if the simplex runs. It may be infeasible.
  [[nodiscard]] const std::optional<Rational>& suggestion() const { return suggestion_; }

 private:
  const Search& search_;
  Variable variable_;
  FeasibleSet feasible_;
  std::optional<Rational> suggestion_;
};

}  // namespace ksmt
