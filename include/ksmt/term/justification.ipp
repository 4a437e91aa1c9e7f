// The definitions for justification.hpp.
#pragma once

#include "ksmt/term/justification.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE Justification Justification::automatic() {
  Justification made;
  made.rule_ = Rule::automatic;
  return made;
}

KSMT_INLINE Justification Justification::combine(const std::vector<std::vector<Term>>& products) {
  Operands operands;
  for (const std::vector<Term>& factors : products) operands.emplace_back(factors.begin(), factors.end());
  return {Rule::combine, std::move(operands)};
}

KSMT_INLINE Justification Justification::taylor(const std::vector<std::pair<Rational, Term>>& parts) {
  Operands operands;
  for (const auto& [weight, term] : parts) operands.push_back({term.context().constant(weight), term});
  return {Rule::taylor, std::move(operands)};
}

KSMT_INLINE Justification Justification::split(Formula condition, Justification if_true, Justification if_false) {
  return {Rule::split, {{condition}}, {std::move(if_true), std::move(if_false)}};
}

KSMT_INLINE Justification::Justification(Rule rule, Operands operands, std::vector<Justification> cases)
    : rule_(rule), details_(std::make_shared<Details>(Details{std::move(operands), std::move(cases)})) {}

}  // namespace ksmt
