// A non-linear unit: a variable compared with one operation on linear arguments.
#pragma once

#include "ksmt/function/evaluate.hpp"
#include "ksmt/separate/linear.hpp"
#include "ksmt/term/differentiate.hpp"

namespace ksmt {

/// A non-linear constraint of the separated form: `result relation f(arguments)`, wherever f is defined.
/// The result names `term()`, and every lemma must be true of the terms that its variables name; the relation says only
/// which mismatches matter.
class Unit {
 public:
  /// What f is: the product of two arguments, a natural power of one, or a function applied to them.
  enum class Operation : std::uint8_t { product, power, application };

  /// For the separator. The unit has no relation at first.
  Unit(Variable result, Term term, Operation operation, std::vector<Linear> arguments)
      : result_(result), term_(term), operation_(operation), arguments_(std::move(arguments)) {}

  /// The real variable that stands for the value of f.
  [[nodiscard]] Variable result() const { return result_; }

  /// The term that the result names, such as `sin(x + 1)`.
  [[nodiscard]] Term term() const { return term_; }

  /// Which kind of f it is. For an application, `builtin()` or `term().symbol()` tells the function.
  [[nodiscard]] Operation operation() const { return operation_; }

  /// The operands of f, as expressions over the variables of the search.
  [[nodiscard]] const std::vector<Linear>& arguments() const { return arguments_; }

  /// The exponent of a power, whose one argument is its base. Only for `Operation::power`.
  [[nodiscard]] long exponent() const { return term_.child(1).value().to_long().value_or(0); }

  /// `Builtin::none` unless it is the application of a shipped function.
  [[nodiscard]] Builtin builtin() const { return detail::builtin_of(term_); }

  /// `<=`, `>=` or `=`, by the polarities in which the term occurs; empty while no assertion uses it.
  [[nodiscard]] std::optional<Relation> relation() const { return relation_; }

  /// For the state, which calls it as assertions come to use the term.
  void set_relation(Relation relation) { relation_ = relation; }

  /// True if f is defined on all of the box, false if on none of it, and empty if neither is shown.
  [[nodiscard]] std::optional<bool> is_defined(std::span<const Interval> box, int bits) const;

  /// Holds the values of f on the box: the whole line unless f is defined on all of it.
  [[nodiscard]] Interval enclose(std::span<const Interval> box, int bits) const;

  /// Holds the i-th partial derivative on the box: the whole line unless f is smooth there.
  [[nodiscard]] Interval slope(std::size_t i, std::span<const Interval> box, int bits) const;

  /// Where f is monotone, and where convex or concave, round the point, as a function of its first argument. Empty if
  /// that is not known, or another argument varies.
  [[nodiscard]] std::optional<Shape> shape(std::span<const Rational> at, int bits) const;

 private:
  static Interval raise(const Interval& x, long n, int bits);

  /// Differentiates the function at stand-ins for its arguments, in a context of its own.
  void derive() const;

  Variable result_;
  Term term_;
  Operation operation_;
  std::vector<Linear> arguments_;
  std::optional<Relation> relation_;

  mutable std::shared_ptr<Context> scratch_;
  mutable std::vector<Term> places_;
  mutable std::vector<Term> slopes_;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/separate/unit.ipp"
#endif
