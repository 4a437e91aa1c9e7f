// Compiles terms to a flat program with shared steps, for code that evaluates them again and again.
#pragma once

#include "ksmt/support/effort.hpp"
#include "ksmt/term/differentiate.hpp"

namespace ksmt::detail {

/// One operation on the results of earlier steps.
struct Instruction {
  enum class Op : std::uint8_t {
    input,     ///< the a-th input
    constant,  ///< the value of `term`
    add,
    subtract,
    multiply,
    power,  ///< step a to the natural number b
    apply,  ///< `symbol` on the b steps from `Tape::arguments` a on
    sign,   ///< of step a, and anything between -1 and 1 at zero: the slope of a kink
    opaque  ///< anything: an `ite`, a variable that is no input, or a derivative that nobody gave
  };

  Op op;
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  const Symbol* symbol = nullptr;
  Term term;  ///< of a constant or an application
};

/// The inputs are steps 0 to n - 1. The steps that only slopes need come after all that outputs need.
class Tape {
 public:
  using Index = std::uint32_t;

  /// Any term can be an input. Derivatives are built in the context of the terms.
  Tape(std::span<const Term> outputs, std::span<const Term> inputs, Effort* effort = nullptr);

  [[nodiscard]] Index size() const { return static_cast<Index>(steps_.size()); }
  [[nodiscard]] Index value_steps() const { return value_steps_; }
  [[nodiscard]] std::size_t inputs() const { return inputs_; }
  [[nodiscard]] std::size_t outputs() const { return outputs_.size(); }
  [[nodiscard]] const Instruction& operator[](Index s) const { return steps_[s]; }

  [[nodiscard]] Index result(std::size_t output) const { return outputs_[output].result; }

  /// The inputs on which an output depends, and its other steps, each in increasing order.
  [[nodiscard]] std::span<const Index> support(std::size_t output) const { return outputs_[output].support; }
  [[nodiscard]] std::span<const Index> cone(std::size_t output) const { return outputs_[output].cone; }

  /// Of an application: the steps of its arguments, and those of its partial derivatives.
  [[nodiscard]] std::span<const Index> arguments(const Instruction& step) const;
  [[nodiscard]] std::span<const Index> slopes(const Instruction& step) const;

  /// Whether a step depends on no input.
  [[nodiscard]] bool is_fixed(Index s) const { return fixed_[s] != 0; }

  template <class Visit>
  void for_operands(const Instruction& step, Visit visit) const {
    if (step.op == Instruction::Op::apply) {
      for (const Index argument : arguments(step)) visit(argument);
    } else if (step.op != Instruction::Op::input && step.op != Instruction::Op::constant &&
               step.op != Instruction::Op::opaque) {
      visit(step.a);
      if (step.op != Instruction::Op::power && step.op != Instruction::Op::sign) visit(step.b);
    }
  }

 private:
  struct Output {
    Index result;
    std::vector<Index> support;
    std::vector<Index> cone;
  };

  Index push(const Instruction& step);
  Index share(Instruction::Op op, Index a, Index b);
  Index compile(Term root);
  static bool is_negation(Expression e);
  Index translate(Term e);
  void compile_slopes(Index s);
  Index slope_of(const Instruction& step, Index i);
  void collect(Output& output, std::vector<Index>& seen, Index stamp) const;

  std::size_t inputs_;
  Effort* effort_;  // used only while it is built
  Index value_steps_ = 0;
  std::vector<Instruction> steps_;
  std::vector<std::uint8_t> fixed_;
  std::vector<Index> arguments_;
  std::vector<Index> slopes_;  // beside `arguments_`
  std::vector<Output> outputs_;
  TermMap<Index> index_;
  std::unordered_map<std::uint64_t, Index> shared_;
};

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/function/tape.ipp"
#endif
