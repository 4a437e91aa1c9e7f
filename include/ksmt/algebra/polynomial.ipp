// The definitions for polynomial.hpp.
#pragma once

#include "ksmt/algebra/polynomial.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE std::vector<Factor> factors_of(Term monomial) {
  const auto split = [](Term t) {
    return t.kind() == Kind::power ? Factor{t.term(0), t.term(1).value().to_long().value_or(0)} : Factor{t, 1};
  };
  if (monomial.kind() != Kind::product) return {split(monomial)};
  std::vector<Factor> factors;
  factors.reserve(monomial.size());
  for (const Expression child : monomial.children()) factors.push_back(split(child.as_term()));
  return factors;
}

KSMT_INLINE void gather(std::vector<Factor>& factors) {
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

KSMT_INLINE Term monomial_of(Context& context, const std::vector<Factor>& factors) {
  if (factors.size() == 1) return natural_power(factors[0].base, factors[0].exponent);
  std::vector<Term> powers;
  powers.reserve(factors.size());
  for (const auto& [base, exponent] : factors) powers.push_back(natural_power(base, exponent));
  return context.product(powers);
}

KSMT_INLINE Polynomial::Polynomial(std::vector<Summand> summands, Rational constant) : constant_(std::move(constant)) {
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

KSMT_INLINE Rational Polynomial::coefficient(Term monomial) const {
  const auto found = std::lower_bound(summands_.begin(), summands_.end(), monomial.id(),
                                      [](const Summand& s, std::uint32_t id) { return s.monomial.id() < id; });
  return found != summands_.end() && same(found->monomial, monomial) ? found->coefficient : 0;
}

KSMT_INLINE Term Polynomial::sole_monomial() const {
  return size() == 1 && !is_number() && leading() == 1 ? summands_.front().monomial : Term();
}

KSMT_INLINE Term Polynomial::term(Context& context) const {
  std::vector<Term> parts;
  parts.reserve(summands_.size() + 1);
  for (const auto& [monomial, factor] : summands_) parts.push_back(factor == 1 ? monomial : factor * monomial);
  if (!constant_.is_zero()) parts.push_back(context.constant(constant_));
  return context.sum(parts);
}

}  // namespace ksmt::detail
