// Builders for the shipped functions, found by argument-dependent lookup.
#pragma once

#include "ksmt/term/operators.hpp"

namespace ksmt {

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

/// Throws unless the base is positive and not 1.
inline Term log(Term t, const Rational& base) {
  if (base.sign() <= 0 || base == 1)
    throw Error("log: the base must be positive and not 1, but is " + base.to_string());
  return detail::apply(Builtin::log_base, {t, t.context().constant(base)});
}

namespace detail {

template <class A, class B>
Term apply_to_both(Builtin builtin, const A& a, const B& b) {
  const auto [first, second] = lift_both(a, b);
  return apply(builtin, {first, second});
}

inline Term natural_power(Term base, long n) {
  Context& context = base.context();
  if (n == 1) return base;
  if (n == 0 && base.is_total()) return context.constant(1);
  if (is_constant(base) && power_fits(base.value(), n)) return context.constant(pow(base.value(), n));
  return make(Kind::power, {base, context.constant(n)}).as_term();
}

inline Term power(Term base, Term exponent) {
  builder_of(base.context()).require_own(exponent);
  if (!is_constant(exponent)) return apply(Builtin::pow, {base, exponent});
  const Rational& e = exponent.value();
  if (abs(e) > limits::exponent) throw LimitError("pow: the exponent is beyond " + std::to_string(limits::exponent));
  if (const std::optional<long> n = e.to_long()) return *n < 0 ? 1 / natural_power(base, -*n) : natural_power(base, *n);
  return e == Rational(1, 2) ? sqrt(base) : apply(Builtin::pow, {base, exponent});
}

}  // namespace detail

/// `pow(t, 0)` is 1, a negative integer power is a division, and `pow(t, 1/2)` is `sqrt(t)`.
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

// The overloads on two terms win over std::min and std::max where both are in scope.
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

/// One case of a piecewise function.
struct Piece {
  Piece(Formula condition, const detail::Operand auto& term)
      : when(condition), value(detail::lift(condition.context(), term)) {}

  Formula when;
  Term value;
};

/// The value of the first piece whose condition holds.
inline Term piecewise(const std::vector<Piece>& pieces, Term otherwise) {
  for (std::size_t i = pieces.size(); i-- > 0;) otherwise = ite(pieces[i].when, pieces[i].value, otherwise);
  return otherwise;
}

inline Term piecewise(const std::vector<Piece>& pieces, const Rational& otherwise) {
  if (pieces.empty()) throw Error("piecewise: without pieces, the last value must be a term");
  return piecewise(pieces, pieces.front().when.context().constant(otherwise));
}

/// `values[0]` below `borders[0]`, and `values[i + 1]` from `borders[i]` on.
inline Term step(Term t, const std::vector<Rational>& borders, const std::vector<Rational>& values) {
  if (values.size() != borders.size() + 1) throw Error("step: there must be one more value than there are borders");
  std::vector<Piece> pieces;
  for (std::size_t i = 0; i < borders.size(); ++i) {
    if (i > 0 && borders[i] <= borders[i - 1]) throw Error("step: the borders must increase");
    pieces.emplace_back(t < borders[i], values[i]);
  }
  return piecewise(pieces, t.context().constant(values.back()));
}

}  // namespace ksmt
