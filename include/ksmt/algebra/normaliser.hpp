// Brings terms to polynomial normal form, so that equal polynomials look alike however they were spelt.
#pragma once

#include "ksmt/algebra/rewriting.hpp"

namespace ksmt::detail {

/// The normal form equals the term at every point (or every point inside the domains, if the mode says so).
/// Its indeterminates are variables, applications and `ite`s over normal forms, and sums too large to expand;
/// abs, min and max become `ite`s. Throws `LimitError` on numbers past the limits.
class Normaliser {
 public:
  Normaliser(Context& context, Effort& effort, Rewriting mode = {});
  Normaliser(const Normaliser&) = delete;
  Normaliser& operator=(const Normaliser&) = delete;

  Polynomial operator()(Term root);

  Term normal(Term t) { return (*this)(t).term(context_); }
  Algebra& algebra() { return algebra_; }

 private:
  static bool is_leaf(Term t) { return t.kind() == Kind::constant || t.kind() == Kind::real; }
  static bool is_scaling(Term t) { return t.kind() == Kind::product && t.size() == 2 && is_constant(t.child(0)); }
  [[nodiscard]] bool is_known(Term t) const { return is_leaf(t) || known_.contains(t); }

  /// The weighted terms that `root` is made of. Chains of sums or of products that nothing else uses count as one.
  static std::vector<Summand> operands(Term root);

  /// The polynomial of an operand. It is dropped if nothing else can need it, so deep terms take little memory.
  Polynomial take(Term t);

  Polynomial combine(Term t, const std::vector<Summand>& parts);

  Polynomial add(const std::vector<Summand>& parts, std::vector<Polynomial>& values);

  /// A sum that comes twice becomes a power, and is not expanded.
  Polynomial multiply(const std::vector<Polynomial>& values);

  Context& context_;
  Effort& effort_;
  Algebra algebra_;
  TermMap<Polynomial> known_;
};

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/algebra/normaliser.ipp"
#endif
