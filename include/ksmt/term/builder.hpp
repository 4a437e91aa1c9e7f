// Makes the nodes of one context: shares equal ones, and folds only what can hide no partial term.
#pragma once

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "ksmt/number/arithmetic.hpp"
#include "ksmt/term/symbol.hpp"

namespace ksmt::detail {

using ByName = std::unordered_map<std::string, Expression>;

class Builder {
 public:
  explicit Builder(Context* owner) : table_(64, vacant) { store_.owner = owner; }

  [[nodiscard]] std::size_t size() const { return store_.nodes.size(); }

  /// An estimate, which leaves out long numbers and names.
  [[nodiscard]] std::size_t bytes() const {
    return size() * sizeof(Node) + sizeof(std::uint32_t) * (store_.children.size() + table_.size() + hashes_.size());
  }

  /// Whether more than one node has `e` for a child.
  static bool is_shared(Expression e) { return e.node().parents > 1; }

  static bool is_fresh(Expression variable) { return variable.store().names[variable.node().payload].token != nullptr; }

  static bool is_element(Expression e) { return e.node().element; }
  static bool is_ill_sorted(Expression e) { return e.node().ill_sorted; }
  static bool has_quantifier(Expression e) { return e.node().quantifiers > 0; }
  /// Exact up to twice `limits::nested_quantifiers`.
  static std::size_t quantifier_depth(Expression e) { return e.node().quantifiers; }
  static bool has_bound_variable(Expression e) { return e.node().bound; }

  /// A whole term counts as an integer.
  static Sort sort_of(Expression e) {
    while (e.node().element && e.kind() == Kind::ite) e = e.child(1);
    if (e.node().element) return e.kind() == Kind::real ? e.store().names[e.node().payload].sort : e.symbol().result();
    return !e.is_term() ? Sort::boolean() : e.is_integer() ? Sort::integer() : Sort::real();
  }

  void require_own(Expression e) const {
    if (&e.store() != &store_) fail("expressions of two contexts were mixed; Context::import copies one across");
  }

  [[gnu::noinline]] Term constant(const Rational& value) {
    const auto equal = [&](const Node& n) { return n.kind == Kind::constant && store_.constants[n.payload] == value; };
    std::uint32_t& slot = find(value.hash(), equal);
    if (slot != vacant) return Expression(&store_, slot).as_term();
    store_.constants.push_back(value);
    return append(slot, Kind::constant, store_.constants.size() - 1, {}).as_term();
  }

  Formula truth(bool value) { return node(value ? Kind::truth : Kind::falsity, 0, {}).as_formula(); }

  Expression variable(const Sort& sort, std::string_view name) {
    const auto [entry, added] = variables_.try_emplace(std::string(name));
    if (added) {
      entry->second = new_variable({entry->first, nullptr, sort});
    } else if (sort_of(entry->second) != sort) {
      throw Error(std::string("the variable '").append(name).append("' already exists with the other sort"));
    }
    return entry->second;
  }

  Expression fresh(const Sort& sort, std::string_view prefix, bool is_bound = false) {
    return fresh({std::string(prefix), std::make_shared<char>(), sort, is_bound});
  }

  /// A fresh variable with the sort and the name of another.
  Expression fresh_like(Expression variable, bool is_bound = false) {
    return fresh(sort_of(variable), prefix_of(variable), is_bound);
  }

  /// The uninterpreted function of that name, made on first use.
  const std::shared_ptr<const Symbol>& function(const Symbol& wanted) {
    std::shared_ptr<const Symbol>& known = functions_[wanted.name()];
    if (!known) known = std::make_shared<const Symbol>(wanted);
    if (known->parameters() != wanted.parameters() || known->result() != wanted.result()) {
      throw Error("the function '" + wanted.name() + "' already exists with other sorts");
    }
    return known;
  }

  /// What stands here for a variable of any context.
  Expression counterpart(Expression original) {
    if (&original.store() == &store_) return original;
    const auto& [text, token, sort, is_bound] = original.store().names[original.node().payload];
    return token ? fresh({prefix_of(original), token, sort, is_bound}) : variable(sort, text);
  }

  [[gnu::noinline]] Term apply(Builtin builtin, std::span<const Expression> arguments) {
    std::uint32_t& index = builtin_symbols_.at(static_cast<std::size_t>(builtin));
    if (index == 0) {
      store_.symbols.push_back(std::make_shared<const Symbol>(builtin));
      index = static_cast<std::uint32_t>(store_.symbols.size());
    }
    return node(Kind::application, index - 1, arguments).as_term();
  }

  Term apply(const std::shared_ptr<const Symbol>& symbol, std::span<const Expression> arguments) {
    if (arguments.size() != symbol->arity()) {
      throw Error(symbol->name() + " takes " + std::to_string(symbol->arity()) + " argument(s), not " +
                  std::to_string(arguments.size()));
    }
    if (symbol->builtin() != Builtin::none) return apply(symbol->builtin(), arguments);
    const auto index = static_cast<std::size_t>(std::find(store_.symbols.begin(), store_.symbols.end(), symbol) -
                                                store_.symbols.begin());
    if (index == store_.symbols.size()) store_.symbols.push_back(symbol);
    return node(Kind::application, index, arguments).as_term();
  }

