// Removes a universal quantifier over polynomial constraints, by the multipliers of Farkas and Handelman.
#pragma once

#include <map>

#include "ksmt/algebra/normaliser.hpp"
#include "ksmt/number/relation.hpp"
#include "ksmt/term/quantifiers.hpp"

namespace ksmt::detail {

/// Gives a formula that implies the quantified one. Each way in which the body can fail is a conjunction of
/// hypotheses. It has no solution if some products of those, with multipliers that are not negative, add up with
/// squares to zero, though one of the summands is positive.
class Multipliers {
 public:
  Multipliers(Formula quantified, bool with_squares, Effort& effort)
      : quantified_(quantified),
        context_(quantified.context()),
        with_squares_(with_squares),
        effort_(effort),
        normaliser_(context_, effort, {.canonical = true}) {}

  /// Null if the body is no small polynomial one.
  [[gnu::cold]] Formula operator()() {
    const Formula body = body_of(quantified_);
    if (!body.is_total() || Builder::has_quantifier(body)) return {};
    std::vector<Formula> all;
    for (const Conjunct& hypotheses : cases(body, false, 0)) all.push_back(has_no_solution(hypotheses));
    return is_fit_ ? context_.all_of(all) : Formula();
  }

 private:
  static constexpr std::size_t most_cases = 64;

  /// `term > 0`, `term >= 0` or `term = 0`.
  struct Hypothesis {
    Term term;
    Relation relation;
    long degree;  // in the bound variables
  };

  using Conjunct = std::vector<Hypothesis>;

  /// The disjunctive normal form of the formula, or of its negation.
  std::vector<Conjunct> cases(Formula f, bool truth, int depth) {
    if (f.kind() == Kind::negation) return cases(f.formula(0), !truth, depth);
    if (f.kind() >= Kind::less) {
      const Term gap = f.term(1) - f.term(0);
      const long degree = degree_of(gap);
      if (f.kind() == Kind::equal && truth) return {{{gap, Relation::equal, degree}}};
      if (f.kind() == Kind::equal) return {{{gap, Relation::greater, degree}}, {{-gap, Relation::greater, degree}}};
      return {{{truth ? gap : -gap, (f.kind() == Kind::less) == truth ? Relation::greater : Relation::greater_equal,
                degree}}};
    }
    const bool is_junction = f.kind() == Kind::conjunction || f.kind() == Kind::disjunction;
    is_fit_ = is_fit_ && depth < 100 && (is_junction || f.kind() == Kind::truth || f.kind() == Kind::falsity);
    const bool needs_all = (f.kind() == Kind::conjunction || f.kind() == Kind::truth) == truth;
    std::vector<Conjunct> total(needs_all ? 1 : 0);
    for (std::size_t i = 0; i < f.size() && is_fit_; ++i) {
      const std::vector<Conjunct> part = cases(f.formula(i), truth, depth + 1);
      for (const Conjunct& a : needs_all ? std::exchange(total, {}) : std::vector<Conjunct>(1)) {
        for (const Conjunct& b : part) {
          Conjunct& both = total.emplace_back(a);
          both.insert(both.end(), b.begin(), b.end());
        }
      }
      is_fit_ = is_fit_ && total.size() <= most_cases;
    }
    return is_fit_ ? total : std::vector<Conjunct>();
  }

  /// By the monomials in the bound variables.
  std::map<Term, std::vector<Term>, Less> coefficients(Term t) {
    const Polynomial p = normaliser_(t);
    std::map<Term, std::vector<Term>, Less> found{{context_.constant(1), {context_.constant(p.constant())}}};
    for (const auto& [monomial, coefficient] : p.summands()) {
      effort_.spend(50);
      std::array<std::vector<Factor>, 2> parts;
      for (const Factor& f : factors_of(monomial)) {
        parts.at(Builder::has_bound_variable(f.base) ? 1 : 0).push_back(f);
        is_fit_ = is_fit_ && (f.base.kind() == Kind::real || !Builder::has_bound_variable(f.base));
      }
      found[monomial_of(context_, parts[1])].push_back(coefficient * monomial_of(context_, parts[0]));
    }
    return found;
  }

  long degree_of(Term t) {
    long highest = 0;
    for (const auto& [monomial, parts] : coefficients(t)) {
      long degree = 0;
      for (const Factor& f : factors_of(monomial)) degree += is_constant(f.base) ? 0 : f.exponent;
      highest = std::max(highest, degree);
    }
    return highest;
  }

  /// The last hypothesis is as a rule the denied conclusion. Its multiplier is 1, or else it is left out.
  Formula has_no_solution(const Conjunct& all) {
    if (all.empty()) return context_.truth(false);
    const std::span<const Hypothesis> premises(all.data(), all.size() - 1);
    return adds_up(premises, &all.back()) || (premises.empty() ? context_.truth(false) : adds_up(premises, nullptr));
  }

  Formula adds_up(std::span<const Hypothesis> premises, const Hypothesis* last) {
    long degree = last != nullptr ? last->degree : 1;
    for (const Hypothesis& h : premises) degree = with_squares_ ? std::max(degree, h.degree) : degree;
    std::vector<Term> summands;
    std::vector<Term> strict;
    std::vector<Formula> conditions;
    const auto add = [&](Term product, Relation relation) {
      const Term multiplier = context_.fresh_real("multiplier");
      summands.push_back(multiplier * product);
      if (relation != Relation::equal) conditions.push_back(multiplier >= 0);
      if (relation == Relation::greater) strict.push_back(multiplier);
    };
    add(context_.constant(1), Relation::greater);
    for (std::size_t i = 0; i < premises.size(); ++i) {
      add(premises[i].term, premises[i].relation);
      for (const Hypothesis& other : premises.first(i + 1)) {
        if (other.degree > 0 && premises[i].degree > 0 && other.degree + premises[i].degree <= degree)
          add(other.term * premises[i].term, Relation::greater_equal);
      }
    }
    if (last != nullptr) summands.push_back(last->term);
    if (last == nullptr || last->relation != Relation::greater) conditions.push_back(context_.sum(strict) > 0);
    if (with_squares_ && degree >= 2) summands.push_back(squares(context_.sum(summands)));
    for (const auto& [monomial, parts] : coefficients(context_.sum(summands)))
      conditions.push_back(context_.sum(parts) == 0);
    return context_.all_of(conditions);
  }

  /// Any sum of squares of affine functions, in the variables whose squares the term has, by its Cholesky factor.
  Term squares(Term t) {
    std::vector<Term> basis;
    const auto present = coefficients(t);
    for (const Expression x : variables_bound_by(quantified_)) {
      if (x.is_term() && present.contains(pow(x.as_term(), 2))) basis.push_back(x.as_term());
    }
    std::vector<Term> parts;
    for (std::size_t i = 0; i < basis.size(); ++i) {
      Term row = context_.fresh_real("multiplier");
      for (const Term x : std::span(basis).subspan(i)) row += context_.fresh_real("multiplier") * x;
      parts.push_back(pow(row, 2));
    }
    return context_.sum(parts);
  }

  Formula quantified_;
  Context& context_;
  bool with_squares_;
  Effort& effort_;
  Normaliser normaliser_;
  bool is_fit_ = true;
};

}  // namespace ksmt::detail
