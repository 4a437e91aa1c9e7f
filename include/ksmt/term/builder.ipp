// The definitions for builder.hpp.
#pragma once

#include "ksmt/term/builder.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE std::size_t Builder::bytes() const {
  return size() * sizeof(Node) + sizeof(std::uint32_t) * (store_.children.size() + table_.size() + hashes_.size());
}

KSMT_INLINE Sort Builder::sort_of(Expression e) {
  while (e.node().element && e.kind() == Kind::ite) e = e.child(1);
  if (e.node().element) return e.kind() == Kind::real ? e.store().names[e.node().payload].sort : e.symbol().result();
  return !e.is_term() ? Sort::boolean() : e.is_integer() ? Sort::integer() : Sort::real();
}

KSMT_INLINE void Builder::require_own(Expression e) const {
  if (&e.store() != &store_) fail("expressions of two contexts were mixed; Context::import copies one across");
}

[[gnu::noinline]] KSMT_INLINE Term Builder::constant(const Rational& value) {
  const auto equal = [&](const Node& n) { return n.kind == Kind::constant && store_.constants[n.payload] == value; };
  std::uint32_t& slot = find(value.hash(), equal);
  if (slot != vacant) return Expression(&store_, slot).as_term();
  store_.constants.push_back(value);
  return append(slot, Kind::constant, store_.constants.size() - 1, {}).as_term();
}

KSMT_INLINE Expression Builder::variable(const Sort& sort, std::string_view name) {
  const auto [entry, added] = variables_.try_emplace(std::string(name));
  if (added) {
    entry->second = new_variable({entry->first, nullptr, sort});
  } else if (sort_of(entry->second) != sort) {
    throw Error(std::string("the variable '").append(name).append("' already exists with the other sort"));
  }
  return entry->second;
}

KSMT_INLINE Expression Builder::fresh(const Sort& sort, std::string_view prefix, bool is_bound) {
  return fresh({std::string(prefix), std::make_shared<char>(), sort, is_bound});
}

KSMT_INLINE Expression Builder::fresh_like(Expression variable, bool is_bound) {
  return fresh(sort_of(variable), prefix_of(variable), is_bound);
}

KSMT_INLINE const std::shared_ptr<const Symbol>& Builder::function(const Symbol& wanted) {
  std::shared_ptr<const Symbol>& known = functions_[wanted.name()];
  if (!known) known = std::make_shared<const Symbol>(wanted);
  if (known->parameters() != wanted.parameters() || known->result() != wanted.result()) {
    throw Error("the function '" + wanted.name() + "' already exists with other sorts");
  }
  return known;
}

KSMT_INLINE Expression Builder::counterpart(Expression original) {
  if (&original.store() == &store_) return original;
  const auto& [text, token, sort, is_bound] = original.store().names[original.node().payload];
  return token ? fresh({prefix_of(original), token, sort, is_bound}) : variable(sort, text);
}

[[gnu::noinline]] KSMT_INLINE Term Builder::apply(Builtin builtin, std::span<const Expression> arguments) {
  std::uint32_t& index = builtin_symbols_.at(static_cast<std::size_t>(builtin));
  if (index == 0) {
    store_.symbols.push_back(std::make_shared<const Symbol>(builtin));
    index = static_cast<std::uint32_t>(store_.symbols.size());
  }
  return node(Kind::application, index - 1, arguments).as_term();
}

KSMT_INLINE Term Builder::apply(const std::shared_ptr<const Symbol>& symbol, std::span<const Expression> arguments) {
  if (arguments.size() != symbol->arity()) {
    throw Error(symbol->name() + " takes " + std::to_string(symbol->arity()) + " argument(s), not " +
                std::to_string(arguments.size()));
  }
  if (symbol->builtin() != Builtin::none) return apply(symbol->builtin(), arguments);
  const auto is_it = [&](const std::shared_ptr<const Symbol>& known) { return same_function(*known, *symbol); };
  const auto index = static_cast<std::size_t>(std::find_if(store_.symbols.begin(), store_.symbols.end(), is_it) -
                                              store_.symbols.begin());
  if (index == store_.symbols.size()) store_.symbols.push_back(symbol);
  return node(Kind::application, index, arguments).as_term();
}

KSMT_INLINE const std::shared_ptr<const Symbol>& Builder::shared_symbol(Expression application) {
  return application.store().symbols[application.node().payload];
}

