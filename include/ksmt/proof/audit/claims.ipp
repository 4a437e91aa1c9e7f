// The definitions for claims.hpp.
#pragma once

#include "ksmt/proof/audit/claims.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail::audit {

KSMT_INLINE std::vector<Expression> leaves_below(std::vector<Expression> open, const Cut& cut) {
  std::vector<Expression> leaves;
  for (Cut seen; !open.empty();) {
    const Expression e = open.back();
    open.pop_back();
    if (!seen.insert(e).second) continue;
    if (is_variable(e) || cut.contains(e)) {
      leaves.push_back(e);
    } else {
      for (const Expression child : e.children()) open.push_back(child);
    }
  }
  return leaves;
}

KSMT_INLINE LemmaClaim::LemmaClaim(const Search& search, const Clause& lemma, bool cut_off)
    : search_(search), lemma_(lemma) {
  if (cut_off) find_top();
  for (const Constraint& c : lemma) {
    std::vector<Expression> roots;
    for (const auto& [x, factor] : c.expression.entries()) {
      if (const Unit* unit = top(x)) {
        for (const Variable y : operands(*unit)) roots.push_back(named(y));
      } else {
        roots.push_back(named(x));
      }
    }
    leaves.push_back(leaves_below(std::move(roots), cut_));
  }
}

KSMT_INLINE std::vector<Claim::Goal> LemmaClaim::goals(Oracle& oracle) const {
  std::vector<Goal> found;
  for (std::size_t i = 0; i < lemma_.size(); ++i) {
    const Relation relation = lemma_[i].relation;
    if (decide(gap(i, oracle), relation) == false) continue;
    found.push_back({i, static_cast<int>(holds(relation, -1)) - static_cast<int>(holds(relation, 1))});
  }
  return found;
}

KSMT_INLINE Interval LemmaClaim::gap(std::size_t comparison, Oracle& oracle) const {
  return evaluate(lemma_[comparison].expression, oracle);
}

KSMT_INLINE std::vector<Variable> LemmaClaim::operands(const Unit& unit) {
  std::vector<Variable> found;
  for (const Linear& argument : unit.arguments()) {
    for (const auto& entry : argument.entries()) found.push_back(entry.variable);
  }
  return found;
}

KSMT_INLINE void LemmaClaim::find_top() {
  for (const Constraint& c : lemma_) {
    for (const auto& [x, factor] : c.expression.entries()) {
      const Unit* unit = search_.unit_of(x);
      if (unit == nullptr || top(x) != nullptr) continue;
      top_.push_back(unit);
      for (const Variable y : operands(*unit)) cut_.insert(named(y));
    }
  }
  std::erase_if(top_, [&](const Unit* unit) { return cut_.contains(unit->term()); });
}

KSMT_INLINE const Unit* LemmaClaim::top(Variable x) const {
  const auto found = std::find_if(top_.begin(), top_.end(), [&](const Unit* u) { return same(u->result(), x); });
  return found == top_.end() ? nullptr : *found;
}

KSMT_INLINE Expression LemmaClaim::named(Variable x) const {
  if (x.is_real()) return search_.term(x);
  if (search_.formula(x).is_null()) throw Error("audit: a lemma of " + std::string(lemma_.scheme) + " has a switch");
  return search_.formula(x);
}

KSMT_INLINE Interval LemmaClaim::evaluate(const Linear& linear, Oracle& oracle) const {
  Interval total = Interval::point(linear.constant());
  for (const auto& [x, factor] : linear.entries()) {
    if (const Unit* unit = top(x)) {
      std::vector<Interval> box;
      for (const Linear& argument : unit->arguments()) box.push_back(evaluate(argument, oracle));
      total = total + factor * oracle.apply(unit->term(), box);
    } else {
      total = total + factor * oracle(named(x));
    }
  }
  return total;
}

KSMT_INLINE FactClaim::FactClaim(Formula fact, bool cut_off) : fact_(fact) {
  constexpr std::size_t nearest = 40;
  std::vector<Expression> order{fact};  // breadth first
  Cut seen;
  Cut cut;
  for (std::size_t i = 0; i < order.size(); ++i) {
    const Expression e = order[i];
    if (cut_off && i >= nearest && e.is_term() && e.size() > 0) {
      cut.insert(e);
      continue;
    }
    if (e.kind() >= Kind::less) comparisons_.push_back(e);
    for (const Expression child : e.children()) {
      if (seen.insert(child).second) order.push_back(child);
    }
  }
  if (comparisons_.empty()) comparisons_.push_back(fact);
  for (const Expression e : comparisons_) leaves.push_back(leaves_below({e}, cut));
}

KSMT_INLINE std::vector<Claim::Goal> FactClaim::goals(Oracle& oracle) const {
  std::vector<Goal> found;
  for (std::size_t i = 0; i < comparisons_.size() && oracle.truth(fact_) != false; ++i) found.push_back({i, 0});
  return found;
}

KSMT_INLINE Interval FactClaim::gap(std::size_t comparison, Oracle& oracle) const {
  const Expression e = comparisons_[comparison];
  return e.kind() >= Kind::less ? oracle(e.child(0)) - oracle(e.child(1)) : oracle(e);
}

}  // namespace ksmt::detail::audit
