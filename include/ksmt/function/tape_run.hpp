// Runs a tape for values and gradients, in doubles, in intervals of either kind, or in balls.
#pragma once

#include "ksmt/function/meaning.hpp"
#include "ksmt/function/tape.hpp"

namespace ksmt::detail {

/// What a tape needs of a number type beyond + - and *. Enclosures cover the part of a box where a function is
/// defined, and are the whole line if there is none.
template <class Number>
struct Numbers;

template <>
struct Numbers<double> {
  int bits;

  static double anything() { return not_a_number; }
  static double of(const Rational& q) { return q.to_double(); }
  static double tidy(double x) { return x; }
  static double raise(double x, unsigned n) { return n == 2 ? x * x : n == 1 ? x : std::pow(x, n); }
  static double sign(double x) { return x < 0 ? -1 : 1; }
  static double apply(const Symbol& f, std::span<const double> x) { return approximate(f, x); }
  static bool smooth(const Symbol& f, std::span<const double> x) { return std::isfinite(approximate(f, x)); }
};

template <>
struct Numbers<FloatInterval> {
  int bits;

  static FloatInterval anything() { return FloatInterval::all(); }
  static FloatInterval of(const Rational& q) { return FloatInterval::of(q); }
  static FloatInterval tidy(FloatInterval x) { return x; }
  static FloatInterval raise(FloatInterval x, unsigned n) { return power(x, n); }
  static FloatInterval sign(FloatInterval x) { return {x.lower > 0 ? 1.0 : -1.0, x.upper < 0 ? -1.0 : 1.0}; }
  static FloatInterval apply(const Symbol& f, std::span<const FloatInterval> x) {
    const FloatInterval image = enclose(f, x);
    return image.empty() ? anything() : image;
  }
  static bool smooth(const Symbol& f, std::span<const FloatInterval> x) { return is_smooth(f, x); }
};

template <>
struct Numbers<Interval> {
  int bits;

  static Interval anything() { return Interval::all(); }
  static Interval of(const Rational& q) { return Interval::point(q); }
  [[nodiscard]] Interval tidy(Interval x) const {
    return x.is_point() && x.lower.value.bits() <= 64 * size_of(bits) ? std::move(x) : rounded(x, bits);
  }
  [[nodiscard]] Interval raise(const Interval& x, unsigned n) const { return power(x, n, bits); }
  static Interval sign(const Interval& x) { return Interval::closed(x.is_above(0) ? 1 : -1, x.is_below(0) ? -1 : 1); }
  [[nodiscard]] Interval apply(const Symbol& f, Box x) const {
    Interval image = enclose(f, x, bits);
    return image.empty() ? anything() : std::move(image);
  }
  [[nodiscard]] bool smooth(const Symbol& f, Box x) const { return is_smooth(f, x, bits); }
};

template <>
struct Numbers<Ball> {
  int bits;

  [[nodiscard]] Ball anything() const { return Ball::all(bits); }
  [[nodiscard]] Ball of(const Rational& q) const { return {q, bits}; }
  static Ball tidy(Ball x) { return x; }
  static Ball raise(const Ball& x, unsigned n) { return pow(x, n); }
  [[nodiscard]] Ball sign(const Ball& x) const { return x.sign() == 0 ? hull(of(-1), of(1)) : of(x.sign()); }
  [[nodiscard]] Ball apply(const Symbol& f, std::span<const Ball> x) const {
    if (Ball quick = meaning_of(f).enclose(x); quick.bounded()) return quick;
    return {Numbers<Interval>{bits}.apply(f, to_intervals(x)), bits};
  }
  [[nodiscard]] bool smooth(const Symbol& f, std::span<const Ball> x) const {
    return is_smooth(f, to_intervals(x), bits);
  }
};

/// The results of a tape's steps at one point, or over one box. The tape must outlive it.
template <class Number>
class TapeRun {
  using Index = Tape::Index;

 public:
  explicit TapeRun(const Tape& tape, int bits = 53)
      : tape_(&tape), numbers_{bits}, zero_(numbers_.of(0)), values_(tape.size(), zero_) {
    for (Index s = 0; s < tape.size(); ++s) {
      if (tape.is_fixed(s)) compute(s);
    }
  }

  void evaluate(std::span<const Number> inputs) {
    evaluate(inputs, [](Index /*step*/, Number& /*result*/) {});
  }

  /// `sharpen` may narrow the result of each step that is not fixed, before later steps read it.
  template <class Sharpen>
  void evaluate(std::span<const Number> inputs, Sharpen sharpen) {
    std::copy(inputs.begin(), inputs.end(), values_.begin());
    for (auto s = static_cast<Index>(tape_->inputs()); s < tape_->value_steps(); ++s) {
      if (tape_->is_fixed(s)) continue;
      compute(s);
      sharpen(s, values_[s]);
    }
    has_slopes_ = false;
  }

