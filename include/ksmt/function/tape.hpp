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
  Tape(std::span<const Term> outputs, std::span<const Term> inputs, Effort* effort = nullptr)
      : inputs_(inputs.size()), effort_(effort) {
    for (const Term input : inputs) index_.emplace(input, push({Instruction::Op::input, size(), 0, nullptr, input}));
    for (const Term output : outputs) outputs_.push_back({compile(output), {}, {}});
    value_steps_ = size();
    for (Index s = 0; s < value_steps_; ++s) {
      if (steps_[s].op == Instruction::Op::apply) compile_slopes(s);
    }
    std::vector<Index> seen(value_steps_, 0);
    for (Index k = 0; k < outputs_.size(); ++k) collect(outputs_[k], seen, k + 1);
    index_ = {};
    shared_ = {};
  }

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
  [[nodiscard]] std::span<const Index> arguments(const Instruction& step) const {
    return {arguments_.data() + step.a, step.b};
  }
  [[nodiscard]] std::span<const Index> slopes(const Instruction& step) const {
    return {slopes_.data() + step.a, step.b};
  }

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

  Index push(const Instruction& step) {
    bool fixed = step.op != Instruction::Op::input && step.op != Instruction::Op::opaque;
    for_operands(step, [&](Index operand) { fixed = fixed && is_fixed(operand); });
    fixed_.push_back(fixed ? 1 : 0);
    steps_.push_back(step);
    if (effort_ != nullptr) effort_->spend(15);
    return size() - 1;
  }

  Index share(Instruction::Op op, Index a, Index b) {
    if (op == Instruction::Op::multiply && a == b) return share(Instruction::Op::power, a, 2);
    if ((op == Instruction::Op::add || op == Instruction::Op::multiply) && b < a) std::swap(a, b);
    const std::uint64_t key = (std::uint64_t{a} << 34U) | (std::uint64_t{b} << 4U) | static_cast<std::uint64_t>(op);
    const auto [entry, added] = shared_.try_emplace(key, size());
    if (added) push({op, a, b, nullptr, {}});
    return entry->second;
  }

  Index compile(Term root) {
    post_order(
        root, [&](Expression e) { return !e.is_term() || index_.contains(e); },
        [&](Expression e) { index_.emplace(e, translate(e.as_term())); });
    return index_.at(root);
  }

  static bool is_negation(Expression e) {
    return e.kind() == Kind::product && e.size() == 2 && is_constant(e.child(0)) && e.child(0).value() == -1;
  }

  Index translate(Term e) {
    switch (e.kind()) {
      case Kind::constant: return push({Instruction::Op::constant, 0, 0, nullptr, e});
      case Kind::sum: {
        Index total = index_.at(e.child(0));
        for (std::size_t i = 1; i < e.size(); ++i) {
          const Expression part = e.child(i);
          const Index* negated = is_negation(part) ? index_.find(part.child(1)) : nullptr;
          total = negated == nullptr ? share(Instruction::Op::add, total, index_.at(part))
                                     : share(Instruction::Op::subtract, total, *negated);
        }
        return total;
      }
      case Kind::product: {  // the constant comes last, so that monomials are shared
        const std::size_t first = is_constant(e.child(0)) ? 1 : 0;
        Index total = index_.at(e.child(first));
        for (std::size_t i = first + 1; i < e.size(); ++i)
          total = share(Instruction::Op::multiply, total, index_.at(e.child(i)));
        return first == 0 ? total : share(Instruction::Op::multiply, index_.at(e.child(0)), total);
      }
      case Kind::power:
        return share(Instruction::Op::power, index_.at(e.child(0)),
                     static_cast<Index>(e.child(1).value().to_long().value_or(0)));
      case Kind::application: {
        const auto first = static_cast<Index>(arguments_.size());
        for (const Expression child : e.children()) arguments_.push_back(index_.at(child));
        slopes_.resize(arguments_.size());
        return push({Instruction::Op::apply, first, static_cast<Index>(e.size()), &e.symbol(), e});
      }
      default: return push({Instruction::Op::opaque, 0, 0, nullptr, e});
    }
  }

  void compile_slopes(Index s) {
    const Instruction step = steps_[s];
    for (Index i = 0; i < step.b; ++i) {
      const Index slope =
          is_fixed(arguments_[step.a + i]) ? compile(step.term.context().constant(0)) : slope_of(step, i);
      slopes_[step.a + i] = slope;
    }
  }

  Index slope_of(const Instruction& step, Index i) {
    Context& context = step.term.context();
    const Builtin builtin = step.symbol->builtin();
    if (builtin == Builtin::abs) return share(Instruction::Op::sign, arguments_[step.a], 0);
    if (builtin == Builtin::min || builtin == Builtin::max) {  // max(a, b) = (a + b + |a - b|) / 2
      const Index lead = share(Instruction::Op::subtract, arguments_[step.a + i], arguments_[step.a + 1 - i]);
      const Index one = compile(context.constant(1));
      const Index twice = share(builtin == Builtin::max ? Instruction::Op::add : Instruction::Op::subtract, one,
                                share(Instruction::Op::sign, lead, 0));
      return share(Instruction::Op::multiply, compile(context.constant(Rational(1, 2))), twice);
    }
    if (!has_derivative(*step.symbol)) return push({Instruction::Op::opaque, 0, 0, nullptr, {}});
    return compile(partial_derivative(step.term, i));
  }

  void collect(Output& output, std::vector<Index>& seen, Index stamp) const {
    std::vector<Index> pending{output.result};
    seen[output.result] = stamp;
    while (!pending.empty()) {
      const Index s = pending.back();
      pending.pop_back();
      (s < inputs_ ? output.support : output.cone).push_back(s);
      for_operands(steps_[s], [&](Index operand) {
        if (std::exchange(seen[operand], stamp) != stamp) pending.push_back(operand);
      });
    }
    if (effort_ != nullptr) effort_->spend(3 * output.cone.size());
    std::sort(output.support.begin(), output.support.end());
    std::sort(output.cone.begin(), output.cone.end());
  }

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