[[gnu::noinline]] KSMT_INLINE Expression Builder::make(Kind kind, std::span<const Expression> children) {
  for (const Expression child : children) require_own(child);
  switch (kind) {
    case Kind::sum:
    case Kind::product: return fold_numbers(kind, children);
    case Kind::conjunction: return drop_neutral(kind, Kind::truth, children);
    case Kind::disjunction: return drop_neutral(kind, Kind::falsity, children);
    case Kind::negation:
      if (children[0].kind() == Kind::negation) return children[0].child(0);
      if (is_truth_value(children[0])) return truth(children[0].kind() == Kind::falsity);
      break;
    case Kind::ite:
    case Kind::branch:
      if (is_truth_value(children[0])) return children[children[0].kind() == Kind::truth ? 1 : 2];
      break;
    default: break;
  }
  return node(kind, 0, children);
}

KSMT_INLINE Expression Builder::make(Kind kind, std::initializer_list<Expression> children) {
  return make(kind, std::span(children.begin(), children.size()));
}

KSMT_INLINE std::string Builder::prefix_of(Expression variable) {
  return variable.name().substr(0, is_fresh(variable) ? variable.name().rfind('!') : std::string::npos);
}

KSMT_INLINE Expression Builder::new_variable(Name name) {
  const Kind kind = name.sort == Sort::boolean() ? Kind::boolean : Kind::real;
  store_.names.push_back(std::move(name));
  return node(kind, store_.names.size() - 1, {});
}

KSMT_INLINE Expression Builder::fresh(const Name& name) {
  Expression& known = by_token_[std::to_string(reinterpret_cast<std::uintptr_t>(name.token.get()))];
  while (known.is_null()) {
    std::string text = name.text + '!' + std::to_string(++fresh_count_);
    if (!variables_.contains(text)) known = new_variable({std::move(text), name.token, name.sort, name.is_bound});
  }
  return known;
}

KSMT_INLINE Expression Builder::fold_numbers(Kind kind, std::span<const Expression> children) {
  const Rational neutral = kind == Kind::sum ? 0 : 1;
  Rational number = neutral;
  kept_.clear();
  for (const Expression child : children) {
    if (child.kind() != Kind::constant || number.bits() + child.value().bits() > limits::number_bits) {
      kept_.push_back(child);
    } else if (kind == Kind::sum) {
      number += child.value();
    } else {
      number *= child.value();
    }
  }
  if (number != neutral || kept_.empty()) {
    kept_.insert(kind == Kind::sum ? kept_.end() : kept_.begin(), constant(number));
  }
  return kept_.size() == 1 ? kept_[0] : node(kind, 0, kept_);
}

KSMT_INLINE Expression Builder::drop_neutral(Kind kind, Kind neutral, std::span<const Expression> children) {
  const auto is_neutral = [&](Expression child) { return child.kind() == neutral; };
  if (std::any_of(children.begin(), children.end(), is_neutral)) {
    kept_.assign(children.begin(), children.end());
    std::erase_if(kept_, is_neutral);
    children = kept_;
  }
  if (children.empty()) return truth(neutral == Kind::truth);
  return children.size() == 1 ? children[0] : node(kind, 0, children);
}

KSMT_INLINE Expression Builder::node(Kind kind, std::size_t payload, std::span<const Expression> children,
                                     bool is_known_open) {
  std::uint64_t hash = hash_step(static_cast<std::uint64_t>(kind), payload << 8U);
  for (const Expression child : children) {
    require_own(child);
    hash = hash_step(hash, child.id());
  }
  std::uint32_t& slot = find(hash, [&](const Node& n) {
    return n.kind == kind && n.payload == payload && n.count == children.size() &&
           std::equal(children.begin(), children.end(), store_.children.begin() + n.first,
                      [](Expression child, std::uint32_t id) { return child.id() == id; });
  });
  if (slot != vacant) return {&store_, slot};
  const Expression made = append(slot, kind, payload, children);
  if (kind == Kind::forall) store_.nodes[made.id()].bound = is_known_open || is_open(children);
  return made;
}

KSMT_INLINE void Builder::grow_table() {
  table_ = std::vector<std::uint32_t>(2 * table_.size(), vacant);
  for (std::uint32_t id = 0; id < hashes_.size(); ++id) {
    std::size_t i = hashes_[id];
    while (table_[i & (table_.size() - 1)] != vacant) ++i;
    table_[i & (table_.size() - 1)] = id;
  }
}