  static const std::shared_ptr<const Symbol>& shared_symbol(Expression application) {
    return application.store().symbols[application.node().payload];
  }

  /// Any kind but a leaf or an application.
  [[gnu::noinline]] Expression make(Kind kind, std::span<const Expression> children) {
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
  Expression make(Kind kind, std::initializer_list<Expression> children) {
    return make(kind, std::span(children.begin(), children.size()));
  }

  /// A universal formula of which the caller knows that it has a variable of a quantifier further out.
  Expression open_quantifier(std::span<const Expression> children) { return node(Kind::forall, 0, children, true); }

 private:
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};

  static bool is_truth_value(Expression e) { return e.kind() == Kind::truth || e.kind() == Kind::falsity; }

  static std::string prefix_of(Expression variable) {
    return variable.name().substr(0, is_fresh(variable) ? variable.name().rfind('!') : std::string::npos);
  }

  Expression new_variable(Name name) {
    const Kind kind = name.sort == Sort::boolean() ? Kind::boolean : Kind::real;
    store_.names.push_back(std::move(name));
    return node(kind, store_.names.size() - 1, {});
  }

  /// The name's text is a prefix.
  Expression fresh(const Name& name) {
    Expression& known = by_token_[std::to_string(reinterpret_cast<std::uintptr_t>(name.token.get()))];
    while (known.is_null()) {
      std::string text = name.text + '!' + std::to_string(++fresh_count_);
      if (!variables_.contains(text)) known = new_variable({std::move(text), name.token, name.sort, name.is_bound});
    }
    return known;
  }

  /// Gathers the constants: first in a product, last in a sum.
  Expression fold_numbers(Kind kind, std::span<const Expression> children) {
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

  Expression drop_neutral(Kind kind, Kind neutral, std::span<const Expression> children) {
    const auto is_neutral = [&](Expression child) { return child.kind() == neutral; };
    if (std::any_of(children.begin(), children.end(), is_neutral)) {
      kept_.assign(children.begin(), children.end());
      std::erase_if(kept_, is_neutral);
      children = kept_;
    }
    if (children.empty()) return truth(neutral == Kind::truth);
    return children.size() == 1 ? children[0] : node(kind, 0, children);
  }

  Expression node(Kind kind, std::size_t payload, std::span<const Expression> children, bool is_known_open = false) {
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

  /// The slot of the node for which `equal` holds, or else the vacant slot where it belongs.
  template <class Equal>
  std::uint32_t& find(std::uint64_t hash, Equal equal) {
    if (2 * store_.nodes.size() >= table_.size()) grow_table();
    last_hash_ = static_cast<std::uint32_t>(hash);
    for (std::size_t i = last_hash_;; ++i) {
      std::uint32_t& slot = table_[i & (table_.size() - 1)];
      if (slot == vacant || (hashes_[slot] == last_hash_ && equal(store_.nodes[slot]))) return slot;
    }
  }

  void grow_table() {
    table_ = std::vector<std::uint32_t>(2 * table_.size(), vacant);
    for (std::uint32_t id = 0; id < hashes_.size(); ++id) {
      std::size_t i = hashes_[id];
      while (table_[i & (table_.size() - 1)] != vacant) ++i;
      table_[i & (table_.size() - 1)] = id;
    }
  }

  Expression append(std::uint32_t& slot, Kind kind, std::size_t payload, std::span<const Expression> children) {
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

  /// Whether the body of a quantifier has a variable of one further out.
  [[gnu::cold]] static bool is_open(std::span<const Expression> children) {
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

  void note_sort(Node& made, std::span<const Expression> children) const {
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
      made.ill_sorted =
          (made.kind != Kind::ite && made.kind != Kind::equal) || sort_of(values[0]) != sort_of(values[1]);
      made.element = made.kind == Kind::ite && !made.ill_sorted;
    }
    const bool keeps_whole = f != nullptr ? f->builtin() >= Builtin::abs : made.kind < Kind::truth;
    made.whole =
        (f != nullptr && f->builtin() == Builtin::floor) ||
        (keeps_whole && std::all_of(values.begin(), values.end(), [](Expression e) { return e.is_integer(); }));
  }

  [[nodiscard]] bool bends(Kind kind, std::size_t payload, std::span<const Expression> children) const {
    if (kind == Kind::product) return children.size() > 2 || children[0].kind() != Kind::constant;
    if (kind != Kind::application) return kind == Kind::power;
    const Builtin builtin = store_.symbols[payload]->builtin();
    return builtin != Builtin::abs && builtin != Builtin::min && builtin != Builtin::max;
  }

  Store store_;
  std::vector<std::uint32_t> table_;   // open addressing over node ids
  std::vector<std::uint32_t> hashes_;  // by node id
  std::uint32_t last_hash_ = 0;
  ByName variables_;
  ByName by_token_;
  std::unordered_map<std::string, std::shared_ptr<const Symbol>> functions_;
  std::array<std::uint32_t, signatures.size()> builtin_symbols_{};  // index in the store, plus one
  std::size_t fresh_count_ = 0;
  std::vector<Expression> kept_;
};

}  // namespace ksmt::detail
