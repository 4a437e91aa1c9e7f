// Reads terms as polynomials in their variables and in the applications of functions within them.
#pragma once

#include "ksmt/algebra/workspace.hpp"
#include "ksmt/number/multivariate.hpp"

namespace ksmt::detail {

inline bool is_polynomial_operation(Expression e) {
  return e.kind() == Kind::sum || e.kind() == Kind::product || e.kind() == Kind::power || is_constant(e);
}

/// Appends those in which `root` is a polynomial, unless they are `seen`.
[[gnu::cold]] inline void collect_indeterminates(Term root, TermSet& seen, std::vector<Term>& found) {
  const auto done = [&](Expression e) {
    if (is_polynomial_operation(e)) return seen.contains(e);
    if (seen.insert(e)) found.push_back(e.as_term());
    return true;
  };
  post_order(root, done, [&](Expression e) { seen.insert(e); });
}

class Indeterminates {
 public:
  [[gnu::cold]] Indeterminates(std::vector<Term> terms, Effort& effort, std::size_t most_terms = 400,
                               long most_degree = 64)
      : terms_(std::move(terms)),
        ring_(terms_.size()),
        effort_(effort),
        most_terms_(most_terms),
        most_degree_(most_degree) {
    for (std::size_t i = 0; i < terms_.size(); ++i) known_.emplace(terms_[i], Multivariate::variable(ring_, i));
  }

  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }
  [[nodiscard]] const Ring& ring() const { return ring_; }

  /// Empty if the term is no polynomial in these, or its expansion is too large to factor at once.
  [[gnu::cold]] std::optional<Multivariate> polynomial(Term root) {
    fails_ = false;
    post_order(
        root, [&](Expression e) { return fails_ || known_.contains(e); },
        [&](Expression e) {
          fails_ = fails_ || !is_polynomial_operation(e);
          if (fails_) return;
          if (Multivariate p = expand(e); !fails_) known_.emplace(e, std::move(p));
        });
    return fails_ ? std::nullopt : std::optional(known_.at(root));
  }

  [[nodiscard, gnu::cold]] Term term(const Multivariate& p, Context& context) const {
    std::vector<Term> parts;
    p.for_terms([&](const Rational& coefficient, std::span<const long> exponents) {
      std::vector<Factor> factors;
      for (std::size_t i = 0; i < terms_.size(); ++i) factors.push_back({terms_[i], exponents[i]});
      gather(factors);
      parts.push_back(coefficient * monomial_of(context, factors));
    });
    return context.sum(parts);
  }

 private:
  static constexpr std::size_t most_bits = 4000;

  Multivariate expand(Expression e) {
    if (is_constant(e)) return {ring_, e.value()};
    const bool power = e.kind() == Kind::power;
    const std::size_t count = power ? size_of(e.child(1).value().to_long().value_or(0)) : e.size();
    Multivariate total(ring_, e.kind() == Kind::sum ? 0 : 1);
    for (std::size_t i = 0; i < count && !fails_; ++i) {
      const Multivariate& operand = known_.at(e.child(power ? 0 : i));
      effort_.spend(30 + total.size() * operand.size());
      total = e.kind() == Kind::sum ? total + operand : total * operand;
      fails_ = total.size() > most_terms_ || total.degree() > most_degree_ || total.bits() > most_bits;
    }
    return total;
  }

  std::vector<Term> terms_;
  Ring ring_;
  Effort& effort_;
  std::size_t most_terms_;
  long most_degree_;
  TermMap<Multivariate> known_;
  bool fails_ = false;
};

}  // namespace ksmt::detail