KSMT_INLINE Expression Builder::append(std::uint32_t& slot, Kind kind, std::size_t payload,
                                       std::span<const Expression> children) {
  Node made{};
  made.kind = kind;
  made.partial = kind == Kind::application && !store_.symbols[payload]->is_total();
  made.non_linear = bends(kind, payload, children);
  made.payload = static_cast<std::uint32_t>(payload);
  made.first = static_cast<std::uint32_t>(store_.children.size());
  made.count = static_cast<std::uint32_t>(children.size());
  note_sort(made, children);
  for (const Expression child : children) {
    Node& below = store_.nodes[child.id()];
    below.parents = below.parents == 0 ? 1 : 2;
    made.partial = made.partial || below.partial;
    made.non_linear = made.non_linear || below.non_linear;
    made.ill_sorted = made.ill_sorted || below.ill_sorted;
    if (below.quantifiers > made.quantifiers) made.quantifiers = below.quantifiers;
    made.bound = made.bound || below.bound;
    store_.children.push_back(child.id());
  }
  if (kind == Kind::forall && made.quantifiers < 2 * limits::nested_quantifiers) ++made.quantifiers;
  hashes_.push_back(last_hash_);
  store_.nodes.push_back(made);
  slot = static_cast<std::uint32_t>(store_.nodes.size() - 1);
  return {&store_, slot};
}

[[gnu::cold]] KSMT_INLINE bool Builder::is_open(std::span<const Expression> children) {
  std::unordered_set<std::uint32_t> seen;
  const auto enter = [&](const auto& parts) {
    Expression last;
    for (const Expression e : parts) {
      if (!last.is_null()) seen.insert(last.id());
      last = e;
    }
    return last;
  };
  for (std::vector<Expression> open{enter(children)}; !open.empty();) {
    const Expression e = open.back();
    open.pop_back();
    if (!has_bound_variable(e) || !seen.insert(e.id()).second) continue;
    if (e.size() == 0) return true;
    if (e.kind() == Kind::forall) open.push_back(enter(e.children()));
    for (std::size_t i = 0; e.kind() != Kind::forall && i < e.size(); ++i) open.push_back(e.child(i));
  }
  return false;
}

KSMT_INLINE void Builder::note_sort(Node& made, std::span<const Expression> children) const {
  const auto take = [&](const Sort& sort) {
    made.whole = sort == Sort::integer();
    made.element = sort.is_declared();
  };
  if (made.kind == Kind::constant) made.whole = store_.constants[made.payload].is_integer();
  if (made.kind == Kind::real || made.kind == Kind::boolean) {
    take(store_.names[made.payload].sort);
    made.bound = store_.names[made.payload].is_bound;
  }
  if (children.empty() || made.kind == Kind::forall) return;
  const Symbol* const f = made.kind == Kind::application ? store_.symbols[made.payload].get() : nullptr;
  if (f != nullptr && !f->parameters().empty()) return take(f->result());
  const std::span<const Expression> values = children.subspan(made.kind == Kind::ite ? 1 : 0);
  if (std::any_of(values.begin(), values.end(), [](Expression e) { return e.node().element; })) {
    made.ill_sorted = (made.kind != Kind::ite && made.kind != Kind::equal) || sort_of(values[0]) != sort_of(values[1]);
    made.element = made.kind == Kind::ite && !made.ill_sorted;
  }
  const bool keeps_whole = f != nullptr ? f->builtin() >= Builtin::abs : made.kind < Kind::truth;
  made.whole = (f != nullptr && f->builtin() == Builtin::floor) ||
               (keeps_whole && std::all_of(values.begin(), values.end(), [](Expression e) { return e.is_integer(); }));
}

KSMT_INLINE bool Builder::bends(Kind kind, std::size_t payload, std::span<const Expression> children) const {
  if (kind == Kind::product) return children.size() > 2 || children[0].kind() != Kind::constant;
  if (kind != Kind::application) return kind == Kind::power;
  const Builtin builtin = store_.symbols[payload]->builtin();
  return builtin != Builtin::abs && builtin != Builtin::min && builtin != Builtin::max;
}

}  // namespace ksmt::detail
