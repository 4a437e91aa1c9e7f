// Encloses a term by a power series in t, for all t in (0, h]. Coefficients are balls, and also exact while they are
// short, so that those which are zero can be dropped: that sees through contact of any order, poles and infinity.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "ksmt/algebra/normaliser.hpp"
#include "ksmt/function/evaluate.hpp"
#include "ksmt/number/ball.hpp"

namespace ksmt::detail {

/// At each t, the value is t^order times the sum of c_k t^k, for some members c_k of the balls.
struct Series {
  /// One that is exact does not depend on t.
  struct Coefficient {
    Ball near;
    std::optional<Polynomial> exact{};

    [[nodiscard]] bool is_zero() const { return exact && exact->size() == 0; }
  };

  long order = 0;
  std::vector<Coefficient> coefficients{};
};

class SeriesArithmetic {
  using Coefficient = Series::Coefficient;
  using Coefficients = std::vector<Coefficient>;

 public:
  static constexpr int bits = 192;

  struct Settings {
    std::size_t length;
    Ball t;            ///< holds [0, h]
    bool is_exact;     ///< else all coefficients are mere balls
    bool bounds_logs;  ///< log t counts as a bounded multiple of 1/t, and not as a symbol that may cancel
  };

  /// The evaluator knows the ranges of the other variables.
  SeriesArithmetic(Normaliser& canonical, Evaluator& evaluator, Context& context, Effort& effort, Settings settings)
      : canonical_(canonical),
        evaluator_(evaluator),
        context_(context),
        effort_(effort),
        settings_(std::move(settings)) {}

  /// Whether the term is known to be undefined at t = 0. If not, the series holds there too, unless it `skips_zero`.
  [[nodiscard]] bool is_singular() const { return is_singular_; }
  [[nodiscard]] bool skips_zero() const { return skips_zero_; }

  /// With `start + sign * t^exponent` for x. Empty if there is no such series.
  [[gnu::cold]] std::optional<Series> operator()(Term root, Term x, Term start, int sign, long exponent) {
    TermMap<Series> known;
    known.emplace(x, sum(constant(start), {exponent, {number(sign)}}));
    walk(root, [&](Expression e) {
      const auto moves = [&](Expression child) { return known.contains(child); };
      if (has_failed_ || std::none_of(e.children().begin(), e.children().end(), moves)) return;
      std::vector<Series> operands;
      for (const Expression child : e.children())
        operands.push_back(moves(child) ? known.at(child) : constant(child.as_term()));
      known.emplace(e, of(e.as_term(), operands));
    });
    return has_failed_ || !known.contains(root) ? std::nullopt : std::optional(known.at(root));
  }

 private:
  static constexpr std::size_t most_summands = 12;

  [[nodiscard]] static Coefficient number(const Rational& q) { return {Ball(q, bits), Polynomial(q)}; }
  Series constant(Term t) {
    return trimmed({0, {is_constant(t) ? number(t.value()) : settled({Ball(evaluator_(t), bits), canonical_(t)})}});
  }
  Series fail() {
    has_failed_ = true;
    return {0, {{Ball::all()}}};
  }

  Coefficient settled(Coefficient c) {
    effort_.spend(25);
    if (c.exact && !c.near.bounded()) c.near = Ball(evaluator_(c.exact->term(context_)), bits);
    if (c.is_zero()) return number(0);
    if (c.exact && (!settings_.is_exact || c.exact->size() > most_summands)) c.exact.reset();
    return c;
  }

  Coefficient sum(const Coefficient& a, const Coefficient& b) {
    if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
    return settled({a.near + b.near, a.exact && b.exact ? std::optional(*a.exact + *b.exact) : std::nullopt});
  }

  Coefficient product(const Coefficient& a, const Coefficient& b) {
    if (a.is_zero() || b.is_zero()) return number(0);
    canonical_.algebra().allow(most_summands * most_summands);
    return settled({a.near * b.near, a.exact && b.exact
                                         ? std::optional(canonical_.algebra().multiply(*a.exact, *b.exact))
                                         : std::nullopt});
  }

