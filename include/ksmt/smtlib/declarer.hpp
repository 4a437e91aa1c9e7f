// The commands that declare or define constants and functions.
#pragma once

#include "ksmt/smtlib/command.hpp"
#include "ksmt/smtlib/foreign.hpp"
#include "ksmt/smtlib/parser.hpp"

namespace ksmt::detail::script {

/// Of a declaration or a definition.
inline const Sexp& declared_name(const Sexp& s) {
  return s[s[0].text.starts_with("declare") && has_quantifier_mark(s) ? 2 : 1];
}

/// After a refusal the caller takes back what was declared or bound.
class Declarer {
 public:
  Declarer(Context& context, Scope& scope, Parser& parser) : context_(context), scope_(scope), parser_(parser) {}

  /// `declare-fun` or `declare-const`, which dReal lets end with bounds.
  void declare(const Sexp& s) {
    const Sexp& name = declared_name(s);
    const Sexp* const parameters = s[0].text == "declare-fun" ? &require_list(*name.next(), "sorts") : nullptr;
    const Sexp& sort = *(parameters != nullptr ? parameters : &name)->next();
    const Sexp* const bounds = sort.next() != s.next() ? sort.next() : nullptr;
    const bool is_binary = scope_.sorts().is_binary(sort);
    const std::optional<Sort> own = is_binary ? Sort::integer() : scope_.sorts()[sort];
    const bool is_function = parameters != nullptr && parameters->size > 0;
    if (bounds != nullptr && (is_function || bounds->size != 2 || (own != Sort::real() && own != Sort::integer()))) {
      refuse(*bounds, "expected the bounds [LOW, HIGH] of a Real or an Int");
    }
    if (is_function && &name != &s[1]) refuse(s[1], "only a variable can be declared with " + shown(s[1].text));
    if (is_function) return declare_function(s);

    const bool is_universal = &name != &s[1] && s[1].is("forall");
    const Sort supported = scope_.sorts().of_variable(sort);
    const Expression x = is_universal ? scope_.invent(supported, name.text) : scope_.variable(supported, name.text);
    std::vector<Formula> ranges;
    if (is_binary) ranges.push_back(is_bit(x));
    if (bounds != nullptr) {
      const Expression low = parser_.parse((*bounds)[0]);
      ranges.push_back(within_bounds(*bounds, x, low, parser_.parse((*bounds)[1])));
    }
    Declaration& declaration = is_universal ? scope_.declare(name, Origin::universal, context_.all_of(ranges))
                                            : scope_.declare(name, Origin::variable, x);
    declaration.sort = supported;
    if (is_universal) declaration.parameters = {x};
    if (!is_universal && !ranges.empty()) declaration.condition = context_.all_of(ranges);
  }

  /// `define-fun` or `define-const`.
  void define(const Sexp& s) {
    std::vector<Expression> parameters = s.size == 5 ? bind_parameters(s[2]) : std::vector<Expression>();
    const Sort sort = scope_.sorts().supported(s[s.size - 2]);
    const Expression body = read_body(s[s.size - 1], sort);
    Declaration& declaration = scope_.declare(s[1], Origin::definition, body);
    declaration.parameters = std::move(parameters);
    declaration.sort = sort;
  }

  /// `define-fun-rec` or `define-funs-rec`, which declare functions and assert their equations.
  void define_recursive(const Sexp& s) {
    const std::vector<Member> members = members_of(s);
    const std::size_t first = scope_.declarations().size();
    try {
      read_recursion(members);
    } catch (const Refusal& refusal) {
      if (!refusal.lacking) throw;
      scope_.unbind(0);
      scope_.forget_declarations(first);
      set_recursion_aside(members, refusal.cause);
    }
  }

 private:
  using Origin = Declaration::Origin;

  /// One function of a recursive definition.
  struct Member {
    const Sexp& name;
    const Sexp& parameters;
    const Sexp& sort;
    const Sexp& body;
  };

  void declare_function(const Sexp& s) {
    for (const Sexp* p = s[2].first(); p != &s[3]; p = p->next()) static_cast<void>(scope_.sorts()[*p]);
    std::vector<Sort> parameters;
    for (const Sexp* p = s[2].first(); p != &s[3]; p = p->next()) parameters.push_back(scope_.sorts().supported(*p));
    const Symbol wanted(std::string(s[1].text), std::move(parameters), scope_.sorts().supported(s[3]));
    Declaration& declaration = scope_.declare(s[1], Origin::function);
    declaration.function = scope_.function(wanted);
    declaration.sort = wanted.result();
  }

