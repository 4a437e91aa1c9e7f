// The conditions under which terms are defined, as formulas.
#pragma once

#include "ksmt/term/walk.hpp"

namespace ksmt {
namespace detail {

[[gnu::cold]] inline Formula power_domain(Term base, Term exponent) {
  if (is_constant(exponent) && !exponent.value().is_integer()) {
    return exponent.value().sign() > 0 ? base >= 0 : base > 0;
  }
  if (is_constant(base) && base.value().sign() > 0) return base.context().truth(true);
  return base > 0 || (base == 0 && exponent >= 0) || (base < 0 && floor(exponent) == exponent);
}

/// When the arguments of this application lie in its function's domain.
[[gnu::cold]] inline Formula domain_of(Term application) {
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

/// Builds `defined` for many expressions, sharing the work.
class Definedness {
 public:
  /// `before_each` sees every new expression, and may throw.
  [[gnu::cold]] Formula operator()(Expression root, auto before_each) {
    post_order(
        root, [&](Expression e) { return is_plain(e) || known_.contains(e); },
        [&](Expression e) {
          before_each(e);
          known_.emplace(e, derive(e));
        });
    return known(root);
  }

 private:
  /// A quantifier ranges over the points where its body is defined.
  static bool is_plain(Expression e) { return e.is_total() || e.kind() == Kind::forall; }

  [[nodiscard]] Formula known(Expression e) const { return is_plain(e) ? e.context().truth(true) : known_.at(e); }

  [[nodiscard, gnu::cold]] Formula derive(Expression e) const {
    if (e.kind() == Kind::ite || e.kind() == Kind::branch) {
      if (same(known(e.child(1)), known(e.child(2))) && known(e.child(1)).kind() == Kind::truth)
        return known(e.child(0));
      return known(e.child(0)) && ite(e.formula(0), known(e.child(1)), known(e.child(2)));
    }
    std::vector<Formula> parts;
    for (const Expression child : e.children()) parts.push_back(known(child));
    if (e.kind() == Kind::application && !is_uninterpreted(e)) parts.push_back(domain_of(e.as_term()));
    return e.context().all_of(parts);
  }

  TermMap<Formula> known_;
};

}  // namespace detail

/// Holds where every function in `e` is applied inside its domain. Of an `ite`, only the branch taken counts.
inline Formula defined(Expression e) {
  return detail::Definedness()(e, [](Expression /*next*/) {});
}

}  // namespace ksmt
