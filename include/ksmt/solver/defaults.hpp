// The policies of the default solver. Derive from them, and name only those that you want otherwise.
#pragma once

#include "ksmt/calculus/state.hpp"
#include "ksmt/model/local_search.hpp"
#include "ksmt/policy/linearise/bounds.hpp"
#include "ksmt/policy/linearise/identities.hpp"
#include "ksmt/policy/linearise/integers.hpp"
#include "ksmt/policy/linearise/interval.hpp"
#include "ksmt/policy/linearise/order.hpp"
#include "ksmt/policy/linearise/periodic.hpp"
#include "ksmt/policy/linearise/point.hpp"
#include "ksmt/policy/linearise/powers.hpp"
#include "ksmt/policy/linearise/ranges.hpp"
#include "ksmt/policy/linearise/tangent_space.hpp"
#include "ksmt/policy/linearise/whole.hpp"
#include "ksmt/policy/observer.hpp"
#include "ksmt/policy/resolve.hpp"
#include "ksmt/policy/restart.hpp"
#include "ksmt/policy/value/small_factors.hpp"
#include "ksmt/policy/value/wrappers.hpp"
#include "ksmt/policy/variable/activity.hpp"
#include "ksmt/policy/variable/input_order.hpp"

namespace ksmt {
namespace linearise {

/// The best lemma that one unit gives by itself.
struct Local : ReuseBorders<FirstOf<Monomials, Quotient, Convex, TangentSpace, Piecewise, Interval, HalfLine>> {};

/// `Interval` excludes a ball round the point, whose radius depends only on the gap: so delta mode terminates.
struct Default : AllOf<Ranges, Identities, Bounds,
                       FirstOf<Whole, CloseSquares, AllOf<Local, IfPersistent<AllOf<Order, Integers>>, Periodic>>,
                       InDeltaMode<Interval>> {};

}  // namespace linearise

struct DefaultPolicies {
  using State = ksmt::State<Trail, LinearClauses, NonLinearUnits>;
  using VariableChoice = variable::BooleansFirst;
  using ValueSelection = value::LocalSearch<value::SmallFactors<value::Guided<value::SmallestDyadic>>>;
  using Linearisation = linearise::Default;
  using Resolution = resolve::Simplex<resolve::Tightest>;
  using Restart = restart::Luby;
  using Observer = observe::Nothing;
};

}  // namespace ksmt
