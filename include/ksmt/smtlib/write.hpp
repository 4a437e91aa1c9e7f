// Writes assertions as a script that reads back to the same answer. This header needs neither the solver nor FLINT.
#pragma once

#include "ksmt/smtlib/parse.hpp"

namespace ksmt::smtlib {

/// Writes a script with one check, in standard SMT-LIB as far as that can say the same. It declares the listed
/// variables and all others that occur.
void write(std::ostream& out, const Script& script);

/// Writes a script that checks these assertions, under the default options.
void write(std::ostream& out, const std::vector<Formula>& assertions);

/// The solver's assertions, with the options that bear on what they mean.
template <class Solver>
  requires requires(Solver& solver) { solver.assertions(); }
void write(std::ostream& out, Solver& solver) {
  write(out, Script{{}, solver.assertions(), {}, solver.options().strict_domains, solver.options().delta});
}

}  // namespace ksmt::smtlib

#ifndef KSMT_COMPILED
#include "ksmt/smtlib/write.ipp"
#endif
