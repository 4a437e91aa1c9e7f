// Writes assertions as a script that reads back to the same answer. This header needs neither the solver nor FLINT.
#pragma once

#include <unordered_set>

#include "ksmt/smtlib/parse.hpp"
#include "ksmt/smtlib/standard.hpp"

namespace ksmt::detail::script {

/// The narrowest standard logic of the expressions, or else `ALL`.
inline std::string_view logic_of(std::span<const Expression> roots) {
  bool linear = true;
  bool floors = false;
  bool ours = false;
  Standardiser::for_each_under(roots, [&](Expression e) {
    const Builtin f = builtin_of(e);
    linear = linear && e.is_linear();
    floors = floors || f == Builtin::floor;
    ours = ours || e.kind() == Kind::power ||
           (e.kind() == Kind::application && f != Builtin::floor && f != Builtin::divide);
  });
  if (ours || floors) return ours ? "ALL" : "QF_NIRA";
  return linear ? "QF_LRA" : "QF_NRA";
}

/// Whether the standard or some solver keeps the name for itself, also between bars, or bars cannot hold it.
inline bool is_taken(std::string_view name) {
  constexpr auto words =
      std::to_array<std::string_view>({"BINARY", "DECIMAL", "HEXADECIMAL", "NUMERAL", "STRING", "root-obj",
                                       "root-of-with-interval", "euler", "if", "arccot", "divisible"});
  const auto is_unfit = [](unsigned char c) {
    return c == '|' || c == '\\' || c == 0x7F || (c < ' ' && c != '\t' && c != '\n' && c != '\r');
  };
  return is_reserved_word(name) || find_operator(name) != nullptr || is_foreign(name) || find_form(name) != nullptr ||
         name.starts_with('@') || name.starts_with('.') || std::find(words.begin(), words.end(), name) != words.end() ||
         std::any_of(name.begin(), name.end(), is_unfit);
}

/// A script knows a user's function by its name alone.
inline void require_own_names(std::span<const Expression> roots) {
  ByName first_use;
  Standardiser::for_each_under(roots, [&](Expression e) {
    if (e.kind() != Kind::application || builtin_of(e) != Builtin::none) return;
    const std::string& name = e.symbol().name();
    const Expression first = first_use.try_emplace(name, e).first->second;
    if (find_operator(name) != nullptr || !same_function(first.symbol(), e.symbol())) {
      throw Error("write: '" + name + "' names two different functions; give yours a name of its own");
    }
  });
}

}  // namespace ksmt::detail::script

namespace ksmt::smtlib {

/// Declares the listed variables and all others that occur. It is standard SMT-LIB as far as that can say the same.
inline void write(std::ostream& out, const Script& script) {
  namespace writer = detail::script;
  using writer::sort_name;
  std::vector<Expression> roots = script.variables;
  roots.insert(roots.end(), script.assertions.begin(), script.assertions.end());
  roots.insert(roots.end(), script.assumptions.begin(), script.assumptions.end());
  for (const Expression root : roots) builder_of(roots[0].context()).require_own(root);
  writer::require_own_names(roots);

  writer::Standardiser standard(roots, script.strict_domains, script.delta.has_value());
  for (Expression& root : roots) root = standard(root);
  roots.insert(roots.end() - std::ssize(script.assumptions), standard.definitions().begin(),
               standard.definitions().end());
  const std::span<const Expression> assumptions = std::span(roots).last(script.assumptions.size());
  const std::span<const Expression> assertions(roots.data() + script.variables.size(), assumptions.data());
  const std::string_view logic = writer::logic_of(roots);
  detail::Dialect dialect{logic == "ALL" || logic == "QF_NIRA", writer::is_taken};
  for (const Expression e : assumptions) dialect.named.insert(e.kind() == Kind::negation ? e.child(0) : e);
  const detail::Printer printer(roots, std::move(dialect));

  if (script.delta && script.strict_domains) out << "(set-option :strict-domains true)\n";
  if (script.delta) out << "(set-option :precision " << detail::number_text(*script.delta) << ")\n";
  out << "(set-logic " << logic << ")\n";
  for (const Expression e : printer.variables()) {
    out << "(declare-fun " << printer.label(e) << " () " << sort_name(e.is_term()) << ")\n";
  }
  for (const Expression e : printer.shared()) {
    out << "(define-fun " << printer.label(e) << " () " << sort_name(e.is_term()) << ' ';
    printer.write_body(out, e);
    out << ")\n";
  }
  for (const Expression assertion : assertions) {
    printer.write(out << "(assert ", assertion);
    out << ")\n";
  }
  out << (script.assumptions.empty() ? "(check-sat" : "(check-sat-assuming (");
  const char* gap = "";
  for (const Expression assumption : assumptions) printer.write(out << std::exchange(gap, " "), assumption);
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
