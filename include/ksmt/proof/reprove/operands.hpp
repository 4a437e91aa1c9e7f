// Puts variables for the operands of the outermost operations in a lemma, which is true whatever they stand for.
#pragma once

#include "ksmt/proof/reprove/linear_prover.hpp"

namespace ksmt::detail::proof {

class OperandsAsVariables {
 public:
  OperandsAsVariables(LinearProver& linear_prover, const Branch& branch)
      : linear_(linear_prover), writer_(linear_prover.writer()), branch_(branch) {
    TermSet inner;
    for (const Fact& fact : branch.facts) {
      for (const Summand& s : polynomials_.emplace_back(linear_prover.polynomial(fact.term)).summands()) {
        for (const Term operand : operands(s.monomial)) {
          const Polynomial p = linear_prover.polynomial(operand);
          for (const Summand& part : p.summands()) inner.insert(part.monomial);
        }
      }
    }
    for (const Polynomial& p : polynomials_) {
      for (const Summand& s : p.summands()) {
        if (!operands(s.monomial).empty() && !inner.contains(s.monomial)) outermost_.insert(s.monomial);
      }
    }
  }

  /// Whether anything would change.
  [[nodiscard]] bool is_of_use() const {
    bool compound = false;
    for (std::size_t i = 0; i < outermost_.size(); ++i) {
      for (const Term operand : operands(outermost_[i].as_term())) compound = compound || operand.size() > 0;
    }
    return compound && outermost_.size() <= 3 && !is_opaque(outermost_[0]);
  }

  /// The facts that could be restated. The variables for operands are the oldest, so that presolve keeps those.
  [[gnu::cold]] Branch restated() {
    for (std::size_t i = 0; i < outermost_.size(); ++i) {
      const Term t = outermost_[i].as_term();
      std::vector<Expression> x;
      for (const Term operand : operands(t)) x.push_back(variable_for(operand));
      if (t.kind() == Kind::power) x.push_back(t.child(1));
      images_.emplace(t, rebuild(writer_.context(), t, x).as_term());
    }
    Branch inner;
    const auto add = [&](Formula f, std::vector<Fact> premises) {
      if (linear_.show(f, std::move(premises), definitions_)) inner.facts.push_back(Fact::of(f));
    };
    for (const auto& [x, operand] : Substitution(definitions_)) {
      const Polynomial p = linear_.polynomial(operand.as_term());
      if (p.sole_monomial().is_null()) add(x.as_term() == image(p), {});
    }
    std::vector<std::pair<Formula, Fact>> all;  // bounds come last, since they may put only the new terms in a domain
    for (std::size_t i = 0; i < polynomials_.size(); ++i)
      all.emplace_back(compared(image(polynomials_[i]), branch_.facts[i].relation), branch_.facts[i]);
    std::stable_partition(all.begin(), all.end(), [](const auto& entry) { return !entry.first.is_total(); });
    for (const auto& [f, premise] : all) add(f, {premise});
    return inner;
  }

 private:
  /// As the separated form has them.
  static std::vector<Term> operands(Term t) {
    if (t.kind() == Kind::application) return arguments_of(t);
    if (t.kind() == Kind::power) return {t.term(0)};
    if (t.kind() != Kind::product) return {};
    const std::vector<Term> factors = arguments_of(t);
    const std::size_t cut = factors.size() > 8 ? factors.size() / 2 : factors.size() - 1;
    return {t.context().product(std::span(factors).first(cut)), t.context().product(std::span(factors).subspan(cut))};
  }

  Term variable_for(Term t) {
    if (is_constant(t) || builtin_of(t) == Builtin::pi) return t;
    if (const Term* known = images_.find(t)) return *known;
    const Term x = writer_.let(t.is_integer() ? writer_.context().fresh_integer() : writer_.context().fresh_real(), t);
    if (!x.is_null()) definitions_.emplace_back(x, t);
    return images_.emplace(t, x.is_null() ? t : x);
  }

  Term image(const Polynomial& p) {
    std::vector<Term> parts{writer_.context().constant(p.constant())};
    for (const auto& [monomial, coefficient] : p.summands()) parts.push_back(coefficient * variable_for(monomial));
    return writer_.context().sum(parts);
  }

  LinearProver& linear_;
  StepWriter& writer_;
  const Branch& branch_;
  std::deque<Polynomial> polynomials_;  // of the facts
  TermSet outermost_;
  TermMap<Term> images_;
  Substitution definitions_;
};

}  // namespace ksmt::detail::proof
