// Splits a Boolean case into parts that share no variable.
#pragma once

#include <numeric>

#include "ksmt/calculus/boolean_case.hpp"
#include "ksmt/term/term_map.hpp"

namespace ksmt::detail {

class Partition {
 public:
  Partition(const Atoms& atoms, const Circuit& circuit, const BooleanCase& current)
      : atoms_(atoms), leader_(atoms.reals()), part_of_(atoms.reals(), absent) {
    std::iota(leader_.begin(), leader_.end(), 0);
    for (const Literal l : current.literals()) {
      if (atoms.is_linear(l)) add(atoms.form(atoms.atom(l).form).linear.entries().front().variable, l);
    }
    TermMap<Variable> over_zero;  // by the dividend, which fixes the value of a division by zero
    for (const Variable x : current.reals()) {
      const Wire& wire = circuit.wire(x);
      const bool holds = current.with_facts().contains(wire.condition);
      add(x, holds ? wire.condition : !wire.condition);
      if (!holds && builtin_of(wire.term) == Builtin::divide) unite(x, over_zero.emplace(wire.term.term(0), x));
      for (std::size_t i = 0; i < wire.operands.size(); ++i) {
        if (wire.type != Wire::Type::choice || (i == 0) == holds) unite(x, wire.operands[i]);
      }
    }
    for (const auto& [x, l] : std::exchange(members_, {})) {
      std::uint32_t& part = part_of_[find(x)];
      if (part == absent) part = static_cast<std::uint32_t>(parts_.size());
      if (part == parts_.size()) parts_.emplace_back();
      parts_[part].push_back(l);
    }
  }

  [[nodiscard]] std::size_t size() const { return parts_.size(); }

  /// Of a variable of the case.
  std::size_t part_of(Variable x) { return part_of_[find(x)]; }

  /// The atoms of a part, and the conditions that hold of the choices and partial units under them, sorted.
  const std::vector<Literal>& literals(std::size_t part) {
    std::vector<Literal>& all = parts_[part];
    atoms_.budget().spend(5 * all.size());
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
  }

 private:
  std::uint32_t find(Variable x) {
    std::uint32_t i = x.number();
    while (leader_[i] != i) i = leader_[i] = leader_[leader_[i]];
    return i;
  }

  void unite(Variable x, const Linear& linear) {
    for (const auto& entry : linear.entries()) leader_[find(entry.variable)] = find(x);
  }

  void add(Variable x, Literal l) {
    atoms_.budget().spend(4);
    members_.emplace_back(x, l);
    if (atoms_.is_linear(l)) unite(x, atoms_.form(atoms_.atom(l).form).linear);
  }

  const Atoms& atoms_;
  std::vector<std::uint32_t> leader_;   // by real variable
  std::vector<std::uint32_t> part_of_;  // by leader
  std::vector<std::pair<Variable, Literal>> members_;
  std::vector<std::vector<Literal>> parts_;
};

}  // namespace ksmt::detail
