// Encloses each function on intervals inside its domain.
#pragma once

#include "ksmt/checker/terms.hpp"

namespace ksmt::detail::checker {

/// The domain of a function of one argument, unless it is tan.
inline Interval domain_of(Op op) {
  if (op == Op::log || op == Op::log_base) return {open_end(0), {}};
  if (op == Op::asin || op == Op::acos) return between(-1, 1);
  if (op == Op::atanh) return interior(between(-1, 1));
  return op == Op::acosh ? Interval{closed_end(1), {}} : Interval();
}

class Functions {
 public:
  Functions(long bits, Meter& meter) : bits_(bits), meter_(meter) {}

  [[nodiscard]] Interval pi() const {
    meter_.spend(100);  // with what its callers do with it
    Ball x;
    arb_const_pi(x, bits_);
    return interior(x.interval(bits_));
  }

  /// `y` is the second argument, if there is one.
  [[nodiscard]] Interval operator()(Op op, const Interval& x, const Interval& y) const {
    switch (op) {
      case Op::divide: return x * reciprocal(y);
      case Op::power: return power(x, y);
      case Op::exp: return exp(x);
      case Op::log: return log(x);
      case Op::log_base: return log(x) * reciprocal(log(y));
      case Op::sin: return wave(x, 0);
      case Op::cos: return wave(x, 1);
      case Op::tan: return x.is_point() || !meets_turn(x, 1, 2) ? monotone(arb_tan, x, 1, 0, 0, {}, false) : Interval();
      case Op::asin: return monotone(arb_asin, x, 1, 0, 0, {});
      case Op::acos: return monotone(arb_acos, x, -1, 1, 0, {});
      case Op::atan: return atan(x);
      case Op::atan2: return angle(x, y);
      case Op::sinh: return monotone(arb_sinh, moderate(x), 1, 0, 0, {});
      case Op::cosh: return monotone(arb_cosh, moderate(magnitudes(x)), 1, 0, 1, {});
      case Op::tanh: return monotone(arb_tanh, moderate(x), 1, 0, 0, interior(between(-1, 1)));
      case Op::asinh: return monotone(arb_asinh, x, 1, 0, 0, {});
      case Op::acosh: return monotone(arb_acosh, x, 1, 1, 0, {});
      case Op::atanh: return monotone(arb_atanh, x, 1, 0, 0, {});
      case Op::floor: return {x.lower.finite ? closed_end(floor_of(x.lower.value)) : End(), integers_in(x).upper};
      default: return pi();
    }
  }

 private:
  using ArbFunction = void (*)(arb_ptr, arb_srcptr, slong);

  /// A superset whose finite ends are not huge.
  static Interval moderate(Interval x) {
    if (!x.at_least(-largest_scale)) x.lower = {};
    if (!x.at_most(largest_scale)) x.upper = {};
    if (x.at_least(largest_scale)) x.lower = closed_end(largest_scale);
    if (x.at_most(-largest_scale)) x.upper = closed_end(-largest_scale);
    return x;
  }

  /// At a rational whose value is irrational, and so at neither end of a ball. More bits make up for cancellation.
  [[nodiscard]] Interval at(ArbFunction f, const Number& q) const {
    const long precision =
        bits_ + static_cast<long>(std::min<std::size_t>(bits_of(q), 4 * static_cast<std::size_t>(bits_)));
    meter_.spend(static_cast<std::size_t>(200 + precision / 4 * (1 + precision / 4096)));
    Ball y;
    f(y, Ball(q, precision), precision);
    return metered(interior(y.interval(bits_)), meter_);
  }

  /// Of a strictly monotone function with values in `values`. By Lindemann's theorem, (a, b) is its one rational point.
  /// If it has one piece only, that point also bounds the values to each side of it.
  [[nodiscard]] Interval monotone(ArbFunction f, const Interval& x, int direction, int a, int b, const Interval& values,
                                  bool one_piece = true) const {
    const auto value = [&](const End& end) {
      if (!end.finite) return Interval();
      if (end.value == a) return end.open ? interior(point(b)) : point(b);
      const Interval side = (end.value > a) == (direction > 0) ? Interval{open_end(b), {}} : Interval{{}, open_end(b)};
      return one_piece ? intersect(at(f, end.value), side) : at(f, end.value);
    };
    if (x.is_point()) return intersect(value(x.lower), values);
    return intersect({value(direction > 0 ? x.lower : x.upper).lower, value(direction > 0 ? x.upper : x.lower).upper},
                     values);
  }

