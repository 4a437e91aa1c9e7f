// A function's first terms of Taylor's formula, on intervals of doubles. They come from its derivative as a term, so a
// user's function has them just as a shipped one does.
#pragma once

#include <deque>

#include "ksmt/function/tape_run.hpp"

namespace ksmt::detail {

/// For each x of an interval round m, f(x) lies in value + slope (x - m) + bend (x - m)^2 / 2.
struct Expansion {
  FloatInterval value;
  FloatInterval slope;
  FloatInterval bend;
};

/// The derivatives of one function. Their tapes take the function's value as one more input, since they often hold it.
class Derivatives {
 public:
  /// The function has a derivative. The context must outlive this.
  Derivatives(const Symbol& f, Context& context) : symbol_(f) {
    std::vector<Term> inputs;
    while (inputs.size() < f.arity()) inputs.push_back(context.fresh_real());
    const std::vector<Expression> arguments(inputs.begin(), inputs.end());
    const Term value = builder_of(context).apply(std::make_shared<const Symbol>(f), arguments);
    inputs.push_back(value);
    std::vector<Term> slopes;
    for (std::size_t i = 0; i < f.arity(); ++i) slopes.push_back(partial_derivative(value, i));
    first_.emplace(slopes, inputs);
    if (f.arity() == 1 && can_differentiate(slopes[0], value)) {
      second_.emplace(std::array{differentiate(slopes[0], inputs[0])}, inputs);
    }
  }

  [[nodiscard]] const Symbol& symbol() const { return symbol_; }

  /// Of a function of one argument that is smooth on `x`, where `image` encloses it. Without a second derivative,
  /// the mean value theorem serves.
  Expansion expand(FloatInterval middle, FloatInterval x, FloatInterval image) {
    const FloatInterval value = enclose(symbol_, {&middle, 1});
    if (value.empty()) return {};
    if (!second_) return {value, first_->at(std::array{x, image}).value(0), FloatInterval::point(0)};
    return {value, first_->at(std::array{middle, value}).value(0), second_->at(std::array{x, image}).value(0)};
  }

  /// The partial derivatives, as outputs, on a box that is followed by the function's enclosure on it.
  const TapeRun<FloatInterval>& slopes(FloatBox box_and_image) { return first_->at(box_and_image); }

 private:
  class Program {
   public:
    Program(std::span<const Term> outputs, std::span<const Term> inputs) : tape_(outputs, inputs), run_(tape_) {}
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;

    const TapeRun<FloatInterval>& at(FloatBox inputs) {
      run_.evaluate(inputs);
      return run_;
    }

   private:
    Tape tape_;
    TapeRun<FloatInterval> run_;
  };

  /// Where f is smooth, the rules give the derivative of its slope, unless that has cases or a function whose own
  /// derivative may hold only elsewhere.
  static bool can_differentiate(Term slope, Term value) {
    TermMap<bool> seen;
    bool plain = true;
    post_order(
        slope, [&](Expression e) { return same(e, value) || seen.contains(e); },
        [&](Expression e) {
          const Builtin f = builtin_of(e);
          const bool doubtful = e.kind() == Kind::application && (f == Builtin::none || f == Builtin::floor);
          plain = plain && !doubtful && e.kind() != Kind::ite;
          seen.emplace(e, true);
        });
    return plain;
  }

  Symbol symbol_;
  std::optional<Program> first_;
  std::optional<Program> second_;
};

/// Makes the derivatives of each function when they are first needed, in a context of its own.
class DerivativeTable {
 public:
  /// Null unless the function is smooth all over the box.
  Derivatives* on(const Symbol& f, FloatBox box) {
    if (!is_smooth(f, box) || !has_derivative(f)) return nullptr;
    for (Derivatives& known : known_) {
      if (same_function(known.symbol(), f)) return &known;
    }
    if (!context_) context_.emplace();
    return &known_.emplace_back(f, *context_);
  }

 private:
  std::optional<Context> context_;
  std::deque<Derivatives> known_;
};

}  // namespace ksmt::detail
