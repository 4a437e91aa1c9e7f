// Datatypes and recursive definitions. We only learn their names, so that a use gets the right refusal.
#pragma once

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
    scope.sorts().declare(s[1], is_parametric(s[2]) ? s[2][1].size : 0);
    return declare_body(s[2]);
  }
  const bool old = require_list(s[1], "sorts").size == 0 || !s[1][0].is_list();
  if (require_list(s[2], "datatypes").size != s[1].size && !old) refuse(s[2], "expected one datatype for each sort");
  const Sexp* sort = s[1].first();
  for (const Sexp* body = s[2].first(); body != s[2].next(); body = body->next()) {
    if (old) {
      if (body->size < 2) refuse(*body, "expected (NAME CONSTRUCTOR ...), found " + shown(text_of(*body)));
      scope.sorts().declare((*body)[0], s[1].size);
      declare_constructors(&(*body)[1], body->next(), scope);
    } else {
      if (sort->size != 2) refuse(*sort, "expected (NAME ARITY), found " + shown(text_of(*sort)));
      scope.sorts().declare((*sort)[0], count_of((*sort)[1]));
      declare_body(*body);
      sort = sort->next();
    }
  }
}

/// `define-fun-rec` or `define-funs-rec`.
inline void define_recursive(const Sexp& s, Scope& scope) {
  const auto declare = [&](const Sexp& name) {
    scope.declare(name, Declaration::Origin::lacking).lack = "recursive definitions are not supported";
  };
  if (s.size == 5) return declare(s[1]);
  for (const Sexp* f = require_list(s[1], "functions").first(); f != s[1].next(); f = f->next()) {
    if (f->size != 3) refuse(*f, "expected (NAME ((NAME SORT) ...) SORT), found " + shown(text_of(*f)));
    declare((*f)[0]);
  }
}

}  // namespace ksmt::detail::script
