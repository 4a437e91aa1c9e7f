// Guesses the greatest value of a term on a box, by sampling and then climbing from the best sample.
#pragma once

#include "ksmt/function/tape_run.hpp"
#include "ksmt/support/random.hpp"

namespace ksmt::detail {

/// The member of `x` that lies at the fraction `u` of its length. Infinite ends count as about a million away.
inline double along(FloatInterval x, double u) {
  const auto stretched = [](double v) { return v / (1 + 1e-6 - std::abs(v)); };
  if (x.bounded()) return x.lower + u * (x.upper - x.lower);
  if (x.lower > -infinity) return x.lower + stretched(u);
  return x.upper < infinity ? x.upper - stretched(u) : stretched(2 * u - 1);
}

/// Minus infinity if no sample is in the term's domain.
[[gnu::cold]] inline double guess_peak(Term term, const std::vector<Term>& variables,
                                       const std::vector<FloatInterval>& box, Effort& effort) {
  constexpr int samples = 40;
  constexpr int climbs = 120;
  const Tape tape(std::vector{term}, variables, &effort);
  TapeRun<double> run(tape);
  Random random;
  std::vector<double> best(box.size());
  std::vector<double> point(box.size());
  double peak = -infinity;
  for (int i = -samples; i < climbs; ++i) {
    effort.spend(10 + tape.size());
    std::vector<double> tried = best;
    const double reach = std::pow(0.93, i);
    for (std::size_t j = 0; j < box.size(); ++j) {
      const double draw = 2 * random.uniform() - 1;
      if (i < 0 || random.below(2) == 0) tried[j] = std::clamp(i < 0 ? 0.5 + draw : best[j] + reach * draw, 0.0, 1.0);
      point[j] = along(box[j], tried[j]);
    }
    run.evaluate(point);
    if (run.value(0) > peak) {
      peak = run.value(0);
      best = std::move(tried);
    }
  }
  return peak;
}

}  // namespace ksmt::detail
