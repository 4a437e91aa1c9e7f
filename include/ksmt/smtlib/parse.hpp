// Reads a script into a context, without solving it. This header needs neither the solver nor FLINT.
#pragma once

#include "ksmt/smtlib/command.hpp"
#include "ksmt/smtlib/lexer.hpp"
#include "ksmt/smtlib/stack.hpp"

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

}  // namespace ksmt::smtlib

namespace ksmt::detail::script {

inline void record_option(const Sexp& s, Stack& stack, smtlib::Script& script) {
  const std::string_view option = keyword_of(s[1]);
  if (option == ":strict-domains") script.strict_domains = flag_of(option_value(s));
  if (option == ":precision") script.delta = positive_number_of(option_value(s));
  if (option == ":global-declarations") stack.global_declarations() = flag_of(option_value(s));
}

/// Returns false at `exit`.
inline bool record(const Sexp& s, Stack& stack, smtlib::Script& script) {
  const CommandForm& form = form_of(s);
  require_form(s, form);
  if (introduces(form.command)) stack.introduce(s, form.command);
  if (form.command == Command::define_recursive && stack.has_set_aside()) refuse(s, stack.declarations().back().lack);
  switch (form.command) {
    case Command::assert_formula: stack.add(s); break;
    case Command::objective: stack.add_objective(s); break;
    case Command::push: stack.push(s); break;
    case Command::pop: stack.pop(s); break;
    case Command::reset_assertions: stack.reset_assertions(); break;
    case Command::set_option: record_option(s, stack, script); break;
    case Command::check_sat: script.assumptions.clear(); break;
    case Command::check_sat_assuming: script.assumptions = stack.formulas(s[1]); break;
    case Command::reset:
      stack.reset();
      script = {};
      break;
    default: break;
  }
  return form.command != Command::exit;
}

}  // namespace ksmt::detail::script

namespace ksmt::smtlib {

/// Throws `ScriptError`. A declared name is the context's variable of that name, and queries are passed over.
/// No assertion is set aside here: one that needs a theory that we lack is refused.
inline Script parse(Context& context, std::istream& in, const Settings& settings = {}) {
  namespace reader = detail::script;
  if (!in) throw Error(settings.name + " cannot be read");
  reader::Lexer lexer(in, false);
  reader::Stack stack(context, settings);
  Script script;
  try {
    const reader::Sexp* command = lexer.next();
    while (command != nullptr && reader::record(*command, stack, script)) command = lexer.next();
  } catch (const reader::Refusal& refusal) {
    throw ScriptError(settings.name, refusal.place.line, refusal.place.column, refusal.cause);
  }
  for (const reader::Declaration& declaration : stack.declarations()) {
    if (declaration.origin == reader::Declaration::Origin::variable) script.variables.push_back(declaration.body);
  }
  for (const reader::NamedObjective& named : stack.objectives()) script.objectives.push_back(named.objective);
  if (stack.has_roots()) script.delta.reset();
  for (const reader::Assertion& assertion : stack.assertions()) script.assertions.push_back(assertion.formula);
  return script;
}

inline Script parse(Context& context, std::string_view text, const Settings& settings = {}) {
  std::istringstream in{std::string(text)};
  return parse(context, in, settings);
}

}  // namespace ksmt::smtlib
