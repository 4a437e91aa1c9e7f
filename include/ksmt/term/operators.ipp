// The definitions for operators.hpp.
#pragma once

#include "ksmt/term/operators.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE Expression make(Kind kind, std::initializer_list<Expression> children) {
  return builder_of(children.begin()->context()).make(kind, children);
}

KSMT_INLINE Term apply(Builtin builtin, std::initializer_list<Expression> arguments) {
  return builder_of(arguments.begin()->context()).apply(builtin, std::span(arguments.begin(), arguments.size()));
}

KSMT_INLINE bool is_minus(Expression e) {
  return e.kind() == Kind::product && e.size() == 2 && is_constant(e.child(0)) && e.child(0).value() == -1;
}

KSMT_INLINE Term divide(Term a, Term b) {
  builder_of(a.context()).require_own(b);
  if (!is_constant(b) || b.value().is_zero()) return apply(Builtin::divide, {a, b});
  if (is_constant(a) && a.value().bits() + b.value().bits() <= limits::number_bits) {
    return a.context().constant(a.value() / b.value());
  }
  return make(Kind::product, {a.context().constant(1 / b.value()), a}).as_term();
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE Formula ite(Formula condition, Formula then, Formula otherwise) {
  return detail::make(Kind::branch, {condition, then, otherwise}).as_formula();
}

}  // namespace ksmt
