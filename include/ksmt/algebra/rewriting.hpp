// Multiplies polynomials and applies functions to them, rewriting by the identities that the mode allows.
#pragma once

#include <functional>

#include "ksmt/algebra/angles.hpp"
#include "ksmt/algebra/polynomial.hpp"
#include "ksmt/function/meaning.hpp"
#include "ksmt/support/effort.hpp"
#include "ksmt/term/walk.hpp"

namespace ksmt::detail {

struct Rewriting {
  /// Also use what holds only inside domains: sqrt(t)^2 = t, inverse pairs, a/b = a * (1/b) with cancellation.
  bool inside_domains = false;

  /// Aim for a canonical form, to recognise zero: expand powers of sums, sin and cos of sums, sinh and cosh;
  /// replace cos^2; merge products of exp; split logarithms of numbers.
  bool canonical = false;
};

class Algebra {
 public:
  /// `read` gives the polynomial of a term that is already normal.
  Algebra(Context& context, Effort& effort, Rewriting mode, std::function<Polynomial(Term)> read)
      : context_(context), effort_(effort), mode_(mode), read_(std::move(read)) {}

  /// Expansion is rationed, so that normal forms stay linear in the size of the input.
  void allow(std::size_t multiplications) { allowance_ += multiplications; }

  /// `p` as a multiple of one indeterminate.
  Polynomial opaque(const Polynomial& p) {
    return p.size() < 2 ? p : p.leading() * Polynomial(monic(p).term(context_));
  }

