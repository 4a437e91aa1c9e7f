// The definitions for normaliser.hpp.
#pragma once

#include "ksmt/algebra/normaliser.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE Normaliser::Normaliser(Context& context, Effort& effort, Rewriting mode)
    : context_(context), effort_(effort), algebra_(context, effort, mode, [this](Term t) { return (*this)(t); }) {}

KSMT_INLINE Polynomial Normaliser::operator()(Term root) {
  std::vector<Term> stack{root};
  while (!stack.empty()) {
    const Term t = stack.back();
    const std::size_t height = stack.size();
    if (!is_known(t)) {
      const std::vector<Summand> parts = operands(t);
      effort_.spend(20 + 10 * parts.size());
      for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
        if (!is_known(part->monomial)) stack.push_back(part->monomial);
      }
      if (stack.size() == height) known_.emplace(t, combine(t, parts));
    }
    if (stack.size() == height) stack.pop_back();
  }
  return is_leaf(root) ? take(root) : known_.at(root);
}

KSMT_INLINE std::vector<Summand> Normaliser::operands(Term root) {
  const auto is_additive = [](Term t) { return t.kind() == Kind::sum || is_scaling(t); };
  const bool additive = is_additive(root);
  std::vector<Summand> found;
  if (!additive && root.kind() != Kind::product) {
    for (const Expression child : root.children()) {
      if (child.is_term()) found.push_back({child.as_term(), 1});
    }
    return found;
  }
  std::vector<Summand> open{{root, 1}};
  while (!open.empty()) {
    const auto [t, weight] = std::move(open.back());
    open.pop_back();
    const bool chained = additive ? is_additive(t) : t.kind() == Kind::product;
    if (!same(t, root) && (!chained || Builder::is_shared(t))) {
      found.push_back({t, weight});
    } else if (additive && is_scaling(t)) {
      open.push_back({t.term(1), weight * t.term(0).value()});
    } else {
      for (std::size_t i = t.size(); i-- > 0;) open.push_back({t.term(i), weight});
    }
  }
  return found;
}

KSMT_INLINE Polynomial Normaliser::take(Term t) {
  if (is_leaf(t)) return is_constant(t) ? Polynomial(t.value()) : Polynomial(t);
  if (Builder::is_shared(t) || t.kind() == Kind::application || t.kind() == Kind::ite) return known_.at(t);
  return known_.extract(t);
}

KSMT_INLINE Polynomial Normaliser::combine(Term t, const std::vector<Summand>& parts) {
  algebra_.allow(8 * parts.size());
  std::vector<Polynomial> values;
  values.reserve(parts.size());
  for (const Summand& part : parts) values.push_back(take(part.monomial));
  if (t.kind() == Kind::application) return algebra_.apply(t, values);
  if (t.kind() == Kind::power) return algebra_.power(values[0], values[1].constant().to_long().value_or(0));
  if (t.kind() == Kind::ite) {
    if ((values[0] - values[1]).size() == 0) return values[0];
    return Polynomial(ite(t.formula(0), values[0].term(context_), values[1].term(context_)));
  }
  return t.kind() == Kind::sum || is_scaling(t) ? add(parts, values) : multiply(values);
}

KSMT_INLINE Polynomial Normaliser::add(const std::vector<Summand>& parts, std::vector<Polynomial>& values) {
  constexpr std::size_t longest_copy = 128;  // copying longer shared sums would make a chain of them quadratic
  std::vector<Summand> summands;
  Rational constant;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const auto& [operand, weight] = parts[i];
    if (values[i].size() > longest_copy && operand.kind() == Kind::sum) values[i] = algebra_.opaque(values[i]);
    for (const auto& [monomial, factor] : values[i].summands()) summands.push_back({monomial, weight * factor});
    constant += weight * values[i].constant();
  }
  effort_.spend(5 * summands.size());
  return {std::move(summands), std::move(constant)};
}

KSMT_INLINE Polynomial Normaliser::multiply(const std::vector<Polynomial>& values) {
  const auto is_sum = [](const Polynomial& p) { return p.size() > 1; };
  const bool may_repeat = std::count_if(values.begin(), values.end(), is_sum) > 1;
  Polynomial result(1);
  std::vector<Factor> sums;
  TermMap<Polynomial> spelt_out;
  for (const Polynomial& p : values) {
    if (may_repeat && is_sum(p)) {
      sums.push_back({monic(p).term(context_), 1});
      spelt_out.emplace(sums.back().base, monic(p));
      result = p.leading() * result;
    } else if (!is_sum(p)) {
      result = algebra_.multiply(result, p);
    }
  }
  const auto only_sum = std::find_if(values.begin(), values.end(), is_sum);
  if (!may_repeat && only_sum != values.end()) return algebra_.multiply(result, *only_sum);
  gather(sums);
  for (const auto& [base, n] : sums) result = algebra_.multiply(result, algebra_.power(spelt_out.at(base), n));
  return result;
}

}  // namespace ksmt::detail