  /// `f` is a function of balls and of terms alike.
  Coefficient image(const Coefficient& c, const auto& f) {
    effort_.spend(300);
    return settled({f(c.near), c.exact ? std::optional(canonical_(f(c.exact->term(context_)))) : std::nullopt});
  }

  Coefficient raised(const Coefficient& c, const Rational& p) {
    const Ball near = pow(c.near, Ball(p, bits));
    effort_.spend(300);
    if (!near.bounded() || !c.exact) return {near};
    return settled({near, canonical_(pow(c.exact->term(context_), p))});
  }

  /// Drops leading zeros, and gathers what is beyond the length in the last coefficient.
  Series trimmed(Series s) {
    Coefficients& c = s.coefficients;
    const auto first = std::find_if(c.begin(), c.end(), [](const Coefficient& a) { return !a.is_zero(); });
    s.order += first - c.begin();
    c.erase(c.begin(), first);
    for (; c.size() > settings_.length; c.pop_back()) {
      if (!c.back().is_zero()) c.end()[-2] = {c.end()[-2].near + settings_.t * c.back().near};
    }
    return s;
  }

  /// Of the sum without its power of t.
  [[nodiscard]] Ball range(const Coefficients& c) const {
    Ball total(0, bits);
    for (auto a = c.rbegin(); a != c.rend(); ++a) total = total * settings_.t + a->near;
    return total;
  }

  Series sum(Series a, const Series& b) {
    if (a.coefficients.empty() || b.coefficients.empty()) return a.coefficients.empty() ? b : a;
    if (b.order < a.order) return sum(b, a);
    if (b.order - a.order > 1000) return fail();
    const std::size_t shift = size_of(b.order - a.order);
    a.coefficients.resize(std::max(a.coefficients.size(), shift + b.coefficients.size()), number(0));
    for (std::size_t k = 0; k < b.coefficients.size(); ++k)
      a.coefficients[shift + k] = sum(a.coefficients[shift + k], b.coefficients[k]);
    return trimmed(std::move(a));
  }

  Series product(const Series& a, const Series& b) {
    if (a.coefficients.empty() || b.coefficients.empty()) return {};
    if (std::abs(a.order + b.order) > limits::exponent) return fail();
    Series total{a.order + b.order, Coefficients(a.coefficients.size() + b.coefficients.size() - 1, number(0))};
    for (std::size_t i = 0; i < a.coefficients.size(); ++i) {
      for (std::size_t k = 0; k < b.coefficients.size(); ++k) {
        const Coefficient& left = a.coefficients[i];
        if (left.is_zero() || b.coefficients[k].is_zero()) continue;
        Coefficient& entry = total.coefficients[i + k];
        entry = sum(entry, product(i + k < settings_.length ? left : Coefficient{left.near}, b.coefficients[k]));
      }
    }
    return trimmed(std::move(total));
  }

  Series scaled(const Series& s, const Rational& factor) { return product(s, {0, {number(factor)}}); }

  /// The first n Taylor coefficients of q(s)^p, by J. C. P. Miller's recurrence.
  Coefficients power_of(const Coefficients& q, const Rational& p, std::size_t n) {
    const Coefficient inverse = raised(q[0], -1);
    Coefficients all{raised(q[0], p)};
    for (std::size_t k = 1; k < n; ++k) {
      Coefficient total = number(0);
      for (std::size_t j = 1; j <= k && j < q.size(); ++j)
        total = sum(total, product(product(number((p + 1) * j / k - 1), q[j]), all[k - j]));
      all.push_back(product(total, inverse));
    }
    return all;
  }

