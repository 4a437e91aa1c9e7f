// The commands that declare or define sorts, constants and functions.
#pragma once

#include <set>

#include "ksmt/checker/recursion.hpp"

namespace ksmt::detail::checker {

/// The call in the body of an uninterpreted function, or the variable.
inline Term head_of(Term body) { return body->op == Op::less ? body->at(1) : body; }

class Declarer {
  using Role = Meaning::Role;

 public:
  Declarer(Facts& no_facts, Parser& parser) : s_(no_facts.store()), no_facts_(no_facts), p_(parser) {}

  void introduce(const std::string& command, const Sexp& s) {
    if (command == "declare-const" || command == "declare-fun") return declare(s, command == "declare-fun");
    if (command == "define-const" || command == "define-fun") return define(s, command == "define-fun" ? 5 : 4);
    if (command == "define-fun-rec") return define_recursive({{&s.list(5, 5)[1], &s[2], &s[3], &s[4]}});
    if (command == "declare-datatype" || command == "declare-datatypes")
      return declare_datatypes(s.list(3, 3), command == "declare-datatype");
    if (command == "define-funs-rec") {
      std::vector<Member> members;
      for (const Sexp* f : s.list(3, 3)[1].list(s[2].list().size(), s[2].size()).items)
        members.push_back({&f->list(3, 3)[0], &(*f)[1], &(*f)[2], &s[2][members.size()]});
      return define_recursive(members);
    }
    SortName made;
    if (command == "define-sort") {
      const std::size_t kept = p_.sorts.size();
      for (const Sexp* x : s.list(4, 4)[2].list().items) p_.sorts.bind(name_of(*x), {{}, 0, ++made.arity}, kept);
      made = {p_.sorts.resolve(s[3]).sort, made.arity, p_.sorts.resolve(s[3]).parameter};
      p_.sorts.unbind(kept);
    } else if (command == "declare-sort") {
      made.arity = s.list(2, 3).size() == 3 ? count_of(s[2], s_.meter) : 0;
      if (made.arity == 0 && !is_among(s[1].text, " Real Int Bool ")) made.sort = s_.sort(s[1].text);
    } else {
      require(command == "declare-sort-parameter" && s.size() == 2, "a command is unknown or malformed");
    }
    p_.sorts.bind(name_of(s[1]), made, 0);
  }

  /// False if the action meets another theory. It then leaves no name behind.
  bool reads(const std::function<void()>& action) {
    const std::size_t kept = p_.globals.size();
    try {
      action();
      return true;
    } catch (const Foreign&) {
      p_.globals.unbind(kept);
      p_.locals.unbind(0);
      return false;
    }
  }

  /// For a term of another theory: refuses a name that nothing introduces, and declares those that it gives.
  void pass_over(const Sexp& root, std::set<std::string> bound) {
    for (std::vector<const Sexp*> open{&root}; !open.empty();) {
      const Sexp& s = *open.back();
      open.pop_back();
      const bool is_known = bound.contains(s.text) || p_.is_known(s.text) || Parser::is_foreign(s.text);
      require(is_known || !s.is_symbol || starts_like_number(s), "a name is unknown");
      if (s.size() == 0 || s[0].is("_") || s[0].is("as") || s[0].is("match") || s[0].text.starts_with("root-o"))
        continue;
      if (s[0].is("!") && s.size() > 1) {
        open.push_back(&s[1]);
        for (std::size_t i = 3; i < s.size(); ++i) s[i - 1].is(":named") ? p_.declare(s[i], {}) : void();
      } else if (s.size() == 3 && !s[0].is_quoted && is_among(s[0].text, " let forall exists lambda ")) {
        open.push_back(&s[2]);
        for (const Sexp* b : s[1].list().items) {
          bound.insert(b->list(2)[0].text);
          if (s[0].is("let")) open.push_back(&(*b)[1]);
          if (!s[0].is("let") && !p_.sorts.is_binary((*b)[1])) p_.sorts.resolve((*b)[1]);
        }
      } else {
        open.insert(open.end(), s.items.rbegin(), s.items.rend());
      }
    }
  }

 private:
  /// The name, the parameters, the sort and the body of one function of a recursion.
  using Member = std::array<const Sexp*, 4>;

  /// A truth value is passed as 1 or 0, and a predicate holds where its call is positive.
  Meaning uninterpreted(const std::string& name, const Terms& parameters, Sort sort) {
    if (parameters.empty()) return {s_.variable(name, sort)};
    Terms x;
    for (const Term p : parameters) x.push_back(p->is_formula() ? s_.ite(p, s_.number(1), s_.number(0)) : p);
    const Term call = s_.apply(Op::call, x, name, sort == Sort::boolean ? Sort::real : sort);
    return {sort == Sort::boolean ? s_.less(s_.number(0), call) : call, parameters};
  }

