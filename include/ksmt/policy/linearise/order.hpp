// Lemmas that relate two units, where the trail puts their results in the wrong order.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt {
namespace detail {

inline Constraint with_sign(const Linear& x, int sign) { return sign == 0 ? x == 0 : sign * x > 0; }

/// Equal arguments give equal values, inside the domain and outside it.
Clause congruence(const Unit& a, const Unit& b);

}  // namespace detail

namespace linearise {

/// Two products with a common factor, and two uses of one function. Two units that are both nearly right may be in the
/// wrong order too, and rule L comes to those last: so the other units of the Boolean case are looked at in turn.
class Order {
 public:
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// Lemmas between two related units whose results are in the wrong order, or none if it finds no such pair.
  Lemmas operator()(const Violation& conflict);

 private:
  static Lemmas for_unit(const Search& search, const Unit& unit);

  std::size_t turn_ = 0;
};

}  // namespace linearise
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/order.ipp"
#endif
