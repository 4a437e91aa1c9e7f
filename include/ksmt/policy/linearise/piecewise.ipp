// The definitions for piecewise.hpp.
#pragma once

#include "ksmt/policy/linearise/piecewise.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::linearise {

KSMT_INLINE Lemmas Piecewise::operator()(const Violation& conflict) const {
  return conflict.unit().builtin() == Builtin::floor ? step(conflict) : monotone_piece(conflict);
}

KSMT_INLINE Lemmas Piecewise::step(const Violation& conflict) {
  const Linear& y = conflict.unit().arguments()[0];
  const Variable x = conflict.unit().result();
  const Rational k = floor(conflict.point()[0]) + (conflict.side() > 0 ? 1 : 0);
  return {{y < k, x >= k}, {y >= k, x <= k - 1}};
}

[[gnu::cold]] KSMT_INLINE Lemmas Piecewise::monotone_piece(const Violation& conflict) {
  const std::optional<Shape> shape = conflict.unit().shape(conflict.point(), conflict.bits());
  if (!shape || shape->direction == 0) return {};
  const int worse = shape->direction * conflict.side();  // the way along which the bound weakens
  const Rational& c = conflict.point()[0];
  std::vector<ksmt::Interval> box = conflict.box();
  Rational radius = detail::first_radius(c);
  for (long attempt = 0; attempt < 24; radius /= detail::power_of_two(++attempt)) {
    const ksmt::Interval ahead = ksmt::Interval::point(c) + worse * ksmt::Interval::closed(radius / 2, radius);
    const Rational b = conflict.border(conflict.unit().arguments()[0], ahead);
    box[0] = intersect(shape->monotone_on, worse > 0 ? ksmt::Interval::at_most(b) : ksmt::Interval::at_least(b));
    if (Lemmas lemmas = detail::level_lemma(conflict, box); !lemmas.empty()) return lemmas;
  }
  return {};
}

}  // namespace ksmt::linearise
