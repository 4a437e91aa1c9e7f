// Checks a certificate against a script. This folder includes nothing else of ksmt: it is all that a sceptic must read.
#pragma once

#include <cstdint>
#include <istream>
#include <vector>

#include "ksmt/checker/given.hpp"

namespace ksmt::checker {

/// Functions that the script applies without declaring them, by name: each with its `arity`, and a callable
/// `enclose(arb_ptr result, arb_srcptr arguments, long bits)`. The result must hold all values on those balls, and must
/// not be finite unless they lie in the function's domain.
using Functions = detail::checker::GivenFunctions;

/// The values are the exit statuses of `ksmt-check`.
enum class Status : std::uint8_t { valid = 0, invalid = 1, incomplete = 2 };

/// What the checker makes of one check of the script.
struct Verdict {
  Status status;          ///< `incomplete` if a step is trusted, or nothing is claimed
  std::string line;       ///< as `ksmt-check` prints it
  std::string optimum{};  ///< the bounds that are claimed for an objective, as "[1/3, 1/2]"
};

/// `invalid` before `incomplete`.
inline Status worst(const std::vector<Verdict>& verdicts) {
  Status found = Status::valid;
  for (const Verdict& v : verdicts) found = v.status == Status::valid || found == Status::invalid ? found : v.status;
  return found;
}

/// One verdict for each check of the script. It keeps only the terms and clauses of the certificate, not its steps.
/// The script starts with `strict_domains`, as under that flag of the programs.
std::vector<Verdict> check(std::istream& script, std::istream& certificate, const Functions& functions = {},
                           bool strict_domains = false);

}  // namespace ksmt::checker

#ifndef KSMT_COMPILED
#include "ksmt/checker/checker.ipp"
#endif
