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
  [[nodiscard]] std::size_t bytes() const;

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
  static Sort sort_of(Expression e);

  void require_own(Expression e) const;

  Term constant(const Rational& value);

  Formula truth(bool value) { return node(value ? Kind::truth : Kind::falsity, 0, {}).as_formula(); }

  Expression variable(const Sort& sort, std::string_view name);
  Expression fresh(const Sort& sort, std::string_view prefix, bool is_bound = false);

  /// A fresh variable with the sort and the name of another.
  Expression fresh_like(Expression variable, bool is_bound = false);

  /// The uninterpreted function of that name, made on first use.
  const std::shared_ptr<const Symbol>& function(const Symbol& wanted);

  /// What stands here for a variable of any context.
  Expression counterpart(Expression original);

  Term apply(Builtin builtin, std::span<const Expression> arguments);

  Term apply(const std::shared_ptr<const Symbol>& symbol, std::span<const Expression> arguments);
  static const std::shared_ptr<const Symbol>& shared_symbol(Expression application);

  /// Any kind but a leaf or an application.
  Expression make(Kind kind, std::span<const Expression> children);
  Expression make(Kind kind, std::initializer_list<Expression> children);

  /// A universal formula of which the caller knows that it has a variable of a quantifier further out.
  Expression open_quantifier(std::span<const Expression> children) { return node(Kind::forall, 0, children, true); }

 private:
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};

  static bool is_truth_value(Expression e) { return e.kind() == Kind::truth || e.kind() == Kind::falsity; }

  static std::string prefix_of(Expression variable);
  Expression new_variable(Name name);

  /// The name's text is a prefix.
  Expression fresh(const Name& name);

  /// Gathers the constants: first in a product, last in a sum.
  Expression fold_numbers(Kind kind, std::span<const Expression> children);

  Expression drop_neutral(Kind kind, Kind neutral, std::span<const Expression> children);

  Expression node(Kind kind, std::size_t payload, std::span<const Expression> children, bool is_known_open = false);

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

  void grow_table();
  Expression append(std::uint32_t& slot, Kind kind, std::size_t payload, std::span<const Expression> children);

  /// Whether the body of a quantifier has a variable of one further out.
  static bool is_open(std::span<const Expression> children);

  void note_sort(Node& made, std::span<const Expression> children) const;

  [[nodiscard]] bool bends(Kind kind, std::size_t payload, std::span<const Expression> children) const;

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

#ifndef KSMT_COMPILED
#include "ksmt/term/builder.ipp"
#endif
