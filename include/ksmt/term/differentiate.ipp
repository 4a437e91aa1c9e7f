// The definitions for differentiate.hpp.
#pragma once

#include "ksmt/term/differentiate.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE bool has_derivative(const Symbol& symbol) {
  return symbol.builtin() != Builtin::none || definition_of(symbol).derivative;
}

[[gnu::cold]] KSMT_INLINE Term partial_derivative(Term f, std::size_t i) {
  Context& context = f.context();
  const std::vector<Term> arguments = arguments_of(f);
  const Term x = arguments.front();
  const Term y = arguments.back();
  switch (f.symbol().builtin()) {
    case Builtin::divide: return i == 0 ? 1 / y : -f / y;
    case Builtin::sqrt: return Rational(1, 2) / f;
    case Builtin::pow: return i == 0 ? y * pow(x, y - 1) : f * log(x);
    case Builtin::exp: return f;
    case Builtin::log: return 1 / x;
    case Builtin::log_base: return i == 0 ? 1 / (x * log(y)) : -f / (y * log(y));
    case Builtin::sin: return cos(x);
    case Builtin::cos: return -sin(x);
    case Builtin::tan: return 1 + pow(f, 2);
    case Builtin::asin: return 1 / sqrt(1 - pow(x, 2));
    case Builtin::acos: return -1 / sqrt(1 - pow(x, 2));
    case Builtin::atan: return 1 / (1 + pow(x, 2));
    case Builtin::atan2: return (i == 0 ? y : -x) / (pow(x, 2) + pow(y, 2));
    case Builtin::sinh: return cosh(x);
    case Builtin::cosh: return sinh(x);
    case Builtin::tanh: return 1 - pow(f, 2);
    case Builtin::asinh: return 1 / sqrt(pow(x, 2) + 1);
    case Builtin::acosh: return 1 / sqrt(pow(x, 2) - 1);
    case Builtin::atanh: return 1 / (1 - pow(x, 2));
    case Builtin::abs: return ite(x < 0, -1, 1);
    case Builtin::min: return i == 0 ? ite(x <= y, 1, 0) : ite(x <= y, 0, 1);
    case Builtin::max: return i == 0 ? ite(y <= x, 1, 0) : ite(y <= x, 0, 1);
    case Builtin::pi:
    case Builtin::floor: return context.constant(0);
    case Builtin::none: break;
  }
  if (!has_derivative(f.symbol())) throw Error("differentiate: " + f.symbol().name() + " has no derivative");
  return definition_of(f.symbol()).derivative(arguments, i);
}

/// The derivative of `e` by its i-th child, which is a term.
[[gnu::cold]] inline Term outer_derivative(Term e, std::size_t i) {
  Context& context = e.context();
  if (e.kind() == Kind::application) return partial_derivative(e, i);
  if (e.kind() == Kind::power) {
    return e.term(1).value().is_zero() ? context.constant(0) : e.term(1) * pow(e.term(0), e.term(1) - 1);
  }
  std::vector<Term> others;
  for (std::size_t k = 0; e.kind() == Kind::product && k < e.size(); ++k) {
    if (k != i) others.push_back(e.term(k));
  }
  return context.product(others);
}

}  // namespace ksmt::detail

namespace ksmt {

[[gnu::cold]] KSMT_INLINE Term differentiate(Term term, Term variable) {
  Context& context = term.context();
  builder_of(context).require_own(variable);
  if (variable.kind() != Kind::real) throw Error("differentiate: the second argument must be a variable");
  const Term zero = context.constant(0);
  detail::TermMap<Term> derivative;
  derivative.emplace(variable, context.constant(1));
  const auto derive = [&](Term e) {
    if (e.kind() == Kind::ite) {
      const Term then = derivative.at(e.child(1));
      const Term otherwise = derivative.at(e.child(2));
      return same(then, otherwise) ? then : ite(e.formula(0), then, otherwise);
    }
    std::vector<Term> parts;
    for (std::size_t i = 0; i < e.size(); ++i) {
      const Term inner = derivative.at(e.child(i));
      if (!same(inner, zero)) parts.push_back(detail::outer_derivative(e, i) * inner);
    }
    return context.sum(parts);
  };
  detail::post_order(
      term, [&](Expression e) { return !e.is_term() || derivative.contains(e); },
      [&](Expression e) { derivative.emplace(e, derive(e.as_term())); });
  return derivative.at(term);
}

}  // namespace ksmt
