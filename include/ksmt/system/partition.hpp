// Splits a Boolean case into parts that share no variable. They may share constants such as pi.
#pragma once

#include <numeric>

#include "ksmt/calculus/boolean_case.hpp"
#include "ksmt/term/term_map.hpp"

namespace ksmt::detail {

class Partition {
 public:
  Partition(const Atoms& atoms, const Circuit& circuit, const BooleanCase& current)
      : atoms_(atoms), circuit_(circuit), leader_(atoms.reals()), part_of_(atoms.reals(), absent) {
    std::iota(leader_.begin(), leader_.end(), 0);
    for (const Literal l : current.literals()) {
      if (!atoms.is_linear(l)) continue;
      const auto& entries = atoms.form(atoms.atom(l).form).linear.entries();
      const auto is_open = [&](const Linear::Entry& e) { return !is_closed(e.variable); };
      add(std::find_if(entries.begin(), entries.end() - 1, is_open)->variable, l);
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

  /// Those that have a variable of the case: one, unless it names a constant.
  void for_parts_with(Variable x, auto visit) {
    if (!is_closed(x)) return visit(part_of_[find(x)]);
    atoms_.budget().spend(uses_.size());
    for (const auto& [constant, user] : uses_) {
      if (same(constant, x)) visit(part_of_[find(user)]);
    }
  }

  /// The atoms of a part, and the conditions that hold of the choices and partial units under them, sorted.
  const std::vector<Literal>& literals(std::size_t part) {
    std::vector<Literal>& all = parts_[part];
    atoms_.budget().spend(5 * all.size());
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
  }

 private:
  [[nodiscard]] bool is_closed(Variable x) const {
    const Wire& wire = circuit_.wire(x);
    return wire.type == Wire::Type::unit && wire.condition == Literal::constant(true) &&
           std::all_of(wire.operands.begin(), wire.operands.end(), [](const Linear& a) { return a.is_constant(); });
  }

  std::uint32_t find(Variable x) {
    std::uint32_t i = x.number();
    while (leader_[i] != i) i = leader_[i] = leader_[leader_[i]];
    return i;
  }

  void unite(Variable x, const Linear& linear) {
    for (const auto& entry : linear.entries()) {
      if (is_closed(entry.variable)) {
        uses_.emplace_back(entry.variable, x);
      } else {
        leader_[find(entry.variable)] = find(x);
      }
    }
  }

  void add(Variable x, Literal l) {
    atoms_.budget().spend(4);
    members_.emplace_back(x, l);
    if (atoms_.is_linear(l)) unite(x, atoms_.form(atoms_.atom(l).form).linear);
  }

  const Atoms& atoms_;
  const Circuit& circuit_;
  std::vector<std::uint32_t> leader_;   // by real variable
  std::vector<std::uint32_t> part_of_;  // by leader
  std::vector<std::pair<Variable, Literal>> members_;
  std::vector<std::vector<Literal>> parts_;
  std::vector<std::pair<Variable, Variable>> uses_;  // a constant, and a variable whose part has it
};

}  // namespace ksmt::detail
