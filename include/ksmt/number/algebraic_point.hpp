// A point whose coordinates are real algebraic numbers, all written in one field.
#pragma once

#include "ksmt/number/number_field.hpp"

namespace ksmt::detail {

/// -1, 0 or 1. Roots of one irreducible polynomial are equal if it changes sign where their intervals overlap.
[[gnu::cold]] inline int compare(RealRoot& a, RealRoot& b, Effort& effort) {
  for (int bits = 8;; bits *= 2) {
    const Interval common = intersect(a.interval(), b.interval());
    if (common.empty()) return a.interval().midpoint() < b.interval().midpoint() ? -1 : 1;
    if (a.is_rational() && b.is_rational()) return 0;
    const Univariate& p = a.minimal_polynomial();
    const Univariate& q = b.minimal_polynomial();
    spend_at_once(effort, static_cast<double>((p.degree() + q.degree() + 2) * (200 + 4L * bits)));
    if (p == q && p.sign_at(common.lower.value) != p.sign_at(common.upper.value)) return 0;
    a.refine(bits);
    b.refine(bits);
  }
}

class AlgebraicPoint {
  using Polynomial = NumberField::Polynomial;

 public:
  explicit AlgebraicPoint(Effort& effort) : field_(std::make_shared<NumberField>(RealRoot(0), effort)) {}

  [[nodiscard]] NumberField& field() const { return *field_; }
  [[nodiscard]] std::size_t size() const { return coordinates_.size(); }

  /// `p` at this point, as a polynomial in the next variable. No later variable occurs in it.
  [[nodiscard, gnu::cold]] Polynomial specialise(const Multivariate& p) const {
    Polynomial result;
    std::vector<std::vector<Univariate>> powers(size(), {Univariate(Rational(1))});
    p.for_terms([&](const Rational& coefficient, std::span<const long> exponents) {
      Univariate value(coefficient);
      for (std::size_t i = 0; i < size(); ++i) {
        std::vector<Univariate>& known = powers[i];
        while (known.size() <= size_of(exponents[i])) known.push_back(field_->multiply(known.back(), coordinates_[i]));
        if (exponents[i] > 0) value = field_->multiply(value, known[size_of(exponents[i])]);
      }
      const std::size_t n = size_of(exponents[size()]);
      if (result.size() <= n) result.resize(n + 1);
      result[n] = result[n] + value;
    });
    NumberField::trim(result);
    return result;
  }

  /// With one more coordinate. Unless that is rational, it is a root of `p`.
  [[nodiscard, gnu::cold]] AlgebraicPoint with(RealRoot& x, Polynomial p) const {
    AlgebraicPoint longer = *this;
    if (x.is_rational()) {
      longer.coordinates_.emplace_back(x.interval().lower.value);
    } else if (field_->degree() == 1) {
      longer.field_ = std::make_shared<NumberField>(x, field_->effort());
      longer.coordinates_.push_back(Univariate::variable());
    } else {
      if (p.size() > 2) p = field_->gcd(NumberField::constants(x.minimal_polynomial()), std::move(p));
      if (p.size() > 2) return extended(x, p);
      longer.coordinates_.push_back(root_of_linear(*field_, p));
    }
    return longer;
  }

 private:
  static Univariate root_of_linear(const NumberField& field, const Polynomial& p) {
    return Univariate() - field.multiply(p[0], field.inverse(p[1]));
  }

  /// For all but a few k, g = x + k a generates both: a is then the one common root of its minimal polynomial and
  /// of p(g - k t), in whose coefficients t stands for a.
  [[nodiscard, gnu::cold]] AlgebraicPoint extended(RealRoot& x, const Polynomial& p) const {
    for (long k = 1; size_of(field_->degree()) * (p.size() - 1) <= 48; ++k) {
      AlgebraicPoint longer = *this;
      longer.field_ = std::make_shared<NumberField>(sum_of(x, k, p), field_->effort());
      const NumberField& field = *longer.field_;
      const Univariate g = field.element(Univariate::variable());
      const Univariate step((Rational(k)));
      Polynomial shifted;
      for (auto c = p.rbegin(); c != p.rend(); ++c) {
        Polynomial next(std::max(shifted.size() + 1, size_of(c->degree() + 1)));
        for (std::size_t i = 0; i < shifted.size(); ++i) {
          next[i] = next[i] + field.multiply(g, shifted[i]);
          next[i + 1] = next[i + 1] - step * shifted[i];
        }
        for (long i = 0; i <= c->degree(); ++i) next[size_of(i)] = next[size_of(i)] + Univariate((*c)[i]);
        shifted = std::move(next);
      }
      NumberField::trim(shifted);
      const Polynomial common = field.gcd(NumberField::constants(field_->generator().minimal_polynomial()), shifted);
      if (common.size() != 2) continue;
      const Univariate a = root_of_linear(field, common);
      for (Univariate& c : longer.coordinates_) c = field.evaluate(NumberField::constants(c), a);
      longer.coordinates_.push_back(g - step * a);
      return longer;
    }
    throw TooHard();
  }

  /// x + k a, as the one root of a norm that its enclosures keep meeting.
  [[nodiscard, gnu::cold]] RealRoot sum_of(RealRoot& x, long k, const Polynomial& p) const {
    std::vector<RealRoot> candidates = affordable_roots(field_->norm(p, k), field_->effort());
    for (int bits = 32; candidates.size() > 1; bits *= 2) {
      const Interval sum = x.refine(bits) + k * field_->enclose(Univariate::variable(), bits).to_interval();
      for (RealRoot& r : candidates) r.refine(bits);
      std::erase_if(candidates, [&](const RealRoot& r) { return intersect(r.interval(), sum).empty(); });
    }
    return candidates.at(0);
  }

  std::shared_ptr<NumberField> field_;
  std::vector<Univariate> coordinates_;
};

}  // namespace ksmt::detail
