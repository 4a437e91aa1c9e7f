// The text of the last model, and of single values in it.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <sstream>
#include <string>
#include <vector>

#include "ksmt/smtlib/backend.hpp"
#include "ksmt/smtlib/numbers.hpp"
#include "ksmt/smtlib/parser.hpp"

namespace ksmt::detail::script {

class ModelPrinter {
 public:
  ModelPrinter(smtlib::Backend& solver, const NumberStyle& style, const std::vector<Declaration>& declarations)
      : solver_(solver), style_(style), declarations_(declarations) {}

  /// Whether rationals of the sort Real are written with decimal points.
  [[nodiscard]] bool uses_points() const {
    return style_.format != smtlib::NumberFormat::exact ||
           std::any_of(declarations_.begin(), declarations_.end(), [](const Declaration& d) {
             return d.sort == Sort::integer() ||
                    (d.function &&
                     std::count(d.function->parameters().begin(), d.function->parameters().end(), Sort::integer()) > 0);
           });
  }

  /// A refusal stands `at` that place, and calls the expression by that `name`.
  std::string value(const Sexp& at, Expression e, const Sort& sort, std::string_view name) {
    points_ = uses_points();
    return guarded(at, e, name, [&] { return text(e, sort); });
  }

  std::string model(const Sexp& at) {
    points_ = uses_points();
    const std::optional<Model> model = solver_.model_of_last_check();
    std::string all = "(\n";
    for (const Declaration& d : declarations_) {
      if (d.function && model)
        all += guarded(at, {}, d.name, [&] { return table(*model, *d.function, std::string(d.name)); });
      if (d.origin == Declaration::Origin::variable)
        all += definition(d.name, "", d.sort, guarded(at, {}, d.name, [&] { return text(d.body, d.sort); }));
    }
    return all + (model ? guarded(at, {}, "an unspecified term", [&] { return unspecified_values(*model); }) : "") +
           ')';
  }

 private:
  static std::string guarded(const Sexp& at, Expression e, std::string_view name,
                             const std::function<std::string()>& print) {
    try {
      return print();
    } catch (const Undecided&) {
      refuse(at, "the value of " + shown(name) + " is not known: " +
                     (!e.is_null() && Builder::has_quantifier(e)
                          ? "it depends on a quantified formula that the check did not decide"
                          : std::to_string(limits::precision) + " bits of precision leave it open"));
    }
  }

  std::string text(Expression e, const Sort& sort) {
    const bool is_plain = !e.is_term() || (!points_ && !sort.is_declared());
    const std::optional<Model> model = is_plain ? std::nullopt : solver_.model_of_last_check();
    return model ? text((*model)[e.as_term()], sort) : solver_.value(e);
  }

  [[nodiscard]] std::string text(const Value& value, const Sort& sort) const {
    if (sort == Sort::boolean()) return value.enclosure(256).upper.value.sign() > 0 ? "true" : "false";
    const std::optional<Rational> q = value.rational();
    if (sort == Sort::real() && style_.format != smtlib::NumberFormat::exact) return approximate_text(value, style_);
    if (q && !sort.is_declared()) return number_text(*q, sort == Sort::real() && points_);
    std::ostringstream out;
    q ? out << *q : out << value;
    return sort.is_declared() ? "(as " + symbol_text('@' + sort.name() + '!' + out.str()) + ' ' + sort_text(sort) + ')'
                              : out.str();
  }

  static std::string definition(std::string_view name, const std::string& parameters, const Sort& sort,
                                const std::string& body) {
    return "  (define-fun " + symbol_text(name) + " (" + parameters + ") " + sort_text(sort) + ' ' + body + ")\n";
  }

  [[nodiscard]] std::string table(const Model& model, const Symbol& f, const std::string& name) const {
    const FunctionTable values = model.table(f);
    const auto sort = [&](std::size_t i) { return f.parameters().empty() ? Sort::real() : f.parameters()[i]; };
    std::string parameters;
    for (std::size_t i = 0; i < f.arity(); ++i)
      parameters += (i == 0 ? "(x!" : " (x!") + std::to_string(i) + ' ' + sort_text(sort(i)) + ')';
    std::string cases;
    std::set<std::string> listed;
    for (const auto& [arguments, result] : values.entries) {
      std::string point;
      for (std::size_t i = 0; i < f.arity(); ++i)
        point += (i == 0 ? "(= x!" : " (= x!") + std::to_string(i) + ' ' + text(arguments[i], sort(i)) + ')';
      const std::string entry =
          "(ite " + (f.arity() > 1 ? "(and " + point + ')' : point) + ' ' + text(result, f.result()) + ' ';
      if (listed.insert(entry).second) cases += entry;
    }
    return definition(name, parameters, f.result(),
                      cases + text(values.otherwise, f.result()) + std::string(listed.size(), ')'));
  }

  /// A power is a square root or a quotient if the value of its exponent makes it one.
  static Symbol function_behind(Term application, const Model& model) {
    const std::optional<Rational> exponent =
        builtin_of(application) == Builtin::pow ? model[application.term(1)].rational() : std::nullopt;
    if (exponent == Rational(1, 2)) return Symbol(Builtin::sqrt);
    return exponent && exponent->is_integer() ? Symbol(Builtin::divide) : application.symbol();
  }

  /// The values of functions outside their domains, under Z3's names where it has one.
  [[nodiscard]] std::string unspecified_values(const Model& model) const {
    std::map<std::string, Symbol> functions;
    for (const Term t : model.unspecified()) {
      const Symbol f = function_behind(t, model);
      const bool by_zero = f.builtin() == Builtin::divide || f.builtin() == Builtin::pow || is_opaque(t);
      if (!f.is_uninterpreted())
        functions.emplace(
            by_zero ? f.name() + '0' : (f.builtin() == Builtin::log_base ? "log-base" : f.name()) + "!outside", f);
    }
    std::string all;
    for (const auto& [wanted, f] : functions) {
      std::string name = wanted;
      while (
          std::any_of(declarations_.begin(), declarations_.end(), [&](const Declaration& d) { return d.name == name; }))
        name += '!';
      all += table(model, f, name);
    }
    return all;
  }

  smtlib::Backend& solver_;
  const NumberStyle& style_;
  const std::vector<Declaration>& declarations_;
  bool points_ = false;
};

}  // namespace ksmt::detail::script
