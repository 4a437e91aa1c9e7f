// Datatypes, and the terms of theories that we lack. We only learn and check their names.
#pragma once

#include <algorithm>
#include <set>
#include <vector>
#include "ksmt/smtlib/scope.hpp"

namespace ksmt::detail::script {

/// From `first` to `end`, each is a name, or `(NAME (SELECTOR SORT) ...)`. Datatypes may share their names.
inline void declare_constructors(const Sexp* first, const Sexp* end, Scope& scope) {
  const auto declare = [&](std::string_view name) {
    const Declaration* earlier = scope.declaration(scope[name]);
    if (earlier == nullptr) scope.declare(name, Declaration::Origin::lacking).lack = "datatypes are not supported";
  };
  for (const Sexp* c = first; c != end; c = c->next()) {
    const std::string_view name = name_of(c->size > 0 ? (*c)[0] : *c);
    declare(name);
    declare(std::string("is-").append(name));
    for (const Sexp* field = c->size > 0 ? c->first()->next() : c->next(); field != c->next(); field = field->next()) {
      if (field->size != 2) refuse(*field, "expected a selector (NAME SORT), found " + shown(text_of(*field)));
      declare(name_of((*field)[0]));
    }
  }
}

/// `declare-datatype`, or `declare-datatypes` as SMT-LIB 2.6 has it, or as Z3 had it before.
inline void declare_datatypes(const Sexp& s, Scope& scope) {
  const auto is_parametric = [](const Sexp& body) { return body.size == 3 && body[0].is("par"); };
  const auto declare_body = [&](const Sexp& body) {
    const Sexp& constructors = require_list(is_parametric(body) ? body[2] : body, "constructors");
    declare_constructors(constructors.first(), constructors.next(), scope);
  };
  if (s[0].text == "declare-datatype") {
    scope.sorts().declare_foreign(s[1], is_parametric(s[2]) ? s[2][1].size : 0);
    return declare_body(s[2]);
  }
  const bool old = require_list(s[1], "sorts").size == 0 || !s[1][0].is_list();
  if (require_list(s[2], "datatypes").size != s[1].size && !old) refuse(s[2], "expected one datatype for each sort");
  const Sexp* sort = s[1].first();
  for (const Sexp* body = s[2].first(); body != s[2].next(); body = body->next()) {
    if (old) {
      if (body->size < 2) refuse(*body, "expected (NAME CONSTRUCTOR ...), found " + shown(text_of(*body)));
      scope.sorts().declare_foreign((*body)[0], s[1].size);
      declare_constructors(&(*body)[1], body->next(), scope);
    } else {
      if (sort->size != 2) refuse(*sort, "expected (NAME ARITY), found " + shown(text_of(*sort)));
      scope.sorts().declare_foreign((*sort)[0], count_of((*sort)[1]));
      declare_body(*body);
      sort = sort->next();
    }
  }
}

/// For a term that cannot be read: refuses a name that nothing introduces, and declares those that it gives.
inline void pass_over(const Sexp& root, Scope& scope, const std::string& lack, std::set<std::string_view> bound = {}) {
  std::vector<const Sexp*> given;
  for (std::vector<const Sexp*> open{&root}; !open.empty();) {
    const Sexp& s = *open.back();
    open.pop_back();
    if (s.is_symbol() && !bound.contains(s.text) && !scope[s.text].is_known() && !is_foreign(s.text) &&
        !starts_like_number(s.text))
      refuse(s, "unknown name " + shown(s.text));
    if (s.size == 0 || s[0].is("_") || s[0].is("as") || s[0].is("match") || s[0].text.starts_with("root-o")) continue;
    if (s[0].is("!") && s.size > 1) {
      open.push_back(&s[1]);
      for (const Sexp* part = s[1].next(); part != s.next(); part = part->next()) {
        if (part->type == Sexp::Type::keyword && part->text == ":named" && part->next() != s.next())
          bound.insert(given.emplace_back(part->next())->text);
      }
    } else if (s.size == 3 && (s[0].is("let") || s[0].is("forall") || s[0].is("exists") || s[0].is("lambda"))) {
      open.push_back(&s[2]);
      for (const Sexp* b = require_list(s[1], "bindings").first(); b != s[1].next(); b = b->next()) {
        if (b->size < 2) refuse(*b, "expected a binding, found " + shown(text_of(*b)));
        bound.insert((*b)[0].text);
        s[0].is("let") ? open.push_back(&(*b)[1]) : void(scope.sorts().is_binary((*b)[1]) || scope.sorts()[(*b)[1]]);
      }
    } else {
      for (const Sexp* part = s.first(); part != s.next(); part = part->next()) open.push_back(part);
      std::reverse(open.end() - s.size, open.end());
    }
  }
  for (const Sexp* name : given) scope.declare(*name, Declaration::Origin::lacking).lack = lack;
}

}  // namespace ksmt::detail::script
