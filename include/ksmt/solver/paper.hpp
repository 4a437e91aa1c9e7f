// The policies of the calculus alone: no methods, real variables decided one by one, and only local linear lemmas.
#pragma once

#include "ksmt/calculus/state.hpp"
#include "ksmt/method/concept.hpp"
#include "ksmt/policy/linearise/default.hpp"
#include "ksmt/policy/observer.hpp"
#include "ksmt/policy/resolve.hpp"
#include "ksmt/policy/restart.hpp"
#include "ksmt/policy/value/wrappers.hpp"
#include "ksmt/policy/variable/activity.hpp"
#include "ksmt/policy/variable/input_order.hpp"

namespace ksmt {

struct PaperPolicies {
  using State = ksmt::State<Trail, LinearClauses, NonLinearUnits>;
  using VariableChoice = variable::Activity;
  using ValueSelection = value::Natural<value::Cached<value::SmallestDyadic>>;
  using Linearisation =
      linearise::AllOf<linearise::Ranges, linearise::FirstOf<linearise::CloseSquares, linearise::Local>,
                       linearise::InDeltaMode<linearise::Interval>>;
  using Resolution = resolve::Tightest;
  using Restart = restart::Luby;
  using Methods = method::All<>;
  using Observer = observe::Nothing;

  /// Without, a check that needs a quantified formula answers `unknown`, and compiles sooner.
  static constexpr bool instantiates = false;
};

}  // namespace ksmt
