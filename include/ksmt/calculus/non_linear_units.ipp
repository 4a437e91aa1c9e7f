// The definitions for non_linear_units.hpp.
#pragma once

#include "ksmt/calculus/non_linear_units.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE void NonLinearUnits::add(Unit unit) {
  Unit& added = units_.emplace_back(std::move(unit));
  by_result_.resize(std::max<std::size_t>(by_result_.size(), added.result().number() + 1));
  by_result_[added.result().number()] = &added;
  for (const std::uint64_t family : families(added)) families_[family].push_back(&added);
}

KSMT_INLINE Unit* NonLinearUnits::of(Variable x) const {
  return x.is_real() && x.number() < by_result_.size() ? by_result_[x.number()] : nullptr;
}

KSMT_INLINE std::vector<const Unit*> NonLinearUnits::relatives(const Unit& unit) const {
  constexpr std::ptrdiff_t reach = 12;
  std::vector<const Unit*> found;
  for (const std::uint64_t family : families(unit)) {
    const std::vector<const Unit*>& members = families_.at(family);
    const auto own = std::partition_point(members.begin(), members.end(), [&](const Unit* other) {
      return other->result().index() < unit.result().index();
    });
    found.insert(found.end(), own - std::min(reach, own - members.begin()), own);
    found.insert(found.end(), own + 1, own + std::min(reach + 1, members.end() - own));
  }
  return found;
}

KSMT_INLINE Verdict NonLinearUnits::judge(const Unit& unit, Relation relation, const Search& search) {
  const Rational value = search.value(unit.result());
  std::vector<Rational> point;
  std::vector<Interval> box;
  std::size_t length = value.bits();
  for (const Linear& argument : unit.arguments()) {
    box.push_back(Interval::point(point.emplace_back(search.value(argument))));
    length += point.back().bits();
  }
  if (length > 8 * static_cast<std::size_t>(limits::precision)) return {Verdict::Type::undecided, {}};
  const std::uint64_t weight = unit.operation() == Unit::Operation::application ? 4 : 0;
  for (int bits = 64; bits <= limits::precision; bits *= 2) {
    search.effort().spend(30 + length / 2 + weight * static_cast<std::uint64_t>(bits));
    const std::optional<bool> defined = unit.is_defined(box, bits);
    if (defined == false) return {Verdict::Type::outside_domain, {}};
    if (!defined) continue;
    const Interval image = unit.enclose(box, bits);
    const Interval miss = Interval::point(value) - image;
    if (detail::decide(miss, relation) == true) return {Verdict::Type::holds, {}};
    const Bound near = abs(miss).lower;
    if (near.value.is_zero()) continue;
    if (!image.bounded() || 1024 * image.width() <= near.value || 2 * bits > limits::precision) {
      const long scale = detail::magnitude(abs(value) + 1) - detail::magnitude(near.value);
      const int enough = static_cast<int>(std::clamp<long>(scale + 48, bits, limits::precision));
      return {Verdict::Type::violated, Violation(search, unit, std::move(point), image, enough)};
    }
  }
  return {Verdict::Type::undecided, {}};
}

KSMT_INLINE std::vector<std::uint64_t> NonLinearUnits::families(const Unit& unit) {
  if (unit.operation() == Unit::Operation::power) return {detail::hash_step(0, detail::size_of(unit.exponent()))};
  if (unit.operation() == Unit::Operation::application) return {std::hash<std::string>()(unit.term().symbol().name())};
  std::vector<std::uint64_t> keys;
  for (const Linear& factor : unit.arguments()) {
    const std::uint64_t key = factor.is_constant() ? 0 : detail::Scaled(factor).hash;
    if (keys.empty() || keys[0] != key) keys.push_back(key);
  }
  return keys;
}

}  // namespace ksmt
