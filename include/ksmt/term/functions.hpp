// Builders for the shipped functions, found by argument-dependent lookup.
#pragma once

#include "ksmt/term/operators.hpp"

namespace ksmt {

/// @name Functions of one term
/// @{

/// Builds the application. `log` is the natural logarithm, and angles are in radians. Outside its domain, which
/// docs/functions.md gives, a function has an unspecified value.
inline Term sqrt(Term t) { return detail::apply(Builtin::sqrt, {t}); }
inline Term exp(Term t) { return detail::apply(Builtin::exp, {t}); }
inline Term log(Term t) { return detail::apply(Builtin::log, {t}); }
inline Term sin(Term t) { return detail::apply(Builtin::sin, {t}); }
inline Term cos(Term t) { return detail::apply(Builtin::cos, {t}); }
inline Term tan(Term t) { return detail::apply(Builtin::tan, {t}); }
inline Term asin(Term t) { return detail::apply(Builtin::asin, {t}); }
inline Term acos(Term t) { return detail::apply(Builtin::acos, {t}); }
inline Term atan(Term t) { return detail::apply(Builtin::atan, {t}); }
inline Term sinh(Term t) { return detail::apply(Builtin::sinh, {t}); }
inline Term cosh(Term t) { return detail::apply(Builtin::cosh, {t}); }
inline Term tanh(Term t) { return detail::apply(Builtin::tanh, {t}); }
inline Term asinh(Term t) { return detail::apply(Builtin::asinh, {t}); }
inline Term acosh(Term t) { return detail::apply(Builtin::acosh, {t}); }
inline Term atanh(Term t) { return detail::apply(Builtin::atanh, {t}); }
inline Term abs(Term t) { return detail::apply(Builtin::abs, {t}); }
inline Term floor(Term t) { return detail::apply(Builtin::floor, {t}); }
/// @}

/// The logarithm to a constant base. Throws unless the base is positive and not 1.
Term log(Term t, const Rational& base);

namespace detail {

template <class A, class B>
Term apply_to_both(Builtin builtin, const A& a, const B& b) {
  const auto [first, second] = lift_both(a, b);
  return apply(builtin, {first, second});
}

Term natural_power(Term base, long n);
Term power(Term base, Term exponent);

}  // namespace detail

/// `pow(t, 0)` is 1, a negative integer power is a division, and `pow(t, 1/2)` is `sqrt(t)`.
/// Throws `LimitError` for a constant exponent beyond `limits::exponent`.
template <class A, class B>
  requires detail::Operands<A, B>
Term pow(const A& base, const B& exponent) {
  const auto [first, second] = detail::lift_both(base, exponent);
  return detail::power(first, second);
}

/// The angle of the point (x, y), in (-pi, pi].
template <class A, class B>
  requires detail::Operands<A, B>
Term atan2(const A& y, const B& x) {
  return detail::apply_to_both(Builtin::atan2, y, x);
}

/// @{
/// The lesser or the greater of two terms, or of a term and a number. The overloads on two terms win over `std::min`
/// and `std::max` where both are in scope.
inline Term min(Term a, Term b) { return detail::apply(Builtin::min, {a, b}); }
inline Term max(Term a, Term b) { return detail::apply(Builtin::max, {a, b}); }

template <class A, class B>
  requires detail::Operands<A, B>
Term min(const A& a, const B& b) {
  return detail::apply_to_both(Builtin::min, a, b);
}

template <class A, class B>
  requires detail::Operands<A, B>
Term max(const A& a, const B& b) {
  return detail::apply_to_both(Builtin::max, a, b);
}
/// @}

/// One case of a piecewise function.
struct Piece {
  /// The value may be a term or a number.
  Piece(Formula condition, const detail::Operand auto& term)
      : when(condition), value(detail::lift(condition.context(), term)) {}

  Formula when;  ///< where the piece applies, unless an earlier one does
  Term value;    ///< the function's value there
};

/// The value of the first piece whose condition holds.
Term piecewise(const std::vector<Piece>& pieces, Term otherwise);

/// The same with a number for the rest. Throws if there is no piece.
Term piecewise(const std::vector<Piece>& pieces, const Rational& otherwise);

/// `values[0]` below `borders[0]`, and `values[i + 1]` from `borders[i]` on.
/// Throws unless the borders increase, and there is one more value than there are borders.
Term step(Term t, const std::vector<Rational>& borders, const std::vector<Rational>& values);

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/term/functions.ipp"
#endif
