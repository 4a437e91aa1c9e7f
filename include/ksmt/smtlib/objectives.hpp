// The objectives of a script: optimises them in order, and prints their bounds.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "ksmt/smtlib/backend.hpp"
#include "ksmt/smtlib/kept_options.hpp"
#include "ksmt/smtlib/numbers.hpp"
#include "ksmt/smtlib/stack.hpp"
#include "ksmt/term/domain.hpp"

namespace ksmt::detail::script {

/// Each objective is held within its gap while the later ones are optimised, and its bounds say so. Those after one
/// that has no optimum are left out.
inline std::vector<Optimum> optimise_in_order(smtlib::Backend& solver, std::span<const NamedObjective> objectives,
                                              std::vector<Formula> assumptions) {
  Options& options = solver.options();
  const KeptOptions kept(options);
  for (const auto& [objective, text] : objectives.subspan(1)) {
    if (options.strict_domains && !objective.term.is_total()) assumptions.push_back(defined(objective.term));
  }
  std::vector<Optimum> optima;
  for (const auto& [objective, text] : objectives) {
    const auto start = std::chrono::steady_clock::now();
    const std::uint64_t work = solver.statistics().work;
    Optimum& best = optima.emplace_back(solver.optimise(objective, assumptions));
    if (best.result != Result::sat || best.unbounded || optima.size() == objectives.size()) break;
    if (options.timeout) *options.timeout -= std::chrono::steady_clock::now() - start;
    if (options.work_limit) *options.work_limit -= std::min(*options.work_limit, solver.statistics().work - work);
    Interval least = direction_of(objective) * best.bounds;
    if (!least.is_point()) {
      const Rational gap = exact(options.gap) * Rational(63, 64) * std::max<Rational>(1, abs(least).lower.value);
      least.upper.value = std::max(least.upper.value, rounded(Bound::at(least.lower.value + gap), 1, 60).value);
    }
    assumptions.push_back(direction_of(objective) * objective.term <= least.upper.value);
    best.bounds = direction_of(objective) * least;
  }
  return optima;
}

/// `side` is -1 for a lower end, and 1 for an upper one. Decimals are rounded outward.
inline std::string bound_text(const Bound& end, int side, const NumberStyle& style, bool points) {
  if (!end.finite) return side < 0 ? "(- oo)" : "oo";
  if (style.format != smtlib::NumberFormat::decimal || !points) return number_text(end.value, points);
  const Rational unit = pow(Rational(10), -places_for(abs(end.value), style.digits));
  return decimal_text(side * ceil(side * end.value / unit) * unit, style.digits, true, false);
}

/// The infimum over no solutions is `oo`. An objective without a bound keeps its best value for the other end.
inline std::string optimum_text(const Objective& objective, const Optimum& best, const NumberStyle& style,
                                bool points) {
  if (best.result == Result::unsat) return bound_text({}, objective.is_maximised ? -1 : 1, style, points);
  const std::string low = bound_text(best.bounds.lower, -1, style, points);
  const std::string high = bound_text(best.bounds.upper, 1, style, points);
  return low == high ? low : "(interval " + low + ' ' + high + ')';
}

}  // namespace ksmt::detail::script
