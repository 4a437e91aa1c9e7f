// Solves linear constraints apart from any search, or finds the weights with which they add up to a contradiction.
#pragma once

#include "ksmt/calculus/simplex.hpp"

namespace ksmt::detail {

struct LinearAnswer {
  bool is_feasible;

  /// A solution, by variable. Or else a weight for each row: the weighted sum of their expressions is a number that
  /// their relations do not allow.
  std::vector<Rational> values;
};

/// The variables are real, and numbered from 0. Disequalities are passed over. After so much
/// work it says feasible, with no values.
inline LinearAnswer solve_linear(std::span<const Constraint> rows, Effort& effort, std::uint64_t work = never / 2) {
  const std::uint64_t end = effort.work() + work;
  Atoms atoms(static_cast<Budget&>(effort));
  std::vector<Rational> weights(rows.size());
  std::vector<Literal> literals;
  std::map<Literal, std::size_t> row_of;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto& [expression, relation] = rows[i];
    effort.spend(10);
    if (relation == Relation::not_equal) continue;
    if (expression.is_constant()) {
      if (holds(relation, expression.constant().sign())) continue;
      weights[i] = 1;
      return {false, std::move(weights)};
    }
    while (atoms.reals() <= expression.entries().back().variable.number()) atoms.new_real();
    for (const Relation side : {Relation::less_equal, Relation::greater_equal}) {
      const Literal l = atoms.literal({expression, relation == Relation::equal ? side : relation});
      if (row_of.emplace(l, i).second) literals.push_back(l);
    }
  }
  Simplex simplex(atoms);
  simplex.grow();
  for (std::size_t k = 0; k < literals.size(); ++k) simplex.assert_literal(literals[k], k);
  const std::optional<LinearConflict> conflict = simplex.check(true, end);
  if (!conflict) return {true, effort.work() < end ? simplex.witness() : std::vector<Rational>()};
  for (std::size_t k = 0; k < conflict->literals.size(); ++k) {
    const auto& [premise, weight] = conflict->steps[0].premises[k];
    const std::size_t i = row_of.at(!conflict->literals[k]);
    weights[i] +=
        weight * negative_side(premise).entries()[0].coefficient / rows[i].expression.entries()[0].coefficient;
  }
  return {false, std::move(weights)};
}

}  // namespace ksmt::detail
