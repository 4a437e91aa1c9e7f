// The definitions for integers.hpp.
#pragma once

#include "ksmt/term/integers.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE Term to_int(Term t) {
  return t.is_integer() ? t : detail::is_constant(t) ? t.context().constant(floor(t.value())) : floor(t);
}

}  // namespace ksmt

namespace ksmt::detail {

[[gnu::cold]] KSMT_INLINE Term as_integer(Term root, std::string_view place) {
  TermSet seen;
  post_order(
      root, [&](Expression e) { return e.is_integer() || !e.is_term() || seen.contains(e); },
      [&](Expression e) {
        seen.insert(e);
        const Builtin f = builtin_of(e);
        if (e.size() == 0 || (e.kind() == Kind::application && f != Builtin::pow && f < Builtin::abs)) {
          throw Error(std::string(place) + ": an integer is needed, but " + to_string(e).substr(0, 80) +
                      " may not be one");
        }
      });
  return to_int(root);
}

KSMT_INLINE Term by_zero(bool is_remainder, Term a) {
  const auto make = [](const char* name) {
    return std::make_shared<const Symbol>(name, std::vector(2, Sort::integer()), Sort::integer(), false);
  };
  static const std::array symbols{make("div"), make("mod")};
  return builder_of(a.context())
      .apply(symbols.at(is_remainder ? 1 : 0), std::array<Expression, 2>{a, a.context().constant(0)});
}

[[gnu::cold]] KSMT_INLINE Term euclidean(bool is_remainder, const std::array<Term, 2>& operands) {
  const Term a = as_integer(operands[0], is_remainder ? "mod" : "div");
  const Term b = as_integer(operands[1], is_remainder ? "mod" : "div");
  const auto by = [&](Term size, int sign) {
    return is_remainder ? a - size * to_int(a / size) : sign * to_int(a / size);
  };
  if (!is_constant(b)) return ite(b > 0, by(b, 1), ite(b < 0, by(-b, -1), by_zero(is_remainder, a)));
  return b.value().is_zero() ? by_zero(is_remainder, a) : by(b.value().sign() * b, b.value().sign());
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE Formula divisible(Term t, const Rational& divisor) {
  if (!divisor.is_integer() || divisor.sign() <= 0) throw Error("divisible: the divisor must be a positive integer");
  return mod(detail::as_integer(t, "divisible"), divisor) == 0;
}

}  // namespace ksmt
