// Counts of what a solver has done, over all its checks.
#pragma once

#include <cstdint>
#include <ostream>

namespace ksmt {

struct Statistics {
  std::uint64_t checks = 0;
  std::uint64_t decisions = 0;       ///< applications of rule A
  std::uint64_t conflicts = 0;       ///< applications of rules R and B
  std::uint64_t linearisations = 0;  ///< applications of rule L
  std::uint64_t lemmas = 0;
  std::uint64_t restarts = 0;
  std::uint64_t work = 0;  ///< in units of roughly ten nanoseconds; the same in every run

  friend bool operator==(const Statistics&, const Statistics&) = default;

  /// As an SMT-LIB attribute list.
  friend std::ostream& operator<<(std::ostream& out, const Statistics& s) {
    return out << "(:checks " << s.checks << " :decisions " << s.decisions << " :conflicts " << s.conflicts
               << " :linearisations " << s.linearisations << " :lemmas " << s.lemmas << " :restarts " << s.restarts
               << " :work " << s.work << ')';
  }
};

}  // namespace ksmt
