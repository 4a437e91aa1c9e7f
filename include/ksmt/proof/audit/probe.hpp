// Looks for a point at which a claim is false, by a seeded walk from border to border of its comparisons.
#pragma once

#include "ksmt/number/simplest.hpp"
#include "ksmt/proof/audit/oracle.hpp"
#include "ksmt/support/random.hpp"

namespace ksmt::detail::audit {

/// Something that should hold whatever values its leaves have.
class Claim {
 public:
  /// A comparison, and the sign of its gap that would help to make the claim false; 0 for either.
  struct Goal {
    std::size_t comparison;
    int sign;
  };

  virtual ~Claim() = default;

  /// Empty if the claim is certainly false.
  virtual std::vector<Goal> goals(Oracle& oracle) const = 0;

  /// The difference of the two sides of a comparison.
  virtual Interval gap(std::size_t comparison, Oracle& oracle) const = 0;

  /// For each comparison, the leaves on which it depends.
  std::vector<std::vector<Expression>> leaves;
};

/// Each step solves one comparison for one leaf by a secant, which is exact where that is linear, and stops on the
/// border or a little past it. So the walk visits the corners and faces of a guard, and closes in on a tangent point.
class Probe {
 public:
  /// Tries the origin, and then walks from `start`. It stops after `steps` steps, or sooner if those cost more than
  /// `effort` evaluated expressions.
  std::optional<Sample> refute(const Claim& claim, Sample start, int bits, int steps, std::size_t effort);

 private:
  void scatter(const Claim& claim, bool keep_given);

  Rational any_sign() { return random_.below(2) == 0 ? 1 : -1; }

  Rational any_number();
  void move(const Claim& claim, const Claim::Goal& goal, Oracle& oracle);
  [[nodiscard]] Rational shortened(const Rational& q) const;

  Random random_;
  Sample sample_;
  std::unordered_map<Expression, Rational> previous_;
  int bits_ = 0;
  std::size_t spent_ = 0;
};

}  // namespace ksmt::detail::audit

#ifndef KSMT_COMPILED
#include "ksmt/proof/audit/probe.ipp"
#endif
