// Guesses a closed form for the value of a variable at which a term is zero.
#pragma once

#include <map>

#include "ksmt/algebra/workspace.hpp"

namespace ksmt::detail {

inline bool mentions(Term t, Term x) {
  const std::vector<Term> variables = variables_of(t);
  return std::any_of(variables.begin(), variables.end(), [&](Term y) { return same(x, y); });
}

/// It peels one function after another off the variable, and ignores domains. Null if that does not work.
[[gnu::cold]] inline Term crossing(Term t, Term x, Workspace& workspace) {
  Context& context = x.context();
  for (int depth = 0; depth < 4; ++depth) {
    const Polynomial p = workspace.normaliser(t);
    std::map<Term, Polynomial, Less> groups;  // by the factors that have the variable
    for (const auto& [monomial, coefficient] : p.summands()) {
      std::array<std::vector<Factor>, 2> parts;
      for (const Factor& f : factors_of(monomial)) parts.at(mentions(f.base, x) ? 1 : 0).push_back(f);
      Polynomial& group = groups[monomial_of(context, parts[1])];
      group = std::move(group) + Polynomial({{monomial_of(context, parts[0]), coefficient}}, 0);
    }
    const Term rest = groups[context.constant(1)].term(context) + p.constant();
    groups.erase(context.constant(1));
    if (groups.empty() || groups.size() > 2) return {};
    const auto& [kernel, factor] = *groups.begin();
    const auto& [other, other_factor] = *groups.rbegin();
    const Term value = -rest / factor.term(context);
    const Builtin f = builtin_of(kernel);
    if (groups.size() == 2) {
      if (f != Builtin::log || builtin_of(other) != f || (factor + other_factor).size() > 0) return {};
      t = kernel.term(0) - other.term(0) * exp(value);
    } else if (same(kernel, x)) {
      return workspace.normaliser.normal(value);
    } else if (kernel.kind() == Kind::power || f == Builtin::sqrt) {
      t = kernel.term(0) - pow(value, f == Builtin::sqrt ? 2 : 1 / kernel.child(1).value());
    } else if (f == Builtin::exp || f == Builtin::log) {
      t = kernel.term(0) - (f == Builtin::exp ? log(value) : exp(value));
    } else {
      return {};
    }
  }
  return {};
}

}  // namespace ksmt::detail