  /// The first n Taylor coefficients of a function at c. `p` is the exponent of a power.
  [[gnu::cold]] Coefficients taylor(Builtin f, const Coefficient& c, const Rational& p, std::size_t n) {
    using enum Builtin;
    if (f == pow) return power_of({c, number(1)}, p, n);
    Coefficients all{image(c, [f](const auto& x) { return value_of(f, x); })};
    if (f == exp || f == sin || f == cos) {
      if (f != exp)
        all.push_back(product(number(f == sin ? 1 : -1),
                              image(c, [f](const auto& x) { return value_of(f == sin ? cos : sin, x); })));
      for (std::size_t k = all.size(); k < n; ++k)
        all.push_back(f == exp ? product(number(Rational(1, k)), all[k - 1])
                               : product(number(Rational(-1, k * (k - 1))), all[k - 2]));
      all.resize(n);
      return all;
    }
    const Coefficient bend =
        number(f == asin || f == atanh ? -1 : 1);  // the derivative is a power of 1 +- x^2, or of x^2 - 1
    const Coefficient slope = product(bend, c);
    const Coefficients base =
        f == log ? Coefficients{c, number(1)}
                 : Coefficients{sum(number(f == acosh ? -1 : 1), product(slope, c)), sum(slope, slope), bend};
    for (const Coefficient& d : power_of(base, f == log || f == atan || f == atanh ? -1 : Rational(-1, 2), n))
      all.push_back(product(number(Rational(1, all.size())), d));
    all.resize(n);
    return all;
  }

  template <class Number>
  static Number value_of(Builtin f, const Number& x) {
    switch (f) {
      case Builtin::exp: return exp(x);
      case Builtin::log: return log(x);
      case Builtin::sin: return sin(x);
      case Builtin::cos: return cos(x);
      case Builtin::asin: return asin(x);
      case Builtin::atan: return atan(x);
      case Builtin::asinh: return asinh(x);
      case Builtin::acosh: return acosh(x);
      default: return atanh(x);
    }
  }

  /// The constant term of a series whose order is not negative, and the rest.
  std::pair<Coefficient, Series> split(Series s) {
    if (s.order > 0 || s.coefficients.empty()) return {number(0), std::move(s)};
    Coefficient first = std::exchange(s.coefficients[0], number(0));
    return {std::move(first), trimmed(std::move(s))};
  }

  /// Taylor's theorem, with the last coefficient taken over all values of the argument.
  Series compose(Builtin f, const Series& s, const Rational& p = 0) {
    if (s.order < 0 && !s.coefficients.empty()) return at_infinity(f, s);
    const auto [centre, move] = split(s);
    const std::size_t n = move.coefficients.empty() ? 1 : settings_.length / size_of(move.order) + 1;
    const Coefficients terms = taylor(f, centre, p, n);
    if (move.coefficients.empty()) return trimmed({0, terms});
    const Ball values = hull(centre.near, centre.near + pow(settings_.t, move.order) * range(move.coefficients));
    const Coefficients beyond = taylor(f, {values}, p, n + 1);
    if (!beyond[0].near.bounded() || !beyond[n].near.bounded()) return fail();
    Series total{0, {{beyond[n].near}}};
    for (std::size_t k = n; k-- > 0;) total = sum(product(total, move), trimmed({0, {terms[k]}}));
    return total;
  }

  /// For a negative order. exp(s) is at most k! / |s|^k where s is negative.
  Series at_infinity(Builtin f, const Series& s) {
    const int sign = range(s.coefficients).sign();
    if (f == Builtin::sin || f == Builtin::cos) return {0, {{Ball(Interval::closed(-1, 1), bits)}}};
    if (f == Builtin::atan && sign != 0)
      return sum(constant(sign * context_.pi() / 2), scaled(compose(f, power(s, -1)), -1));
    return f == Builtin::exp && sign < 0 ? product({0, {{Ball(Interval::closed(0, 720), bits)}}}, power(s, -6))
                                         : fail();
  }

  Series power(const Series& s, const Rational& p) {
    if (const long n = p.to_long().value_or(-1); n >= 0) {
      if (n < 2) return n == 1 ? s : Series{0, {number(1)}};
      const Series half = power(s, n / 2);
      return n % 2 == 0 ? product(half, half) : product(product(half, half), s);
    }
    if (s.coefficients.empty() || !(p * s.order).is_integer() || abs(p * s.order) > 1000) return fail();
    is_singular_ = is_singular_ || (s.order > 0 && p < 0);
    Series result = compose(Builtin::pow, {0, s.coefficients}, p);
    result.order += (p * s.order).to_long().value_or(0);
    return result;
  }

