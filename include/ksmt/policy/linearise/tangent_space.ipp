// The definitions for tangent_space.hpp.
#pragma once

#include "ksmt/policy/linearise/tangent_space.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::linearise {

[[gnu::cold]] KSMT_INLINE Lemmas TangentSpace::operator()(const Violation& conflict) const {
  if (Lemmas lemmas = for_constant(conflict); !lemmas.empty()) return lemmas;
  const std::vector<Rational>& c = conflict.point();
  std::vector<ksmt::Interval> at_point;
  Rational radius = 1;
  for (std::size_t i = 0; i < c.size(); ++i) {
    if (!at_point.emplace_back(conflict.slope(i, conflict.box())).bounded()) return {};
    if (at_point.back().magnitude() > detail::power_of_two(conflict.bits())) return {};
    radius = std::max(radius, detail::first_radius(c[i]));
  }
  const Rational slack = detail::slack_of(conflict);
  for (long attempt = 0; attempt < 40; ++attempt) {
    const std::vector<ksmt::Interval> box = detail::neighbourhood(conflict, radius);
    ksmt::Interval reach = conflict.image();
    Linear plane;
    for (std::size_t i = 0; i < c.size(); ++i) {
      const Rational slope = smallest_dyadic(detail::around(at_point[i].midpoint(), slack / radius));
      reach = reach + (conflict.slope(i, box) - ksmt::Interval::point(slope)) * (box[i] - ksmt::Interval::point(c[i]));
      plane += slope * conflict.unit().arguments()[i];
    }
    const Bound& edge = conflict.edge(reach);
    if (edge.finite && detail::cuts_well(conflict, edge.value)) {
      const Rational offset = detail::relaxed(edge.value - conflict.search().value(plane), conflict.side(), slack);
      return {implies(detail::region(conflict.unit().arguments(), box), conflict.limit(plane + offset))};
    }
    const Rational lost = edge.finite ? conflict.gap() - conflict.depth(edge.value) : 0;
    radius = detail::shrunk(radius, lost, conflict.gap(), 2) / detail::power_of_two(attempt / 4);
  }
  return {};
}

KSMT_INLINE Lemmas TangentSpace::for_constant(const Violation& conflict) {
  const auto& arguments = conflict.unit().arguments();
  if (conflict.bits() <= 256 || !std::all_of(arguments.begin(), arguments.end(), std::mem_fn(&Linear::is_constant)))
    return {};
  const int bits = 2 * conflict.bits();
  const Bound edge = conflict.edge(detail::rounded(conflict.unit().enclose(conflict.box(), bits + 64), bits));
  return edge.finite && conflict.depth(edge.value) > 0 ? Lemmas{{conflict.limit(edge.value)}} : Lemmas();
}

}  // namespace ksmt::linearise
