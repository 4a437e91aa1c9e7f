// Derivatives and factors of terms, each worked out once. All of it holds wherever the term is defined and smooth.
#pragma once

#include <map>

#include "ksmt/algebra/horner.hpp"
#include "ksmt/algebra/indeterminates.hpp"
#include "ksmt/number/roots.hpp"
#include "ksmt/term/differentiate.hpp"

namespace ksmt::detail {

class Symbolic {
 public:
  /// The term has the sign of `sign` times the product of the powers. Negative exponents mark denominators.
  struct Factored {
    int sign = 1;
    std::vector<Factor> powers;
  };

  struct Outline {
    std::vector<Term> variables;
    std::vector<Term> applications;
    bool tractable = true;  ///< small, and made of functions with derivatives
  };

  explicit Symbolic(Workspace& workspace)
      : workspace_(workspace),
        canonical_(*workspace.context, workspace.effort, {.inside_domains = true, .canonical = true}),
        horner_(workspace) {}

  Term nested(Term g) { return horner_(g); }
  Normaliser& canonical() { return canonical_; }

  [[gnu::cold]] const Outline& outline(Term g) {
    if (const Outline* known = outlines_.find(g)) return *known;
    Outline made;
    std::size_t size = 0;
    TermMap<double> unshared;  // sizes as trees, with which derivatives grow
    walk(g, [&](Expression e) {
      size += e.size();
      double tree = 1;
      for (const Expression child : e.children()) tree += unshared.at(child);
      unshared.emplace(e, tree);
      if (e.kind() == Kind::real) made.variables.push_back(e.as_term());
      if (e.kind() == Kind::application) made.applications.push_back(e.as_term());
      if (e.kind() == Kind::ite || (e.kind() == Kind::application && !has_derivative(e.symbol())))
        made.tractable = false;
    });
    made.tractable = made.tractable && size <= 600 && unshared.at(g) <= 1500 && made.applications.size() <= 16;
    workspace_.effort.spend(10 * size);
    return outlines_.emplace(g, std::move(made));
  }

  /// Of a tractable term.
  [[gnu::cold]] Term derivative(Term g, Term x) {
    if (const auto known = derivatives_.find({g.id(), x.id()}); known != derivatives_.end()) return known->second;
    workspace_.effort.spend(200 + 50 * g.size());
    return derivatives_[{g.id(), x.id()}] = workspace_.normaliser.normal(differentiate(g, x));
  }

  Term substituted(Term g, Term x, Term value) {
    workspace_.effort.spend(100 + 30 * g.size());
    return workspace_.normaliser.normal(detail::replace(g, {{x, value}}));
  }

  [[gnu::cold]] const Factored& factored(Term g) {
    if (const Factored* known = factored_.find(g)) return *known;
    Factored made;
    Polynomial p = canonical_(in_few_functions(g));
    for (int round = 0; round < 8 && p.size() < 200; ++round) {
      const Factor inverse = last_reciprocal(p);
      if (inverse.exponent == 0) break;
      made.powers.push_back({inverse.base.term(1), -inverse.exponent});
      p = cleared(p, inverse);
    }
    add_factors(in_common_exponentials(std::move(p), made), made);
    return factored_.emplace(g, std::move(made));
  }

  /// The term is `coefficient * base + rest`.
  struct Linear {
    Term base;
    Term coefficient;
    Term rest;
  };

  /// For the newest application that is `wanted`, if the term is linear in it.
  [[gnu::cold]] std::optional<Linear> linear_in(Term g, bool (*wanted)(Builtin)) {
    const std::vector<Term>& all = outline(g).applications;
    const auto base = std::find_if(all.rbegin(), all.rend(), [&](Term e) { return wanted(builtin_of(e)); });
    if (base == all.rend()) return std::nullopt;
    Context& context = *workspace_.context;
    const Polynomial p = workspace_.normaliser(g);
    workspace_.effort.spend(50 * p.size());
    std::array<std::vector<Summand>, 2> parts;
    for (const auto& [monomial, coefficient] : p.summands()) {
      std::vector<Factor> factors = factors_of(monomial);
      const auto own =
          std::find_if(factors.begin(), factors.end(), [&](const Factor& f) { return same(f.base, *base); });
      const bool has = own != factors.end();
      if (has && own->exponent > 1) return std::nullopt;
      if (has) factors.erase(own);
      parts.at(has ? 1 : 0).push_back({monomial_of(context, factors), coefficient});
    }
    if (parts[1].empty()) return std::nullopt;
    return Linear{*base, Polynomial(parts[1], 0).term(context), Polynomial(parts[0], p.constant()).term(context)};
  }

  /// Of a polynomial in one variable; empty if it is too large.
  [[gnu::cold]] std::optional<std::vector<RealRoot>> roots(Term g) {
    Indeterminates indeterminates(outline(g).variables, workspace_.effort);
    const std::optional<Multivariate> p = indeterminates.polynomial(g);
    if (!p || p->size() == 0) return std::nullopt;
    return real_roots(Univariate(*p, 0), workspace_.effort);
  }

