// Exact arithmetic in Q(a) for a real algebraic number a, and on polynomials over that field.
#pragma once

#include "ksmt/number/resultant.hpp"
#include "ksmt/number/roots.hpp"

namespace ksmt::detail {

inline std::vector<RealRoot> affordable_roots(const Univariate& p, Effort& effort) {
  if (p.degree() >= 160 || size_of(p.degree() + 1) * p.bits() > 200'000) throw TooHard();
  return real_roots(p, effort);
}

/// An element is a polynomial in a, of lower degree than the minimal one: so it is zero only if it looks so.
class NumberField {
 public:
  /// The constant first, and the last coefficient not zero.
  using Polynomial = std::vector<Univariate>;

  NumberField(RealRoot generator, Effort& effort)
      : generator_(std::move(generator)), modulus_(generator_.minimal_polynomial()), effort_(effort) {}

  [[nodiscard]] long degree() const { return modulus_.degree(); }
  [[nodiscard]] Effort& effort() const { return effort_; }
  [[nodiscard]] const RealRoot& generator() const { return generator_; }
  [[nodiscard]] Univariate element(const Univariate& p) const { return p % modulus_; }

  [[nodiscard, gnu::noinline]] Univariate multiply(const Univariate& a, const Univariate& b) const {
    const auto length = static_cast<double>(std::max(a.degree(), b.degree()) + 1);
    spend_at_once(effort_, 25 + length * length * (2 + static_cast<double>(a.words() + b.words())));
    return a.degree() + b.degree() < degree() ? a * b : a * b % modulus_;
  }

  [[nodiscard, gnu::cold]] Univariate inverse(const Univariate& a) const {
    const auto words = static_cast<double>(size_of(degree()) * (a.words() + modulus_.words()));
    spend_at_once(effort_, 100 + words * words * static_cast<double>(degree()));
    return a.inverse(modulus_);
  }

  [[gnu::cold]] Ball enclose(const Univariate& a, int bits) {
    effort_.spend(size_of(degree()) * (50 + size_of(bits)));
    return a(Ball(generator_.refine(bits), bits));
  }

  int sign(const Univariate& a) {
    if (a.degree() < 1) return a[0].sign();
    for (int bits = 64; bits <= 2 * limits::precision; bits *= 2) {
      if (const int found = enclose(a, bits).sign(); found != 0) return found;
    }
    throw TooHard();
  }

  static void trim(Polynomial& p) {
    while (!p.empty() && p.back().degree() < 0) p.pop_back();
  }

  /// The same polynomial, over the field.
  static Polynomial constants(const Univariate& p) {
    const std::vector<Rational> c = p.coefficients();
    return {c.begin(), c.end()};
  }

  [[nodiscard]] Univariate evaluate(const Polynomial& p, const Univariate& x) const {
    Univariate total;
    for (auto c = p.rbegin(); c != p.rend(); ++c) total = multiply(total, x) + *c;
    return total;
  }

  /// Returns the quotient, and leaves the remainder in `p`.
  [[gnu::cold]] Polynomial divide(Polynomial& p, const Polynomial& divisor) const {
    const Univariate scale = inverse(divisor.back());
    Polynomial quotient(p.size() + 1 - std::min(p.size() + 1, divisor.size()));
    for (; p.size() >= divisor.size(); trim(p)) {
      const std::size_t shift = p.size() - divisor.size();
      quotient[shift] = multiply(p.back(), scale);
      p.pop_back();
      for (std::size_t i = shift; i < p.size(); ++i) p[i] = p[i] - multiply(quotient[shift], divisor[i - shift]);
    }
    return quotient;
  }

  [[nodiscard, gnu::cold]] Polynomial gcd(Polynomial a, Polynomial b) const {
    for (; !b.empty(); std::swap(a, b)) divide(a, b);
    return a;
  }

  /// A multiple of the product of p(z - k a) over the conjugates of a. It is rational, and has r + k a for a root if p
  /// has r.
  [[nodiscard, gnu::cold]] Univariate norm(const Polynomial& p, long k = 0) const {
    const Ring ring(2);
    const Multivariate t = Multivariate::variable(ring, 0);
    const auto lift = [&](const Univariate& a) {
      Multivariate total(ring);
      for (long i = a.degree(); i >= 0; --i) total = total * t + Multivariate(ring, a[i]);
      return total;
    };
    const Multivariate y = Multivariate::variable(ring, 1) - Multivariate(ring, k) * t;
    Multivariate total(ring);
    for (auto c = p.rbegin(); c != p.rend(); ++c) total = total * y + lift(*c);
    return {resultant(total, lift(modulus_), 0, effort_), 1};
  }

  /// In increasing order. A root of the norm is one of p just if the square-free part of p changes sign there.
  [[gnu::cold]] std::vector<RealRoot> roots(Polynomial p) {
    if (std::all_of(p.begin(), p.end(), [](const Univariate& c) { return c.degree() < 1; })) {
      std::vector<Rational> rational;
      for (const Univariate& c : p) rational.push_back(c[0]);
      return affordable_roots(Univariate(rational), effort_);
    }
    if (p.size() < 2) return {};
    std::vector<RealRoot> found = affordable_roots(norm(p), effort_);
    const auto repeats = [](const RealRoot& r) { return r.multiplicity() > 1 && !r.is_rational(); };
    if (std::any_of(found.begin(), found.end(), repeats)) p = square_free(std::move(p));
    const auto sign_at = [&](const Bound& end) { return sign(evaluate(p, Univariate(end.value))); };
    const auto is_root = [&](RealRoot& r) {
      if (r.is_rational()) return sign_at(r.interval().lower) == 0;
      for (int bits = 8;; bits *= 2) {  // an end can be another, rational root
        const int product = sign_at(r.interval().lower) * sign_at(r.interval().upper);
        if (product != 0) return product < 0;
        r.refine(bits);
      }
    };
    std::vector<RealRoot> kept;
    for (RealRoot& r : found) {
      if (is_root(r)) kept.push_back(std::move(r));
    }
    return kept;
  }

 private:
  [[nodiscard, gnu::cold]] Polynomial square_free(Polynomial p) const {
    Polynomial slope;
    for (std::size_t i = 1; i < p.size(); ++i) slope.push_back(p[i] * Univariate(Rational(i)));
    const Polynomial repeated = gcd(p, std::move(slope));
    return divide(p, repeated);
  }

  RealRoot generator_;
  Univariate modulus_;
  Effort& effort_;
};

}  // namespace ksmt::detail
