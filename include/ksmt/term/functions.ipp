// The definitions for functions.hpp.
#pragma once

#include "ksmt/term/functions.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE Term log(Term t, const Rational& base) {
  if (base.sign() <= 0 || base == 1)
    throw Error("log: the base must be positive and not 1, but is " + base.to_string());
  return detail::apply(Builtin::log_base, {t, t.context().constant(base)});
}

}  // namespace ksmt

namespace ksmt::detail {

KSMT_INLINE Term natural_power(Term base, long n) {
  Context& context = base.context();
  if (n == 1) return base;
  if (n == 0 && base.is_total()) return context.constant(1);
  if (is_constant(base) && power_fits(base.value(), n)) return context.constant(pow(base.value(), n));
  return make(Kind::power, {base, context.constant(n)}).as_term();
}

KSMT_INLINE Term power(Term base, Term exponent) {
  builder_of(base.context()).require_own(exponent);
  if (!is_constant(exponent)) return apply(Builtin::pow, {base, exponent});
  const Rational& e = exponent.value();
  if (abs(e) > limits::exponent) throw LimitError("pow: the exponent is beyond " + std::to_string(limits::exponent));
  if (const std::optional<long> n = e.to_long()) return *n < 0 ? 1 / natural_power(base, -*n) : natural_power(base, *n);
  return e == Rational(1, 2) ? sqrt(base) : apply(Builtin::pow, {base, exponent});
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE Term piecewise(const std::vector<Piece>& pieces, Term otherwise) {
  for (std::size_t i = pieces.size(); i-- > 0;) otherwise = ite(pieces[i].when, pieces[i].value, otherwise);
  return otherwise;
}

KSMT_INLINE Term piecewise(const std::vector<Piece>& pieces, const Rational& otherwise) {
  if (pieces.empty()) throw Error("piecewise: without pieces, the last value must be a term");
  return piecewise(pieces, pieces.front().when.context().constant(otherwise));
}

KSMT_INLINE Term step(Term t, const std::vector<Rational>& borders, const std::vector<Rational>& values) {
  if (values.size() != borders.size() + 1) throw Error("step: there must be one more value than there are borders");
  std::vector<Piece> pieces;
  for (std::size_t i = 0; i < borders.size(); ++i) {
    if (i > 0 && borders[i] <= borders[i - 1]) throw Error("step: the borders must increase");
    pieces.emplace_back(t < borders[i], values[i]);
  }
  return piecewise(pieces, t.context().constant(values.back()));
}

}  // namespace ksmt
