// Makes a formula easier or harder to satisfy, by moving the borders of its comparisons.
#pragma once

#include "ksmt/term/quantifiers.hpp"

namespace ksmt::detail {

/// Calls `visit` on each formula with each polarity that it has under the root, outer ones first. It enters a
/// quantifier only if `visit` returns true.
inline void for_polarities(Formula root, std::array<TermSet, 2>& seen,
                           const std::function<bool(Expression, bool)>& visit) {
  for (std::vector<std::pair<Expression, bool>> open{{root, true}}; !open.empty();) {
    const auto [e, positive] = open.back();
    open.pop_back();
    if (!seen.at(positive ? 1 : 0).insert(e) || (!visit(e, positive) && e.kind() == Kind::forall)) continue;
    for (std::size_t i = 0; i < e.size(); ++i) {
      const bool keeps = e.kind() == Kind::conjunction || e.kind() == Kind::disjunction || e.kind() == Kind::forall ||
                         (e.kind() == Kind::branch && i > 0);
      if (e.kind() != Kind::negation) open.emplace_back(e.child(i), positive);
      if (!keeps) open.emplace_back(e.child(i), !positive);
    }
  }
}

/// Each chosen comparison gets this much more room, in the direction that helps the formula. One that it needs both
/// ways stays as it is, and so does an equation unless it `widens_equations`.
[[gnu::cold]] inline Formula loosened(Formula root, Term room, const std::function<bool(Formula)>& is_chosen,
                                      bool widens_equations = false) {
  std::array<TermSet, 2> seen;
  std::vector<Formula> comparisons;
  for_polarities(root, seen, [&](Expression e, bool /*positive*/) {
    if (e.kind() >= Kind::less) comparisons.push_back(e.as_formula());
    return true;
  });
  Images images;
  for (const Formula f : comparisons) {
    const bool positive = seen[1].contains(f);
    if (positive == seen[0].contains(f) || Builder::is_element(f.child(0)) || !is_chosen(f)) continue;
    if (f.kind() != Kind::equal)
      images.emplace(f, make(f.kind(), {f.child(0), positive ? f.term(1) + room : f.term(1) - room}));
    if (f.kind() == Kind::equal && widens_equations && positive) images.emplace(f, abs(f.term(0) - f.term(1)) <= room);
  }
  return transform(root.context(), root, images).as_formula();
}

}  // namespace ksmt::detail
