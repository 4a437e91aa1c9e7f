// The tangent space of every step of a tape over a box, with a bound on its error. The error shrinks with the
// square of the box, where that of plain intervals shrinks only with the box.
#pragma once

#include "ksmt/function/expansion.hpp"

namespace ksmt::detail {

/// Input i is centre(i) + radius(i) e_i, with e_i in [-1, 1]. Wherever it is defined, step s lies in
/// offset(s) + sum of slopes(s)[i] e_i.
class AffineForms {
  using Index = Tape::Index;

 public:
  /// `values` are a run's results, of which the fixed ones are known.
  AffineForms(const Tape& tape, std::span<const FloatInterval> values)
      : tape_(tape), width_(tape.inputs()), forms_(values.size() + 3), slopes_(forms_.size() * width_, 0.0) {
    for (Index s = 0; s < values.size(); ++s) forms_[s] = {values[s], values[s], 0};
  }

  [[nodiscard]] FloatInterval offset(Index s) const { return forms_[s].offset; }
  [[nodiscard]] std::span<const double> slopes(Index s) const { return {&slopes_[s * width_], width_}; }

  /// The values of an input for which e_i lies in `part`.
  [[nodiscard]] FloatInterval input(Index i, FloatInterval part) const { return offset(i) + slopes(i)[i] * part; }

  void start(std::span<const FloatInterval> box) {
    for (Index i = 0; i < width_; ++i) {
      const FloatInterval x = box[i];
      const FloatInterval centre = x.bounded() ? FloatInterval::point(x.midpoint()) : x;
      const double radius = x.bounded() ? (x - centre).magnitude() : 0;
      forms_[i] = radius < infinity ? Form{x, centre, radius} : Form{x, x, 0};
      slopes_[i * width_ + i] = forms_[i].reach;
    }
  }

  /// Finds the form of a step whose result is in `range`, and returns a range that may be narrower.
  FloatInterval compute(Index s, FloatInterval range) {
    const Instruction& step = tape_[s];
    forms_[s].range = range;
    switch (step.op) {
      case Instruction::Op::add: combine(s, 1, step.a, 1, step.b, offset(step.a) + offset(step.b)); break;
      case Instruction::Op::subtract: combine(s, 1, step.a, -1, step.b, offset(step.a) - offset(step.b)); break;
      case Instruction::Op::multiply: multiply(s, step.a, step.b); break;
      case Instruction::Op::power: raise(s, step.a, step.b); break;
      case Instruction::Op::apply: apply(s, step); break;
      default: flatten(s);
    }
    return forms_[s].range;
  }

 private:
  struct Form {
    FloatInterval range;
    FloatInterval offset;
    double reach;  // at least the sum of the sizes of the slopes
  };

  static FloatInterval within(double size) { return {-size, size}; }
  [[nodiscard]] FloatInterval range(Index s) const { return forms_[s].range; }
  [[nodiscard]] bool is_usable(Index s) const { return offset(s).bounded() && range(s).bounded(); }

  /// A spare form for a part of a function.
  Index spare(Index k, FloatInterval values) {
    const auto s = static_cast<Index>(forms_.size() - 1 - k);
    forms_[s].range = values;
    return s;
  }

  void flatten(Index s) {
    std::fill_n(&slopes_[s * width_], width_, 0.0);
    forms_[s] = {range(s), range(s), 0};
  }