  /// t |log t| is at most 2 sqrt(t) up to 1.
  Series logarithm_of_t(bool bounded) {
    if (!bounded)
      return {0, {{Ball::all(), Polynomial(symbol_.is_null() ? symbol_ = context_.fresh_real() : symbol_)}}};
    const Interval h = settings_.t.to_interval();
    if (!h.is_at_most(1)) return fail();
    return {-1, {{hull(Ball(0, bits), -2 * sqrt(Ball(h.upper.value, bits)))}}};
  }

  Series logarithm(const Series& s) {
    const Series rest = compose(Builtin::log, {0, s.coefficients});
    is_singular_ = is_singular_ || s.order > 0;
    return s.order == 0 ? rest : sum(rest, scaled(logarithm_of_t(settings_.bounds_logs), s.order));
  }

  /// (t^v u)^(c + d) is t^(v c) exp(v d log t + (c + d) log u).
  Series power(const Series& base, const Series& exponent) {
    const Series rest = product(exponent, compose(Builtin::log, {0, base.coefficients}));
    if (base.order == 0) return compose(Builtin::exp, rest);
    if (exponent.order < 0) return fail();
    const auto [c, d] = split(exponent);
    if (!c.exact || !c.exact->is_number()) return fail();
    skips_zero_ = true;
    return product(power({base.order, {number(1)}}, c.exact->constant()),
                   compose(Builtin::exp, sum(rest, scaled(product(d, logarithm_of_t(true)), base.order))));
  }

  /// (exp(x) + sign exp(-x)) / 2.
  Series hyperbolic(const Series& x, int sign) {
    return sum(scaled(compose(Builtin::exp, x), Rational(1, 2)),
               scaled(compose(Builtin::exp, scaled(x, -1)), Rational(sign, 2)));
  }

  [[gnu::cold]] Series of(Term t, const std::vector<Series>& x) {
    if (t.kind() == Kind::sum || t.kind() == Kind::product) {
      Series total = x[0];
      for (std::size_t i = 1; i < x.size(); ++i)
        total = t.kind() == Kind::sum ? sum(std::move(total), x[i]) : product(total, x[i]);
      return total;
    }
    if (t.kind() == Kind::power) return power(x[0], t.child(1).value());
    switch (const Builtin f = builtin_of(t)) {
      case Builtin::divide: return product(x[0], power(x[1], -1));
      case Builtin::sqrt: return power(x[0], Rational(1, 2));
      case Builtin::pow: return is_constant(t.child(1)) ? power(x[0], t.child(1).value()) : power(x[0], x[1]);
      case Builtin::log: return logarithm(x[0]);
      case Builtin::log_base: return product(logarithm(x[0]), power(logarithm(x[1]), -1));
      case Builtin::tan: return product(compose(Builtin::sin, x[0]), power(compose(Builtin::cos, x[0]), -1));
      case Builtin::sinh: return hyperbolic(x[0], -1);
      case Builtin::cosh: return hyperbolic(x[0], 1);
      case Builtin::tanh: return product(hyperbolic(x[0], -1), power(hyperbolic(x[0], 1), -1));
      case Builtin::acos: return sum(constant(context_.pi() / 2), scaled(compose(Builtin::asin, x[0]), -1));
      default: return f == Builtin::none || f == Builtin::atan2 || f >= Builtin::abs ? fail() : compose(f, x[0]);
    }
  }

  Normaliser& canonical_;
  Evaluator& evaluator_;
  Context& context_;
  Effort& effort_;
  Settings settings_;
  Term symbol_;  // log t
  bool has_failed_ = false;
  bool is_singular_ = false;
  bool skips_zero_ = false;
};

}  // namespace ksmt::detail
