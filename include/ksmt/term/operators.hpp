// Arithmetic, comparisons and connectives. A number may stand for either operand.
#pragma once

#include "ksmt/term/context.hpp"

namespace ksmt {
namespace detail {

template <class T>
concept Operand = std::same_as<T, Term> || std::convertible_to<T, Rational>;

template <class A, class B>
concept Operands = (std::same_as<A, Term> && Operand<B>) || (std::same_as<B, Term> && Operand<A>);

inline Term lift(Context& /*context*/, Term term) { return term; }
inline Term lift(Context& context, const Rational& value) { return context.constant(value); }

/// Both operands as terms.
template <class A, class B>
std::array<Term, 2> lift_both(const A& a, const B& b) {
  if constexpr (std::same_as<A, Term>) {
    return {a, lift(a.context(), b)};
  } else {
    return {lift(b.context(), a), b};
  }
}

Expression make(Kind kind, std::initializer_list<Expression> children);
inline Expression make(Kind kind, const std::array<Term, 2>& pair) { return make(kind, {pair[0], pair[1]}); }

Term apply(Builtin builtin, std::initializer_list<Expression> arguments);

inline bool is_constant(Expression e) { return e.kind() == Kind::constant; }

bool is_minus(Expression e);
Term divide(Term a, Term b);

}  // namespace detail

/// @{
/// Builds a sum, product or difference of two terms, or of a term and a number. Throws if the terms are of different
/// contexts.
template <class A, class B>
  requires detail::Operands<A, B>
Term operator+(const A& a, const B& b) {
  return detail::make(Kind::sum, detail::lift_both(a, b)).as_term();
}

template <class A, class B>
  requires detail::Operands<A, B>
Term operator*(const A& a, const B& b) {
  return detail::make(Kind::product, detail::lift_both(a, b)).as_term();
}

inline Term operator+(Term t) { return t; }
inline Term operator-(Term t) { return detail::is_minus(t) ? t.term(1) : -1 * t; }

template <class A, class B>
  requires detail::Operands<A, B>
Term operator-(const A& a, const B& b) {
  const auto [left, right] = detail::lift_both(a, b);
  return left + -right;
}
/// @}

/// Division by zero has an unspecified value, which depends on the dividend alone.
template <class A, class B>
  requires detail::Operands<A, B>
Term operator/(const A& a, const B& b) {
  const auto [left, right] = detail::lift_both(a, b);
  return detail::divide(left, right);
}

/// @{
/// Points the handle `a` at a new term. Other handles on the old term are not affected.
Term& operator+=(Term& a, const detail::Operand auto& b) { return a = a + b; }
Term& operator-=(Term& a, const detail::Operand auto& b) { return a = a - b; }
Term& operator*=(Term& a, const detail::Operand auto& b) { return a = a * b; }
Term& operator/=(Term& a, const detail::Operand auto& b) { return a = a / b; }
/// @}

/// @name Connectives
/// @{

/// Builds a formula, without short-circuiting. `==` is `iff`, and `!=` and `^` are exclusive or.
inline Formula operator!(Formula f) { return detail::make(Kind::negation, {f}).as_formula(); }
inline Formula operator&&(Formula a, Formula b) { return detail::make(Kind::conjunction, {a, b}).as_formula(); }
inline Formula operator||(Formula a, Formula b) { return detail::make(Kind::disjunction, {a, b}).as_formula(); }
inline Formula implies(Formula a, Formula b) { return !a || b; }
inline Formula iff(Formula a, Formula b) { return detail::make(Kind::equivalence, {a, b}).as_formula(); }
inline Formula operator==(Formula a, Formula b) { return iff(a, b); }
inline Formula operator!=(Formula a, Formula b) { return !iff(a, b); }
inline Formula operator^(Formula a, Formula b) { return !iff(a, b); }
/// @}

/// @name Comparisons of terms
/// @{

/// Builds a formula from two terms, or from a term and a number. To ask whether two handles are one, use `same`.
template <class A, class B>
  requires detail::Operands<A, B>
Formula operator<(const A& a, const B& b) {
  return detail::make(Kind::less, detail::lift_both(a, b)).as_formula();
}

template <class A, class B>
  requires detail::Operands<A, B>
Formula operator<=(const A& a, const B& b) {
  return detail::make(Kind::less_equal, detail::lift_both(a, b)).as_formula();
}

template <class A, class B>
  requires detail::Operands<A, B>
Formula operator>(const A& a, const B& b) {
  return b < a;
}

template <class A, class B>
  requires detail::Operands<A, B>
Formula operator>=(const A& a, const B& b) {
  return b <= a;
}

template <class A, class B>
  requires detail::Operands<A, B>
Formula operator==(const A& a, const B& b) {
  return detail::make(Kind::equal, detail::lift_both(a, b)).as_formula();
}

template <class A, class B>
  requires detail::Operands<A, B>
Formula operator!=(const A& a, const B& b) {
  return !detail::make(Kind::equal, detail::lift_both(a, b)).as_formula();
}
/// @}

/// @{
/// `then` where the condition holds, and else `otherwise`: two formulas, or two terms or numbers. Only the branch that
/// is taken has to be defined.
Formula ite(Formula condition, Formula then, Formula otherwise);

Term ite(Formula condition, const detail::Operand auto& then, const detail::Operand auto& otherwise) {
  Context& context = condition.context();
  return detail::make(Kind::ite, {condition, detail::lift(context, then), detail::lift(context, otherwise)}).as_term();
}
/// @}

/// No two of the arguments are equal. `Context::distinct` takes a range.
Formula distinct(Term first, const detail::Operand auto&... rest) {
  return first.context().distinct({first, detail::lift(first.context(), rest)...});
}

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/term/operators.ipp"
#endif
