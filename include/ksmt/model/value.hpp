// An exact real number, as a model gives it.
#pragma once

#include <memory>

#include "ksmt/number/interval.hpp"
#include "ksmt/term/expression.hpp"

namespace ksmt {
namespace detail {

/// An algebraic number, as the k-th real root from the left of its minimal polynomial.
struct RootIndex {
  std::vector<Rational> coefficients;  ///< coprime integers, the constant first
  std::size_t k;
};

/// Virtual, so that a file that only reads values does not compile their arithmetic. See `Value` for the members.
class ValueSource {
 public:
  virtual ~ValueSource() = default;
  [[nodiscard]] virtual std::optional<Rational> rational() const = 0;
  [[nodiscard]] virtual Interval enclosure(int bits) const = 0;
  [[nodiscard]] virtual double to_double() const = 0;
  [[nodiscard]] virtual std::optional<Term> term() const = 0;
  virtual void write(std::ostream& out) const = 0;
  /// Empty unless the number is plainly algebraic, and of a modest degree.
  [[nodiscard]] virtual std::optional<RootIndex> as_root() const { return std::nullopt; }
};

}  // namespace detail

/// The value of a term in a `Model`, which need not be rational.
/// Cheap to copy. It stays valid without its model, as long as the context lives.
class Value {
 public:
  /// For `Model`: users get their values from one.
  explicit Value(std::shared_ptr<const detail::ValueSource> source) : source_(std::move(source)) {}

  /// @{
  /// Moving copies, so that none is ever empty.
  Value(const Value&) = default;
  Value& operator=(const Value&) = default;
  /// @}

  /// Empty unless the number is known to be rational.
  [[nodiscard]] std::optional<Rational> rational() const;

  /// At most 2^-bits wide, and relatively so below 1. It is wider, or unbounded, only where `limits::precision`
  /// further bits do not reach that.
  [[nodiscard]] Interval enclosure(int bits) const;

  /// Within a few units in the last place; infinite or zero beyond the range of a double, and NaN if the precision
  /// cap leaves the number unbounded.
  [[nodiscard]] double to_double() const;

  /// A term without variables, in the model's context, if the number has a closed form.
  [[nodiscard]] std::optional<Term> term() const;

  /// As SMT-LIB: a rational, a short closed term, `(root-of-with-interval (c0 ... cn) lo hi)` or `(enclosure lo hi)`.
  friend std::ostream& operator<<(std::ostream& out, const Value& value) {
    const detail::DefaultFloatingPoint floating_point;
    value.source_->write(out);
    return out;
  }

  /// For the library, which prints through it.
  friend const detail::ValueSource& source_of(const Value& value) { return *value.source_; }

 private:
  std::shared_ptr<const detail::ValueSource> source_;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/model/value.ipp"
#endif
