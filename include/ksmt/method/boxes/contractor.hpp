// Backward propagation: from what a constraint allows of its term, to what that allows of each operand.
#pragma once

#include "ksmt/function/meaning.hpp"
#include "ksmt/function/tape.hpp"
#include "ksmt/number/relation.hpp"

namespace ksmt::detail {

/// The closure of the numbers that stand in the relation to zero.
inline FloatInterval allowed_by(Relation relation) {
  return {holds(relation, -1) ? -infinity : 0, holds(relation, 1) ? infinity : 0};
}

/// The hull of those members of `x` that give a member of `product` when multiplied by one of `factor`.
inline FloatInterval cofactors(FloatInterval x, FloatInterval product, FloatInterval factor) {
  if (!factor.contains(0)) return intersect(x, product * reciprocal(factor));
  if (product.contains(0)) return x;
  FloatInterval found = FloatInterval::none();
  if (factor.lower < 0) found = intersect(x, product * reciprocal(FloatInterval{factor.lower, 0}));
  if (factor.upper > 0) found = hull(found, intersect(x, product * reciprocal(FloatInterval{0, factor.upper})));
  return found;
}

/// Narrows the results of a tape's steps. Each constraint sees what earlier ones found out about shared steps.
class Contractor {
  using Index = Tape::Index;

 public:
  explicit Contractor(const Tape& tape) : tape_(tape), users_(tape.value_steps(), 0), changed_(tape.value_steps(), 0) {
    for (std::size_t k = 0; k < tape.outputs(); ++k) {
      for (const Index s : tape.cone(k)) ++users_[s];
    }
  }

  void start(std::span<const FloatInterval> values) {
    values_.assign(values.begin(), values.end());
    min_magnitudes_.assign(values.size(), 0);
  }
  [[nodiscard]] FloatInterval operator[](Index s) const { return values_[s]; }
  [[nodiscard]] bool empty() const { return empty_; }

  /// Whether that narrowed an input or a shared step, or left nothing.
  bool require(std::size_t output, FloatInterval allowed) {
    empty_ = mattered_ = false;
    narrow(tape_.result(output), allowed);
    const std::span<const Index> cone = tape_.cone(output);
    for (auto s = cone.rbegin(); s != cone.rend(); ++s) {
      if (std::exchange(changed_[*s], 0) != 0 && !empty_) pass_down(*s);
    }
    return mattered_ || empty_;
  }

 private:
  void narrow(Index s, FloatInterval to) {
    if (to.contains(values_[s])) return;
    const FloatInterval both = intersect(values_[s], to);
    empty_ = empty_ || both.empty();
    if (empty_ || tape_.is_fixed(s)) return;
    values_[s] = both;
    changed_[s] = 1;
    mattered_ = mattered_ || users_[s] != 1;
  }

  /// To the members whose size is in `size`.
  void narrow_size(Index s, FloatInterval size) {
    narrow(s, with_size(values_[s], size));
    if (empty_ || tape_.is_fixed(s) || size.lower <= size_of_step(s).lower) return;
    min_magnitudes_[s] = size.lower;
    changed_[s] = 1;
    mattered_ = mattered_ || users_[s] != 1;
  }

  [[nodiscard]] FloatInterval size_of_step(Index s) const {
    return intersect(abs(values_[s]), {min_magnitudes_[s], infinity});
  }

  void narrow_factor(Index s, Index product, Index other) {
    if (tape_.is_fixed(s) || empty_) return;
    const FloatInterval factor = values_[other];
    if (!factor.contains(0)) narrow(s, values_[product] * reciprocal(factor));
    if (min_magnitudes_[product] == 0 && !factor.contains(0)) return;
    const FloatInterval size = size_of_step(product);
    if (size.lower > 0) {
      narrow(s, cofactors(values_[s], values_[product], factor));
      narrow_size(s, {product_below(size.lower, below(1 / std::max(factor.magnitude(), least_end))), infinity});
    }
  }

  /// Of the members that are not negative. libm proposes, and a power decides.
  static FloatInterval root(FloatInterval z, Index n) {
    if (n == 2 || z.upper < 0) return sqrt(z);
    const auto guess = [&](double end, double margin) { return std::pow(end, 1.0 / n) * margin; };
    const double low = z.lower > 0 ? guess(z.lower, 1 - 1e-13) : 0;
    const double high = guess(z.upper, 1 + 1e-13);
    return {power(FloatInterval::point(low), n).upper <= z.lower ? low : 0,
            high < infinity && power(FloatInterval::point(high), n).lower >= z.upper ? high : infinity};
  }

  void pass_down(Index s) {
    const Instruction& step = tape_[s];
    const FloatInterval z = values_[s];
    switch (step.op) {
      case Instruction::Op::add: narrow(step.a, z - values_[step.b]); return narrow(step.b, z - values_[step.a]);
      case Instruction::Op::subtract: narrow(step.a, z + values_[step.b]); return narrow(step.b, values_[step.a] - z);
      case Instruction::Op::multiply: narrow_factor(step.a, s, step.b); return narrow_factor(step.b, s, step.a);
      case Instruction::Op::power:
        if (step.b % 2 == 1) return narrow(step.a, hull(root(z, step.b), -root(-z, step.b)));
        if (step.b > 0) narrow_size(step.a, root(z, step.b));
        return;
      case Instruction::Op::apply:
        if (step.b > 0) invert(*step.symbol, tape_.arguments(step).front(), tape_.arguments(step).back(), z);
        return;
      default: return;
    }
  }

  /// `z` lies within the enclosure of the function. Quotients, sizes and powers are operations, like products.
  void invert(const Symbol& f, Index x, Index y, FloatInterval z) {
    switch (f.builtin()) {
      case Builtin::divide: narrow(x, z * values_[y]); return narrow(y, cofactors(values_[y], values_[x], z));
      case Builtin::abs: return narrow_size(x, z);
      case Builtin::pow:
        if (values_[x].lower > 0 && z.upper > 0) narrow_factor_of_power(x, y, log(z));
        return;
      default:
        if (f.arity() == 1) narrow(x, preimage(f, z, values_[x]));
    }
  }

  /// log(x^y) = y log(x).
  void narrow_factor_of_power(Index x, Index y, FloatInterval logarithm) {
    if (!values_[y].contains(0)) narrow(x, exp(logarithm * reciprocal(values_[y])));
    narrow(y, cofactors(values_[y], logarithm, log(values_[x])));
  }

  const Tape& tape_;
  std::vector<Index> users_;  // how many outputs need a step; none for an input
  std::vector<std::uint8_t> changed_;
  std::vector<FloatInterval> values_;
  std::vector<double> min_magnitudes_;  // lower bounds on sizes, which an interval round zero cannot show
  bool empty_ = false;
  bool mattered_ = false;
};

}  // namespace ksmt::detail
