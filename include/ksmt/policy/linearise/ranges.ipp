// The definitions for ranges.hpp.
#pragma once

#include "ksmt/policy/linearise/ranges.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::linearise {

[[gnu::cold]] KSMT_INLINE std::vector<Formula> Ranges::facts(const Search& search, const Unit& unit) {
  std::vector<Formula> found = rational_range(search, unit);
  if (unit.builtin() == Builtin::atan2) detail::append(found, quadrants(unit.term()));
  if (unit.builtin() == Builtin::pi) {
    for (const Unit& angle : search.units()) detail::append(found, angle_range(search, angle));
  } else {
    detail::append(found, angle_range(search, unit));
  }
  return found;
}

[[gnu::cold]] KSMT_INLINE std::vector<Formula> Ranges::angle_range(const Search& search, const Unit& unit) {
  using enum Builtin;
  const Builtin f = unit.builtin();
  if ((f != asin && f != acos && f != atan && f != atan2) || !search.variable(search.context().pi())) return {};
  const Term t = unit.term();
  const Term right = search.context().pi() / 2;
  if (f == atan) return {-right < t && t < right};
  const Formula inside = detail::domain_of(t);
  if (f == asin) return {implies(inside, -right <= t && t <= right)};
  if (f == acos) return {implies(inside, t <= 2 * right)};
  return {implies(inside, -2 * right < t && t <= 2 * right),
          implies(t.term(1) > 0, -right < t && t < right),
          implies(t.term(1) < 0, t < -right || right < t),
          implies(t.term(0) != 0, t < 2 * right),
          implies(t.term(1) == 0 && inside, t == right || t == -right),
          implies(t.term(0) == 0 && t.term(1) < 0, t == 2 * right)};
}

[[gnu::cold]] KSMT_INLINE std::vector<Formula> Ranges::quadrants(Term t) {
  const Term y = t.term(0);
  const Term x = t.term(1);
  const Rational under_a_right_angle(157, 100);
  return {implies(y > 0, t > 0), implies(y < 0, t < 0), implies(y == 0 && x > 0, t == 0),
          implies(y == 0 && x<0, t> 2 * under_a_right_angle),
          implies(x < 0, t < -under_a_right_angle || t > under_a_right_angle)};
}

[[gnu::cold]] KSMT_INLINE std::vector<Formula> Ranges::rational_range(const Search& search, const Unit& unit) {
  const Term t = unit.term();
  if (unit.operation() == Unit::Operation::product) return {};
  if (unit.operation() == Unit::Operation::power)
    return unit.exponent() % 2 == 0 ? std::vector{t >= 0} : std::vector<Formula>();
  if (unit.builtin() == Builtin::floor) return {t <= t.term(0), t > t.term(0) - 1};
  std::vector<ksmt::Interval> box;
  for (const Linear& x : unit.arguments())
    box.push_back(x.is_constant() ? ksmt::Interval::point(x.constant()) : ksmt::Interval());
  const ksmt::Interval range = detail::rounded(detail::enclose(t.symbol(), box, 64), 16);
  std::vector<Formula> ends;
  const auto& [lower, upper] = range;
  if (lower.finite && lower.value.bits() < 128) ends.push_back(lower.open ? t > lower.value : t >= lower.value);
  if (upper.finite && upper.value.bits() < 128) ends.push_back(upper.open ? t < upper.value : t <= upper.value);
  if (ends.empty() || range.empty()) return {};
  return {implies(detail::domain_of(t), search.context().all_of(ends))};
}

}  // namespace ksmt::linearise
