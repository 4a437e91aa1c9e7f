// Reads a script into a context, without solving it. This header needs neither the solver nor FLINT.
#pragma once

#include <istream>

#include "ksmt/smtlib/error.hpp"
#include "ksmt/smtlib/settings.hpp"
#include "ksmt/term.hpp"
#include "ksmt/term/objective.hpp"

namespace ksmt::smtlib {

/// What is in force at the end of a script.
struct Script {
  std::vector<Expression> variables;  ///< in the order of their declarations
  std::vector<Formula> assertions;
  std::vector<Formula> assumptions;  ///< of the last check
  bool strict_domains = false;
  std::optional<Rational> delta;
  std::vector<Objective> objectives{};
};

/// Throws `ScriptError`. A declared name is the context's variable of that name, and queries are passed over.
/// No assertion is set aside here: one that needs a theory that we lack is refused.
Script parse(Context& context, std::istream& in, const Settings& settings = {});
Script parse(Context& context, std::string_view text, const Settings& settings = {});

}  // namespace ksmt::smtlib

#ifndef KSMT_COMPILED
#include "ksmt/smtlib/parse.ipp"
#endif
