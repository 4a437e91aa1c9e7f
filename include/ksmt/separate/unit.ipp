// The definitions for unit.hpp.
#pragma once

#include "ksmt/separate/unit.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE std::optional<bool> Unit::is_defined(std::span<const Interval> box, int bits) const {
  if (operation_ != Operation::application || term_.symbol().is_total()) return true;
  return detail::inside_domain(term_.symbol(), box, bits);
}

KSMT_INLINE Interval Unit::enclose(std::span<const Interval> box, int bits) const {
  if (operation_ == Operation::product) return box[0] * box[1];
  if (operation_ == Operation::power) return raise(box[0], exponent(), bits);
  return is_defined(box, bits) == true ? detail::enclose(term_.symbol(), box, bits) : Interval::all();
}

[[gnu::cold]] KSMT_INLINE Interval Unit::slope(std::size_t i, std::span<const Interval> box, int bits) const {
  if (operation_ == Operation::product) return box[1 - i];
  if (operation_ == Operation::power) return exponent() * raise(box[0], exponent() - 1, bits);
  if (arguments_[i].is_constant()) return Interval::point(0);
  if (!detail::has_derivative(term_.symbol()) || !detail::is_smooth(term_.symbol(), box, bits)) return Interval::all();
  if (slopes_.empty()) derive();
  detail::Evaluator evaluate(bits);
  for (std::size_t k = 0; k < box.size(); ++k) evaluate.set(places_[k], box[k]);
  return evaluate(slopes_[i]);
}

[[gnu::cold]] KSMT_INLINE std::optional<Shape> Unit::shape(std::span<const Rational> at, int bits) const {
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

KSMT_INLINE Interval Unit::raise(const Interval& x, long n, int bits) {
  const bool small = x.is_point() && x.lower.value.bits() * detail::size_of(n) <= detail::Evaluator::exact_bits;
  return small ? Interval::point(pow(x.lower.value, n)) : detail::power(x, detail::size_of(n), bits);
}

[[gnu::cold]] KSMT_INLINE void Unit::derive() const {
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

}  // namespace ksmt
