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
inline std::vector<Factor> factors_of(Term monomial) {
  const auto split = [](Term t) {
    return t.kind() == Kind::power ? Factor{t.term(0), t.term(1).value().to_long().value_or(0)} : Factor{t, 1};
  };
  if (monomial.kind() != Kind::product) return {split(monomial)};
  std::vector<Factor> factors;
  factors.reserve(monomial.size());
  for (const Expression child : monomial.children()) factors.push_back(split(child.as_term()));
  return factors;
}

/// Sorts by base and merges equal bases.
inline void gather(std::vector<Factor>& factors) {
  std::sort(factors.begin(), factors.end(), [](const Factor& a, const Factor& b) { return a.base.id() < b.base.id(); });
  std::size_t kept = 0;
  for (const Factor& factor : factors) {
    if (kept > 0 && same(factors[kept - 1].base, factor.base)) {
      factors[kept - 1].exponent += factor.exponent;
    } else {
      factors[kept++] = factor;
    }
  }
  factors.resize(kept);
  std::erase_if(factors, [](const Factor& factor) { return factor.exponent == 0; });
}

/// The monomial of gathered factors; the constant 1 if there are none.
inline Term monomial_of(Context& context, const std::vector<Factor>& factors) {
  if (factors.size() == 1) return natural_power(factors[0].base, factors[0].exponent);
  std::vector<Term> powers;
  powers.reserve(factors.size());
  for (const auto& [base, exponent] : factors) powers.push_back(natural_power(base, exponent));
  return context.product(powers);
}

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
  Polynomial(std::vector<Summand> summands, Rational constant) : constant_(std::move(constant)) {
    std::sort(summands.begin(), summands.end(),
              [](const Summand& a, const Summand& b) { return a.monomial.id() < b.monomial.id(); });
    for (Summand& summand : summands) {
      if (is_constant(summand.monomial)) {
        constant_ += summand.coefficient * summand.monomial.value();
      } else if (!summands_.empty() && same(summands_.back().monomial, summand.monomial)) {
        summands_.back().coefficient += summand.coefficient;
      } else {
        summands_.push_back(std::move(summand));
      }
    }
    std::erase_if(summands_, [](const Summand& summand) { return summand.coefficient.is_zero(); });
  }

  [[nodiscard]] const std::vector<Summand>& summands() const { return summands_; }
  [[nodiscard]] const Rational& constant() const { return constant_; }
  [[nodiscard]] bool is_number() const { return summands_.empty(); }

  /// The number of summands, the constant included unless it is zero.
  [[nodiscard]] std::size_t size() const { return summands_.size() + (constant_.is_zero() ? 0 : 1); }

  /// The coefficient of the first summand, or else the constant.
  [[nodiscard]] const Rational& leading() const { return is_number() ? constant_ : summands_.front().coefficient; }

  [[nodiscard]] Rational coefficient(Term monomial) const {
    const auto found = std::lower_bound(summands_.begin(), summands_.end(), monomial.id(),
                                        [](const Summand& s, std::uint32_t id) { return s.monomial.id() < id; });
    return found != summands_.end() && same(found->monomial, monomial) ? found->coefficient : 0;
  }

  /// The monomial, if the polynomial is just that; else a null handle.
  [[nodiscard]] Term sole_monomial() const {
    return size() == 1 && !is_number() && leading() == 1 ? summands_.front().monomial : Term();
  }

  [[nodiscard]] Term term(Context& context) const {
    std::vector<Term> parts;
    parts.reserve(summands_.size() + 1);
    for (const auto& [monomial, factor] : summands_) parts.push_back(factor == 1 ? monomial : factor * monomial);
    if (!constant_.is_zero()) parts.push_back(context.constant(constant_));
    return context.sum(parts);
  }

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
