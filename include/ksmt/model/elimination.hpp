// Finds the algebraic coordinates of an isolated solution of a few polynomial equations, by resultants. That reaches
// tangencies and surplus equations, where no Newton-like proof applies.
#pragma once

#include "ksmt/model/inversion.hpp"
#include "ksmt/number/multivariate.hpp"

namespace ksmt::detail {

/// Its results are guesses, which the caller checks.
class Elimination {
 public:
  static constexpr std::size_t most_variables = 3;

  /// `known` has all other variables of the equations, and `near` approximates these.
  Elimination(std::span<const Term> variables, std::span<const double> near, Valuation& known)
      : ring_(variables.size()), near_(near), known_(known), effort_(known.reals()->effort()) {
    for (std::size_t j = 0; j < variables.size(); ++j) images_.emplace(variables[j], Multivariate::variable(ring_, j));
  }

  /// Passes over an equation that is not a small polynomial with rational coefficients.
  void add(Term equation) {
    bool failed = false;
    post_order(
        equation, [&](Expression e) { return failed || images_.contains(e); },
        [&](Expression e) {
          std::optional<Multivariate> image = failed ? std::nullopt : translate(e.as_term());
          failed = !image;
          if (image) images_.emplace(e, *std::move(image));
        });
    if (!failed) keep(images_.at(equation), equations_);
  }

  std::optional<Real> coordinate(std::size_t j) {
    std::vector<Multivariate> current = equations_;
    for (std::size_t other = 0; other < near_.size(); ++other) {
      if (other != j) current = without(other, current);
    }
    if (current.empty()) return std::nullopt;
    return nearest_root(Univariate(current.front(), j), near_[j], *known_.reals());
  }

 private:
  static constexpr long highest_degree = 12;
  static constexpr std::size_t most_equations = 5;

  /// FLINT cannot be interrupted, so it only gets these.
  static bool is_small(const Multivariate& p) { return p.degree() <= highest_degree && p.size() * p.bits() < 3000; }

  std::optional<Multivariate> translate(Term t) {
    if (is_constant(t)) return Multivariate(ring_, t.value());
    if (t.kind() == Kind::application) return std::nullopt;
    if (t.kind() == Kind::real) {
      const std::optional<Real>& value = known_(t);
      return value && value->is_rational() ? std::optional(Multivariate(ring_, value->rational)) : std::nullopt;
    }
    const bool power = t.kind() == Kind::power;
    const std::size_t count = power ? size_of(t.child(1).value().to_long().value_or(0)) : t.size();
    Multivariate total(ring_, t.kind() == Kind::sum ? 0 : 1);
    for (std::size_t i = 0; i < count; ++i) {
      const Multivariate& next = images_.at(t.child(power ? 0 : i));
      effort_.spend(100 + 5 * total.size() * next.size());
      total = t.kind() == Kind::sum ? total + next : total * next;
      if (!is_small(total)) return std::nullopt;
    }
    return total;
  }

  /// The value at the approximate solution, relative to the size of the terms.
  [[nodiscard]] double residual(const Multivariate& p) const {
    double value = 0;
    double size = 0;
    p.for_terms([&](const Rational& c, std::span<const long> exponents) {
      double term = c.to_double();
      double bound = std::abs(term);
      for (std::size_t j = 0; j < near_.size(); ++j) {
        term *= std::pow(near_[j], exponents[j]);
        bound *= std::pow(std::abs(near_[j]) + 1e-3, exponents[j]);
      }
      value += term;
      size += bound;
    });
    return std::abs(value) / size;
  }

  /// Adds the irreducible factor that vanishes at the solution.
  void keep(const Multivariate& p, std::vector<Multivariate>& kept) {
    if (p.degree() < 1 || p.degree() > 4 * highest_degree || kept.size() == most_equations) return;
    if (std::isinf(p.factoring_work())) return;
    effort_.spend(3000 + 20 * p.size() * p.bits());
    const Multivariate::Factors factors = p.factors();
    const auto nearer = [&](const auto& a, const auto& b) { return residual(a.first) < residual(b.first); };
    const Multivariate& best = std::min_element(factors.powers.begin(), factors.powers.end(), nearer)->first;
    if (std::find(kept.begin(), kept.end(), best) == kept.end()) kept.push_back(best);
  }

  std::vector<Multivariate> without(std::size_t j, const std::vector<Multivariate>& equations) {
    const Multivariate* pivot = nullptr;
    std::vector<Multivariate> rest;
    for (const Multivariate& p : equations) {
      if (p.degree(j) == 0) rest.push_back(p);
      if (p.degree(j) > 0 && (pivot == nullptr || p.degree(j) < pivot->degree(j))) pivot = &p;
    }
    for (const Multivariate& p : equations) {
      if (p.degree(j) == 0 || &p == pivot || !is_small(p) || !is_small(*pivot)) continue;
      if (p.degree() * pivot->degree() > 4 * highest_degree) continue;
      effort_.spend(3000 + 100 * p.size() * pivot->size());
      keep(p.resultant(*pivot, j), rest);
    }
    return rest;
  }

  Ring ring_;
  std::span<const double> near_;
  Valuation& known_;
  Effort& effort_;
  TermMap<Multivariate> images_;
  std::vector<Multivariate> equations_;
};

}  // namespace ksmt::detail
