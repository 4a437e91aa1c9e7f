// The policies of the default solver. Derive from them, and name only those that you want otherwise.
#pragma once

#include "ksmt/method/default.hpp"
#include "ksmt/solver/paper.hpp"

namespace ksmt {

/// What `Solver<>` uses: the calculus with a simplex, all shipped schemes and all shipped methods.
struct DefaultPolicies {
  using State = ksmt::State<Trail, LinearClauses, NonLinearUnits>;  ///< the trail, the clauses and the units
  using VariableChoice = variable::BooleansFirst;                   ///< which variable is decided next

  /// Which value a real variable gets: the simplex's, or else a short one.
  using ValueSelection = value::LocalSearch<value::SmallFactors<value::Guided<value::SmallestDyadic>>>;

  using Linearisation = linearise::Default;                ///< the lemmas for a violated unit
  using Resolution = resolve::Simplex<resolve::Tightest>;  ///< which bounds rule R combines
  using Restart = restart::Luby;                           ///< when all decisions are undone
  using Methods = method::Default;                         ///< what works on whole constraints
  using Observer = observe::Nothing;                       ///< who hears of each step
};

}  // namespace ksmt
