// Quotients, roots, real powers and logarithms to a rational base: the functions with many rational points.
#pragma once

#include "ksmt/function/monotone.hpp"
#include "ksmt/number/simplest.hpp"

namespace ksmt::detail {

/// x^y for x > 0, if that is rational and not too long. With y = p/q in lowest terms, x must be a q-th power.
[[gnu::cold]] inline std::optional<Rational> exact_power(const Rational& x, const Rational& y) {
  if (x == 1) return x;
  const std::optional<long> p = y.numerator().to_long();
  const std::optional<long> q = y.denominator().to_long();
  if (!p || !q || size_of(*q) > x.bits()) return std::nullopt;
  const GmpView view(x);
  const Rational root = GmpView::build([&](mpq_ptr out) {
    const bool whole = mpz_root(mpq_numref(out), view.numerator(), size_of(*q)) != 0 &&
                       mpz_root(mpq_denref(out), view.denominator(), size_of(*q)) != 0;
    if (!whole) mpq_set_ui(out, 0, 1);
  });
  if (root.is_zero() || !power_fits(root, *p)) return std::nullopt;
  return pow(root, *p);
}

struct Quotient {
  static constexpr std::string_view name = "/";
  static constexpr std::size_t arity = 2;

  static Interval enclose(Box box, int /*bits*/) {
    const Interval inverse = reciprocal(box[1]);
    return inverse.empty() ? inverse : box[0] * inverse;
  }
  static std::optional<Rational> exact_value(Arguments x) {
    return x[1].is_zero() ? std::nullopt : std::optional(x[0] / x[1]);
  }
  static std::optional<bool> inside_domain(Box box, int /*bits*/) {
    if (!box[1].contains(0)) return true;
    return box[1].is_point() ? std::optional(false) : std::nullopt;
  }
  static bool is_smooth(Box box, int /*bits*/) { return !box[1].contains(0); }
  static double approximate(std::span<const double> x) { return x[1] == 0 ? not_a_number : x[0] / x[1]; }
  static Ball enclose(std::span<const Ball> x) { return x[0] / x[1]; }
  static FloatInterval enclose_quickly(FloatBox x) { return x[0] / x[1]; }
  static bool is_smooth_quickly(FloatBox x) { return !x[1].contains(0); }
};

struct SquareRoot {
  static constexpr std::string_view name = "sqrt";
  static constexpr std::size_t arity = 1;

  [[gnu::cold]] static Interval enclose(Box box, int bits) {
    const Interval x = intersect(box[0], Interval::at_least(0));
    if (x.empty()) return Interval::none();
    return monotone_image(x, 1, {}, [&](const Rational& at) {
      const std::optional<Rational> root = exact_value({&at, 1});
      return root ? Interval::point(*root) : interior(enclose_at(arb_sqrt, at, bits));
    });
  }
  static std::optional<Rational> exact_value(Arguments x) {
    if (x[0].sign() < 0) return std::nullopt;
    return x[0].is_zero() ? x[0] : exact_power(x[0], Rational(1, 2));
  }
  static std::optional<bool> inside_domain(Box box, int /*bits*/) { return lies_in(box[0], Interval::at_least(0)); }
  static bool is_smooth(Box box, int /*bits*/) { return box[0].is_above(0); }
  static std::optional<Shape> shape_at(Arguments x, int /*bits*/) {
    if (x[0].sign() < 0) return std::nullopt;
    return Shape{Interval::at_least(0), 1, Interval::at_least(0), -1};
  }
  static double approximate(std::span<const double> x) { return std::sqrt(x[0]); }
  static Ball enclose(std::span<const Ball> x) { return sqrt(x[0]); }
  static FloatInterval enclose_quickly(FloatBox x) { return sqrt(x[0]); }
  static bool is_smooth_quickly(FloatBox x) { return x[0].lower > 0; }
  static FloatInterval preimage(FloatInterval y, FloatInterval /*x*/) { return square(y); }
};

/// Defined for a positive base, for zero under an exponent that is not negative, and else for integer exponents.
class Power {
 public:
  static constexpr std::string_view name = "^";
  static constexpr std::size_t arity = 2;

  [[gnu::cold]] static Interval enclose(Box box, int bits) {
    const Interval& y = box[1];
    Interval image = of_positive(intersect(box[0], Interval::above(0)), y, bits);
    if (box[0].contains(0) && y.contains(0)) image = hull(image, Interval::point(1));
    if (box[0].contains(0) && !y.is_at_most(0)) image = hull(image, Interval::point(0));
    const Interval whole = integers_in(y);
    if (box[0].is_at_least(0) || whole.empty()) return image;
    const Interval size = of_positive(intersect(-box[0], Interval::above(0)), whole, bits);
    if (!whole.is_point()) return hull(image, hull(size, -size));
    return hull(image, is_even(whole.lower.value) ? size : -size);
  }
  static std::optional<Rational> exact_value(Arguments x) {
    if (x[0].is_zero()) return x[1].sign() < 0 ? std::nullopt : std::optional<Rational>(x[1].is_zero() ? 1 : 0);
    if (x[0].sign() < 0 && !x[1].is_integer()) return std::nullopt;
    const std::optional<Rational> size = exact_power(abs(x[0]), x[1]);
    return size && x[0].sign() < 0 && !is_even(x[1]) ? -*size : size;
  }
  [[gnu::cold]] static std::optional<bool> inside_domain(Box box, int /*bits*/) {
    const Interval& x = box[0];
    const Interval& y = box[1];
    const bool some_in =
        !x.is_at_most(0) || (x.contains(0) && !y.is_below(0)) || (!x.is_at_least(0) && !integers_in(y).empty());
    const bool some_out =
        (x.contains(0) && !y.is_at_least(0)) || (!x.is_at_least(0) && !(y.is_point() && y.lower.value.is_integer()));
    return some_in && some_out ? std::nullopt : std::optional(some_in);
  }
  static bool is_smooth(Box box, int /*bits*/) { return box[0].is_above(0); }
  static std::optional<Shape> shape_at(Arguments x, int /*bits*/) {
    const Rational& y = x[1];
    const Interval piece = y.sign() > 0 ? Interval::at_least(0) : Interval::above(0);
    if (!piece.contains(x[0])) return std::nullopt;
    return Shape{piece, y.sign(), piece, y.sign() > 0 && y < 1 ? -1 : 1};
  }
  static double approximate(std::span<const double> x) {
    return (x[0] == 0 && x[1] < 0) || std::isnan(x[0] + x[1]) ? not_a_number : std::pow(x[0], x[1]);
  }
  static FloatInterval enclose_quickly(FloatBox x) {
    return x[0].lower > 0 ? exp(x[1] * log(x[0])) : FloatInterval::of(enclose(to_intervals(x), double_bits));
  }
  static bool is_smooth_quickly(FloatBox x) { return x[0].lower > 0; }

