// The commands of scripts, and the number of arguments that each takes.
#pragma once

#include "ksmt/smtlib/sexp.hpp"

namespace ksmt::detail::script {

enum class Command : std::uint8_t {
  assert_formula,
  objective,
  declare,
  define,
  define_recursive,
  introduce_sort,
  declare_datatypes,
  ignore,
  push,
  pop,
  reset,
  reset_assertions,
  set_logic,
  set_info,
  set_option,
  exit,
  // Queries change nothing that a later answer depends on.
  check_sat,
  check_sat_assuming,
  echo,
  get_assertions,
  get_assignment,
  get_info,
  get_model,
  get_objectives,
  get_option,
  get_proof,
  get_unsat_assumptions,
  get_unsat_core,
  get_value,
};

inline bool introduces(Command command) { return command >= Command::declare && command < Command::ignore; }
inline bool is_query(Command command) { return command >= Command::check_sat; }

struct CommandForm {
  std::string_view name;
  Command command;
  std::uint32_t fewest;
  std::uint32_t most;
  std::string_view arguments;
};

/// Null if no command has the name.
inline const CommandForm* find_form(std::string_view name) {
  static constexpr auto forms = std::to_array<CommandForm>({
      {"assert", Command::assert_formula, 1, 1, " FORMULA"},
      {"minimize", Command::objective, 1, 1, " TERM"},
      {"maximize", Command::objective, 1, 1, " TERM"},
      {"declare-fun", Command::declare, 3, 4, " NAME (SORT ...) SORT"},
      {"declare-const", Command::declare, 2, 3, " NAME SORT"},
      {"define-fun", Command::define, 4, 4, " NAME ((NAME SORT) ...) SORT TERM"},
      {"define-const", Command::define, 3, 3, " NAME SORT TERM"},
      {"define-fun-rec", Command::define_recursive, 4, 4, " NAME ((NAME SORT) ...) SORT TERM"},
      {"define-funs-rec", Command::define_recursive, 2, 2, " ((NAME ((NAME SORT) ...) SORT) ...) (TERM ...)"},
      {"declare-sort", Command::introduce_sort, 1, 2, " NAME ARITY"},
      {"declare-sort-parameter", Command::introduce_sort, 1, 1, " NAME"},
      {"define-sort", Command::introduce_sort, 3, 3, " NAME (NAME ...) SORT"},
      {"declare-datatype", Command::declare_datatypes, 2, 2, " NAME (CONSTRUCTOR ...)"},
      {"declare-datatypes", Command::declare_datatypes, 2, 2, " ((NAME ARITY) ...) ((CONSTRUCTOR ...) ...)"},
      {"model-add", Command::ignore, 4, 4, " NAME ((NAME SORT) ...) SORT TERM"},
      {"model-del", Command::ignore, 1, 1, " NAME"},
      {"push", Command::push, 0, 1, " LEVELS"},
      {"pop", Command::pop, 0, 1, " LEVELS"},
      {"reset", Command::reset, 0, 0, ""},
      {"reset-assertions", Command::reset_assertions, 0, 0, ""},
      {"set-logic", Command::set_logic, 1, 1, " NAME"},
      {"set-info", Command::set_info, 1, 2, " :KEYWORD VALUE"},
      {"set-option", Command::set_option, 1, 2, " :KEYWORD VALUE"},
      {"exit", Command::exit, 0, 0, ""},
      {"check-sat", Command::check_sat, 0, 0, ""},
      {"check-sat-using", Command::check_sat, 1, 1U << 30U, " TACTIC"},
      {"check-sat-assuming", Command::check_sat_assuming, 1, 1, " (FORMULA ...)"},
      {"echo", Command::echo, 1, 1, " STRING"},
      {"get-assertions", Command::get_assertions, 0, 0, ""},
      {"get-assignment", Command::get_assignment, 0, 0, ""},
      {"get-info", Command::get_info, 1, 1, " :KEYWORD"},
      {"get-model", Command::get_model, 0, 0, ""},
      {"get-objectives", Command::get_objectives, 0, 0, ""},
      {"get-option", Command::get_option, 1, 1, " :KEYWORD"},
      {"get-proof", Command::get_proof, 0, 0, ""},
      {"get-unsat-assumptions", Command::get_unsat_assumptions, 0, 0, ""},
      {"get-unsat-core", Command::get_unsat_core, 0, 0, ""},
      {"get-value", Command::get_value, 1, 1, " (TERM ...)"},
  });
  for (const CommandForm& form : forms) {
    if (form.name == name) return &form;
  }
  return nullptr;
}

inline const CommandForm& form_of(const Sexp& s) {
  if (s.size == 0 || !s[0].is_symbol()) refuse(s, "expected the name of a command after '('");
  if (const CommandForm* form = find_form(s[0].text)) return *form;

  refuse(s[0], "unknown command " + shown(s[0].text));
}

/// Whether a declaration has `forall` or `exists` before its name, as dReal 3 allows.
inline bool has_quantifier_mark(const Sexp& s) {
  return s.size > 3 && (s[1].is("forall") || s[1].is("exists")) && s[2].is_symbol();
}

inline void require_form(const Sexp& s, const CommandForm& form) {
  const bool declares = form.command == Command::declare;
  const std::size_t given = s.size - (declares && has_quantifier_mark(s) ? 2 : 1);
  if (given < form.fewest || given > form.most || (declares && given == form.most && !s[s.size - 1].bracketed)) {
    refuse(s, std::string("expected (").append(form.name).append(form.arguments).append(")"));
  }
}

/// The value in `(set-option :KEYWORD VALUE)`.
inline const Sexp& option_value(const Sexp& s) {
  if (s.size < 3) refuse(s[1], "the option " + shown(s[1].text) + " needs a value");
  return s[2];
}

}  // namespace ksmt::detail::script