  [[nodiscard]] std::span<const Number> values() const { return {values_.data(), tape_->value_steps()}; }
  [[nodiscard]] const Number& value(std::size_t output) const { return values_[tape_->result(output)]; }
  [[nodiscard]] const Number& operator[](Index step) const { return values_[step]; }

  /// Whether every function in the output is defined and smooth all over the box: only then is its value total,
  /// and its gradient true.
  [[nodiscard]] bool smooth(std::size_t output) {
    const std::span<const Index> cone = tape_->cone(output);
    return std::all_of(cone.begin(), cone.end(), [&](Index s) {
      const Instruction& step = (*tape_)[s];
      return step.op == Instruction::Op::apply ? numbers_.smooth(*step.symbol, arguments(step))
                                               : step.op != Instruction::Op::opaque;
    });
  }

  /// The partial derivatives by `tape.support(output)`, in that order; valid until the next call.
  std::span<const Number> gradient(std::size_t output) {
    if (!std::exchange(has_slopes_, true)) compute(tape_->value_steps(), tape_->size());
    weights_.resize(tape_->value_steps(), zero_);
    const std::span<const Index> cone = tape_->cone(output);
    weights_[tape_->result(output)] = numbers_.of(1);
    for (auto s = cone.rbegin(); s != cone.rend(); ++s) pass_down(*s, std::exchange(weights_[*s], zero_));
    gradient_.clear();
    for (const Index input : tape_->support(output)) gradient_.push_back(std::exchange(weights_[input], zero_));
    return gradient_;
  }

 private:
  std::span<const Number> arguments(const Instruction& step) {
    arguments_.clear();
    for (const Index argument : tape_->arguments(step)) arguments_.push_back(values_[argument]);
    return arguments_;
  }

  void compute(Index from, Index to) {
    for (Index s = from; s < to; ++s) {
      if (!tape_->is_fixed(s)) compute(s);
    }
  }

  void compute(Index s) {
    const Instruction& step = (*tape_)[s];
    Number& out = values_[s];
    switch (step.op) {
      case Instruction::Op::input: break;
      case Instruction::Op::constant: out = numbers_.of(step.term.value()); break;
      case Instruction::Op::add: out = numbers_.tidy(values_[step.a] + values_[step.b]); break;
      case Instruction::Op::subtract: out = numbers_.tidy(values_[step.a] - values_[step.b]); break;
      case Instruction::Op::multiply: out = numbers_.tidy(values_[step.a] * values_[step.b]); break;
      case Instruction::Op::power: out = numbers_.raise(values_[step.a], step.b); break;
      case Instruction::Op::apply: out = numbers_.tidy(numbers_.apply(*step.symbol, arguments(step))); break;
      case Instruction::Op::sign: out = numbers_.sign(values_[step.a]); break;
      case Instruction::Op::opaque: out = numbers_.anything(); break;
    }
  }

  /// The chain rule, from the output towards the inputs.
  void pass_down(Index s, const Number& weight) {
    if (tape_->is_fixed(s)) return;
    const Instruction& step = (*tape_)[s];
    const auto add = [&](Index to, const Number& part) { weights_[to] = numbers_.tidy(weights_[to] + part); };
    const auto add_times = [&](Index to, const Number& slope) {
      if (!tape_->is_fixed(to)) add(to, weight * slope);
    };
    if (step.op == Instruction::Op::add || step.op == Instruction::Op::subtract) {
      add(step.a, weight);
      add(step.b, step.op == Instruction::Op::add ? weight : -weight);
    } else if (step.op == Instruction::Op::multiply) {
      add_times(step.a, values_[step.b]);
      add_times(step.b, values_[step.a]);
    } else if (step.op == Instruction::Op::power && step.b > 0) {
      const Number& base = values_[step.a];
      add_times(step.a, step.b == 2 ? base + base : numbers_.of(step.b) * numbers_.raise(base, step.b - 1));
    } else if (step.op == Instruction::Op::apply) {
      for (Index i = 0; i < step.b; ++i) add_times(tape_->arguments(step)[i], values_[tape_->slopes(step)[i]]);
    }
  }

  const Tape* tape_;
  Numbers<Number> numbers_;
  Number zero_;
  std::vector<Number> values_;
  std::vector<Number> weights_;  // all zero between calls
  std::vector<Number> gradient_;
  std::vector<Number> arguments_;
  bool has_slopes_ = false;
};

}  // namespace ksmt::detail
