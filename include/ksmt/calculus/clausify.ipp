// The definitions for clausify.hpp.
#pragma once

#include "ksmt/calculus/clausify.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE bool tidy(std::vector<Literal>& clause) {
  std::erase(clause, Literal::constant(false));
  std::vector<Literal> sorted = clause;
  std::sort(sorted.begin(), sorted.end());
  if (!sorted.empty() && sorted.front() == Literal::constant(true)) return false;
  const auto clash = [](Literal a, Literal b) { return a == !b; };
  if (std::adjacent_find(sorted.begin(), sorted.end(), clash) != sorted.end()) return false;
  if (std::adjacent_find(sorted.begin(), sorted.end()) == sorted.end()) return true;
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  clause = std::move(sorted);
  return true;
}

KSMT_INLINE std::vector<std::vector<Literal>> clausify(const Clause& clause, Atoms& atoms) {
  std::vector<std::vector<Literal>> clauses(1);
  for (const Constraint& c : clause) {
    const auto side = [&](Relation relation) { return atoms.literal({c.expression, relation}); };
    const std::size_t count = clauses.size();
    if (c.is_boolean() || holds(c.relation, -1) != holds(c.relation, 1)) {
      for (auto& literals : clauses) literals.push_back(atoms.literal(c));
    } else if (c.relation == Relation::not_equal) {
      for (auto& literals : clauses) literals.insert(literals.end(), {side(Relation::less), side(Relation::greater)});
    } else {
      if (count >= 1024) throw RuleError("a clause has more than ten equations");
      clauses.reserve(2 * count);
      for (std::size_t i = 0; i < count; ++i) {
        clauses.emplace_back(clauses[i]).push_back(side(Relation::greater_equal));
        clauses[i].push_back(side(Relation::less_equal));
      }
    }
  }
  std::vector<std::vector<Literal>> kept;
  for (auto& literals : clauses) {
    if (!tidy(literals)) continue;
    for (std::size_t i = 0; i + 1 < literals.size(); ++i) atoms.make_decidable(literals[i]);
    kept.push_back(std::move(literals));
  }
  return kept;
}

}  // namespace ksmt::detail
