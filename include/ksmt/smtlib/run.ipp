// The definitions for run.hpp.
#pragma once

#include "ksmt/smtlib/run.hpp"

#include "ksmt/smtlib/interpreter.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::smtlib {

KSMT_INLINE bool run(Backend& solver, std::istream& in, std::ostream& out, const Settings& settings) {
  if (!in) throw Error(settings.name + " cannot be read");
  const detail::DefaultFloatingPoint floating_point;
  return detail::script::Interpreter(solver, in, out, settings).run();
}

}  // namespace ksmt::smtlib
