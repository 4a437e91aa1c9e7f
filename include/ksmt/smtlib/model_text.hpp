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

  /// While there is one, it is printed in place of the solver's model.
  std::optional<Model>& guess() { return guess_; }

  /// Whether a number was rounded without a mark since the last call.
  bool take_rounded() { return std::exchange(has_rounded_, false); }

  /// Whether rationals of the sort Real are written with decimal points.
  [[nodiscard]] bool uses_points() const {
    const auto has_integers = [](const Declaration& d) {
      if (d.origin == Declaration::Origin::annotation || d.origin == Declaration::Origin::recursion) return false;
      return d.sort == Sort::integer() ||
             (d.function &&
              std::count(d.function->parameters().begin(), d.function->parameters().end(), Sort::integer()) > 0);
    };
    return style_.format != smtlib::NumberFormat::exact || style_.numerals_are_integers ||
           std::any_of(declarations_.begin(), declarations_.end(), has_integers);
  }

  /// The number behind an abstract value such as `@U!0`. Null if the sort has no such element.
  Term element(std::string_view name, const Sort& sort) {
    const std::optional<Model> model = current();
    for (const Value& value : model ? source_of(*model).elements(sort) : std::vector<Value>()) {
      if (name_of_element(value, sort) == name) return value.term().value_or(Term());
    }
    return {};
  }

  /// A refusal stands `at` that place, and calls the expression by that `name`.
  std::string value(const Sexp& at, Expression e, const Sort& sort, std::string_view name) {
    points_ = uses_points();
    return guarded(at, e, name, [&] { return text(e, sort); });
  }

  std::string model(const Sexp& at, std::span<const Sort> declared) {
    points_ = uses_points();
    shown_.clear();
    const std::optional<Model> model = current();
    std::string all = "(\n";
    for (const Declaration& d : declarations_) {
      if (d.origin == Declaration::Origin::function && model)
        all += guarded(at, {}, d.name, [&] { return table(*model, *d.function, std::string(d.name)); });
      if (d.origin == Declaration::Origin::variable)
        all += definition(d.name, "", d.sort, guarded(at, {}, d.name, [&] { return text(d.body, d.sort); }));
    }
    if (!model) return all + ')';
    for (const Sort& sort : declared) all += universe(*model, sort);
    return all + guarded(at, {}, "an unspecified term", [&] { return unspecified_values(*model); }) + ')';
  }

 private:
  std::optional<Model> current() { return guess_ ? guess_ : solver_.model_of_last_check(); }

  /// A comment, as other solvers have it. Empty if the rest of the model shows all the elements, or there is just one.
  std::string universe(const Model& model, const Sort& sort) {
    const std::vector<Value> elements = source_of(model).elements(sort);
    const auto is_shown = [&](const Value& value) { return shown_.contains(name_of_element(value, sort)); };
    if (elements.size() < 2 || std::all_of(elements.begin(), elements.end(), is_shown)) return "";
    std::string line = "  ; the elements of " + sort_text(sort) + ':';
    for (const Value& value : elements) line.append(" ").append(text(value, sort));
    return one_line(line) + '\n';
  }

  static std::string name_of_element(const Value& value, const Sort& sort) {
    std::ostringstream out;
    out << '@' << sort.name() << '!';
    const std::optional<Rational> q = value.rational();
    q ? out << *q : out << value;
    return out.str();
  }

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
    if (guess_ && !e.is_term()) return (*guess_)[e.as_formula()] ? "true" : "false";
    const bool is_plain = !guess_ && (!e.is_term() || (!points_ && !sort.is_declared()));
    const std::optional<Model> model = is_plain ? std::nullopt : current();
    return model ? text((*model)[e.as_term()], sort) : solver_.value(e);
  }

  std::string text(const Value& value, const Sort& sort) {
    if (sort == Sort::boolean()) return value.enclosure(256).upper.value.sign() > 0 ? "true" : "false";
    if (sort.is_declared())
      return "(as " + symbol_text(*shown_.insert(name_of_element(value, sort)).first) + ' ' + sort_text(sort) + ')';
    const std::optional<Rational> q = value.rational();
    if (sort == Sort::real() && style_.format != smtlib::NumberFormat::exact) {
      has_rounded_ = has_rounded_ || (!q && style_.format == smtlib::NumberFormat::rational);
      return formatted_text(value, style_);
    }
    if (q) return number_text(*q, sort == Sort::real() && points_);
    std::ostringstream out;
    out << value;
    return out.str();
  }

  static std::string definition(std::string_view name, const std::string& parameters, const Sort& sort,
                                const std::string& body) {
    return "  (define-fun " + symbol_text(name) + " (" + parameters + ") " + sort_text(sort) + ' ' + body + ")\n";
  }

  std::string table(const Model& model, const Symbol& f, const std::string& name) {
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
  std::string unspecified_values(const Model& model) {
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
  std::optional<Model> guess_;
  std::set<std::string> shown_;  // the elements in the model being printed
  bool points_ = false;
  bool has_rounded_ = false;
};

}  // namespace ksmt::detail::script
