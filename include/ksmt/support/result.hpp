// The answers of a check.
#pragma once

#include <array>
#include <cstdint>
#include <ostream>
#include <string_view>

namespace ksmt {

/// What a check found: a proved solution, that there is none, neither, or a solution up to `Options::delta`.
enum class Result : std::uint8_t { sat, unsat, unknown, delta_sat };

/// Why a check answered `unknown`.
enum class Reason : std::uint8_t {
  none,            ///< the check had an answer
  timeout,         ///< `Options::timeout` has passed
  interrupted,     ///< `Solver::interrupt` was called
  conflict_limit,  ///< `Options::conflict_limit` was reached
  memory_limit,    ///< `Options::memory_limit` was reached
  precision,       ///< two numbers could not be told apart at `limits::precision`
  number_limit,    ///< a number or a degree grew past `ksmt::limits`
  incomplete,      ///< the policies had no lemma for a conflict, or a quantifier no new instance
  work_limit,      ///< `Options::work_limit` was reached
};

/// @{
/// The enumerator's name with a hyphen for an underscore, such as `delta-sat` or `work-limit`.
constexpr std::string_view to_string(Result result) {
  constexpr std::array<std::string_view, 4> names{"sat", "unsat", "unknown", "delta-sat"};
  return names.at(static_cast<std::size_t>(result));
}

constexpr std::string_view to_string(Reason reason) {
  constexpr std::array<std::string_view, 9> names{"none",           "timeout",      "interrupted",
                                                  "conflict-limit", "memory-limit", "precision",
                                                  "number-limit",   "incomplete",   "work-limit"};
  return names.at(static_cast<std::size_t>(reason));
}

inline std::ostream& operator<<(std::ostream& out, Result result) { return out << to_string(result); }
inline std::ostream& operator<<(std::ostream& out, Reason reason) { return out << to_string(reason); }
/// @}

}  // namespace ksmt