  /// a times the slopes of x, plus b times those of y, plus `rest`. Each new slope takes three roundings, which
  /// together err by less than 2^-50 of the sizes involved, or else by underflow.
  void combine(Index s, double a, Index x, double b, Index y, FloatInterval rest) {
    const double size = std::abs(a) * forms_[x].reach + std::abs(b) * forms_[y].reach;
    if (!(size < 1e200) || !(rest.width() <= range(s).width()) || !rest.bounded()) return flatten(s);
    const double* first = &slopes_[x * width_];
    const double* second = &slopes_[y * width_];
    double* out = &slopes_[s * width_];
    double reach = 0;
    for (std::size_t i = 0; i < width_; ++i) reach += std::abs(out[i] = a * first[i] + b * second[i]);
    Form& form = forms_[s];
    form.reach = reach * (1 + 0x1p-44) + 0x1p-500;
    form.offset = rest + within(size * 0x1p-50 + 0x1p-500);
    const FloatInterval both = intersect(form.range, form.offset + within(form.reach));
    if (!both.empty()) form.range = both;  // empty only where the step is nowhere defined
  }

  /// xy = b x + a y - ab + (x - a)(y - b). In the last product, e_i^2 is not negative.
  void multiply(Index s, Index x, Index y) {
    if (!is_usable(x) || !is_usable(y)) return flatten(s);
    const double a = offset(x).midpoint();
    const double b = offset(y).midpoint();
    const FloatInterval dx = offset(x) - FloatInterval::point(a);
    const FloatInterval dy = offset(y) - FloatInterval::point(b);
    const double p = forms_[x].reach;
    const double q = forms_[y].reach;
    if (p == 0 || q == 0) {
      return combine(s, b, x, a, y, offset(x) * offset(y) + within(p) * dy + within(q) * dx);
    }
    double squares = 0;
    double sizes = 0;
    for (std::size_t i = 0; i < width_; ++i) {
      const double product = slopes_[x * width_ + i] * slopes_[y * width_ + i];
      squares += product;
      sizes += std::abs(product);
    }
    const double size = (p + dx.magnitude()) * (q + dy.magnitude()) * (1 + 0x1p-42) + 0x1p-500;
    if (!(size < 1e200)) return flatten(s);
    const FloatInterval cross = intersect({0.5 * (sizes + squares) - size, size - 0.5 * (sizes - squares)},
                                          (range(x) - FloatInterval::point(a)) * (range(y) - FloatInterval::point(b)));
    if (cross.empty()) return flatten(s);
    combine(s, b, x, a, y, b * offset(x) + a * dy + cross);
  }

  /// Taylor's theorem: f(x) = f(m) + f'(m) (x - m) + f''(t) (x - m)^2 / 2 for a t between m and x.
  void follow(Index s, Index x, FloatInterval middle, const Expansion& f) {
    if (!f.slope.bounded() || f.slope.empty() || f.value.empty() || f.bend.empty()) return flatten(s);
    const double slope = f.slope.midpoint();
    const FloatInterval move = range(x) - middle;
    const FloatInterval error = (f.slope - slope) * move + 0.5 * (f.bend * square(move));
    combine(s, slope, x, 0, x, f.value + slope * (offset(x) - middle) + error);
  }

  void raise(Index s, Index x, Index n) {
    if (!is_usable(x) || n < 2) return flatten(s);
    const FloatInterval m = FloatInterval::point(range(x).midpoint());
    const double count = n;
    follow(s, x, m, Expansion{power(m, n), count * power(m, n - 1), count * (count - 1) * power(range(x), n - 2)});
  }

  Index unary(Index s, const Symbol& f, Index x) {
    if (Derivatives* derivatives = is_usable(x) ? table_.on(f, std::array{range(x)}) : nullptr) {
      const FloatInterval m = FloatInterval::point(range(x).midpoint());
      follow(s, x, m, derivatives->expand(m, range(x), range(s)));
    } else {
      flatten(s);
    }
    return s;
  }

