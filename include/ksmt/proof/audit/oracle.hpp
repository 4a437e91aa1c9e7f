// A second evaluator of terms at a point, written straight on Arb and without the search's knowledge of functions.
#pragma once

#include "ksmt/function/meaning.hpp"
#include "ksmt/number/relation.hpp"
#include "ksmt/term/walk.hpp"

namespace ksmt::detail::audit {

/// Values of some terms, which hide what lies below them. A formula is true if its value is positive, and a variable
/// without a value is 0 or false.
struct Sample {
  std::unordered_map<Expression, Rational> values;
  Rational unspecified;  ///< every function's value outside its domain, which is one lawful choice
};

/// Encloses terms. A formula is 0, 1, or [0, 1] where the precision does not tell.
class Oracle {
 public:
  Oracle(const Sample& sample, int bits) : sample_(sample), bits_(bits) {}

  const Interval& operator()(Expression root);

  std::optional<bool> truth(Formula f) { return decide((*this)(f), Relation::greater); }

  /// The operation at the top of `e`, on these operands.
  [[nodiscard]] Interval apply(Expression e, std::span<const Interval> x) const;

  /// Whether all of the box is inside the function's domain, or none of it.
  [[nodiscard]] std::optional<bool> is_defined(const Symbol& f, std::span<const Interval> x) const;

  /// How many expressions have been evaluated.
  [[nodiscard]] std::size_t size() const { return known_.size(); }

 private:
  bool is_known(Expression e);
  static Interval number(std::optional<bool> truth);
  static Interval larger(const Interval& a, const Interval& b);
  [[nodiscard]] Interval shortened(Interval x) const;

  [[nodiscard]] Interval fold(std::span<const Interval> x, Interval (*combine)(const Interval&, const Interval&)) const;

  /// Inside the domain.
  [[nodiscard]] Interval function(const Symbol& f, std::span<const Interval> x) const;

  static Ball transcendental(Builtin f, const Ball& x, const Ball& y);

  const Sample& sample_;
  int bits_;
  std::unordered_map<Expression, Interval> known_;
};

}  // namespace ksmt::detail::audit

#ifndef KSMT_COMPILED
#include "ksmt/proof/audit/oracle.ipp"
#endif
