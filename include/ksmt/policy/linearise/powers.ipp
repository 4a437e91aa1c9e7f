// The definitions for powers.hpp.
#pragma once

#include "ksmt/policy/linearise/powers.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::linearise {

[[gnu::cold]] KSMT_INLINE Lemmas Power::operator()(const Violation& conflict) const {
  const Unit& unit = conflict.unit();
  if (unit.operation() != Unit::Operation::power) return {};
  Lemmas lemmas = Convex()(conflict);
  if (lemmas.empty()) lemmas = Piecewise()(conflict);
  const int side = conflict.point()[0].sign();
  const int sign = unit.exponent() % 2 == 0 ? side * side : side;
  if (side != 0 && conflict.value().sign() != sign) {
    lemmas.push_back(implies({side * unit.arguments()[0] > 0}, sign * unit.result() > 0));
  }
  return lemmas;
}

[[gnu::cold]] KSMT_INLINE Lemmas CloseSquares::operator()(const Violation& conflict) const {
  const Search& search = conflict.search();
  const Unit& unit = conflict.unit();
  if (!is_plain_square(unit) || conflict.side() < 0) return {};
  for (const Unit* other : search.relatives(unit)) {
    if (!is_plain_square(*other) || !search.has_value(other->result())) continue;
    const Linear offset = unit.arguments()[0] - other->arguments()[0];
    if (search.borders(offset, ksmt::Interval::all()).empty()) continue;
    const ksmt::Interval bounds = search.bounds(offset);
    if (!bounds.bounded() || bounds.is_point() || !detail::is_short(bounds.magnitude())) continue;
    const Rational h = bounds.magnitude();
    const double best = h.to_double() / std::sqrt(search.value(other->result()).to_double() + (h * h).to_double());
    if (!std::isnormal(best)) continue;
    const Rational t = smallest_dyadic(detail::around(exact(best), exact(best) / 32));
    const Linear bound = (1 + t) * other->result() + (1 + 1 / t) * h * h;
    if (search.value(bound) < conflict.value()) return {implies(within(offset, bounds), unit.result() <= bound)};
  }
  return {};
}

KSMT_INLINE bool CloseSquares::is_plain_square(const Unit& unit) {
  return unit.operation() == Unit::Operation::power && unit.exponent() == 2 &&
         unit.arguments()[0].entries().size() == 1;
}

}  // namespace ksmt::linearise
