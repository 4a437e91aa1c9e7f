// Quantified formulas. Each has bound variables of its own, so no substitution captures one.
#pragma once

#include "ksmt/term/domain.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt {

/// The body holds for all values of the variables, which may be of any sort. Outside the formula they stay what they
/// were.
Formula forall(const std::vector<Expression>& variables, Formula body);

/// The body holds for some values of the variables. It is stored as the negation of a `forall`.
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
Formula equal_at_equal_arguments(Term a, Term b);

inline Formula body_of(Expression quantified) { return quantified.formula(quantified.size() - 1); }

std::vector<Expression> variables_bound_by(Expression quantified);

/// What a universal formula says at one point. Under strict domains it says nothing where its body is undefined.
Formula instance_of(Formula quantified, std::span<const Expression> point, bool strict);

}  // namespace detail

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/term/quantifiers.ipp"
#endif
