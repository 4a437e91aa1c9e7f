// The numbers that steer a solver. They are read at the start of each check.
#pragma once

#include <chrono>
#include <optional>
#include "ksmt/solver/schedule.hpp"

#include "ksmt/number/rational.hpp"

namespace ksmt {

struct Options {
  /// For each check.
  std::optional<std::chrono::duration<double>> timeout;

  /// If set, it is positive, and a check may answer `delta_sat`.
  std::optional<Rational> delta;

  /// Whether a solution must keep every function inside its domain.
  bool strict_domains = false;

  std::uint64_t seed = 0;

  /// For each check. Each application of rule B counts, so rounds of linearisation do too.
  std::optional<std::uint64_t> conflict_limit;

  /// In bytes, of all that the solver's checks hold.
  std::optional<std::size_t> memory_limit;

  Schedule schedule{};

  /// How near the ends of an optimum's bounds must come: absolutely up to 1, and relatively above.
  double gap = 1e-6;

  /// For each check, in the units of `Statistics::work`. Unlike a timeout, it stops each run at the same place.
  std::optional<std::uint64_t> work_limit{};
};

}  // namespace ksmt
