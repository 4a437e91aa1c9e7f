// Solves an equation in one variable in closed form: by roots of polynomials and inverses of functions.
#pragma once

#include <numbers>
#include <numeric>

#include "ksmt/model/valuation.hpp"

namespace ksmt::detail {

/// A short rational, the root of one, or a simple multiple of pi within the tolerance of x: the simplest first.
inline std::vector<Real> closed_forms_near(double x, double tolerance, Reals& reals) {
  std::vector<Real> forms;
  const auto simple = [](const std::optional<Rational>& q, long most) { return q && q->denominator() <= most; };
  if (const auto q = nearby_fraction(x, tolerance); simple(q, 100)) return {*q};
  // Any number is within 1/d^2 of a fraction with denominator d; to be far nearer is no accident.
  for (const double reach : {tolerance, tolerance / 1000}) {
    const std::optional<Rational> q = nearby_fraction(x, reach);
    const double error = q ? std::abs(x - q->to_double()) + 1e-16 * std::abs(x) : 1;
    if (forms.empty() && simple(q, static_cast<long>(std::sqrt(1e-3 / error)))) forms.emplace_back(*q);
  }
  if (std::abs(x) > 1000) return forms;
  if (const auto q = nearby_fraction(x * x, 2 * std::abs(x) * tolerance); simple(q, 100)) {
    forms.emplace_back((x < 0 ? -1 : 1) * reals.square_root(*q));
  }
  if (const auto q = nearby_fraction(x / std::numbers::pi, tolerance); simple(q, 24)) {
    forms.emplace_back(*q * reals.context().pi());
  }
  return forms;
}

/// The real root nearest to a number: a rational or a square root where it is one.
inline std::optional<Real> nearest_root(const Univariate& p, double near, Reals& reals) {
  std::optional<RealRoot> best;
  double least = infinity;
  for (const RealRoot& candidate : real_roots(p, reals.effort())) {
    reals.effort().spend(200 * size_of(p.degree() + 1));
    const double distance = std::abs(RealRoot(candidate).refine(53).midpoint().to_double() - near);
    if (distance <= least) best = candidate;
    least = std::min(least, distance);
  }
  if (!best) return std::nullopt;
  if (best->is_rational()) return Real(best->interval().lower.value);
  const Univariate& c = best->minimal_polynomial();
  if (c.degree() > 2) return Real(reals.add(std::make_shared<AlgebraicNumber>(*best)));
  const Rational middle = c[1] / (-2 * c[2]);
  return Real(middle + (near < middle.to_double() ? -1 : 1) * reals.square_root(middle * middle - c[0] / c[2]));
}

/// Its results are guesses, which the caller checks: it ignores domains, and picks branches by floating point.
class Inversion {
 public:
  /// `known` has all other variables of the equation; `near` has every variable, close to the solution sought.
  Inversion(Term variable, Valuation& known, Valuation& near)
      : variable_(variable), known_(known), near_(near), reals_(*known.reals()) {}

  /// The value at which the term is zero. The term must be a polynomial in the variable, or in one application with
  /// one such argument, and so on inwards.
  std::optional<Real> solve(Term term) {
    walk(term, [&](Expression e) {
      const auto children = e.children();
      const auto varies = [&](Expression child) { return varying_.contains(child); };
      if (same(e, variable_) || std::any_of(children.begin(), children.end(), varies)) varying_.insert(e);
    });
    std::optional<Real> target = Real();
    for (int depth = 0; target && depth < 16; ++depth) {
      Term kernel;
      std::optional<Dense> p = expand(term, kernel);
      if (!p) return std::nullopt;
      p->front() = reals_.sum(p->front(), reals_.product(Real(-1), *target));
      target = root(*std::move(p), approximate(kernel));
      if (!target || same(kernel, variable_)) return target;
      const std::size_t i = varying_.contains(kernel.child(0)) ? 0 : kernel.size() - 1;
      if (kernel.size() > 1 && i == 0 && varying_.contains(kernel.child(1))) return std::nullopt;
      target = argument(kernel, i, reals_.term(*target));
      term = kernel.term(i);
    }
    return std::nullopt;
  }

 private:
  using Dense = std::vector<Real>;  // the constant first
  static constexpr std::size_t highest_degree = 64;

  double approximate(Term t) { return near_.reals()->to_double(near_(t).value_or(Real())); }

  /// Evaluates a closed term that was built without regard to domains.
  std::optional<Real> settled(Term closed) {
    walk(closed, [&](Expression e) {
      if (e.kind() == Kind::real) known_.set(e, Real(e.as_term()));
    });
    const std::optional<Real> value = known_(closed);
    return value ? std::optional(reals_.simplified(*value)) : value;
  }

  Dense multiply(const Dense& a, const Dense& b) {
    reals_.effort().spend(10 * a.size() * b.size());
    Dense c(a.size() + b.size() - 1);
    for (std::size_t i = 0; i < a.size(); ++i) {
      for (std::size_t k = 0; k < b.size(); ++k) c[i + k] = reals_.sum(c[i + k], reals_.product(a[i], b[k]));
    }
    return c;
  }

