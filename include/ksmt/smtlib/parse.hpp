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
  std::vector<Expression> variables;    ///< in the order of their declarations
  std::vector<Formula> assertions;      ///< those of all open scopes, oldest first
  std::vector<Formula> assumptions;     ///< of the last check
  bool strict_domains = false;          ///< the option `:strict-domains`
  std::optional<Rational> delta;        ///< the option `:precision`
  std::vector<Objective> objectives{};  ///< of `minimize` and `maximize`, in order
};

/// @{
/// Reads a script without solving it, and throws `ScriptError` at a fault. A declared name is the context's variable of
/// that name, and queries are passed over. An assertion over an unsupported theory, which `run` would set aside, is
/// refused.
Script parse(Context& context, std::istream& in, const Settings& settings = {});
Script parse(Context& context, std::string_view text, const Settings& settings = {});
/// @}

}  // namespace ksmt::smtlib

#ifndef KSMT_COMPILED
#include "ksmt/smtlib/parse.ipp"
#endif
