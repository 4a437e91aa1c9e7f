// The definitions for tape.hpp.
#pragma once

#include "ksmt/function/tape.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE Tape::Tape(std::span<const Term> outputs, std::span<const Term> inputs, Effort* effort)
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

KSMT_INLINE std::span<const Tape::Index> Tape::arguments(const Instruction& step) const {
  return {arguments_.data() + step.a, step.b};
}

KSMT_INLINE std::span<const Tape::Index> Tape::slopes(const Instruction& step) const {
  return {slopes_.data() + step.a, step.b};
}

KSMT_INLINE Tape::Index Tape::push(const Instruction& step) {
  bool fixed = step.op != Instruction::Op::input && step.op != Instruction::Op::opaque;
  for_operands(step, [&](Index operand) { fixed = fixed && is_fixed(operand); });
  fixed_.push_back(fixed ? 1 : 0);
  steps_.push_back(step);
  if (effort_ != nullptr) effort_->spend(15);
  return size() - 1;
}

KSMT_INLINE Tape::Index Tape::share(Instruction::Op op, Index a, Index b) {
  if (op == Instruction::Op::multiply && a == b) return share(Instruction::Op::power, a, 2);
  if ((op == Instruction::Op::add || op == Instruction::Op::multiply) && b < a) std::swap(a, b);
  const std::uint64_t key = (std::uint64_t{a} << 34U) | (std::uint64_t{b} << 4U) | static_cast<std::uint64_t>(op);
  const auto [entry, added] = shared_.try_emplace(key, size());
  if (added) push({op, a, b, nullptr, {}});
  return entry->second;
}

KSMT_INLINE Tape::Index Tape::compile(Term root) {
  post_order(
      root, [&](Expression e) { return !e.is_term() || index_.contains(e); },
      [&](Expression e) { index_.emplace(e, translate(e.as_term())); });
  return index_.at(root);
}

KSMT_INLINE bool Tape::is_negation(Expression e) {
  return e.kind() == Kind::product && e.size() == 2 && is_constant(e.child(0)) && e.child(0).value() == -1;
}

KSMT_INLINE Tape::Index Tape::translate(Term e) {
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

KSMT_INLINE void Tape::compile_slopes(Index s) {
  const Instruction step = steps_[s];
  for (Index i = 0; i < step.b; ++i) {
    const Index slope = is_fixed(arguments_[step.a + i]) ? compile(step.term.context().constant(0)) : slope_of(step, i);
    slopes_[step.a + i] = slope;
  }
}

KSMT_INLINE Tape::Index Tape::slope_of(const Instruction& step, Index i) {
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

KSMT_INLINE void Tape::collect(Output& output, std::vector<Index>& seen, Index stamp) const {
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

}  // namespace ksmt::detail
