// The definitions for evaluate.hpp.
#pragma once

#include "ksmt/function/evaluate.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE std::optional<bool> Evaluator::operator()(Formula formula) {
  const Interval& value = evaluate(formula);
  return value.is_point() ? std::optional(value.lower.value == 1) : std::nullopt;
}

[[gnu::noinline]] KSMT_INLINE Interval Evaluator::truth(std::optional<bool> value) {
  return value ? Interval::point(*value ? 1 : 0) : Interval::closed(0, 1);
}

[[gnu::noinline]] KSMT_INLINE const Interval& Evaluator::evaluate(Expression root) {
  post_order(
      root, [&](Expression e) { return known_.contains(e); },
      [&](Expression e) {
        Interval value = e.is_term() ? of_term(e) : of_formula(e);
        const std::uint64_t words = (value.lower.value.bits() + value.upper.value.bits()) / 64;
        const std::uint64_t series = e.kind() == Kind::application ? static_cast<std::uint64_t>(bits_) * 4 : 0;
        known_.emplace(e, std::move(value));
        if (effort_ != nullptr) effort_->spend((10 + 20 * words) * (e.size() + 1) + series);
      });
  return known_.at(root);
}

[[gnu::noinline]] KSMT_INLINE const Interval& Evaluator::operand(Expression e, std::size_t i) const {
  return known_.at(e.child(i));
}

KSMT_INLINE Interval Evaluator::shortened(Interval x) const {
  return x.is_point() && x.lower.value.bits() <= exact_bits ? std::move(x) : rounded(x, bits_);
}

KSMT_INLINE Interval Evaluator::of_term(Expression e) const {
  switch (e.kind()) {
    case Kind::constant: return Interval::point(e.value());
    case Kind::sum:
    case Kind::product: {
      Interval total = operand(e, 0);
      for (std::size_t i = 1; i < e.size(); ++i) {
        const bool square = i == 1 && e.kind() == Kind::product && same(e.child(0), e.child(1));
        if (square) total = abs(total);
        total = shortened(e.kind() == Kind::sum ? total + operand(e, i) : total * (square ? total : operand(e, i)));
      }
      return total;
    }
    case Kind::power: {
      const Interval& base = operand(e, 0);
      const unsigned long n = size_of(e.child(1).value().to_long().value_or(0));
      const bool small = base.is_point() && base.lower.value.bits() * n <= exact_bits;
      return small ? Interval::point(pow(base.lower.value, n)) : power(base, n, bits_);
    }
    case Kind::application: return of_application(e);
    case Kind::ite: return of_branches(e);
    default: return Interval::all();
  }
}

KSMT_INLINE Interval Evaluator::of_application(Expression e) const {
  std::vector<Interval> box;
  box.reserve(e.size());
  for (std::size_t i = 0; i < e.size(); ++i) box.push_back(operand(e, i));
  const Symbol& f = e.symbol();
  if (!assume_defined_ && !f.is_total() && inside_domain(f, box, bits_) != true) return Interval::all();
  Interval image = enclose(f, box, bits_);
  return image.empty() ? Interval::all() : shortened(std::move(image));
}

KSMT_INLINE Interval Evaluator::of_branches(Expression e) const {
  const Interval& condition = operand(e, 0);
  if (!condition.is_point()) return hull(operand(e, 1), operand(e, 2));
  return operand(e, condition.contains(1) ? 1 : 2);
}

KSMT_INLINE Interval Evaluator::of_formula(Expression e) const {
  const auto compare = [&](Relation relation) {
    if (same(e.child(0), e.child(1))) return truth(holds(relation, 0));
    return truth(decide(operand(e, 0) - operand(e, 1), relation));
  };
  switch (e.kind()) {
    case Kind::truth: return truth(true);
    case Kind::falsity: return truth(false);
    case Kind::negation: return truth(true) - operand(e, 0);
    case Kind::conjunction:
    case Kind::disjunction: {
      const bool decisive = e.kind() == Kind::disjunction;
      bool open = false;
      for (std::size_t i = 0; i < e.size(); ++i) {
        if (operand(e, i) == truth(decisive)) return truth(decisive);
        open = open || !operand(e, i).is_point();
      }
      return open ? truth(std::nullopt) : truth(!decisive);
    }
    case Kind::equivalence:
    case Kind::equal: return compare(Relation::equal);
    case Kind::less: return compare(Relation::less);
    case Kind::less_equal: return compare(Relation::less_equal);
    case Kind::branch: return of_branches(e);
    default: return truth(std::nullopt);
  }
}

}  // namespace ksmt::detail
