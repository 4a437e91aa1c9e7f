// Lays out a script: its logic, its declarations, its assertions and its check.
#pragma once

#include <map>
#include <set>
#include <unordered_set>

#include "ksmt/smtlib/command.hpp"
#include "ksmt/smtlib/operators.hpp"
#include "ksmt/smtlib/parse.hpp"
#include "ksmt/smtlib/standard.hpp"

namespace ksmt::detail::script {

/// The narrowest standard logic of the expressions, or else `ALL`.
inline std::string logic_of(std::span<const Expression> roots) {
  bool linear = true;
  bool integers = false;
  bool quantifiers = false;
  bool functions = false;
  bool ours = false;
  Standardiser::for_each_under(roots, [&](Expression e) {
    const Builtin f = builtin_of(e);
    const bool is_own_linear = e.is_linear() || e.kind() == Kind::sum || e.kind() >= Kind::ite || is_uninterpreted(e) ||
                               (e.kind() == Kind::product && e.size() == 2 && is_constant(e.child(0)));
    linear = linear && is_own_linear;
    integers = integers || (e.is_integer() && (e.kind() == Kind::real || e.kind() == Kind::application)) ||
               (is_opaque(e) &&
                std::count(e.symbol().parameters().begin(), e.symbol().parameters().end(), Sort::integer()) > 0);
    quantifiers = quantifiers || e.kind() == Kind::forall;
    functions = functions || is_uninterpreted(e) || Builder::is_element(e);
    ours = ours || e.kind() == Kind::power ||
           (e.kind() == Kind::application && f != Builtin::floor && f != Builtin::divide && !is_opaque(e));
  });
  if (ours || (integers && (quantifiers || functions))) return "ALL";
  return std::string(quantifiers ? "" : "QF_")
      .append(functions ? "UF" : "")
      .append(integers ? "NIRA"
              : linear ? "LRA"
                       : "NRA");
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

/// A script knows a user's function, and an uninterpreted one, by its name alone.
inline void require_own_names(std::span<const Expression> roots) {
  ByName first_use;
  Standardiser::for_each_under(roots, [&](Expression e) {
    if (e.kind() != Kind::application || builtin_of(e) != Builtin::none || (is_opaque(e) && !is_uninterpreted(e)))
      return;
    const std::string& name = e.symbol().name();
    const Expression first = first_use.try_emplace(name, e).first->second;
    if (find_operator(name) != nullptr || is_reserved_word(name) || !same_function(first.symbol(), e.symbol())) {
      throw Error("write: '" + name + "' names two different functions; give yours a name of its own");
    }
  });
}

class ScriptWriter {
 public:
  /// The script outlives it.
  explicit ScriptWriter(const smtlib::Script& script)
      : script_(script), roots_(roots_of(script)), standard_(roots_, script.strict_domains, script.delta.has_value()) {
    for (Expression& root : roots_) root = standard_(root);
    roots_.insert(roots_.end() - std::ssize(script.assumptions) - std::ssize(script.objectives),
                  standard_.definitions().begin(), standard_.definitions().end());
    logic_ = script.objectives.empty() ? logic_of(roots_) : "ALL";
    Dialect dialect{logic_ == "ALL" || logic_ == "QF_NIRA", is_taken};
    for (const Expression e : assumptions()) dialect.named.insert(e.kind() == Kind::negation ? e.child(0) : e);
    printer_.emplace(roots_, std::move(dialect));
  }

  Standardiser& standard() { return standard_; }

  /// Of a variable of the standard form, without bars.
  [[nodiscard]] std::string name(Expression variable) const {
    const std::string& label = printer_->label(variable);
    return label.starts_with('|') ? label.substr(1, label.size() - 2) : label;
  }

  void write(std::ostream& out) const {
    if (script_.delta && script_.strict_domains) out << "(set-option :strict-domains true)\n";
    if (script_.delta) out << "(set-option :precision " << number_text(*script_.delta) << ")\n";
    out << "(set-logic " << logic_ << ")\n";
    declare_sorts_and_functions(out);
    for (const Expression e : printer_->variables()) {
      out << "(declare-fun " << printer_->label(e) << " () " << sort_text(Builder::sort_of(e)) << ")\n";
    }
    for (const Expression e : printer_->shared()) {
      out << "(define-fun " << printer_->label(e) << " () "
          << sort_text(e.is_integer() ? Sort::real() : Builder::sort_of(e)) << ' ';
      printer_->write_body(out, e);
      out << ")\n";
    }
    for (const Expression assertion :
         std::span<const Expression>(roots_.data() + script_.variables.size(), objectives())) {
      printer_->write(out << "(assert ", assertion);
      out << ")\n";
    }
    for (std::size_t i = 0; i < script_.objectives.size(); ++i) {
      printer_->write(out << (script_.objectives[i].is_maximised ? "(maximize " : "(minimize "), objectives()[i]);
      out << ")\n";
    }
    out << (assumptions().empty() ? "(check-sat" : "(check-sat-assuming (");
    const char* gap = "";
    for (const Expression assumption : assumptions()) printer_->write(out << std::exchange(gap, " "), assumption);
    out << (assumptions().empty() ? ")\n" : "))\n");
  }

 private:
  static std::vector<Expression> roots_of(const smtlib::Script& script) {
    std::vector<Expression> roots = script.variables;
    roots.insert(roots.end(), script.assertions.begin(), script.assertions.end());
    for (const auto& [term, is_maximised] : script.objectives) {
      if (script.strict_domains && !term.is_total()) roots.push_back(defined(term));
    }
    for (const Objective& objective : script.objectives) roots.push_back(objective.term);
    roots.insert(roots.end(), script.assumptions.begin(), script.assumptions.end());
    for (const Expression root : roots) builder_of(roots[0].context()).require_own(root);
    require_own_names(roots);
    return roots;
  }

  [[nodiscard]] std::span<const Expression> assumptions() const {
    return std::span(roots_).last(script_.assumptions.size());
  }

  [[nodiscard]] const Expression* objectives() const { return assumptions().data() - script_.objectives.size(); }

  void declare_sorts_and_functions(std::ostream& out) const {
    std::set<std::string> sorts;
    std::map<std::string, const Symbol*> functions;
    Standardiser::for_each_under(roots_, [&](Expression e) {
      if (Builder::is_element(e)) sorts.insert(sort_text(Builder::sort_of(e)));
      if (is_uninterpreted(e)) functions.emplace(symbol_text(e.symbol().name()), &e.symbol());
    });
    for (const std::string& sort : sorts) out << "(declare-sort " << sort << " 0)\n";
    for (const auto& [name, f] : functions) {
      out << "(declare-fun " << name << " (";
      for (const Sort& sort : f->parameters()) out << (&sort == f->parameters().data() ? "" : " ") << sort_text(sort);
      out << ") " << sort_text(f->result()) << ")\n";
    }
  }

  const smtlib::Script& script_;
  std::vector<Expression>
      roots_;  // the variables, the assertions, the definitions of roots, the objectives, the assumptions
  Standardiser standard_;
  std::string logic_;
  std::optional<Printer> printer_;
};

}  // namespace ksmt::detail::script