 private:
  /// With tangents as quotients, inverse hyperbolic functions as logarithms, and each angle that is a small multiple
  /// of another written in that one.
  [[gnu::cold]] Term in_few_functions(Term g) {
    Images images;
    std::vector<Polynomial> angles;
    for (const Term t : outline(g).applications) {
      if (builtin_of(t) >= Builtin::sin && builtin_of(t) <= Builtin::tan)
        angles.push_back(workspace_.normaliser(t.term(0)));
    }
    for (const Term t : outline(g).applications) {
      if (t.size() != 1) continue;
      const Term x = transform(g.context(), t.child(0), images).as_term();
      const Builtin f = builtin_of(t);
      if (f == Builtin::tanh) images.emplace(t, sinh(x) / cosh(x));
      if (f == Builtin::asinh || f == Builtin::acosh)
        images.emplace(t, log(x + sqrt(pow(x, 2) + (f == Builtin::asinh ? 1 : -1))));
      if (f == Builtin::atanh) images.emplace(t, log((1 + x) / (1 - x)) / 2);
      if (f < Builtin::sin || f > Builtin::tan) continue;
      const Polynomial own = workspace_.normaliser(t.term(0));
      long count = 1;
      for (const Polynomial& other : angles) {
        const Rational ratio = own.is_number() || other.is_number() ? 0 : own.leading() / other.leading();
        if (ratio.is_integer() && ratio <= 8 && (own - ratio * other).size() == 0)
          count = std::max(count, ratio.to_long().value_or(1));
      }
      std::array<Term, 2> wave{sin(x / count), cos(x / count)};
      for (const auto [s, c] = wave; count-- > 1;) wave = {wave[0] * c + wave[1] * s, wave[1] * c - wave[0] * s};
      images.emplace(t, f == Builtin::tan ? wave[0] / wave[1] : wave.at(f == Builtin::sin ? 0 : 1));
    }
    return transform(g.context(), g, images).as_term();
  }

  /// With exponentials of multiples of one term as powers of one of them, so that factors can be seen.
  [[gnu::cold]] Term in_common_exponentials(Polynomial p, Factored& made) {
    Context& context = *workspace_.context;
    const auto for_exponentials = [&](const auto& visit) {
      for (const Summand& s : p.summands()) {
        for (const Factor& f : factors_of(s.monomial)) {
          const Polynomial u = builtin_of(f.base) == Builtin::exp ? canonical_(f.base.term(0)) : Polynomial();
          if (u.size() == 1 && !u.is_number()) visit(f.base, u.summands()[0]);
        }
      }
    };
    std::map<Term, std::pair<Rational, Rational>, Less> rates;  // their common measure, and the least or 0
    for_exponentials([&](Term /*base*/, const Summand& u) {
      auto& [measure, least] = rates[u.monomial];
      measure = common_measure(measure, u.coefficient);
      least = std::min(least, u.coefficient);
    });
    for (const auto& [u, rate] : rates) {
      if (rate.second.is_zero()) continue;
      made.powers.push_back({exp(rate.second * u), 1});
      p = canonical_(p.term(context) * exp(-rate.second * u));
    }
    Substitution powers;
    for_exponentials([&](Term base, const Summand& u) {
      const Rational unit = rates.contains(u.monomial) ? rates.at(u.monomial).first : u.coefficient;
      if (const Rational n = u.coefficient / unit; n > 1 && n <= 16 && n.is_integer())
        powers.emplace_back(base, pow(exp(unit * u.monomial), n));
    });
    return substitute(p.term(context), powers);
  }

  /// The newest base 1/u, with its highest exponent.
  static Factor last_reciprocal(const Polynomial& p) {
    Factor last{{}, 0};
    for (const Summand& s : p.summands()) {
      for (const Factor& f : factors_of(s.monomial)) {
        const bool later = std::pair(f.base.id(), f.exponent) > std::pair(last.base.id(), last.exponent);
        if (later && builtin_of(f.base) == Builtin::divide && f.exponent <= 16) last = f;
      }
    }
    return last;
  }

  /// p times the power of the denominator.
  [[gnu::cold]] Polynomial cleared(const Polynomial& p, const Factor& inverse) {
    Context& context = *workspace_.context;
    const Term bottom = inverse.base.term(1);
    std::vector<Term> parts{p.constant() * pow(bottom, inverse.exponent)};
    for (const auto& [monomial, coefficient] : p.summands()) {
      std::vector<Factor> factors = factors_of(monomial);
      long own = 0;
      for (Factor& f : factors) {
        if (same(f.base, inverse.base) && f.exponent <= inverse.exponent) own = std::exchange(f.exponent, 0);
      }
      gather(factors);
      parts.push_back(coefficient * monomial_of(context, factors) * pow(inverse.base.term(0), own) *
                      pow(bottom, inverse.exponent - own));
    }
    return canonical_(context.sum(parts));
  }

  [[gnu::cold]] void add_factors(Term numerator, Factored& result) {
    TermSet seen;
    std::vector<Term> found;
    collect_indeterminates(numerator, seen, found);
    Indeterminates indeterminates(found, workspace_.effort);
    const std::optional<Multivariate> p = found.size() <= 12 ? indeterminates.polynomial(numerator) : std::nullopt;
    if (!p || p->factoring_work() > 200'000) return result.powers.push_back({numerator, 1});
    workspace_.effort.spend(static_cast<std::uint64_t>(p->factoring_work()));
    const Multivariate::Factors factors = p->factors();
    result.sign = factors.sign;
    for (const auto& [base, exponent] : factors.powers) {
      const Polynomial normal = workspace_.normaliser(indeterminates.term(base, *workspace_.context));
      result.powers.push_back({normal.term(*workspace_.context), exponent});
    }
  }

  Workspace& workspace_;
  Normaliser canonical_;
  HornerForm horner_;
  TermMap<Outline> outlines_;
  std::map<std::pair<std::uint32_t, std::uint32_t>, Term> derivatives_;
  TermMap<Factored> factored_;
};

}  // namespace ksmt::detail
