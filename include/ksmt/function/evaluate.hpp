// Encloses terms, and decides formulas, over intervals for their leaves.
#pragma once

#include "ksmt/function/meaning.hpp"
#include "ksmt/number/relation.hpp"
#include "ksmt/support/effort.hpp"
#include "ksmt/term/walk.hpp"

namespace ksmt::detail {

/// Remembers what it has evaluated. A variable without an interval is anything, and so is a function whose argument
/// may leave its domain. Rational points stay exact while they are shorter than `exact_bits`.
class Evaluator {
 public:
  static constexpr std::size_t exact_bits = std::size_t{1} << 16U;

  explicit Evaluator(int bits, Effort* effort = nullptr) : bits_(bits), effort_(effort) {}

  /// Any term can be made a leaf, before the terms above it are evaluated. The interval is not empty.
  void set(Term leaf, Interval value) { known_[leaf] = std::move(value); }
  void set(Formula leaf, bool value) { known_[leaf] = truth(value); }

  /// From now on, what lies outside a function's domain is left out: for callers who know that nothing does.
  void assume_defined() { assume_defined_ = true; }

  const Interval& operator()(Term term) { return evaluate(term); }

  /// Empty unless the formula has one truth value all over the box.
  std::optional<bool> operator()(Formula formula);

 private:
  /// Truth values are 0 and 1, so that one table serves both sorts.
  static Interval truth(std::optional<bool> value);

  const Interval& evaluate(Expression root);

  [[nodiscard]] const Interval& operand(Expression e, std::size_t i) const;
  [[nodiscard]] Interval shortened(Interval x) const;
  [[nodiscard]] Interval of_term(Expression e) const;
  [[nodiscard]] Interval of_application(Expression e) const;
  [[nodiscard]] Interval of_branches(Expression e) const;
  [[nodiscard]] Interval of_formula(Expression e) const;

  int bits_;
  Effort* effort_;
  bool assume_defined_ = false;
  TermMap<Interval> known_;
};

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/function/evaluate.ipp"
#endif
