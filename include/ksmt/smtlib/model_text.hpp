// The text of the last model, and of single values in it.
#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "ksmt/smtlib/backend.hpp"
#include "ksmt/smtlib/numbers.hpp"
#include "ksmt/smtlib/parser.hpp"

namespace ksmt::detail::script {

class ModelPrinter {
 public:
  ModelPrinter(smtlib::Backend& solver, const NumberStyle& style) : solver_(solver), style_(style) {}

  /// A refusal stands `at` that place, and calls the expression by that `name`.
  std::string value(const Sexp& at, Expression e, std::string_view name) {
    try {
      const bool exact = style_.format == smtlib::NumberFormat::exact || !e.is_term();
      const std::optional<Model> model = exact ? std::nullopt : solver_.model_of_last_check();
      return model ? approximate_text((*model)[e.as_term()], style_) : solver_.value(e);
    } catch (const Undecided&) {
      refuse(at, "the value of " + shown(name) + " is not known: " + std::to_string(limits::precision) +
                     " bits of precision leave it open");
    }
  }

  std::string model(const Sexp& at, const std::vector<Declaration>& declarations) {
    std::string text = "(\n";
    for (const Declaration& d : declarations) {
      if (d.origin == Declaration::Origin::integer) text += definition(d.name, "() Int", "0");
      if (d.origin != Declaration::Origin::variable) continue;
      text += definition(d.name, std::string("() ") + sort_name(d.body.is_term()), value(at, d.body, d.name));
    }
    for (auto [name, table] : unspecified_values(at)) {
      const auto clashes = [&name = table.name](const Declaration& d) { return d.name == name; };
      while (std::any_of(declarations.begin(), declarations.end(), clashes)) table.name += '!';
      const std::string body =
          table.cases + value(at, solver_.context().constant(0), name) + std::string(table.points.size(), ')');
      text += definition(table.name, table.signature, body);
    }
    return text += ')';
  }

 private:
  /// The values of one function outside its domain.
  struct Table {
    std::string name;
    std::string signature;
    std::set<std::string> points;
    std::string cases;  // an open `ite` for each point
  };

  static std::string definition(std::string_view name, const std::string& signature, const std::string& body) {
    return "  (define-fun " + symbol_text(name) + ' ' + signature + ' ' + body + ")\n";
  }

  /// Z3's names where it has one.
  static std::string table_name(const Symbol& f) {
    if (f.builtin() == Builtin::divide || f.builtin() == Builtin::pow) return f.name() + '0';
    return (f.builtin() == Builtin::log_base ? "log-base" : f.name()) + "!outside";
  }

  std::map<std::string, Table> unspecified_values(const Sexp& at) {
    std::map<std::string, Table> tables;
    const std::optional<Model> model = solver_.model_of_last_check();
    for (const Term t : model ? model->unspecified() : std::vector<Term>()) {
      const std::string name = table_name(t.symbol());
      std::string parameters;
      std::string point;
      for (std::size_t i = 0; i < t.size(); ++i) {
        parameters += (i == 0 ? "(x!" : " (x!") + std::to_string(i) + " Real)";
        point += (i == 0 ? "(= x!" : " (= x!") + std::to_string(i) + ' ' + value(at, t.child(i), name) + ')';
      }
      Table& table = tables.try_emplace(name, Table{name, '(' + parameters + ") Real", {}, {}}).first->second;
      const std::string entry =
          "(ite " + (t.size() > 1 ? "(and " + point + ')' : point) + ' ' + value(at, t, name) + ' ';
      if (table.points.insert(entry).second) table.cases += entry;
    }
    return tables;
  }

  smtlib::Backend& solver_;
  const NumberStyle& style_;
};

}  // namespace ksmt::detail::script
