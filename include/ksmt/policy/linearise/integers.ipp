// The definitions for integers.hpp.
#pragma once

#include "ksmt/policy/linearise/integers.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::linearise {

[[gnu::cold]] KSMT_INLINE Lemmas Integers::operator()(const Violation& conflict) {
  if (conflict.unit().builtin() != Builtin::floor) return {};
  const Search& search = conflict.search();
  Floors nearby{&conflict.unit()};
  for (const Unit* other : search.relatives(conflict.unit())) {
    if (other->builtin() == Builtin::floor) nearby.push_back(other);
  }
  Lemmas lemmas;
  const auto split = [&](const Linear& sum) {
    if (sum.entries().size() < 2 || !search.has_value(sum) || search.value(sum).is_integer()) return;
    const Rational below = floor(search.value(sum));
    lemmas.push_back({sum <= below, sum >= below + 1});
  };
  for (const Constraint& atom : search.relevant_atoms()) split(floors_in(atom.expression, nearby, search));
  split(conflict.unit().result() - nearby[++turn_ % nearby.size()]->result());
  return lemmas;
}

[[gnu::cold]] KSMT_INLINE std::optional<Variable> Integers::floor_for(Variable x, const Floors& nearby,
                                                                      const Search& search) {
  if (detail::builtin_of(search.term(x)) == Builtin::floor) return x;
  for (const Unit* unit : nearby) {
    if (same(unit->arguments()[0], Linear(x))) return unit->result();
  }
  return std::nullopt;
}

[[gnu::cold]] KSMT_INLINE Linear Integers::floors_in(const Linear& expression, const Floors& nearby,
                                                     const Search& search) {
  search.effort().spend(5 + expression.entries().size() * nearby.size());
  Linear sum;
  for (const auto& [x, factor] : expression.entries()) {
    if (const std::optional<Variable> whole = floor_for(x, nearby, search)) sum = sum + factor * *whole;
  }
  const auto is_own = [&](const Linear::Entry& e) { return same(e.variable, nearby.front()->result()); };
  if (std::none_of(sum.entries().begin(), sum.entries().end(), is_own)) return {};
  Rational scale = 1 / sum.entries().front().coefficient;
  for (const Linear::Entry& e : sum.entries()) scale *= (scale * e.coefficient).denominator();
  return scale * sum;
}

}  // namespace ksmt::linearise
