// Sparse polynomials whose indeterminates are terms: variables, applications, and sums that stay unexpanded.
#pragma once

#include <algorithm>
#include <vector>

#include "ksmt/term/functions.hpp"

namespace ksmt::detail {

struct Factor {
  Term base;
  long exponent;
};

/// A monomial is a term: a base, a power of one, or a product of those in the order of their bases.
std::vector<Factor> factors_of(Term monomial);

/// Sorts by base and merges equal bases.
void gather(std::vector<Factor>& factors);

/// The monomial of gathered factors; the constant 1 if there are none.
Term monomial_of(Context& context, const std::vector<Factor>& factors);

struct Summand {
  Term monomial;
  Rational coefficient;
};

/// Summands are in the order of their monomials, and none is zero.
class Polynomial {
 public:
  Polynomial() = default;
  explicit Polynomial(Rational constant) : constant_(std::move(constant)) {}
  explicit Polynomial(Term monomial) : summands_{{monomial, 1}} {}

  /// The summands may come in any order, repeat, and have constant monomials.
  Polynomial(std::vector<Summand> summands, Rational constant);

  [[nodiscard]] const std::vector<Summand>& summands() const { return summands_; }
  [[nodiscard]] const Rational& constant() const { return constant_; }
  [[nodiscard]] bool is_number() const { return summands_.empty(); }

  /// The number of summands, the constant included unless it is zero.
  [[nodiscard]] std::size_t size() const { return summands_.size() + (constant_.is_zero() ? 0 : 1); }

  /// The coefficient of the first summand, or else the constant.
  [[nodiscard]] const Rational& leading() const { return is_number() ? constant_ : summands_.front().coefficient; }

  [[nodiscard]] Rational coefficient(Term monomial) const;

  /// The monomial, if the polynomial is just that; else a null handle.
  [[nodiscard]] Term sole_monomial() const;

  [[nodiscard]] Term term(Context& context) const;

  friend Polynomial operator*(const Rational& factor, Polynomial p) {
    if (factor.is_zero()) return {};
    for (Summand& summand : p.summands_) summand.coefficient *= factor;
    p.constant_ *= factor;
    return p;
  }
  friend Polynomial operator-(Polynomial p) { return -1 * std::move(p); }
  friend Polynomial operator+(Polynomial a, const Polynomial& b) {
    a.summands_.insert(a.summands_.end(), b.summands_.begin(), b.summands_.end());
    return {std::move(a.summands_), a.constant_ + b.constant_};
  }
  friend Polynomial operator-(Polynomial a, const Polynomial& b) { return std::move(a) + -b; }

 private:
  std::vector<Summand> summands_;
  Rational constant_;
};

/// Scaled so that the leading coefficient is 1. The polynomial is not zero.
inline Polynomial monic(const Polynomial& p) { return (1 / p.leading()) * p; }

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/algebra/polynomial.ipp"
#endif
