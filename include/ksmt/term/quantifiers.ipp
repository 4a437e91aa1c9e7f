// The definitions for quantifiers.hpp.
#pragma once

#include "ksmt/term/quantifiers.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE Formula forall(const std::vector<Expression>& variables, Formula body) {
  detail::TermSet seen;
  for (const Expression x : variables) {
    builder_of(body.context()).require_own(x);
    if (!detail::is_variable(x))
      throw Error("a quantifier binds variables, but " + to_string(x).substr(0, 80) + " is none");
    if (!seen.insert(x)) throw Error("a quantifier binds " + to_string(x) + " twice");
  }
  return detail::bind(variables, body);
}

}  // namespace ksmt

namespace ksmt::detail {

KSMT_INLINE Formula equal_at_equal_arguments(Term a, Term b) {
  Formula apart = a.context().truth(false);
  for (std::size_t i = 0; i < a.size(); ++i) apart = apart || a.term(i) != b.term(i);
  return apart || a == b;
}

KSMT_INLINE std::vector<Expression> variables_bound_by(Expression quantified) {
  std::vector<Expression> variables;
  for (std::size_t i = 0; i + 1 < quantified.size(); ++i) variables.push_back(quantified.child(i));
  return variables;
}

[[gnu::cold]] KSMT_INLINE Formula instance_of(Formula quantified, std::span<const Expression> point, bool strict) {
  Images images;
  for (std::size_t i = 0; i < point.size(); ++i) images.emplace(quantified.child(i), point[i]);
  const Formula body = body_of(quantified);
  Formula instance =
      transform(quantified.context(), strict && !body.is_total() ? implies(defined(body), body) : body, images)
          .as_formula();
  for (const Expression x : point) {  // an undefined one would empty the ranges of the quantifiers inside
    if (strict && Builder::has_quantifier(body)) instance = implies(defined(x), instance);
  }
  return instance;
}

}  // namespace ksmt::detail
