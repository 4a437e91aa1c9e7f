// The definitions for identities.hpp.
#pragma once

#include "ksmt/policy/linearise/identities.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

/// Collects the identities that concern one unit.
class IdentitiesOf {
 public:
  IdentitiesOf(const Search& search, const Unit& unit) : search_(search), unit_(unit), t_(unit.term()) {}

  [[gnu::cold]] std::vector<Formula> collect() && {
    if (unit_.operation() == Unit::Operation::power) {
      expansion();
    } else if (unit_.builtin() != Builtin::none && t_.size() > 0) {
      definition();
      inverse();
      polar();
    }
    return std::move(facts_);
  }

 private:
  [[nodiscard]] bool occurs(Term t) const { return search_.variable(t).has_value(); }
  void inside_domain(Formula fact) { facts_.push_back(implies(domain_of(t_), fact)); }

  [[gnu::cold]] void definition() {
    const Term x = t_.term(0);
    switch (unit_.builtin()) {
      case Builtin::sqrt: return inside_domain(pow(t_, 2) == x);
      case Builtin::divide: return inside_domain(t_ * t_.term(1) == x);
      case Builtin::pow: return power(x, t_.term(1));
      case Builtin::log: return logarithm(unit_.arguments()[0]);
      case Builtin::log_base: return occurs(log(x)) ? inside_domain(t_ * log(t_.term(1)) == log(x)) : void();
      case Builtin::tan: return occurs(sin(x)) ? inside_domain(t_ * cos(x) == sin(x)) : void();
      case Builtin::tanh: return occurs(sinh(x)) ? inside_domain(t_ * cosh(x) == sinh(x)) : void();
      case Builtin::sin: return occurs(cos(x)) ? inside_domain(pow(t_, 2) + pow(cos(x), 2) == 1) : void();
      case Builtin::exp: return exponential(x);
      case Builtin::floor: return remainder(unit_.arguments()[0]);
      default: return;
    }
  }

  /// (x^(p/q))^q = x^p. A variable exponent must agree with sqrt and with division outside the domain too.
  [[gnu::cold]] void power(Term x, Term y) {
    if (!is_constant(y)) {
      if (is_constant(x) && x.value().sign() > 0) return;
      facts_.push_back(implies(y == Rational(1, 2), t_ == sqrt(x)));
      facts_.push_back(implies(x == 0 && y < 0 && floor(y) == y, t_ == 1 / t_.context().constant(0)));
    } else if (y.value().bits() <= 6 && y.value().sign() > 0) {
      inside_domain(pow(t_, y.value().denominator()) == pow(x, y.value().numerator()));
    }
  }

  /// The logarithm of a product of positive numbers is the sum of theirs.
  [[gnu::cold]] void logarithm(const Linear& argument) {
    if (argument.is_constant() || !same(argument, Linear(argument.entries()[0].variable))) return;
    const Term monomial = search_.term(argument.entries()[0].variable);
    if (monomial.kind() != Kind::product && monomial.kind() != Kind::power) return;
    std::vector<Formula> positive;
    std::vector<Term> parts;
    for (const auto& [base, exponent] : factors_of(monomial)) {
      if (!occurs(log(base))) return;
      positive.push_back(base > 0);
      parts.push_back(exponent * log(base));
    }
    facts_.push_back(implies(t_.context().all_of(positive), t_ == t_.context().sum(parts)));
  }

  /// exp(x) = exp(y) exp(x - y), where those occur, and exp(x) exp(-x) = 1.
  [[gnu::cold]] void exponential(Term x) {
    for (const Unit* other : search_.relatives(unit_)) {
      if (other->builtin() != Builtin::exp) continue;
      const Linear& own = unit_.arguments()[0];
      if (same(own, -other->arguments()[0])) facts_.push_back(t_ * other->term() == 1);
      const Linear rest = own - other->arguments()[0];
      const bool occurs_too = std::any_of(candidates().begin(), candidates().end(), [&](const Unit* third) {
        return third->builtin() == Builtin::exp && same(third->arguments()[0], rest);
      });
      if (occurs_too) facts_.push_back(t_ == other->term() * exp(x - other->term().term(0)));
    }
  }

