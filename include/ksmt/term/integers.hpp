// The operations of SMT-LIB's integers. All are written with `floor`.
#pragma once

#include "ksmt/term/functions.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt {

/// The greatest integer that is at most the term.
Term to_int(Term t);

/// The term itself, since an integer may stand wherever a real may.
inline Term to_real(Term t) { return t; }

/// The formula that the term's value is an integer.
inline Formula is_int(Term t) { return to_int(t) == t; }

namespace detail {

/// A term for a place that needs an integer. Integers to integer powers count as such, and are rounded down.
Term as_integer(Term root, std::string_view place);

/// The value of `div` or of `mod` by zero: unspecified, whole, and a function of the dividend.
Term by_zero(bool is_remainder, Term a);

Term euclidean(bool is_remainder, const std::array<Term, 2>& operands);

}  // namespace detail

/// @{
/// Quotient and remainder as in SMT-LIB: a = b div(a, b) + mod(a, b) with `0 <= mod(a, b) < |b|`. By zero, both are
/// unspecified. Throws if an operand may not be an integer.
template <class A, class B>
  requires detail::Operands<A, B>
Term div(const A& a, const B& b) {
  return detail::euclidean(false, detail::lift_both(a, b));
}

template <class A, class B>
  requires detail::Operands<A, B>
Term mod(const A& a, const B& b) {
  return detail::euclidean(true, detail::lift_both(a, b));
}
/// @}

/// `mod(t, divisor) == 0`. Throws unless the divisor is a positive integer and `t` is an integer term.
Formula divisible(Term t, const Rational& divisor);

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/term/integers.ipp"
#endif
