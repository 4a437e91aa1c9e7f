// How a number compares with zero.
#pragma once

#include <string_view>

#include "ksmt/number/interval.hpp"

namespace ksmt {

/// Each value is the set of signs that it allows: bit 0 negative, bit 1 zero, bit 2 positive.
enum class Relation : std::uint8_t {
  less = 1,
  equal = 2,
  less_equal = 3,
  greater = 4,
  not_equal = 5,
  greater_equal = 6
};

/// Whether a number of this sign stands in the relation to zero.
constexpr bool holds(Relation relation, int sign) {
  return ((static_cast<unsigned>(relation) >> static_cast<unsigned>(sign + 1)) & 1U) != 0;
}

/// The relation that holds exactly where this one fails.
constexpr Relation operator!(Relation relation) { return static_cast<Relation>(7U - static_cast<unsigned>(relation)); }

/// The relation with its sides swapped.
constexpr Relation mirrored(Relation relation) {
  const bool symmetric = holds(relation, -1) == holds(relation, 1);
  return symmetric ? relation : static_cast<Relation>(static_cast<unsigned>(relation) ^ 5U);
}

/// As `<`, `=`, `<=`, `>`, `!=` or `>=`.
constexpr std::string_view to_string(Relation relation) {
  constexpr std::array<std::string_view, 6> names{"<", "=", "<=", ">", "!=", ">="};
  return names.at(static_cast<std::size_t>(relation) - 1);
}

namespace detail {

/// The least interval that holds every x with `x relation border`.
inline Interval solutions(Relation relation, const Rational& border = 0) {
  const Bound end = Bound::at(border, !holds(relation, 0));
  return {holds(relation, -1) ? Bound::infinite() : end, holds(relation, 1) ? Bound::infinite() : end};
}

/// Whether all members of `x` stand in the relation to zero, or none; empty if some do.
inline std::optional<bool> decide(const Interval& x, Relation relation) {
  const unsigned signs = (x.is_at_least(0) ? 0U : 1U) | (x.contains(0) ? 2U : 0U) | (x.is_at_most(0) ? 0U : 4U);
  const unsigned allowed = signs & static_cast<unsigned>(relation);
  if (allowed != 0 && allowed != signs) return std::nullopt;
  return allowed != 0;
}

}  // namespace detail
}  // namespace ksmt
