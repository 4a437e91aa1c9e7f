// Counts of what a solver has done, over all its checks.
#pragma once

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

namespace ksmt {

/// What one method has spent and decided. The row `presolve` is for building systems, which refutes some.
struct MethodStatistics {
  std::string name;               ///< as in the schedule
  std::uint64_t work = 0;         ///< including that of proving the points that it offered
  std::uint64_t refutations = 0;  ///< how often it showed that constraints have no solution
  std::uint64_t solutions = 0;    ///< how many of its points were proved to be solutions

  /// Compares the name and all counts.
  friend bool operator==(const MethodStatistics&, const MethodStatistics&) = default;

  /// As an SMT-LIB attribute list that starts with `:method`.
  friend std::ostream& operator<<(std::ostream& out, const MethodStatistics& s) {
    return out << "(:method " << s.name << " :work " << s.work << " :refutations " << s.refutations << " :solutions "
               << s.solutions << ')';
  }
};

/// What `Solver::statistics()` gives. Nothing in it depends on the clock, unless a check was stopped by it.
struct Statistics {
  std::uint64_t checks = 0;          ///< those that have begun
  std::uint64_t decisions = 0;       ///< applications of rule A
  std::uint64_t conflicts = 0;       ///< applications of rules R and B
  std::uint64_t linearisations = 0;  ///< applications of rule L
  std::uint64_t lemmas = 0;          ///< clauses from the linearisation and the methods
  std::uint64_t restarts = 0;        ///< times that the restart policy undid all decisions
  std::uint64_t work = 0;            ///< in units of roughly ten nanoseconds; the same in every run

  std::vector<MethodStatistics> methods{};  ///< those that have had a turn

  /// Compares all counts, the methods' too: a test that two runs went the same way.
  friend bool operator==(const Statistics&, const Statistics&) = default;

  /// As an SMT-LIB attribute list, without the methods.
  friend std::ostream& operator<<(std::ostream& out, const Statistics& s) {
    return out << "(:checks " << s.checks << " :decisions " << s.decisions << " :conflicts " << s.conflicts
               << " :linearisations " << s.linearisations << " :lemmas " << s.lemmas << " :restarts " << s.restarts
               << " :work " << s.work << ')';
  }
};

}  // namespace ksmt
