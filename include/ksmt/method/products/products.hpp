// Refutes a system by an identity: products of its inequalities and of squares add up to zero modulo its equations,
// though one of them is positive. Linear programming finds the weights, in rounds of growing degree.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

/// Looks for a Positivstellensatz certificate that the constraints have no solution.
class Products {
 public:
  /// Its name in the schedule and in statistics.
  static constexpr std::string_view name = "products";

  /// Made for each system, which must outlive it.
  explicit Products(const System& system);

  /// Looks for the identity for one slice, and refutes the system if it finds one.
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/products/products.ipp"
#endif
