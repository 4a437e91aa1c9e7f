// The Boolean case that a complete trail stands in: what makes the assertions true there, in independent components.
#pragma once

#include <map>

#include "ksmt/separate/relevance.hpp"
#include "ksmt/system/component.hpp"

namespace ksmt::detail {

class BooleanCase {
 public:
  BooleanCase(const Atoms& atoms, const Circuit& circuit, Relevance::Truth truth)
      : atoms_(atoms), circuit_(circuit), relevance_(atoms, circuit, std::move(truth)) {}

  void update(std::span<const Literal> roots) {
    relevance_.clear();
    relevance_.justify(Literal::constant(true));
    for (const Literal root : roots) relevance_.justify(root);
    if (essential_ != relevance_.literals() || group_of_.size() != atoms_.reals()) group_of_.clear();
    essential_ = relevance_.literals();
    essential_reals_ = relevance_.reals().size();
    needs_.resize(atoms_.reals());
    for (const Variable x : relevance_.reals()) needs_[x.number()] = relevance_.relation(x);
    for (std::size_t i = 0; i < essential_reals_; ++i) {
      for (const Literal fact : circuit_.wire(relevance_.reals()[i]).facts) relevance_.justify(fact);
    }
  }

  /// The true literals on which the assertions rest.
  [[nodiscard]] const std::vector<Literal>& literals() const { return essential_; }

  /// The number of cases so far that had a component unlike those of the cases just before.
  [[nodiscard]] std::uint64_t count() const { return count_; }

  /// The variables under those literals, and how each must compare with its term.
  [[nodiscard]] std::span<const Variable> reals() const {
    return std::span(relevance_.reals()).first(essential_reals_);
  }
  [[nodiscard]] Relation need(Variable x) const { return needs_[x.number()]; }

  /// The same with the facts about those variables included: mending these helps, but no model needs it.
  [[nodiscard]] const Relevance& with_facts() const { return relevance_; }

  /// The component of a variable, or null. A component that was met lately comes back with the work done on it.
  Component* component(Variable x) {
    if (group_of_.empty()) partition();
    const std::uint32_t group = group_of_[x.number()];
    if (group == absent) return nullptr;
    if (components_[group] == nullptr) {
      std::vector<Literal>& key = groups_[group];
      std::sort(key.begin(), key.end());
      key.erase(std::unique(key.begin(), key.end()), key.end());
      atoms_.budget().record(5 * key.size());
      Entry& entry = known_[key];
      if (!entry.component) {
        entry.component = std::make_shared<Component>(atoms_, circuit_, key);
        count_ += std::exchange(last_counted_, age_) != age_ ? 1 : 0;
      }
      entry.last_used = age_;
      components_[group] = entry.component.get();
    }
    return components_[group];
  }

 private:
  struct Entry {
    std::shared_ptr<Component> component;
    std::uint64_t last_used = 0;
  };

  void partition() {
    constexpr std::uint64_t memory = 8;  // cases for which an unused component is kept
    ++age_;
    for (auto entry = known_.begin(); entry != known_.end();) {
      const bool stale = entry->second.last_used + memory < age_;
      atoms_.budget().spend(stale ? 200 : 1);
      entry = stale ? known_.erase(entry) : std::next(entry);
    }
    std::vector<std::uint32_t> leader(atoms_.reals());
    std::iota(leader.begin(), leader.end(), 0);
    const auto find = [&](Variable x) {
      std::uint32_t i = x.number();
      while (leader[i] != i) i = leader[i] = leader[leader[i]];
      return i;
    };
    const auto unite = [&](Variable x, const Linear& linear) {
      for (const auto& entry : linear.entries()) leader[find(entry.variable)] = find(x);
    };
    std::vector<std::pair<Variable, Literal>> members;
    const auto add = [&](Variable x, Literal l) {
      atoms_.budget().spend(4);
      members.emplace_back(x, l);
      if (atoms_.is_linear(l)) unite(x, atoms_.form(atoms_.atom(l).form).linear);
    };
    for (const Literal l : essential_) {
      if (atoms_.is_linear(l)) add(atoms_.form(atoms_.atom(l).form).linear.entries().front().variable, l);
    }
    TermMap<Variable> over_zero;  // by the dividend, which fixes the value of a division by zero
    for (const Variable x : reals()) {
      const Wire& wire = circuit_.wire(x);
      const bool holds = relevance_.contains(wire.condition);
      add(x, holds ? wire.condition : !wire.condition);
      if (!holds && builtin_of(wire.term) == Builtin::divide) unite(x, over_zero.emplace(wire.term.term(0), x));
      for (std::size_t i = 0; i < wire.operands.size(); ++i) {
        if (wire.type != Wire::Type::choice || (i == 0) == holds) unite(x, wire.operands[i]);
      }
    }
    group_of_.assign(leader.size(), absent);
    groups_.clear();
    for (const auto& [x, l] : members) {
      std::uint32_t& group = group_of_[find(x)];
      if (group == absent) group = static_cast<std::uint32_t>(groups_.size());
      groups_.resize(std::max<std::size_t>(groups_.size(), group + 1));
      groups_[group].push_back(l);
    }
    for (const Variable x : reals()) group_of_[x.number()] = group_of_[find(x)];
    components_.assign(groups_.size(), nullptr);
  }

  const Atoms& atoms_;
  const Circuit& circuit_;
  Relevance relevance_;
  std::vector<Literal> essential_;

  std::size_t essential_reals_ = 0;
  std::vector<Relation> needs_;  // by real variable

  std::vector<std::uint32_t> group_of_;  // by real variable; empty until asked for
  std::vector<std::vector<Literal>> groups_;
  std::vector<Component*> components_;
  std::map<std::vector<Literal>, Entry> known_;
  std::uint64_t age_ = 0;
  std::uint64_t count_ = 0;
  std::uint64_t last_counted_ = 0;
};

}  // namespace ksmt::detail
