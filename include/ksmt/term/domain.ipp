// The definitions for domain.hpp.
#pragma once

#include "ksmt/term/domain.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

[[gnu::cold]] inline Formula power_domain(Term base, Term exponent) {
  if (is_constant(exponent) && !exponent.value().is_integer()) {
    return exponent.value().sign() > 0 ? base >= 0 : base > 0;
  }
  if (is_constant(base) && base.value().sign() > 0) return base.context().truth(true);
  return base > 0 || (base == 0 && exponent >= 0) || (base < 0 && floor(exponent) == exponent);
}

[[gnu::cold]] KSMT_INLINE Formula domain_of(Term application) {
  if (application.symbol().is_total()) return application.context().truth(true);
  const std::vector<Term> x = arguments_of(application);
  switch (application.symbol().builtin()) {
    case Builtin::divide: return x[1] != 0;
    case Builtin::sqrt: return x[0] >= 0;
    case Builtin::pow: return power_domain(x[0], x[1]);
    case Builtin::log:
    case Builtin::log_base: return x[0] > 0;
    case Builtin::tan: return cos(x[0]) != 0;
    case Builtin::asin:
    case Builtin::acos: return x[0] >= -1 && x[0] <= 1;
    case Builtin::atan2: return x[0] != 0 || x[1] != 0;
    case Builtin::acosh: return x[0] >= 1;
    case Builtin::atanh: return x[0] > -1 && x[0] < 1;
    default:
      return is_opaque(application) ? application.context().truth(false)
                                    : definition_of(application.symbol()).domain(x);
  }
}

[[gnu::cold]] KSMT_INLINE Formula Definedness::derive(Expression e) const {
  if (e.kind() == Kind::ite || e.kind() == Kind::branch) {
    if (same(known(e.child(1)), known(e.child(2))) && known(e.child(1)).kind() == Kind::truth) return known(e.child(0));
    return known(e.child(0)) && ite(e.formula(0), known(e.child(1)), known(e.child(2)));
  }
  std::vector<Formula> parts;
  for (const Expression child : e.children()) parts.push_back(known(child));
  if (e.kind() == Kind::application && !is_uninterpreted(e)) parts.push_back(domain_of(e.as_term()));
  return e.context().all_of(parts);
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE Formula defined(Expression e) {
  return detail::Definedness()(e, [](Expression /*next*/) {});
}

}  // namespace ksmt