  /// dReal lets `forall` or `exists` stand before the name of a variable, and bounds after its sort.
  void declare(const Sexp& s, bool has_list) {
    const bool is_marked = s[1].is("forall") || s[1].is("exists");
    const Sexp& name = s[is_marked ? 2 : 1];
    const std::size_t last = (is_marked ? 3 : 2) + (has_list ? 1 : 0);
    const Sexp& sort = s.list(last + 1, s.items.back()->is_bracketed ? last + 2 : last + 1)[last];
    const Sexp* const bounds = s.size() > last + 1 ? s.items.back() : nullptr;
    Terms parameters;  // null for one of a sort that the checker lacks
    for (std::size_t i = 0; has_list && i < s[last - 1].list().size(); ++i) {
      const std::optional<Sort> part = p_.sorts.resolve(s[last - 1][i]).sort;
      parameters.push_back(part ? s_.fresh(*part) : nullptr);
    }
    const bool is_binary = parameters.empty() && p_.sorts.is_binary(sort);
    const std::optional<Sort> own = is_binary ? Sort::integer : p_.sorts.resolve(sort).sort;
    require(parameters.empty() ? own || !bounds : !bounds && !is_marked, "bounds or a quantifier are misplaced");
    if (!own || std::count(parameters.begin(), parameters.end(), nullptr) > 0) return p_.declare(name, {});
    Meaning meaning = uninterpreted(name.text, parameters, *own);
    if (s[1].is("forall")) meaning = {.body = s_.fresh(*own), .role = Role::universal};
    Terms ranges;
    if (is_binary) ranges.push_back(p_.within(meaning.body, s_.number(0), s_.number(1)));
    const Term low = bounds != nullptr ? p_.parse((*bounds)[0]) : nullptr;
    if (low != nullptr) ranges.push_back(p_.within(meaning.body, low, p_.parse((*bounds)[1])));
    if (!ranges.empty()) meaning.condition = s_.conjunction(ranges);
    p_.declare(name, std::move(meaning));
  }

  Terms bind_parameters(const Sexp& list) {
    Terms parameters;
    for (const Sexp* p : list.list().items) {
      parameters.push_back(s_.fresh(p_.sorts.supported(p->list(2, 2)[1])));
      p_.locals.bind(name_of((*p)[0]), {parameters.back()}, 0);
    }
    return parameters;
  }

  /// Unbinds the parameters.
  Term read_body(const Sexp& sort, const Sexp& body) {
    const Sort wanted = p_.sorts.supported(sort);
    const Term t = p_.fitted(p_.parse(body), wanted);
    p_.locals.unbind(0);
    return t;
  }

  void define(const Sexp& s, std::size_t size) {
    Meaning meaning;
    reads([&] {
      const Terms parameters = s.list(size, size).size() == 5 ? bind_parameters(s[2]) : Terms();
      meaning = {read_body(s[size - 2], s[size - 1]), parameters};
    });
    p_.declare(s[1], std::move(meaning));
  }

  /// Each function is uninterpreted, and has its equation.
  void define_recursive(const std::vector<Member>& members) {
    const bool is_read = reads([&] {
      for (const auto& [name, list, sort, body] : members) {
        const Terms parameters = bind_parameters(*list);
        p_.locals.unbind(0);
        p_.declare(*name, uninterpreted(name->text, parameters, p_.sorts.supported(*sort)));
      }
      Recursions group;
      std::vector<Meaning> meanings;
      for (const auto& [name, list, sort, body] : members) {
        Meaning f = uninterpreted(name->text, bind_parameters(*list), p_.sorts.supported(*sort));
        const Term equation = s_.equal(f.body, group.emplace_back(head_of(f.body), read_body(*sort, *body)).second);
        meanings.push_back({f.body, f.parameters, f.parameters.empty() ? equation : s_.forall(f.parameters, equation)});
      }
      const Role role = plainly_ends(no_facts_, group) ? Role::ending : Role::endless;
      for (const Meaning& f : meanings) p_.globals.add_nameless({f.body, {}, f.condition, role});
    });
    if (is_read) return;
    std::set<std::string> names;
    for (const Member& f : members) names.insert(f[0]->text);
    for (const Member& f : members) p_.declare(*f[0], {});
    for (const auto& [name, list, sort, body] : members) {
      std::set<std::string> bound;
      for (const Sexp* p : list->list().items) {
        p_.sorts.resolve(p->list(2, 2)[1]);
        require(bound.insert(name_of((*p)[0])).second, "a name is bound twice");
      }
      p_.sorts.resolve(*sort);
      pass_over(*body, bound);
      for_each_part(*body, [&](const Sexp& part) {
        if (part.is_symbol && names.contains(part.text)) p_.globals.add_nameless({.role = Role::endless});
      });
    }
  }

  /// As SMT-LIB 2.6 has them, or as Z3 had them before. Their names must not be read as the built-ins that they hide.
  void declare_datatypes(const Sexp& s, bool is_single) {
    const bool is_old = !is_single && (s[1].list().size() == 0 || !s[1][0].is_list);
    require(is_single || s[2].list().size() == s[1].size() || is_old, "a datatype is missing");
    const auto hide = [&](const std::string& name) { p_.globals.find(name) ? void() : p_.globals.bind(name, {}); };
    for (std::size_t i = 0; i < (is_single ? 1 : s[2].size()); ++i) {
      const Sexp& type = is_single ? s[2] : s[2][i];
      const bool has_parameters = !is_old && type.size() == 3 && type[0].is("par");
      const Sexp& name = is_single ? s[1] : is_old ? type.list(2)[0] : s[1][i].list(2, 2)[0];
      const std::size_t given = is_old ? s[1].size() : has_parameters ? type[1].size() : 0;
      p_.sorts.bind(name_of(name), {{}, is_single || is_old ? given : count_of(s[1][i][1], s_.meter)}, 0);
      for (const Sexp* c : std::span((has_parameters ? type[2] : type).list().items).subspan(is_old ? 1 : 0)) {
        for (const char* prefix : {"", "is-"}) hide(prefix + name_of(c->size() > 0 ? (*c)[0] : *c));
        for (std::size_t k = 1; k < c->size(); ++k) hide(name_of((*c)[k].list(2, 2)[0]));
      }
    }
  }

  Store& s_;
  Facts& no_facts_;
  Parser& p_;
};

}  // namespace ksmt::detail::checker
