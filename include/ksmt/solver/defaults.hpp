// The policies of the default solver. Derive from them, and name only those that you want otherwise.
#pragma once

#include "ksmt/method/default.hpp"
#include "ksmt/solver/paper.hpp"

namespace ksmt {

struct DefaultPolicies {
  using State = ksmt::State<Trail, LinearClauses, NonLinearUnits>;
  using VariableChoice = variable::BooleansFirst;
  using ValueSelection = value::LocalSearch<value::SmallFactors<value::Guided<value::SmallestDyadic>>>;
  using Linearisation = linearise::Default;
  using Resolution = resolve::Simplex<resolve::Tightest>;
  using Restart = restart::Luby;
  using Methods = method::Default;
  using Observer = observe::Nothing;
};

}  // namespace ksmt