  [[gnu::cold]] Polynomial multiply(const Polynomial& a, const Polynomial& b) {
    if (a.leading().bits() + b.leading().bits() > limits::number_bits) {
      throw LimitError("a coefficient is longer than the limit on exact numbers");
    }
    if (a.is_number()) return a.constant() * b;
    if (b.is_number()) return b.constant() * a;
    const std::size_t cost = a.size() * b.size();
    const std::size_t length = cost * (longest_coefficient(a) + longest_coefficient(b));
    if (cost > 1 &&
        (cost > allowance_ || cost > (mode_.canonical ? 20'000U : 400U) || length > 4 * limits::number_bits)) {
      return multiply(opaque(a), opaque(b));
    }
    allowance_ -= std::min(allowance_, cost);
    effort_.spend(cost * (30 + (a.leading().bits() + b.leading().bits()) / 2));
    std::vector<Summand> parts;
    const auto add = [&](const Rational& factor, const Polynomial& p) {
      for (const auto& [monomial, coefficient] : p.summands()) parts.push_back({monomial, factor * coefficient});
    };
    add(a.constant(), b);
    add(b.constant(), a);
    Rational constant = a.constant() * b.constant();
    for (const Summand& left : a.summands()) {
      for (const Summand& right : b.summands()) {
        std::vector<Factor> factors = few_factors(left.monomial);
        for (const Factor& factor : few_factors(right.monomial)) factors.push_back(factor);
        const Polynomial product = reduce(std::move(factors));
        add(left.coefficient * right.coefficient, product);
        constant += left.coefficient * right.coefficient * product.constant();
      }
    }
    return {std::move(parts), std::move(constant)};
  }

  /// A power of a sum stays one unless the mode is canonical: (x - y)^2 is visibly not negative.
  [[gnu::cold]] Polynomial power(const Polynomial& p, long n) {
    if (n <= 1) return n == 1 ? p : Polynomial(1);
    if (p.is_number()) return Polynomial(pow(p.constant(), n));
    if (p.size() > 1 && mode_.canonical && n <= 64) return multiply(power(p, n - 1), p);
    const Summand single = opaque(p).summands().front();
    std::vector<Factor> factors = factors_of(single.monomial);
    for (Factor& factor : factors) factor.exponent *= n;
    return pow(single.coefficient, n) * reduce(std::move(factors));
  }

  /// Applies the function of `like` to new arguments.
  [[gnu::cold]] Polynomial apply(Term like, const std::vector<Polynomial>& x) {
    const Builtin builtin = builtin_of(like);
    if (builtin == Builtin::divide) return divide(x[0], x[1]);
    if (builtin == Builtin::pow && x[1].is_number()) return constant_power(x[0], x[1].constant());
    if (mode_.canonical && builtin == Builtin::pow && x[0].is_number() && x[0].constant() > 0) {
      return unary(Builtin::exp, multiply(x[1], unary(Builtin::log, x[0])));
    }
    if (mode_.canonical && mode_.inside_domains && builtin == Builtin::log_base) {
      return divide(unary(Builtin::log, x[0]), unary(Builtin::log, x[1]));
    }
    if (x.size() == 1 && builtin != Builtin::none) return unary(builtin, x[0]);
    if (builtin == Builtin::min || builtin == Builtin::max) return extremum(builtin == Builtin::min, x[0], x[1]);
    if (const auto part = builtin == Builtin::atan2 ? part_of_pi(builtin, x[0], x[1]) : std::nullopt) {
      return *part * Polynomial(context_.pi());
    }
    std::vector<Expression> arguments;
    arguments.reserve(x.size());
    for (const Polynomial& p : x) arguments.push_back(p.term(context_));
    return folded(rebuild(context_, like, arguments).as_term());
  }

 private:
  /// Counts the rewrites in progress, which call each other.
  class Nested {
   public:
    explicit Nested(int& depth) : depth_(depth) { ++depth_; }
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    ~Nested() { --depth_; }

   private:
    int& depth_;
  };
  [[nodiscard]] bool may_nest() const { return depth_ < 24; }

  static std::size_t longest_coefficient(const Polynomial& p) {
    std::size_t bits = p.constant().bits();
    for (const Summand& s : p.summands()) bits = std::max(bits, s.coefficient.bits());
    return bits;
  }

  static std::vector<Factor> few_factors(Term monomial) {
    if (monomial.kind() == Kind::product && monomial.size() > 64) return {{monomial, 1}};
    return factors_of(monomial);
  }

  static bool is_reciprocal(Term t) {
    return builtin_of(t) == Builtin::divide && is_constant(t.child(0)) && t.child(0).value() == 1;
  }

  /// The product of the factors, after the identities among them.
  [[gnu::cold]] Polynomial reduce(std::vector<Factor> factors) {
    gather(factors);
    const Nested nested(depth_);
    for (Factor& factor : factors) {
      if (factor.exponent > limits::exponent) throw LimitError("a degree is beyond the limit on exponents");
      if (factor.base.kind() != Kind::application || !may_nest()) continue;
      if (const std::optional<Polynomial> taken = take_identity(factor, factors)) {
        return multiply(*taken, reduce(std::move(factors)));
      }
    }
    return factors.empty() ? Polynomial(1) : Polynomial(monomial_of(context_, factors));
  }

  /// Lowers exponents where an identity applies to `factor`, and returns what was taken out.
  [[gnu::cold]] std::optional<Polynomial> take_identity(Factor& factor, std::vector<Factor>& factors) {
    const Term base = factor.base;
    const auto take_squares = [&](const Polynomial& square) {
      return power(square, std::exchange(factor.exponent, factor.exponent % 2) / 2);
    };
    const Builtin builtin = builtin_of(base);
    if (builtin == Builtin::sqrt && factor.exponent > 1 &&
        (is_constant(base.child(0)) ? base.child(0).value().sign() > 0 : mode_.inside_domains)) {
      return take_squares(read_(base.term(0)));
    }
    if (builtin == Builtin::cos && factor.exponent > 1 && mode_.canonical) {
      return take_squares(Polynomial(1) - Polynomial(pow(sin(base.term(0)), 2)));
    }
    if (builtin == Builtin::exp && mode_.canonical) return merge_exponentials(factors);
    if (!mode_.inside_domains) return std::nullopt;
    if (builtin == Builtin::pow && is_constant(base.child(1)) &&
        (base.child(1).value() * factor.exponent).is_integer()) {
      return constant_power(read_(base.term(0)), base.child(1).value() * std::exchange(factor.exponent, 0));
    }
    for (Factor& other : factors) {
      if (!is_reciprocal(base) || !same(other.base, base.child(1))) continue;
      const long shared = std::min(other.exponent, factor.exponent);
      other.exponent -= shared;
      factor.exponent -= shared;
      return Polynomial(1);
    }
    return std::nullopt;
  }

  [[gnu::cold]] std::optional<Polynomial> merge_exponentials(std::vector<Factor>& factors) {
    long count = 0;
    for (const Factor& factor : factors) count += builtin_of(factor.base) == Builtin::exp ? factor.exponent : 0;
    if (count < 2) return std::nullopt;
    Polynomial total;
    for (Factor& factor : factors) {
      if (builtin_of(factor.base) != Builtin::exp) continue;
      total = total + std::exchange(factor.exponent, 0) * read_(factor.base.term(0));
    }
    return unary(Builtin::exp, total);
  }

  /// The application itself, or its value at a rational point of the function.
  [[gnu::cold]] static Polynomial folded(Term application) {
    std::vector<Rational> point;
    for (const Expression child : application.children()) {
      if (!is_constant(child)) return Polynomial(application);
      point.push_back(child.value());
    }
    const std::optional<Rational> value = exact_value(application.symbol(), point);
    return value ? Polynomial(*value) : Polynomial(application);
  }

  Polynomial plain(Builtin builtin, const Polynomial& x) { return folded(detail::apply(builtin, {x.term(context_)})); }

  [[gnu::cold]] Polynomial divide(const Polynomial& a, const Polynomial& b) {
    if (b.is_number() && b.size() > 0) return (1 / b.constant()) * a;
    if (const auto square = b.is_number() ? std::nullopt : signed_square(b)) return multiply(a, (1 / abs(*square)) * b);
    if (!mode_.inside_domains || b.is_number()) return Polynomial(a.term(context_) / b.term(context_));
    if (b.size() > 1 && a.size() == b.size() && (monic(a) - monic(b)).size() == 0) {
      return Polynomial(a.leading() / b.leading());
    }
    const Summand single = opaque(b).summands().front();
    Polynomial result = (1 / single.coefficient) * a;
    for (const auto& [base, exponent] : factors_of(single.monomial)) {
      result = multiply(result, power(inverse(base), exponent));
    }
    return result;
  }

  Polynomial inverse(Term base) {
    const Nested nested(depth_);
    if (is_reciprocal(base) && may_nest()) return read_(base.term(1));
    if (builtin_of(base) == Builtin::exp && may_nest()) return unary(Builtin::exp, -read_(base.term(0)));
    return Polynomial(1 / base);
  }

  [[gnu::cold]] Polynomial constant_power(const Polynomial& base, const Rational& exponent) {
    if (abs(exponent) > limits::exponent) throw LimitError("an exponent is beyond the limit on exponents");
    if (const std::optional<long> n = exponent.to_long()) {
      return *n >= 0 ? power(base, *n) : divide(Polynomial(1), power(base, -*n));
    }
    if (exponent == Rational(1, 2)) return unary(Builtin::sqrt, base);
    return folded(pow(base.term(context_), exponent));
  }

  Polynomial extremum(bool least, const Polynomial& a, const Polynomial& b) {
    if (const Polynomial gap = a - b; gap.is_number()) return (gap.constant().sign() <= 0) == least ? a : b;
    const Term s = a.term(context_);
    const Term t = b.term(context_);
    return Polynomial(least ? ite(s <= t, s, t) : ite(t <= s, s, t));
  }

  [[gnu::cold]] Polynomial unary(Builtin builtin, const Polynomial& x) {
    const Nested nested(depth_);
    if (const Term inner = x.sole_monomial(); !inner.is_null() && undoes(builtin, builtin_of(inner)) && may_nest()) {
      return read_(inner.term(0));
    }

    const bool negative = x.leading().sign() < 0;
    switch (builtin) {
      case Builtin::sin: return without_half_turns(x, 0);
      case Builtin::cos: return without_half_turns(x, 1);
      case Builtin::floor:
        return x.term(context_).is_integer() ? x : mode_.canonical ? floor_of_fraction(x) : plain(builtin, x);
      case Builtin::tan: return tangent(x);
      case Builtin::abs: return abs(x.leading()) * (x.is_number() ? Polynomial(1) : magnitude(monic(x)));
      case Builtin::sqrt: return negative ? plain(builtin, x) : root(x);
      case Builtin::log: return mode_.canonical && may_nest() ? logarithm(x) : plain(builtin, x);
      case Builtin::exp: return mode_.canonical && may_nest() ? exponential(x) : plain(builtin, x);
      case Builtin::asin:
      case Builtin::acos:
      case Builtin::atan:
        if (const auto part = part_of_pi(builtin, x, Polynomial(1))) {
          return *part * Polynomial(context_.pi());
        }
        break;
      case Builtin::sinh:
      case Builtin::cosh:
        if (!mode_.canonical) break;
        return Rational(1, 2) * unary(Builtin::exp, x) +
               Rational(builtin == Builtin::sinh ? -1 : 1, 2) * unary(Builtin::exp, -x);
      default: break;
    }
    const bool odd =
        builtin == Builtin::atan || builtin == Builtin::sinh || builtin == Builtin::tanh || builtin == Builtin::asinh;
    if (negative && (odd || builtin == Builtin::cosh)) return (odd ? -1 : 1) * plain(builtin, -x);
    return plain(builtin, x);
  }

  /// Of a polynomial that does not lead with a minus. That of a multiple of an exponential is one too.
  [[gnu::cold]] Polynomial root(const Polynomial& x) {
    if (x.is_number()) return square_root(x.constant());
    const Term sole = x.summands()[0].monomial;
    if (!mode_.canonical || x.size() != 1 || builtin_of(sole) != Builtin::exp || !may_nest())
      return plain(Builtin::sqrt, x);
    return multiply(square_root(x.leading()), unary(Builtin::exp, Rational(1, 2) * read_(sole.term(0))));
  }

  /// x |x|, if x is a number, or a multiple of the root of a positive one.
  [[gnu::cold]] static std::optional<Rational> signed_square(const Polynomial& x) {
    const Term root = x.size() == 1 && !x.is_number() ? x.summands()[0].monomial : Term();
    const bool is_root = !root.is_null() && builtin_of(root) == Builtin::sqrt && is_constant(root.child(0)) &&
                         root.child(0).value().sign() > 0;
    if (!is_root && !x.is_number()) return std::nullopt;
    return x.leading() * abs(x.leading()) * (is_root ? root.child(0).value() : 1);
  }

  /// The value of an inverse circular function over pi, at the usual angles. Only atan2 has an `x` other than 1.
  [[gnu::cold]] static std::optional<Rational> part_of_pi(Builtin builtin, const Polynomial& y, const Polynomial& x) {
    const std::optional<Rational> rise = signed_square(y);
    const std::optional<Rational> run = signed_square(x);
    if (!rise || !run) return std::nullopt;
    if (builtin == Builtin::atan || builtin == Builtin::atan2) return angle_over_pi(*rise, *run);
    const std::optional<Rational> arcsine = arcsine_over_pi(*rise);
    return arcsine && builtin == Builtin::acos ? Rational(1, 2) - *arcsine : arcsine;
  }

  /// The sine or cosine of an inverse circular function, by Pythagoras; else null.
  [[nodiscard, gnu::cold]] Term of_inverse_angle(Builtin outer, Term angle) const {
    const Builtin inner = builtin_of(angle);
    if (!mode_.inside_domains || (outer != Builtin::sin && outer != Builtin::cos) || inner < Builtin::asin ||
        inner > Builtin::atan)
      return {};
    const Term x = angle.term(0);
    if (inner != Builtin::atan) return sqrt(1 - pow(x, 2));
    return (outer == Builtin::sin ? x : context_.constant(1)) / sqrt(1 + pow(x, 2));
  }

  /// Whether outer(inner(t)) is t.
  [[nodiscard, gnu::cold]] bool undoes(Builtin outer, Builtin inner) const {
    const auto is = [&](Builtin a, Builtin b) { return outer == a && inner == b; };
    using enum Builtin;
    if (is(log, exp) || is(tan, atan) || is(sinh, asinh) || is(asinh, sinh) || is(atanh, tanh)) return true;
    return mode_.inside_domains &&
           (is(exp, log) || is(sin, asin) || is(cos, acos) || is(cosh, acosh) || is(tanh, atanh));
  }

  /// The logarithm of a product of positive numbers is a sum, down to the small primes.
  [[gnu::cold]] Polynomial logarithm(const Polynomial& x) {
    if (x.size() != 1 || x.leading() < 0 || x.leading().bits() > 1024) return plain(Builtin::log, x);
    Polynomial total;
    for (const auto& [base, exponent] : x.is_number() ? std::vector<Factor>() : factors_of(x.summands()[0].monomial)) {
      if (builtin_of(base) == Builtin::exp) {
        total = total + exponent * read_(base.term(0));
      } else if (builtin_of(base) == Builtin::sqrt && is_constant(base.child(0)) && base.child(0).value() > 0) {
        total = total + Rational(exponent, 2) * logarithm(Polynomial(base.child(0).value()));
      } else {
        return plain(Builtin::log, x);
      }
    }
    for (const int side : {1, -1}) {
      Rational n = side > 0 ? x.leading().numerator() : x.leading().denominator();
      for (long p = 2; p < 100 && n > 1; ++p) {
        for (; (n / p).is_integer(); n /= p) total = total + side * plain(Builtin::log, Polynomial(p));
      }
      total = total + side * plain(Builtin::log, Polynomial(n));
    }
    return total;
  }

  /// exp(k log a + rest) is a^k exp(rest), for a positive number a and a small k.
  [[gnu::cold]] Polynomial exponential(const Polynomial& x) {
    for (const auto& [term, k] : x.summands()) {
      if (builtin_of(term) != Builtin::log || !is_constant(term.child(0)) || term.child(0).value() <= 0) continue;
      if (k.bits() > 10 || k.denominator() > 2) continue;
      const Rational& a = term.child(0).value();
      const Polynomial power = square_root(pow(a, (2 * k).to_long().value_or(0)));
      return multiply(power, unary(Builtin::exp, x - k * Polynomial(term)));
    }
    return plain(Builtin::exp, x);
  }

  /// Takes the whole summands out.
  Polynomial floor_of_fraction(const Polynomial& x) {
    std::vector<Summand> summands = x.summands();
    std::erase_if(summands, [](const Summand& s) { return !s.coefficient.is_integer() || !s.monomial.is_integer(); });
    const Polynomial whole(std::move(summands), floor(x.constant()));
    return whole + plain(Builtin::floor, x - whole);
  }

  Polynomial magnitude(const Polynomial& x) {
    const Term t = x.term(context_);
    return Polynomial(ite(t < 0, (-x).term(context_), t));
  }

  /// As a multiple of the root of an integer without small square factors, so that equal roots look alike.
  [[gnu::cold]] Polynomial square_root(const Rational& q) {
    Rational outside = 1 / q.denominator();
    Rational inside = q.numerator() * q.denominator();
    for (long p = 2; p < 32 && inside.bits() < 256 && inside > 1; ++p) {
      for (; (inside / (p * p)).is_integer(); inside /= p * p) outside *= p;
    }
    return outside * plain(Builtin::sqrt, Polynomial(inside));
  }

  /// As `sine`. For an integer k, sin(y + k pi) is sin(y) times 1 - 2 (k mod 2).
  [[gnu::cold]] Polynomial without_half_turns(const Polynomial& x, long quarters) {
    Polynomial rest = x;
    std::vector<Summand> odd;
    for (const auto& [monomial, coefficient] : x.summands()) {
      if (monomial.kind() != Kind::product || !coefficient.is_integer()) continue;
      std::vector<Factor> factors = factors_of(monomial);
      std::erase_if(factors, [](const Factor& f) { return builtin_of(f.base) == Builtin::pi && f.exponent == 1; });
      const Term k = monomial_of(context_, factors);
      if (factors.size() == monomial.size() || !k.is_integer()) continue;
      rest = rest - coefficient * Polynomial(monomial);
      if (!(coefficient / 2).is_integer()) odd.push_back({k, 1});
    }
    if (odd.empty()) return sine(rest, quarters);
    const Polynomial k(std::move(odd), 0);
    return multiply(sine(rest, quarters), Polynomial(1) - 2 * k + 4 * plain(Builtin::floor, Rational(1, 2) * k));
  }

  /// sin(x + quarters * pi/2), with whole quarter turns and the sign taken out of the argument.
  [[gnu::cold]] Polynomial sine(const Polynomial& x, long quarters) {
    const Term pi = context_.pi();
    const Rational turns = 2 * x.coefficient(pi) + quarters;
    const Polynomial rest = x - x.coefficient(pi) * Polynomial(pi);
    if (rest.leading().sign() < 0) return -sine(-x, -quarters);
    const Rational whole = floor(turns);
    const Rational part = turns - whole;
    const long quadrant = (whole - 4 * floor(whole / 4)).to_long().value_or(0);
    const Rational sign = quadrant < 2 ? 1 : -1;
    const Builtin builtin = quadrant % 2 == 0 ? Builtin::sin : Builtin::cos;
    if (rest.size() == 0 && !part.is_zero()) return sign * first_quadrant(builtin == Builtin::sin ? part : 1 - part);
    const Polynomial angle = rest + (part / 2) * Polynomial(pi);
    if (mode_.canonical && may_nest() && !angle.is_number() && angle.size() < 5) {
      const Rational& count = angle.leading();
      const Polynomial first =
          (count.is_integer() && count > 1 && count < 9 ? 1 : count) * Polynomial(angle.summands().front().monomial);
      if (const Polynomial second = angle - first; second.size() > 0) {
        const Nested nested(depth_);
        return multiply(sine(first, quadrant), sine(second, 1)) + multiply(sine(first, quadrant + 1), sine(second, 0));
      }
    }
    const Term sole = mode_.canonical && may_nest() ? angle.sole_monomial() : Term();
    if (!sole.is_null() && undoes(builtin, builtin_of(sole))) return sign * read_(sole.term(0));
    if (const Term algebraic = sole.is_null() ? sole : of_inverse_angle(builtin, sole); !algebraic.is_null())
      return sign * read_(algebraic);
    return sign * plain(builtin, angle);
  }

  /// sin(part * pi/2).
  Polynomial first_quadrant(const Rational& part) {
    const std::optional<Rational> square = squared_sine(part / 2);
    return square ? square_root(*square) : Polynomial(sin(part / 2 * context_.pi()));
  }

  /// At a multiple of pi the angle is brought into the first quadrant, unless it is a pole: each has a value of its
  /// own.
  [[gnu::cold]] Polynomial tangent(const Polynomial& x) {
    if (x.size() != 1 || x.is_number() || builtin_of(x.summands()[0].monomial) != Builtin::pi)
      return plain(Builtin::tan, x);
    const Rational part = x.leading() - floor(x.leading() + Rational(1, 2));
    if (part == Rational(-1, 2)) return plain(Builtin::tan, x);
    const std::optional<Rational> square = squared_sine(abs(part));
    return part.sign() * (square ? square_root(*square / (1 - *square)) : Polynomial(tan(abs(part) * context_.pi())));
  }

  Context& context_;
  Effort& effort_;
  Rewriting mode_;
  std::function<Polynomial(Term)> read_;
  std::size_t allowance_ = 100'000;
  int depth_ = 0;
};

}  // namespace ksmt::detail
