// A non-linear unit: a variable compared with one operation on linear arguments.
#pragma once

#include "ksmt/function/evaluate.hpp"
#include "ksmt/separate/linear.hpp"
#include "ksmt/term/differentiate.hpp"

namespace ksmt {

/// `result relation f(arguments)`, wherever f is defined. The result names `term()`, and every lemma must be true of
/// the terms that its variables name; the relation says only which mismatches matter.
class Unit {
 public:
  enum class Operation : std::uint8_t { product, power, application };

  Unit(Variable result, Term term, Operation operation, std::vector<Linear> arguments)
      : result_(result), term_(term), operation_(operation), arguments_(std::move(arguments)) {}

  [[nodiscard]] Variable result() const { return result_; }
  [[nodiscard]] Term term() const { return term_; }
  [[nodiscard]] Operation operation() const { return operation_; }
  [[nodiscard]] const std::vector<Linear>& arguments() const { return arguments_; }

  /// Of a power, whose one argument is its base.
  [[nodiscard]] long exponent() const { return term_.child(1).value().to_long().value_or(0); }

  /// `Builtin::none` unless it is the application of a shipped function.
  [[nodiscard]] Builtin builtin() const { return detail::builtin_of(term_); }

  /// `<=`, `>=` or `=`, by the polarities in which the term occurs; empty while no assertion uses it.
  [[nodiscard]] std::optional<Relation> relation() const { return relation_; }
  void set_relation(Relation relation) { relation_ = relation; }

  /// Whether f is defined on all of the box, or on none of it.
  [[nodiscard]] std::optional<bool> is_defined(std::span<const Interval> box, int bits) const {
    if (operation_ != Operation::application || term_.symbol().is_total()) return true;
    return detail::inside_domain(term_.symbol(), box, bits);
  }

  /// Holds the values of f on the box: the whole line unless f is defined on all of it.
  [[nodiscard]] Interval enclose(std::span<const Interval> box, int bits) const {
    if (operation_ == Operation::product) return box[0] * box[1];
    if (operation_ == Operation::power) return raise(box[0], exponent(), bits);
    return is_defined(box, bits) == true ? detail::enclose(term_.symbol(), box, bits) : Interval::all();
  }

  /// Holds the i-th partial derivative on the box: the whole line unless f is smooth there.
  [[nodiscard, gnu::cold]] Interval slope(std::size_t i, std::span<const Interval> box, int bits) const {
    if (operation_ == Operation::product) return box[1 - i];
    if (operation_ == Operation::power) return exponent() * raise(box[0], exponent() - 1, bits);
    if (arguments_[i].is_constant()) return Interval::point(0);
    if (!detail::has_derivative(term_.symbol()) || !detail::is_smooth(term_.symbol(), box, bits))
      return Interval::all();
    if (slopes_.empty()) derive();
    detail::Evaluator evaluate(bits);
    for (std::size_t k = 0; k < box.size(); ++k) evaluate.set(places_[k], box[k]);
    return evaluate(slopes_[i]);
  }

  /// For a function of one variable argument, the first.
  [[nodiscard, gnu::cold]] std::optional<Shape> shape(std::span<const Rational> at, int bits) const {
    if (operation_ == Operation::power) {
      const int side = at[0].sign() < 0 ? -1 : 1;
      const Interval half = side * Interval::at_least(0);
      return exponent() % 2 == 0 ? Shape{half, side, Interval::all(), 1} : Shape{Interval::all(), 1, half, side};
    }
    const auto is_fixed = [](const Linear& x) { return x.is_constant(); };
    if (at.empty() || operation_ == Operation::product ||
        !std::all_of(arguments_.begin() + 1, arguments_.end(), is_fixed)) {
      return std::nullopt;
    }
    return detail::shape_at(term_.symbol(), at, bits);
  }

 private:
  static Interval raise(const Interval& x, long n, int bits) {
    const bool small = x.is_point() && x.lower.value.bits() * detail::size_of(n) <= detail::Evaluator::exact_bits;
    return small ? Interval::point(pow(x.lower.value, n)) : detail::power(x, detail::size_of(n), bits);
  }

  /// Differentiates the function at stand-ins for its arguments, in a context of its own.
  [[gnu::cold]] void derive() const {
    scratch_ = std::make_shared<Context>();
    std::vector<Expression> operands;
    for (const Linear& x : arguments_) {
      places_.push_back(scratch_->fresh_real());
      operands.push_back(x.is_constant() ? scratch_->constant(x.constant()) : places_.back());
    }
    const Term f = builder_of(*scratch_).apply(detail::Builder::shared_symbol(term_), operands);
    for (std::size_t i = 0; i < arguments_.size(); ++i) {
      slopes_.push_back(arguments_[i].is_constant() ? Term() : detail::partial_derivative(f, i));
    }
  }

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