  const std::vector<const Unit*>& candidates() {
    if (relatives_.empty()) relatives_ = search_.relatives(unit_);
    return relatives_;
  }

  /// f(g(x)) = x for an inverse pair, where both are defined and g is one to one.
  [[gnu::cold]] void inverse() {
    using enum Builtin;
    const Term inner = t_.term(0);
    const auto is = [&](Builtin f, Builtin g) { return unit_.builtin() == f && builtin_of(inner) == g; };
    if (is(exp, log) || is(sin, asin) || is(cos, acos) || is(cosh, acosh) || is(tanh, atanh)) {
      facts_.push_back(implies(domain_of(inner), t_ == inner.term(0)));
    } else if (is(asin, sin) || is(atan, tan)) {
      const Term x = inner.term(0);
      facts_.push_back(implies(2 * x > -t_.context().pi() && 2 * x < t_.context().pi(), t_ == x));
    } else if (is(acos, cos)) {
      facts_.push_back(implies(inner.term(0) >= 0 && inner.term(0) <= t_.context().pi(), t_ == inner.term(0)));
    }
  }

  /// With r the length of (x, y), r cos(atan2(y, x)) = x and r sin(atan2(y, x)) = y. For atan, x is 1.
  [[gnu::cold]] void polar() {
    const Term angle = t_.term(0);
    if (unit_.builtin() != Builtin::sin && unit_.builtin() != Builtin::cos) return;
    if (builtin_of(angle) != Builtin::atan && builtin_of(angle) != Builtin::atan2) return;
    const Term y = angle.term(0);
    const Term x = angle.size() == 2 ? angle.term(1) : t_.context().constant(1);
    const Term length = sqrt(pow(x, 2) + pow(y, 2));
    facts_.push_back(length * t_ == (unit_.builtin() == Builtin::sin ? y : x));
  }

  /// The remainder a - b floor(a / b) lies between 0 and b.
  [[gnu::cold]] void remainder(const Linear& argument) {
    if (argument.entries().size() != 1) return;
    const Term quotient = search_.term(argument.entries()[0].variable);
    if (builtin_of(quotient) != Builtin::divide) return;
    const Term b = quotient.term(1);
    const Term rest = argument.entries()[0].coefficient * quotient.term(0) + argument.constant() * b - b * t_;
    facts_.push_back(implies(b > 0, 0 <= rest && rest < b));
    facts_.push_back(implies(b < 0, b < rest && rest <= 0));
  }

  /// A power of a sum equals its expansion, which matters if that speaks only of terms that occur.
  [[gnu::cold]] void expansion() {
    const std::vector<Linear::Entry>& parts = unit_.arguments()[0].entries();
    if (t_.term(0).kind() != Kind::sum || parts.empty() || parts.size() > 4 || unit_.exponent() > 4) return;
    if (!occurs(search_.term(parts.front().variable) * pow(search_.term(parts.back().variable), unit_.exponent() - 1)))
      return;
    const Polynomial expanded = Normaliser(t_.context(), search_.effort(), {.canonical = true})(t_);
    const auto known = [&](const Summand& s) { return s.monomial.kind() == Kind::real || occurs(s.monomial); };
    if (std::all_of(expanded.summands().begin(), expanded.summands().end(), known)) {
      facts_.push_back(t_ == expanded.term(t_.context()));
    }
  }

  const Search& search_;
  const Unit& unit_;
  Term t_;
  std::vector<const Unit*> relatives_;
  std::vector<Formula> facts_;
};

}  // namespace ksmt::detail

namespace ksmt::linearise {

KSMT_INLINE std::vector<Formula> Identities::facts(const Search& search, const Unit& unit) {
  return detail::IdentitiesOf(search, unit).collect();
}

}  // namespace ksmt::linearise
