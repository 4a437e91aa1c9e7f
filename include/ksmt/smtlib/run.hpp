// Runs a script on a solver, answering each command as it arrives.
#pragma once

#include <istream>

#include "ksmt/smtlib/backend.hpp"
#include "ksmt/smtlib/error.hpp"
#include "ksmt/smtlib/settings.hpp"

namespace ksmt::smtlib {

/// Runs a script, and writes the responses, errors among them, to `out`. Returns whether there was no error.
bool run(Backend& solver, std::istream& in, std::ostream& out, const Settings& settings = {});

/// Runs a script on any `Solver`. The script adds to what the solver holds, and leaves its assertions, open scopes and
/// options there.
template <class Solver>
  requires(!std::derived_from<Solver, Backend>)
bool run(Solver& solver, std::istream& in, std::ostream& out, const Settings& settings = {}) {
  SolverBackend<Solver> backend(solver);
  return run(backend, in, out, settings);
}

}  // namespace ksmt::smtlib

#ifndef KSMT_COMPILED
#include "ksmt/smtlib/run.ipp"
#endif
