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

/// The base to derive from for the bare calculus. `<ksmt/core.hpp>` is all that it needs.
struct PaperPolicies {
  using State = ksmt::State<Trail, LinearClauses, NonLinearUnits>;  ///< the trail, the clauses and the units

  /// Which variable is decided next: the most active one, real or Boolean.
  using VariableChoice = variable::Activity;

  /// Which value a real variable gets: that of its term, or else its last one, or else a short one.
  using ValueSelection = value::Natural<value::Cached<value::SmallestDyadic>>;

  /// The lemmas for a violated unit: those that it gives alone, and those between close squares.
  using Linearisation =
      linearise::AllOf<linearise::Ranges, linearise::FirstOf<linearise::CloseSquares, linearise::Local>,
                       linearise::InDeltaMode<linearise::Interval>>;

  using Resolution = resolve::Tightest;  ///< which bounds rule R combines; there is no simplex
  using Restart = restart::Luby;         ///< when all decisions are undone
  using Methods = method::All<>;         ///< none
  using Observer = observe::Nothing;     ///< who hears of each step

  /// Whether quantifiers are instantiated. If not, the solver compiles sooner, and a check that needs a quantified
  /// formula answers `unknown`.
  static constexpr bool instantiates = false;
};

}  // namespace ksmt
