// The definitions for periodic.hpp.
#pragma once

#include "ksmt/policy/linearise/periodic.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::linearise {

[[gnu::cold]] KSMT_INLINE Lemmas Periodic::operator()(const Violation& conflict) const {
  const Search& search = conflict.search();
  const Unit& unit = conflict.unit();
  if (unit.builtin() != Builtin::sin && unit.builtin() != Builtin::cos) return {};
  for (const Unit* other : search.relatives(unit)) {
    if (other->builtin() != unit.builtin()) continue;
    const Linear offset = unit.arguments()[0] - other->arguments()[0];
    if (!search.has_value(offset) || !search.has_value(other->result())) continue;
    const Rational apart = search.value(offset);
    const Rational step = conflict.value() - search.value(other->result());
    if (abs(apart) < 3 || step.is_zero()) continue;
    const ksmt::Interval turn = 2 * detail::enclose_pi(conflict.bits() + static_cast<int>(detail::magnitude(apart)));
    const ksmt::Interval turns = floor(apart / turn.midpoint() + Rational(1, 2)) * turn;
    const Rational error = detail::coarse(abs(step)) / 16;
    const Rational shift = smallest_dyadic(detail::around(turns.midpoint(), error / 2));
    const int side = apart < shift ? -1 : 1;
    if (turns.width() > error || 2 * (side * (apart - shift) + error) > abs(step)) continue;
    const Linear distance = side * (offset - shift);
    return {implies({distance >= 0}, step.sign() * (unit.result() - other->result()) <= distance + error)};
  }
  return {};
}

[[gnu::cold]] KSMT_INLINE std::vector<Formula> Periodic::facts(const Search& search, const Unit& unit) {
  const Term t = unit.term();
  if (unit.operation() != Unit::Operation::application) return {};
  const std::optional<Rational> period = detail::period(t.symbol());
  if (!period) return {};
  const auto is_reduced = [&](const Linear::Entry& e) {
    return detail::builtin_of(search.term(e.variable)) == Builtin::floor;
  };
  const std::vector<Linear::Entry>& parts = unit.arguments()[0].entries();
  if (std::any_of(parts.begin(), parts.end(), is_reduced)) return {};
  const std::array<Expression, 1> reduced{t.term(0) - *period * floor(t.term(0) / *period)};
  std::vector<Term> twins{detail::rebuild(search.context(), t, reduced).as_term()};
  for (const Unit* other : search.relatives(unit)) {
    if (other->term().kind() != Kind::application || &other->term().symbol() != &t.symbol()) continue;
    const Linear offset = unit.arguments()[0] - other->arguments()[0];
    if (offset.is_constant() && (offset.constant() / *period).is_integer()) twins.push_back(other->term());
  }
  std::vector<Formula> facts;
  facts.reserve(twins.size());
  for (const Term twin : twins) facts.push_back(implies(detail::domain_of(t) && detail::domain_of(twin), t == twin));
  return facts;
}

}  // namespace ksmt::linearise
