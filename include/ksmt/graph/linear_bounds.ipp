// The definitions for linear_bounds.hpp.
#pragma once

#include "ksmt/graph/linear_bounds.hpp"

#include "ksmt/graph/problem.hpp"
#include "ksmt/support/floating_point.hpp"

namespace ksmt {

[[gnu::cold]] KSMT_INLINE LinearBounds detail::linear_bounds_under(Term term, std::span<const Formula> formulas,
                                                                   Effort& effort) {
  graph::Graph nodes;
  graph::Definitions definitions(formulas, nodes.context(), effort);
  const Expression image = definitions.image(term);
  if (image.is_null()) return {};
  const graph::Problem problem(nodes, definitions, {image}, effort);
  graph::Ranges ranges = problem.first_box();
  graph::Bounds bounds(problem.plan());
  for (bounds.begin(ranges); bounds.advance(effort);) continue;

  const graph::Index root = problem.plan().roots()[0].step;
  LinearBounds found{{}, {}, ranges[root].to_interval()};
  if (!found.range.bounded()) return found;
  Context& context = term.context();
  const graph::Planes planes = bounds.planes(root).value_or(graph::Planes{{}, ranges[root]});
  std::vector<Term> lower{context.constant(exact(planes.offset.lower))};
  std::vector<Term> upper{context.constant(exact(planes.offset.upper))};
  for (const auto& [input, low, high] : planes.slopes) {
    const Term x = problem.variable(input);
    lower.push_back(exact(low) * (x.is_null() ? context.constant(low < 0 ? 1 : 0) : x));
    upper.push_back(exact(high) * (x.is_null() ? context.constant(high > 0 ? 1 : 0) : x));
  }
  return {context.sum(lower), context.sum(upper), std::move(found.range)};
}

[[gnu::cold]] KSMT_INLINE LinearBounds linear_bounds(Term term, std::span<const Term> variables,
                                                     std::span<const Interval> box, Effort* effort) {
  const detail::DefaultFloatingPoint floating_point;
  if (variables.size() != box.size()) throw Error("linear_bounds: each variable needs one interval");
  std::vector<Formula> formulas;
  for (std::size_t i = 0; i < box.size(); ++i) {
    builder_of(term.context()).require_own(variables[i]);
    if (variables[i].kind() != Kind::real) throw Error("linear_bounds: an interval is for a term that is no variable");
    if (box[i].empty()) throw Error("linear_bounds: the interval of " + variables[i].name() + " is empty");
    if (box[i].bounded()) formulas.push_back(box[i].lower.value <= variables[i] && variables[i] <= box[i].upper.value);
  }
  detail::Budget unlimited;
  return detail::linear_bounds_under(term, formulas, effort != nullptr ? *effort : unlimited);
}

}  // namespace ksmt
