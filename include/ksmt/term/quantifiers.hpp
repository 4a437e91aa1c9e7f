// Quantified formulas. Each has bound variables of its own, so no substitution captures one.
#pragma once

#include "ksmt/term/domain.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt {

/// Binds the variables, which may be of any sort. Outside the formula, they stay what they were.
inline Formula forall(const std::vector<Expression>& variables, Formula body) {
  detail::TermSet seen;
  for (const Expression x : variables) {
    builder_of(body.context()).require_own(x);
    if (!detail::is_variable(x))
      throw Error("a quantifier binds variables, but " + to_string(x).substr(0, 80) + " is none");
    if (!seen.insert(x)) throw Error("a quantifier binds " + to_string(x) + " twice");
  }
  return detail::bind(variables, body);
}

inline Formula exists(const std::vector<Expression>& variables, Formula body) { return !forall(variables, !body); }

namespace detail {

/// What a quantified formula says at a point. If that is new, the formula is false only if it fails there.
struct Instance {
  Formula lemma;
  Formula quantified;
  std::vector<Expression> point;
  bool is_new_point;
};

/// For two applications of one function.
inline Formula equal_at_equal_arguments(Term a, Term b) {
  Formula apart = a.context().truth(false);
  for (std::size_t i = 0; i < a.size(); ++i) apart = apart || a.term(i) != b.term(i);
  return apart || a == b;
}

inline Formula body_of(Expression quantified) { return quantified.formula(quantified.size() - 1); }

inline std::vector<Expression> variables_bound_by(Expression quantified) {
  std::vector<Expression> variables;
  for (std::size_t i = 0; i + 1 < quantified.size(); ++i) variables.push_back(quantified.child(i));
  return variables;
}

/// What a universal formula says at one point. Under strict domains it says nothing where its body is undefined.
[[gnu::cold]] inline Formula instance_of(Formula quantified, std::span<const Expression> point, bool strict) {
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

}  // namespace detail

}  // namespace ksmt
