// Splits an objective into summands that nothing connects, each of which can be minimised by itself.
#pragma once

#include <map>

#include "ksmt/algebra/workspace.hpp"
#include "ksmt/separate/separator.hpp"

namespace ksmt::detail {

/// Their sum is the objective, less its constant.
[[gnu::cold]] inline std::vector<Term> independent_parts(const Polynomial& objective, std::span<const Formula> formulas,
                                                         Effort& effort) {
  TermMap<Expression> leaders;
  const auto leader_of = [&](Expression x) {
    while (!same(leaders.emplace(x, x), x)) x = leaders.at(x) = leaders.at(leaders.at(x));
    return x;
  };
  const auto connect = [&](Expression root) {
    Expression first;
    walk(root, [&](Expression e) {
      effort.spend(5);
      if (e.kind() != Kind::real && e.kind() != Kind::boolean) return;
      if (first.is_null()) first = leader_of(e);
      const Expression own = leader_of(e);
      leaders.at(own) = first;
    });
    return first.is_null() ? root : first;
  };
  for (const Formula f : formulas) {
    for (const Formula conjunct : Separator::conjuncts(f)) connect(conjunct);
  }
  std::vector<Expression> members;
  for (const Summand& s : objective.summands()) members.push_back(connect(s.monomial));
  std::map<Expression, std::vector<Summand>, Less> groups;
  for (std::size_t i = 0; i < members.size(); ++i) groups[leader_of(members[i])].push_back(objective.summands()[i]);
  std::vector<Term> parts;
  for (auto& [leader, summands] : groups) parts.push_back(Polynomial(std::move(summands), 0).term(leader.context()));
  return parts;
}

}  // namespace ksmt::detail
