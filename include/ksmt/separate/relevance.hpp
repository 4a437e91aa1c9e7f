// Monotonic flattening: finds the atoms that make some literals true, and the side on which each variable under them
// must not miss its term. With truth values it follows one Boolean case, and without them all.
#pragma once

#include <functional>

#include "ksmt/separate/circuit.hpp"

namespace ksmt::detail {

class Relevance {
 public:
  using Truth = std::function<bool(Literal)>;

  Relevance(const Atoms& atoms, const Circuit& circuit, Truth truth = {})
      : atoms_(atoms), circuit_(circuit), truth_(std::move(truth)) {}

  void clear() {
    for (const Literal l : literals_) marked_[l.index()] = false;
    for (const Variable x : reals_) sides_[x.number()] = 0;
    literals_.clear();
    reals_.clear();
    followed_literals_ = 0;
    finished_ = true;
  }

  /// Marks a true literal and all that it rests on. Returns the variables whose relation has changed. If the
  /// budget stops it, the next call takes up the rest.
  const std::vector<Variable>& justify(Literal root) {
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

  [[nodiscard]] const std::vector<Literal>& literals() const { return literals_; }
  [[nodiscard]] const std::vector<Variable>& reals() const { return reals_; }
  [[nodiscard]] bool contains(Literal l) const { return l.index() < marked_.size() && marked_[l.index()]; }
  [[nodiscard]] bool contains(Variable x) const { return x.number() < sides_.size() && sides_[x.number()] != 0; }

  /// How a marked variable must compare with its term.
  [[nodiscard]] Relation relation(Variable x) const { return !static_cast<Relation>(sides_[x.number()]); }

 private:
  // The signs of variable - term that are ruled out, as in `Relation`.
  static constexpr std::uint8_t not_below = 1;
  static constexpr std::uint8_t not_above = 4;
  static constexpr std::uint8_t exactly = not_below | not_above;

  void mark(Literal l) {
    if (marked_[l.index()]) return;
    marked_[l.index()] = true;
    literals_.push_back(l);
  }

  void mark(const Linear& linear, std::uint8_t sides) {
    for (const auto& [x, factor] : linear.entries()) {
      const std::uint8_t own = factor.sign() > 0 || sides == exactly ? sides : sides ^ exactly;
      std::uint8_t& known = sides_[x.number()];
      if ((known | own) == known) continue;
      if (known == 0) reals_.push_back(x);
      known |= own;
      changed_.push_back(x);
    }
  }

  [[nodiscard]] bool may_hold(Literal l) const { return !truth_ || truth_(l); }

  /// Marks the condition or its negation, whichever holds, and says whether it is the one asked for.
  bool take(Literal condition) {
    if (may_hold(condition)) mark(condition);
    return may_hold(condition);
  }

  void follow(Literal l) {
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

  void follow(Variable x) {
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

  const Atoms& atoms_;
  const Circuit& circuit_;
  Truth truth_;
  std::vector<bool> marked_;         // by literal
  std::vector<std::uint8_t> sides_;  // by real variable
  std::vector<Literal> literals_;
  std::vector<Variable> reals_;
  std::vector<Variable> changed_;
  std::size_t followed_literals_ = 0;
  std::size_t followed_changes_ = 0;
  bool finished_ = true;
};

}  // namespace ksmt::detail
