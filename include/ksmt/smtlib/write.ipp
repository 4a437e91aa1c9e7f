// The definitions for write.hpp.
#pragma once

#include "ksmt/smtlib/write.hpp"

#include "ksmt/smtlib/script_writer.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::smtlib {

KSMT_INLINE void write(std::ostream& out, const Script& script) { detail::script::ScriptWriter(script).write(out); }

KSMT_INLINE void write(std::ostream& out, const std::vector<Formula>& assertions) {
  Script script;
  script.assertions = assertions;
  write(out, script);
}

}  // namespace ksmt::smtlib
