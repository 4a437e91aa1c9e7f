// Makes the nodes of one context: shares equal ones, and folds only what can hide no partial term.
#pragma once

#include <algorithm>
#include <unordered_map>

#include "ksmt/number/arithmetic.hpp"
#include "ksmt/term/symbol.hpp"

namespace ksmt::detail {

using ByName = std::unordered_map<std::string, Expression>;

class Builder {
 public:
  explicit Builder(Context* owner) : table_(64, vacant) { store_.owner = owner; }

  [[nodiscard]] std::size_t size() const { return store_.nodes.size(); }

  /// Whether more than one node has `e` for a child.
  static bool is_shared(Expression e) { return e.node().parents > 1; }

  static bool is_fresh(Expression variable) { return variable.store().names[variable.node().payload].token != nullptr; }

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

  Expression variable(Kind kind, std::string_view name) {
    const auto [entry, added] = variables_.try_emplace(std::string(name));
    if (added) {
      entry->second = new_variable(kind, {entry->first, nullptr});
    } else if (entry->second.kind() != kind) {
      throw Error(std::string("the variable '").append(name).append("' already exists with the other sort"));
    }
    return entry->second;
  }

  Expression fresh(Kind kind, std::string_view prefix) { return fresh(kind, prefix, std::make_shared<char>()); }

  /// What stands here for a variable of any context.
  Expression counterpart(Expression original) {
    if (&original.store() == &store_) return original;
    const auto& [text, token] = original.store().names[original.node().payload];
    return token ? fresh(original.kind(), text.substr(0, text.rfind('!')), token) : variable(original.kind(), text);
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

 private:
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};

  static bool is_truth_value(Expression e) { return e.kind() == Kind::truth || e.kind() == Kind::falsity; }

  Expression new_variable(Kind kind, Name name) {
    store_.names.push_back(std::move(name));
    return node(kind, store_.names.size() - 1, {});
  }

  Expression fresh(Kind kind, std::string_view prefix, const std::shared_ptr<const char>& token) {
    Expression& known = by_token_[std::to_string(reinterpret_cast<std::uintptr_t>(token.get()))];
    while (known.is_null()) {
      std::string text = std::string(prefix) + '!' + std::to_string(++fresh_count_);
      if (!variables_.contains(text)) known = new_variable(kind, {std::move(text), token});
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
    kept_.clear();
    for (const Expression child : children) {
      if (child.kind() != neutral) kept_.push_back(child);
    }
    if (kept_.empty()) return truth(neutral == Kind::truth);
    return kept_.size() == 1 ? kept_[0] : node(kind, 0, kept_);
  }

  Expression node(Kind kind, std::size_t payload, std::span<const Expression> children) {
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
    return slot == vacant ? append(slot, kind, payload, children) : Expression(&store_, slot);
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
    Node made{kind,
              0,
              kind == Kind::application && !store_.symbols[payload]->is_total(),
              bends(kind, payload, children),
              static_cast<std::uint32_t>(payload),
              static_cast<std::uint32_t>(store_.children.size()),
              static_cast<std::uint32_t>(children.size())};
    for (const Expression child : children) {
      Node& below = store_.nodes[child.id()];
      below.parents = below.parents == 0 ? 1 : 2;
      made.partial |= below.partial;
      made.non_linear |= below.non_linear;
      store_.children.push_back(child.id());
    }
    hashes_.push_back(last_hash_);
    store_.nodes.push_back(made);
    slot = static_cast<std::uint32_t>(store_.nodes.size() - 1);
    return {&store_, slot};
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
  std::array<std::uint32_t, signatures.size()> builtin_symbols_{};  // index in the store, plus one
  std::size_t fresh_count_ = 0;
  std::vector<Expression> kept_;
};

}  // namespace ksmt::detail