  [[nodiscard]] Interval exp(const Interval& x) const {
    return monotone(arb_exp, moderate(x), 1, 0, 1, {open_end(0), {}});
  }
  [[nodiscard]] Interval log(const Interval& x) const { return monotone(arb_log, x, 1, 1, 0, {}); }
  [[nodiscard]] Interval atan(const Interval& x) const {
    return monotone(arb_atan, x, 1, 0, 0, x.is_bounded() ? Interval() : pi() * between(Number(-1, 2), Number(1, 2)));
  }

  /// Whether `x` may hold (offset + k period) pi/2 for an integer k.
  [[nodiscard]] bool meets_turn(const Interval& x, int offset, int period) const {
    return !integers_in((x * point(2) * reciprocal(pi()) - point(offset)) * point(Number(1, period))).is_empty();
  }

  /// sin(x + shift pi/2). An extreme value is taken at a crest, in a trough or at an end.
  [[nodiscard]] Interval wave(const Interval& x, int shift) const {
    if (!x.is_bounded()) return between(-1, 1);
    const auto value = [&](const End& end) {
      if (end.value == 0) return end.open ? interior(point(shift)) : point(shift);
      return intersect(at(shift == 0 ? arb_sin : arb_cos, end.value), interior(between(-1, 1)));
    };
    if (x.is_point()) return value(x.lower);
    Interval y = hull(value(x.lower), value(x.upper));
    if (meets_turn(x, 3 - shift, 4)) y.lower = closed_end(-1);
    if (meets_turn(x, 1 - shift, 4)) y.upper = closed_end(1);
    return y;
  }

  /// atan2(y, x): atan(y/x) on the right, +-pi/2 - atan(x/y) above and below, and pi on the negative axis.
  [[nodiscard]] Interval angle(const Interval& y, const Interval& x) const {
    if (x.above(0)) return atan(y * reciprocal(x));
    std::optional<Interval> all;
    const auto add = [&](const Interval& part) { all = all ? hull(*all, part) : part; };
    for (const int side : {1, -1}) {
      const Interval height = intersect(point(side) * y, {open_end(0), {}});
      if (height.is_empty()) continue;
      const Interval turn = pi() * point(Number(1, 2)) - atan(x * reciprocal(height));
      add(point(side) * intersect(turn, {open_end(0), {}}));
    }
    if (y.contains(0) && !x.at_least(0)) add(pi());
    if (y.contains(0) && !x.at_most(0)) add(point(0));
    return all.value_or(Interval());
  }

  /// The base is positive; or not negative, under a positive exponent; or the exponent is one integer.
  [[nodiscard]] Interval power(const Interval& x, const Interval& y) const {
    if (y.is_point() && is_integer(y.lower.value) && abs(y.lower.value) <= Store::largest_exponent) {
      const Interval whole = raised(x, mpz_get_ui(y.lower.value.get_num_mpz_t()), bits_, meter_);
      return y.at_least(0) ? whole : whole.contains(0) ? Interval() : reciprocal(whole);
    }
    if (!x.at_least(0)) return {};
    if (x.is_zero()) return point(0);
    const auto of_positive = [&](const Interval& base) {
      return exp(shortened(y * log(intersect(base, {open_end(0), {}})), bits_, meter_));
    };
    if (!y.is_point()) return x.contains(0) ? hull(of_positive(x), point(0)) : of_positive(x);
    const auto value = [&](const End& end, bool is_lower) {
      if (!end.finite || end.value == 0) return is_lower ? End{0, true, end.open} : End();
      if (const std::optional<Number> exact = exact_power(end.value, y.lower.value)) return End{*exact, true, end.open};
      const Interval near = of_positive(point(end.value));
      return is_lower ? near.lower : near.upper;
    };
    return {value(y.above(0) ? x.lower : x.upper, true), value(y.above(0) ? x.upper : x.lower, false)};
  }

  static std::optional<Number> exact_power(const Number& base, const Number& exponent) {
    if (base == 1) return base;
    if (bits_of(exponent) > 16 || bits_of(base) > most_bits >> 16U << 4U) return std::nullopt;
    Number root;
    const unsigned long n = exponent.get_den().get_ui();
    const bool exact = mpz_root(root.get_num_mpz_t(), base.get_num_mpz_t(), n) != 0 &&
                       mpz_root(root.get_den_mpz_t(), base.get_den_mpz_t(), n) != 0;
    return exact ? std::optional(raised(root, exponent.get_num().get_si())) : std::nullopt;
  }

  long bits_;
  Meter& meter_;
};

}  // namespace ksmt::detail::checker
