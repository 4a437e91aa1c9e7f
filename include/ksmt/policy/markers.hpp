// Policies that stand for methods. They do nothing themselves: a solver whose policies have no `Methods` member gets
// the methods that its markers stand for.
#pragma once

#include "ksmt/calculus/violation.hpp"
#include "ksmt/policy/hooks.hpp"
#include "ksmt/policy/value/simple.hpp"

namespace ksmt {
namespace detail {

/// Has the members that programs may call on a marked value selection, and passes them on.
template <class Inner>
class MarkedSelection : public Inner {
 public:
  void on_check(const Search& search) { hook::call<hook::check, Inner>(*this, search); }
  std::optional<Proposal> propose(const Candidate& candidate) {
    return hook::ask<hook::propose, std::optional<Proposal>, Inner>(*this, candidate);
  }
  std::optional<Proposal> resume(const Candidate& last) {
    return hook::ask<hook::resume, std::optional<Proposal>, Inner>(*this, last);
  }
};

}  // namespace detail

namespace value {

/// A marker for `method::Descent`. It selects values as `Inner` does, and has that policy's hooks.
template <class Inner = SmallestDyadic>
class LocalSearch : public detail::MarkedSelection<Inner> {
 public:
  /// Gives the method to policies that have no `Methods` member.
  static constexpr bool marks_local_search = true;
};

/// A marker for `method::SmallFactors` and the other methods on the search. It selects values as `Inner` does, and has
/// that policy's hooks.
template <class Inner = SmallestDyadic>
class SmallFactors : public detail::MarkedSelection<Inner> {
 public:
  /// Gives those methods to policies that have no `Methods` member.
  static constexpr bool marks_small_factors = true;
};

}  // namespace value

namespace linearise {

/// A marker for the methods that refute, such as `method::Boxes` and `method::Coverings`. It has no lemmas.
class Whole {
 public:
  /// Gives those methods to policies that have no `Methods` member.
  static constexpr bool marks_whole = true;

  /// @{
  /// Does nothing. It is here for programs that call it from a scheme of their own.
  Lemmas operator()(const Violation& /*conflict*/) const { return {}; }
  static Lemmas propagate(const Search& /*search*/) { return {}; }
  static void on_check(const Search& /*search*/) {}
  static void on_backjump(const Search& /*search*/) {}
  /// @}
};

}  // namespace linearise
}  // namespace ksmt
