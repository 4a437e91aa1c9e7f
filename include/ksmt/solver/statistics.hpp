// Counts of what a solver has done, over all its checks.
#pragma once

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

namespace ksmt {

/// What one method has spent and decided. The row `presolve` is for building systems, which refutes some.
struct MethodStatistics {
  std::string name;
  std::uint64_t work = 0;  ///< with that of proving the points that it offered
  std::uint64_t refutations = 0;
  std::uint64_t solutions = 0;

  friend bool operator==(const MethodStatistics&, const MethodStatistics&) = default;

  friend std::ostream& operator<<(std::ostream& out, const MethodStatistics& s) {
    return out << "(:method " << s.name << " :work " << s.work << " :refutations " << s.refutations << " :solutions "
               << s.solutions << ')';
  }
};

struct Statistics {
  std::uint64_t checks = 0;
  std::uint64_t decisions = 0;       ///< applications of rule A
  std::uint64_t conflicts = 0;       ///< applications of rules R and B
  std::uint64_t linearisations = 0;  ///< applications of rule L
  std::uint64_t lemmas = 0;
  std::uint64_t restarts = 0;
  std::uint64_t work = 0;  ///< in units of roughly ten nanoseconds; the same in every run

  std::vector<MethodStatistics> methods{};  ///< those that have had a turn

  friend bool operator==(const Statistics&, const Statistics&) = default;

  /// As an SMT-LIB attribute list, without the methods.
  friend std::ostream& operator<<(std::ostream& out, const Statistics& s) {
    return out << "(:checks " << s.checks << " :decisions " << s.decisions << " :conflicts " << s.conflicts
               << " :linearisations " << s.linearisations << " :lemmas " << s.lemmas << " :restarts " << s.restarts
               << " :work " << s.work << ')';
  }
};

}  // namespace ksmt
