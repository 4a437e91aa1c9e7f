// What each variable of the search names, and how it is computed from other variables.
#pragma once

#include <deque>

#include "ksmt/separate/atoms.hpp"
#include "ksmt/term/context.hpp"

namespace ksmt::detail {

/// A Boolean variable that names a formula: a variable of the user's, or a conjunction, equivalence or branch.
struct Gate {
  Formula formula;
  Kind kind = Kind::boolean;
  std::vector<Literal> inputs;
};

/// A real variable, which names a term in normal form.
struct Wire {
  enum class Type : std::uint8_t {
    input,   ///< a variable of the user's
    sum,     ///< equals its operand
    choice,  ///< equals the first operand if the condition holds, and else the second
    unit,    ///< an operation on the operands, defined if the condition holds
  };
  Term term;
  Type type = Type::input;
  std::vector<Linear> operands;
  Literal condition = Literal::constant(true);
  std::vector<Literal> facts;  ///< true of the terms, and of interest whenever this one is
};

struct Circuit {
  std::vector<Gate> gates;  // by Boolean variable; shorter than the list of those, and empty for atoms
  std::deque<Wire> wires;   // by real variable

  /// The comparisons as the user wrote them.
  std::vector<std::pair<Formula, Literal>> comparisons;

  [[nodiscard]] const Gate* gate(Literal l) const {
    return l.number() < gates.size() && !gates[l.number()].formula.is_null() ? &gates[l.number()] : nullptr;
  }
  [[nodiscard]] const Wire& wire(Variable x) const { return wires[x.number()]; }
};

}  // namespace ksmt::detail