  /// The mean value theorem: f(x) = f(m) + f'(t) (x - m) for a t between m and x.
  void several(Index s, const Symbol& f, std::span<const Index> arguments) {
    if (!std::all_of(arguments.begin(), arguments.end(), [&](Index x) { return is_usable(x); })) return flatten(s);
    std::vector<FloatInterval> box;
    std::vector<FloatInterval> middle;
    for (const Index x : arguments) middle.push_back(FloatInterval::point(box.emplace_back(range(x)).midpoint()));
    Derivatives* derivatives = table_.on(f, box);
    if (derivatives == nullptr) return flatten(s);
    const Index total = spare(0, enclose(f, middle));
    if (range(total).empty()) return flatten(s);
    flatten(total);
    box.push_back(range(s));
    const TapeRun<FloatInterval>& gradient = derivatives->slopes(box);
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      if (!gradient.value(i).bounded()) return flatten(s);
      const double slope = gradient.value(i).midpoint();
      const FloatInterval error = (gradient.value(i) - slope) * (box[i] - middle[i]);
      const FloatInterval rest = offset(total) + slope * (offset(arguments[i]) - middle[i]) + error;
      combine(spare(0, FloatInterval::all()), 1, total, slope, arguments[i], rest);
    }
    rescale(s, 1, total, FloatInterval::point(0));
  }

  /// The divisor is never zero.
  Index divide(Index s, Index x, Index y) {
    const Index inverse = spare(0, reciprocal(range(y)));
    if (is_usable(y)) {
      const FloatInterval m = FloatInterval::point(range(y).midpoint());
      follow(inverse, y, m, {reciprocal(m), -square(reciprocal(m)), 2 * (square(range(inverse)) * range(inverse))});
    } else {
      flatten(inverse);
    }
    multiply(s, x, inverse);
    return s;
  }

  /// `factor` times x, plus `shift`.
  void rescale(Index s, double factor, Index x, FloatInterval shift) {
    combine(s, factor, x, 0, x, factor * offset(x) + shift);
  }

  void apply(Index s, const Instruction& step) {
    const Index x = tape_.arguments(step).front();
    const Index y = tape_.arguments(step).back();
    const Builtin f = step.symbol->builtin();
    if (f == Builtin::divide && !range(y).contains(0)) {
      divide(s, x, y);
    } else if (f == Builtin::atan2) {
      angle(s, x, y);
    } else if (f == Builtin::pow && range(x).lower > 0) {
      const Index logarithm = unary(spare(0, log(range(x))), log_, x);
      const Index exponent = spare(1, range(y) * range(logarithm));
      multiply(exponent, y, logarithm);
      unary(s, exp_, exponent);
    } else if (f == Builtin::log_base && range(x).lower > 0) {
      const Index factor = spare(1, reciprocal(log(range(y))));
      flatten(factor);
      multiply(s, factor, unary(spare(0, log(range(x))), log_, x));
    } else if (step.b == 1) {
      unary(s, *step.symbol, x);
    } else if (f == Builtin::none) {
      several(s, *step.symbol, tape_.arguments(step));
    } else {
      flatten(s);
    }
  }

  /// atan2(y, x) is atan(y/x) on the right, and +-pi/2 - atan(x/y) above and below: take the smaller quotient.
  void angle(Index s, Index y, Index x) {
    const bool right = range(x).lower > abs(range(y)).lower;
    if (!right && range(y).contains(0)) return flatten(s);
    const auto [top, bottom] = right ? std::pair(y, x) : std::pair(x, y);
    const Index quotient = divide(spare(1, range(top) * reciprocal(range(bottom))), top, bottom);
    const Index turn = unary(spare(2, atan(range(quotient))), atan_, quotient);
    if (right) return rescale(s, 1, turn, FloatInterval::point(0));
    rescale(s, -1, turn, range(y).lower > 0 ? quarter_turn : -quarter_turn);
  }

  const Tape& tape_;
  std::size_t width_;  // at most 64, for which the margins on sums of slopes suffice
  std::vector<Form> forms_;
  std::vector<double> slopes_;
  DerivativeTable table_;
  Symbol exp_{Builtin::exp};
  Symbol log_{Builtin::log};
  Symbol atan_{Builtin::atan};
};

}  // namespace ksmt::detail
