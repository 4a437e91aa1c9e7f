// Writes assertions as a script that reads back to the same answer. This header needs neither the solver nor FLINT.
#pragma once

#include <unordered_set>

#include "ksmt/smtlib/parse.hpp"

namespace ksmt::detail::script {

inline std::vector<Expression> applications_in(std::span<const Expression> roots) {
  std::vector<Expression> found;
  std::unordered_set<Expression> seen;
  for (const Expression root : roots) {
    post_order(
        root, [&](Expression e) { return seen.contains(e); },
        [&](Expression e) {
          seen.insert(e);
          if (e.kind() == Kind::application) found.push_back(e);
        });
  }
  return found;
}

/// The narrowest logic that other solvers will take the expressions in.
inline const char* logic_of(std::span<const Expression> roots, std::span<const Expression> applications) {
  const auto divides = [](Expression e) { return builtin_of(e) == Builtin::divide; };
  if (!std::all_of(applications.begin(), applications.end(), divides)) return "ALL";
  return std::all_of(roots.begin(), roots.end(), [](Expression e) { return e.is_linear(); }) ? "QF_LRA" : "QF_NRA";
}

/// A script knows a user's function by its name alone.
inline void require_own_names(std::span<const Expression> applications) {
  ByName first_use;
  for (const Expression e : applications) {
    if (builtin_of(e) != Builtin::none) continue;
    const std::string& name = e.symbol().name();
    const Expression first = first_use.try_emplace(name, e).first->second;
    if (find_operator(name) != nullptr || !same_function(first.symbol(), e.symbol())) {
      throw Error("write: '" + name + "' names two different functions; give yours a name of its own");
    }
  }
}

}  // namespace ksmt::detail::script

namespace ksmt::smtlib {

/// Declares the listed variables and all others that occur. Long shared subterms are defined once.
inline void write(std::ostream& out, const Script& script) {
  using detail::script::sort_name;
  std::vector<Expression> roots = script.variables;
  roots.insert(roots.end(), script.assertions.begin(), script.assertions.end());
  roots.insert(roots.end(), script.assumptions.begin(), script.assumptions.end());
  for (const Expression root : roots) builder_of(roots[0].context()).require_own(root);
  const std::vector<Expression> applications = detail::script::applications_in(roots);
  detail::script::require_own_names(applications);
  const detail::Printer printer(roots);
  if (script.strict_domains) out << "(set-option :strict-domains true)\n";
  if (script.delta) out << "(set-option :precision " << detail::number_text(*script.delta) << ")\n";
  out << "(set-logic " << detail::script::logic_of(roots, applications) << ")\n";
  for (const Expression e : printer.variables()) {
    out << "(declare-fun " << printer.label(e) << " () " << sort_name(e.is_term()) << ")\n";
  }
  for (const Expression e : printer.shared()) {
    out << "(define-fun " << printer.label(e) << " () " << sort_name(e.is_term()) << ' ';
    printer.write_body(out, e);
    out << ")\n";
  }
  for (const Formula assertion : script.assertions) {
    printer.write(out << "(assert ", assertion);
    out << ")\n";
  }
  out << (script.assumptions.empty() ? "(check-sat" : "(check-sat-assuming (");
  const char* gap = "";
  for (const Formula assumption : script.assumptions) printer.write(out << std::exchange(gap, " "), assumption);
  out << (script.assumptions.empty() ? ")\n" : "))\n");
}

inline void write(std::ostream& out, const std::vector<Formula>& assertions) {
  Script script;
  script.assertions = assertions;
  write(out, script);
}

/// The solver's assertions, with the options that bear on what they mean.
template <class Solver>
  requires requires(Solver& solver) { solver.assertions(); }
void write(std::ostream& out, Solver& solver) {
  write(out, Script{{}, solver.assertions(), {}, solver.options().strict_domains, solver.options().delta});
}

}  // namespace ksmt::smtlib
