// The shipped schemes, put together.
#pragma once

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
#include "ksmt/policy/markers.hpp"

namespace ksmt::linearise {

/// The best lemma that one unit gives by itself.
struct Local : ReuseBorders<FirstOf<Monomials, Quotient, Convex, TangentSpace, Piecewise, Interval, HalfLine>> {};

/// `Interval` excludes a ball round the point, whose radius depends only on the gap: so delta mode terminates.
struct Default : AllOf<Ranges, Identities, Bounds,
                       FirstOf<Whole, CloseSquares, AllOf<Local, IfPersistent<AllOf<Order, Integers>>, Periodic>>,
                       InDeltaMode<Interval>> {
  /// The methods need not wait for its first rounds.
  static constexpr bool lets_methods_start = true;

  // As in `AllOf`, but compiled with the library:
  /// @{
  /// Does what the member of `AllOf` does, over the schemes above.
  Lemmas operator()(const Violation& conflict);
  Lemmas propagate(const Search& search);
  std::vector<Formula> facts(const Search& search, const Unit& unit);
  void on_reset(const Search& search);
  void on_check(const Search& search);
  void on_answer(const Search& search, Result result);
  void on_backjump(const Search& search);
  void on_conflict(const Search& search, std::span<const Variable> involved);
  void on_release(const Search& search, std::span<const Variable> released);
  /// @}
};

}  // namespace ksmt::linearise

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/default.ipp"
#endif