  /// The term as a polynomial in `kernel`, the one varying variable or application that it is made of.
  std::optional<Dense> expand(Term root, Term& kernel) {
    TermMap<Dense> dense;
    bool failed = false;
    const auto done = [&](Expression e) {
      if (failed || dense.contains(e)) return true;
      if (!varying_.contains(e)) {
        dense.emplace(e, Dense{known_(e.as_term()).value_or(Real())});
      } else if (e.kind() == Kind::real || e.kind() == Kind::application) {
        failed = !std::exchange(kernel, e.as_term()).is_null();
        dense.emplace(e, Dense{Real(), Real(1)});
      }
      return dense.contains(e);
    };
    post_order(root, done, [&](Expression e) {
      if (failed) return;
      const bool power = e.kind() == Kind::power;
      const std::size_t count = power ? size_of(e.child(1).value().to_long().value_or(0)) : e.size();
      Dense total = dense.at(e.child(0));
      for (std::size_t i = 1; i < count && !failed; ++i) {
        const Dense& next = dense.at(e.child(power ? 0 : i));
        if (e.kind() == Kind::sum) {
          total.resize(std::max(total.size(), next.size()));
          for (std::size_t k = 0; k < next.size(); ++k) total[k] = reals_.sum(total[k], next[k]);
        } else {
          total = multiply(total, next);
        }
        failed = total.size() > highest_degree + 1;
      }
      dense.emplace(e, std::move(total));
    });
    return failed || kernel.is_null() ? std::nullopt : std::optional(dense.at(root));
  }

  /// By radicals where the polynomial is at most quadratic in a power of the variable.
  std::optional<Real> root(Dense p, double near) {
    const auto is_zero = [](const Real& c) { return c.is_rational() && c.rational.is_zero(); };
    for (Real& c : p) c = reals_.simplified(c);
    while (!p.empty() && is_zero(p.back())) p.pop_back();
    std::size_t stride = 0;
    for (std::size_t i = 0; i < p.size(); ++i) stride = is_zero(p[i]) ? stride : std::gcd(stride, i);
    if (stride == 0) return std::nullopt;
    if (p.size() - 1 > 2 * stride) return algebraic_root(p, near);
    std::optional<Real> power = p.size() - 1 == stride
                                    ? settled(-reals_.term(p[0]) / reals_.term(p[stride]))
                                    : quadratic_root({p[0], p[stride], p.back()}, std::pow(near, stride));
    if (!power || stride == 1) return power;
    const int sign = stride % 2 == 0 ? (near < 0 ? -1 : 1) : known_.sign(*power).value_or(1);
    const Real size = reals_.product(Real(stride % 2 == 0 ? 1 : sign), *power);
    if (stride == 2 && size.is_rational() && size.rational > 0) return Real(sign * reals_.square_root(size.rational));
    return settled(sign * pow(reals_.term(size), Rational(1, stride)));
  }

  std::optional<Real> quadratic_root(const Dense& p, double near) {
    const Term middle = reals_.term(p[1]) / (-2 * reals_.term(p[2]));
    const int side = near < reals_.to_double(Real(middle)) ? -1 : 1;
    const Real square(pow(middle, 2) - reals_.term(p[0]) / reals_.term(p[2]));
    if (!square.is_rational()) return settled(middle + side * sqrt(square.term));
    return square.rational < 0 ? std::nullopt
                               : std::optional(Real(middle + side * reals_.square_root(square.rational)));
  }

  std::optional<Real> algebraic_root(const Dense& p, double near) {
    std::vector<Rational> coefficients;
    for (const Real& c : p) {
      if (!c.is_rational()) return std::nullopt;
      coefficients.push_back(c.rational);
    }
    return nearest_root(Univariate(coefficients), near, reals_);
  }

  /// The i-th argument at which the application has the value y.
  std::optional<Real> argument(Term application, std::size_t i, Term y) {
    const double near = approximate(application.term(i));
    const int sign = near < 0 ? -1 : 1;
    const Term other = application.size() == 2 ? reals_.term(known_(application.term(1 - i)).value_or(Real())) : y;
    const double turns = near / std::numbers::pi;
    if (!(std::abs(turns) < 1e15)) return std::nullopt;
    const auto turned = [&](Term angle, long halves, bool reflects) {
      return plus_half_turns(reflects && halves % 2 != 0 ? -angle : angle, halves);
    };
    const auto below = static_cast<long>(std::floor(turns));
    switch (builtin_of(application)) {
      case Builtin::divide: return settled(i == 0 ? y * other : other / y);
      case Builtin::sqrt: return settled(pow(y, 2));
      case Builtin::pow: return settled(i == 0 ? pow(y, 1 / other) : log(y) / log(other));
      case Builtin::exp: return settled(log(y));
      case Builtin::log: return settled(exp(y));
      case Builtin::log_base: return settled(pow(other, y));
      case Builtin::sin: return turned(asin(y), std::lround(turns), true);
      case Builtin::cos: return below % 2 == 0 ? turned(acos(y), below, false) : turned(-acos(y), below + 1, false);
      case Builtin::tan: return turned(atan(y), std::lround(turns), false);
      case Builtin::asin: return settled(sin(y));
      case Builtin::acos: return settled(cos(y));
      case Builtin::atan: return settled(tan(y));
      case Builtin::sinh: return settled(asinh(y));
      case Builtin::cosh: return settled(sign * acosh(y));
      case Builtin::tanh: return settled(atanh(y));
      case Builtin::asinh: return settled(sinh(y));
      case Builtin::acosh: return settled(cosh(y));
      case Builtin::atanh: return settled(tanh(y));
      case Builtin::floor: return settled(y);
      default: return std::nullopt;
    }
  }

  /// One multiple of pi, if the angle is one.
  std::optional<Real> plus_half_turns(Term angle, long halves) {
    const Term pi = reals_.context().pi();
    std::optional<Real> value = settled(halves == 0 ? angle : angle + halves * pi);
    if (!value || value->is_rational()) return value;
    const std::optional<Rational> q = nearby_fraction(reals_.to_double(*value) / std::numbers::pi, 1e-12);
    return q && q->denominator() <= 12 && reals_.confirms_zero(value->term - *q * pi) ? Real(*q * pi) : value;
  }

  Term variable_;
  Valuation& known_;
  Valuation& near_;
  Reals& reals_;
  TermSet varying_;
};

}  // namespace ksmt::detail
