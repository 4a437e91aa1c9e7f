// The definitions for relevance.hpp.
#pragma once

#include "ksmt/separate/relevance.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE void Relevance::clear() {
  for (const Literal l : literals_) marked_[l.index()] = false;
  for (const Variable x : reals_) sides_[x.number()] = 0;
  literals_.clear();
  reals_.clear();
  followed_literals_ = 0;
  finished_ = true;
}

KSMT_INLINE const std::vector<Variable>& Relevance::justify(Literal root) {
  if (std::exchange(finished_, false)) {
    changed_.clear();
    followed_changes_ = 0;
  }
  marked_.resize(2 * atoms_.booleans());
  sides_.resize(atoms_.reals());
  mark(root);
  while (followed_literals_ < literals_.size() || followed_changes_ < changed_.size()) {
    atoms_.budget().spend(3);
    if (followed_literals_ < literals_.size()) {
      follow(literals_[followed_literals_++]);
    } else {
      follow(changed_[followed_changes_++]);
    }
  }
  finished_ = true;
  return changed_;
}

KSMT_INLINE void Relevance::mark(Literal l) {
  if (marked_[l.index()]) return;
  marked_[l.index()] = true;
  literals_.push_back(l);
}

KSMT_INLINE void Relevance::mark(const Linear& linear, std::uint8_t sides) {
  for (const auto& [x, factor] : linear.entries()) {
    const std::uint8_t own = factor.sign() > 0 || sides == exactly ? sides : sides ^ exactly;
    std::uint8_t& known = sides_[x.number()];
    if ((known | own) == known) continue;
    if (known == 0) reals_.push_back(x);
    known |= own;
    changed_.push_back(x);
  }
}

KSMT_INLINE bool Relevance::take(Literal condition) {
  if (may_hold(condition)) mark(condition);
  return may_hold(condition);
}

KSMT_INLINE void Relevance::follow(Literal l) {
  if (atoms_.is_linear(l)) return mark(atoms_.form(atoms_.atom(l).form).linear, l.positive() ? not_below : not_above);
  const Gate* gate = circuit_.gate(l);
  if (gate == nullptr || gate->kind == Kind::boolean) return;
  const std::vector<Literal>& in = gate->inputs;
  const auto signed_as_gate = [&](Literal input) { return l.positive() ? input : !input; };
  if (gate->kind == Kind::branch) {
    if (take(in[0])) mark(signed_as_gate(in[1]));
    if (take(!in[0])) mark(signed_as_gate(in[2]));
  } else if (l.positive() || !truth_) {
    for (const Literal input : in) mark(signed_as_gate(input));
  } else if (std::none_of(in.begin(), in.end(), [&](Literal input) { return contains(!input); })) {
    mark(!*std::find_if(in.begin(), in.end(), [&](Literal input) { return truth_(!input); }));
  }
}

KSMT_INLINE void Relevance::follow(Variable x) {
  const Wire& wire = circuit_.wire(x);
  const std::uint8_t sides = sides_[x.number()];
  if (wire.type == Wire::Type::unit) {
    take(wire.condition);
    take(!wire.condition);
    for (const Linear& operand : wire.operands) mark(operand, exactly);
  } else if (wire.type != Wire::Type::input) {
    if (take(wire.condition)) mark(wire.operands.front(), sides);
    if (take(!wire.condition)) mark(wire.operands.back(), sides);
  }
}

}  // namespace ksmt::detail
