// Facts about single functions that are worth knowing before the search starts.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt::linearise {

/// The range of each function, such as exp > 0 and -1 <= sin <= 1, wherever it is defined. It has no other lemmas.
struct Ranges {
  Lemmas operator()(const Violation& /*conflict*/) const { return {}; }

  static std::vector<Formula> facts(const Search& search, const Unit& unit) {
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
};

}  // namespace ksmt::linearise