 private:
  static bool is_even(const Rational& n) { return (n / 2).is_integer(); }

  static Interval integers_in(const Interval& y) {
    return {y.lower.finite ? Bound::at(least_integer(y.lower)) : Bound(),
            y.upper.finite ? Bound::at(-least_integer(scaled(y.upper, -1))) : Bound()};
  }

  [[gnu::cold]] static Interval of_positive(const Interval& x, const Interval& y, int bits) {
    if (x.empty()) return Interval::none();
    if (x == Interval::point(1) || y == Interval::point(0)) return Interval::point(1);
    const auto by_logarithm = [&](const Interval& base, const Interval& exponent) {
      return enclose_exp(rounded(exponent * enclose_log(base, bits + 16), bits + 16), bits);
    };
    const auto value = [&](const Rational& base, const Rational& exponent) {
      if (base.is_zero()) return exponent.sign() > 0 ? Interval::point(0) : Interval::all();
      const bool wanted = (x.is_point() && y.is_point()) || abs(exponent) * base.bits() <= largest_magnitude;
      const std::optional<Rational> power = wanted ? exact_power(base, exponent) : std::nullopt;
      return power ? Interval::point(*power) : by_logarithm(Interval::point(base), Interval::point(exponent));
    };
    if (y.is_point()) {
      const Rational& exponent = y.lower.value;
      return monotone_image(x, exponent.sign(), Interval::above(0),
                            [&](const Rational& b) { return value(b, exponent); });
    }
    if (!x.is_point()) return by_logarithm(x, y);
    const Rational& base = x.lower.value;
    return monotone_image(y, base > 1 ? 1 : -1, Interval::above(0), [&](const Rational& e) { return value(base, e); });
  }
};

/// The second argument is the base: a constant, positive and not 1.
struct Logarithm {
  static constexpr std::string_view name = "log";
  static constexpr std::size_t arity = 2;

  [[gnu::cold]] static Interval enclose(Box box, int bits) {
    const Interval x = intersect(box[0], Interval::above(0));
    if (x.empty()) return Interval::none();
    if (!box[1].is_point()) return ratio(x, box[1], bits);
    const Rational& base = box[1].lower.value;
    return monotone_image(x, base > 1 ? 1 : -1, {}, [&](const Rational& at) {
      if (at.is_zero()) return Interval::all();
      const std::optional<Rational> y = exact_value(std::array{at, base});
      return y ? Interval::point(*y) : ratio(Interval::point(at), box[1], bits);
    });
  }

  /// If x = r^p and the base is r^q, the ratio of the logarithms of their heights is |p/q|. As q is less than the
  /// length of the base, no simpler fraction is as near to that as 128 bits tell.
  [[gnu::cold]] static std::optional<Rational> exact_value(Arguments x) {
    if (x[0].sign() <= 0) return std::nullopt;
    if (x[0] == 1) return 0;
    const auto height = [](const Rational& q) { return Interval::point(q > 1 ? q.numerator() : q.denominator()); };
    const Rational size = simplest_rational(ratio(height(x[0]), height(x[1]), 128));
    const Rational y = (x[0] > 1) == (x[1] > 1) ? size : -size;
    return exact_power(x[1], y) == x[0] ? std::optional(y) : std::nullopt;
  }
  static std::optional<bool> inside_domain(Box box, int /*bits*/) { return lies_in(box[0], Interval::above(0)); }
  static bool is_smooth(Box box, int /*bits*/) { return box[0].is_above(0); }
  static std::optional<Shape> shape_at(Arguments x, int /*bits*/) {
    if (x[0].sign() <= 0) return std::nullopt;
    const int direction = x[1] > 1 ? 1 : -1;
    return Shape{Interval::above(0), direction, Interval::above(0), -direction};
  }
  static double approximate(std::span<const double> x) {
    return x[0] > 0 ? std::log(x[0]) / std::log(x[1]) : not_a_number;
  }
  static bool is_smooth_quickly(FloatBox x) { return x[0].lower > 0; }

  static Interval ratio(const Interval& x, const Interval& base, int bits) {
    return rounded(enclose_log(x, bits + 4) * reciprocal(enclose_log(base, bits + 4)), bits + 4);
  }
};

}  // namespace ksmt::detail
