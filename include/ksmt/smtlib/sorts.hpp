// The sorts that a script can name. Those that we lack may be declared with, and nothing more.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ksmt/smtlib/sexp.hpp"
#include "ksmt/term/uninterpreted.hpp"

namespace ksmt::detail::script {

class Sorts {
 public:
  [[nodiscard]] std::size_t size() const { return order_.size(); }
  void forget(std::size_t kept) {
    for (; size() > kept; order_.pop_back()) known_.erase(order_.back());
  }

  /// Empty for one that we lack.
  [[nodiscard]] std::optional<Sort> operator[](const Sexp& s) const { return resolve(s, {}).sort; }

  [[nodiscard]] Sort supported(const Sexp& s) const {
    if (const std::optional<Sort> sort = (*this)[s]) return *sort;
    lack(s, "the sort " + shown(text_of(s)) + " is not supported");
  }

  /// dReal's sort of the integers 0 and 1, which only a variable can have.
  [[nodiscard]] bool is_binary(const Sexp& s) const {
    return s.is_symbol() && s.text == "Binary" && !known_.contains(s.text);
  }
  [[nodiscard]] Sort of_variable(const Sexp& s) const { return is_binary(s) ? Sort::integer() : supported(s); }

  /// Those of `declare-sort`, oldest first.
  [[nodiscard]] std::vector<Sort> declared() const {
    std::vector<Sort> all;
    for (const auto& place : order_) {
      const std::optional<Sort>& sort = place->second.sort;
      if (sort && sort->is_declared() && sort->name() == place->first) all.push_back(*sort);
    }
    return all;
  }

  void declare_foreign(const Sexp& name, std::size_t arity) { add(name, {std::nullopt, arity}); }

  void declare(const Sexp& name, std::size_t arity) {
    if (arity > 0 || name.text == "Real" || name.text == "Int" || name.text == "Bool")
      return declare_foreign(name, arity);
    add(name, {Sort::declared(std::string(name.text))});
  }

  void define(const Sexp& name, const Sexp& parameters, const Sexp& body) {
    Names bound;
    for (const Sexp* p = require_list(parameters, "names").first(); p != parameters.next(); p = p->next()) {
      if (!bound.emplace(name_of(*p), Entry{std::nullopt, 0, bound.size() + 1}).second)
        refuse(*p, shown(p->text) + " is bound twice");
    }
    Entry entry = resolve(body, bound);
    entry.arity = parameters.size;
    add(name, entry);
  }

 private:
  struct Entry {
    std::optional<Sort> sort{};
    std::size_t arity = 0;
    std::size_t parameter = 0;  // if it stands for one of its parameters, which, counting from 1
  };
  using Names = std::map<std::string, Entry, std::less<>>;

  void add(const Sexp& name, const Entry& entry) {
    const auto [place, added] = known_.emplace(name_of(name), entry);
    if (!added) refuse(name, "the sort " + shown(name.text) + " is already declared");
    order_.push_back(place);
  }

  [[nodiscard]] Entry resolve(const Sexp& root, const Names& bound) const {
    for (const Sexp* s = &root; s != root.next();) {
      static_cast<void>(head_of(*s, bound));
      s = s->is_list() && !s->first()->is("_") ? s->first()->next() : s->next();
    }
    for (const Sexp* s = &root;;) {
      const Entry entry = head_of(*s, bound);
      if (entry.parameter == 0 || !s->is_list()) return entry;
      s = &(*s)[entry.parameter];
    }
  }

  [[nodiscard]] Entry head_of(const Sexp& s, const Names& bound) const {
    if (s.size > 2 && s[0].is("_")) return {};
    const Sexp& head = s.size > 1 && !s.bracketed ? s[0] : s;
    if (!head.is_symbol()) refuse(s, "expected a sort, found " + shown(text_of(s)));
    if (head.is("->") && s.size > 2 && !known_.contains(head.text)) return {};
    const Entry entry = find(head, bound);
    if (entry.arity != (s.is_list() ? s.size - 1 : 0)) {
      refuse(s, "the sort " + shown(head.text) + " takes " + std::to_string(entry.arity) + " argument(s)");
    }
    return entry;
  }

  [[nodiscard]] Entry find(const Sexp& name, const Names& bound) const {
    static constexpr auto foreign = std::to_array<std::string_view>(
        {"String", "RegLan", "RoundingMode", "Float16", "Float32", "Float64", "Float128"});
    for (const Names* names : {&bound, &known_}) {
      if (const auto found = names->find(name.text); found != names->end()) return found->second;
    }
    for (const Sort& sort : {Sort::real(), Sort::integer(), Sort::boolean()}) {
      if (name.text == sort.name()) return {sort};
    }
    if (std::find(foreign.begin(), foreign.end(), name.text) != foreign.end()) return {};
    if (name.text == "Seq" || name.text == "Set" || name.text == "List" || name.text == "RegEx")
      return {std::nullopt, 1};
    if (name.text == "Array") return {std::nullopt, 2};
    refuse(name, "unknown sort " + shown(name.text));
  }

  Names known_;
  std::vector<Names::iterator> order_;
};

/// An integer will do for a real, and any number for an integer: `as_sort` is stricter.
inline void require_sort(const Sexp& at, Expression e, const Sort& wanted) {
  const auto widened = [](const Sort& sort) { return sort == Sort::integer() ? Sort::real() : sort; };
  const Sort given = Builder::sort_of(e);
  if (widened(given) == widened(wanted)) return;
  refuse(at, "expected a term of sort " + wanted.name() + ", but " + shown(text_of(at)) + " is " +
                 (is_constant(e) ? widened(given) : given).name());
}

/// The expression, for a place that has the sort.
inline Expression fitted(const Sexp& at, Expression e, const Sort& wanted) {
  require_sort(at, e, wanted);
  if (wanted != Sort::integer() || e.is_integer()) return e;
  try {
    return as_sort(e, wanted, shown(text_of(at)));
  } catch (const Error& error) {
    refuse(at, error.what());
  }
}

}  // namespace ksmt::detail::script
