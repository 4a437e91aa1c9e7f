// Terms as a graph of few operations, each kept once. A node is a function of the inputs, whatever query it was made
// for.
#pragma once

#include <unordered_map>

#include "ksmt/number/relation.hpp"
#include "ksmt/support/random.hpp"
#include "ksmt/term/context.hpp"

namespace ksmt::detail::graph {

using Index = std::uint32_t;

enum class Op : std::uint8_t {
  input,     ///< the variable `term`
  sum,       ///< of the operands times their weights, and the constant
  product,   ///< of two
  quotient,  ///< the same, where the second is a reciprocal: if that is unspecified, so is this
  square,
  ramp,       ///< max(x, 0)
  magnitude,  ///< abs(x)
  curve,      ///< `term`, which has the one variable `Graph::argument()`
  apply,      ///< the function of `term`
  choice,     ///< the second if the first is true, and else the third
  compare,    ///< whether the operand stands in the relation to the constant
  all,        ///< whether each operand with the weight 1 is true, and each with -1 false
  unknown,    ///< any number
};

struct Entry {
  Index node;
  Rational weight = 1;

  friend bool operator==(const Entry&, const Entry&) = default;
};

struct Node {
  Op op;
  std::vector<Entry> operands{};
  Rational constant{};
  Term term{};
  Relation relation = Relation::equal;
  Index level = 0;  ///< how many operations other than sums the longest path from an input passes
};

class Graph {
 public:
  [[nodiscard]] Context& context() { return context_; }
  [[nodiscard]] Term argument() const { return argument_; }
  [[nodiscard]] Index size() const { return static_cast<Index>(nodes_.size()); }
  [[nodiscard]] const Node& operator[](Index k) const { return nodes_[k]; }

  Index add(Node node) {
    std::uint64_t hash = hash_step(static_cast<std::uint64_t>(node.op), node.constant.hash() + node.term.id());
    for (const auto& [operand, weight] : node.operands) {
      hash = hash_step(hash + operand, weight.hash());
      node.level = std::max(node.level, nodes_[operand].level + (node.op == Op::sum ? 0 : 1));
    }
    for (auto [entry, last] = by_hash_.equal_range(hash); entry != last; ++entry) {
      const Node& old = nodes_[entry->second];
      if (old.op == node.op && old.operands == node.operands && old.constant == node.constant &&
          same(old.term, node.term) && old.relation == node.relation)
        return entry->second;
    }
    nodes_.push_back(std::move(node));
    return by_hash_.emplace(hash, size() - 1)->second;
  }

 private:
  Context context_;
  Term argument_ = context_.fresh_real();
  Table<Node, 16> nodes_;
  std::unordered_multimap<std::uint64_t, Index> by_hash_;
};

}  // namespace ksmt::detail::graph
