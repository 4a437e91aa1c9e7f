// The numbers that steer a solver. They are read at the start of each check.
#pragma once

#include <chrono>
#include <optional>
#include "ksmt/solver/schedule.hpp"

#include "ksmt/number/rational.hpp"

namespace ksmt {

/// The limits and modes of a solver. Set them through `Solver::options()`.
struct Options {
  /// The time after which a check answers `unknown`.
  std::optional<std::chrono::duration<double>> timeout;

  /// If set, it is positive, and a check may answer `delta_sat`.
  std::optional<Rational> delta;

  /// Whether a solution must keep every function inside its domain.
  bool strict_domains = false;

  /// For random choices. The same calls with the same seed give the same run.
  std::uint64_t seed = 0;

  /// The applications of rule B after which a check answers `unknown`. Rounds of linearisation count too.
  std::optional<std::uint64_t> conflict_limit;

  /// In bytes, of all that the solver's checks hold. Past it a check answers `unknown`.
  std::optional<std::size_t> memory_limit;

  /// How much work each method gets beside the search.
  Schedule schedule{};

  /// How near the ends of an optimum's bounds must come: absolutely up to 1, and relatively above.
  double gap = 1e-6;

  /// For each check, in the units of `Statistics::work`. Unlike a timeout, it stops each run at the same place.
  std::optional<std::uint64_t> work_limit{};

  /// How many threads may share the boxes of large terms, from 1 to 1024. With more than one, runs need not repeat.
  /// Policies and observers are called only from the thread that checks, and only its work is counted.
  std::size_t threads = 1;
};

}  // namespace ksmt
