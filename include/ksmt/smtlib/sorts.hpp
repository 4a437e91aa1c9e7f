// The sorts that a script can name. All but Real and Bool may be declared with, and nothing more.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <vector>

#include "ksmt/smtlib/sexp.hpp"

namespace ksmt::detail::script {

enum class Sort : std::uint8_t { real, boolean, integer, other };

class Sorts {
 public:
  [[nodiscard]] std::size_t size() const { return order_.size(); }
  void forget(std::size_t kept) {
    for (; size() > kept; order_.pop_back()) known_.erase(order_.back());
  }

  [[nodiscard]] Sort operator[](const Sexp& s) const { return resolve(s, {}).sort; }

  void declare(const Sexp& name, std::size_t arity) { add(name, {Sort::other, arity}); }

  void define(const Sexp& name, const Sexp& parameters, const Sexp& body) {
    Names bound;
    for (const Sexp* p = require_list(parameters, "names").first(); p != parameters.next(); p = p->next()) {
      if (!bound.emplace(name_of(*p), Entry{Sort::other, 0, bound.size() + 1}).second)
        refuse(*p, shown(p->text) + " is bound twice");
    }
    Entry entry = resolve(body, bound);
    entry.arity = parameters.size;
    add(name, entry);
  }

 private:
  struct Entry {
    Sort sort;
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
    if (s.size > 2 && s[0].is("_")) return {Sort::other};
    const Sexp& head = s.size > 1 && !s.bracketed ? s[0] : s;
    if (!head.is_symbol()) refuse(s, "expected a sort, found " + shown(text_of(s)));
    const Entry entry = find(head, bound);
    if (entry.arity != (s.is_list() ? s.size - 1 : 0)) {
      refuse(s, "the sort " + shown(head.text) + " takes " + std::to_string(entry.arity) + " argument(s)");
    }
    return entry;
  }

  [[nodiscard]] Entry find(const Sexp& name, const Names& bound) const {
    using enum Sort;
    static constexpr auto built_in = std::to_array<std::pair<std::string_view, Entry>>({{"Real", {real, 0, 0}},
                                                                                        {"Bool", {boolean, 0, 0}},
                                                                                        {"Int", {integer, 0, 0}},
                                                                                        {"Array", {other, 2, 0}},
                                                                                        {"String", {other, 0, 0}},
                                                                                        {"RegLan", {other, 0, 0}},
                                                                                        {"RoundingMode", {other, 0, 0}},
                                                                                        {"Float16", {other, 0, 0}},
                                                                                        {"Float32", {other, 0, 0}},
                                                                                        {"Float64", {other, 0, 0}},
                                                                                        {"Float128", {other, 0, 0}},
                                                                                        {"Seq", {other, 1, 0}},
                                                                                        {"Set", {other, 1, 0}},
                                                                                        {"List", {other, 1, 0}},
                                                                                        {"RegEx", {other, 1, 0}}});
    for (const Names* names : {&bound, &known_}) {
      if (const auto found = names->find(name.text); found != names->end()) return found->second;
    }
    for (const auto& [text, entry] : built_in) {
      if (text == name.text) return entry;
    }
    refuse(name, "unknown sort " + shown(name.text));
  }

  Names known_;
  std::vector<Names::iterator> order_;
};

/// The kind of the variables of that sort.
inline Kind kind_of(Sort sort, const Sexp& at) {
  if (sort != Sort::real && sort != Sort::boolean) lack(at, "the sort " + shown(text_of(at)) + " is not supported");
  return sort == Sort::real ? Kind::real : Kind::boolean;
}

}  // namespace ksmt::detail::script