  static void for_parameters(const Sexp& list, const auto& visit) {
    for (const Sexp* p = require_list(list, "parameters").first(); p != list.next(); p = p->next()) {
      if (p->size != 2) refuse(*p, "expected a parameter (NAME SORT), found " + shown(text_of(*p)));
      visit((*p)[0], (*p)[1]);
    }
  }

  std::vector<Expression> bind_parameters(const Sexp& list) {
    std::vector<Expression> parameters;
    for_parameters(list, [&](const Sexp& name, const Sexp& sort) {
      parameters.push_back(scope_.invent(scope_.sorts().supported(sort), "?parameter"));
      scope_.bind(name, {parameters.back()}, 0);
    });
    return parameters;
  }

  /// Unbinds the parameters.
  Expression read_body(const Sexp& s, const Sort& sort) {
    const Expression body = fitted(s, parser_.parse(s), sort);
    scope_.unbind(0);
    return body;
  }

  static std::vector<Member> members_of(const Sexp& s) {
    if (s.size == 5) return {{s[1], s[2], s[3], s[4]}};
    if (require_list(s[2], "terms").size != require_list(s[1], "functions").size)
      refuse(s[2], "expected one term for each function");
    std::vector<Member> members;
    for (const Sexp *f = s[1].first(), *body = s[2].first(); f != s[1].next(); f = f->next(), body = body->next()) {
      if (f->size != 3) refuse(*f, "expected (NAME ((NAME SORT) ...) SORT), found " + shown(text_of(*f)));
      members.push_back({(*f)[0], (*f)[1], (*f)[2], *body});
    }
    return members;
  }

  void read_recursion(const std::vector<Member>& members) {
    const std::size_t first = scope_.declarations().size();
    for (const Member& f : members) {
      std::vector<Sort> sorts;
      for_parameters(f.parameters, [&](const Sexp&, const Sexp& s) { sorts.push_back(scope_.sorts().supported(s)); });
      Declaration& d = scope_.declare(f.name, Origin::recursion);
      d.sort = scope_.sorts().supported(f.sort);
      if (sorts.empty()) d.body = scope_.variable(d.sort, d.name);
      if (!sorts.empty()) d.function = scope_.function(Symbol(std::string(d.name), sorts, d.sort));
    }
    std::vector<Recursion> group;
    for (const Member& f : members) {
      const std::vector<Expression> parameters = bind_parameters(f.parameters);
      const Expression body = read_body(f.body, scope_.sorts().supported(f.sort));
      Declaration& d = scope_.declaration_at(first + group.size());
      const Expression value = d.function ? apply_uninterpreted(context_, d.function, parameters) : d.body;
      const bool is_predicate = d.function && !value.is_term();  // it is true where its application is positive
      d.recursion = group.emplace_back(Recursion{is_predicate ? value.child(1) : value, body});
      d.equation = forall(parameters, compare(builder_of(context_), Kind::equal, value, body).as_formula());
    }
    // Under strict domains, the equation of a constant also says that its body is defined.
    const auto may_be_undefined = [](const Recursion& r) { return r.head.size() == 0 && !r.body.is_total(); };
    if (std::none_of(group.begin(), group.end(), may_be_undefined) && plainly_ends(group)) return;
    for (std::size_t i = first; i < first + group.size(); ++i)
      scope_.declaration_at(i).condition = scope_.declaration_at(i).equation;
  }

  /// Its names are still checked. Unless it makes no call, it counts as an assertion that we cannot read.
  void set_recursion_aside(const std::vector<Member>& members, const std::string& lack) {
    std::set<std::string_view> names;
    for (const Member& f : members) {
      scope_.declare(f.name, Origin::lacking).lack = lack;
      names.insert(f.name.text);
    }
    const std::size_t last = scope_.declarations().size() - 1;
    for (const Member& f : members) {
      std::set<std::string_view> parameters;
      for_parameters(f.parameters, [&](const Sexp& name, const Sexp& sort) {
        static_cast<void>(scope_.sorts()[sort]);
        if (!parameters.insert(name_of(name)).second) refuse(name, shown(name.text) + " is bound twice");
      });
      static_cast<void>(scope_.sorts()[f.sort]);
      pass_over(f.body, scope_, lack, std::move(parameters));
      if (std::any_of(&f.body, f.body.next(), [&](const Sexp& s) { return s.is_symbol() && names.contains(s.text); }))
        scope_.declaration_at(last).condition = context_.truth(true);
    }
  }

  Context& context_;
  Scope& scope_;
  Parser& parser_;
};

}  // namespace ksmt::detail::script
