// Refutes facts about integers that boxes cannot, since there are too many: by rounding the bounds of whole forms, and
// by cases on the remainders of variables.
#pragma once

#include <numeric>
#include <set>

#include "ksmt/proof/reprove/cases.hpp"
#include "ksmt/proof/reprove/presolve.hpp"

namespace ksmt::detail::proof {

/// The checker's axiom for an application of `floor`.
inline Formula floor_axiom(Term t) { return t <= t.term(0) && t.term(0) - 1 < t; }

class IntegerProof {
 public:
  IntegerProof(LinearProver& linear_prover, Cases& cases)
      : linear_(linear_prover),
        writer_(linear_prover.writer()),
        cases_(cases),
        expanded_(writer_.context(), writer_.effort(), {.canonical = true}) {}

  /// The branch has the axioms of its floors. After a failure, nothing has been said.
  [[gnu::cold]] bool refute(Branch branch) {
    if (std::none_of(branch.facts.begin(), branch.facts.end(), has_integer)) return false;
    return writer_.attempt([&] {
      for (const auto& [x, t] : hide_floors(branch)) quotients_.insert(x);
      if (const Progress progress = round(branch); progress != Progress::going) return progress == Progress::refuted;
      for (const long modulus : moduli(branch)) {
        if (writer_.attempt([&] { return by_remainders(branch, modulus, 1); })) return true;
      }
      return false;
    });
  }

 private:
  static constexpr long largest_modulus = 64;  // as for the method `coordinates`
  static constexpr long most_cases = 4096;
  static constexpr int most_rounds = 8;  // each may solve one more level of nested floors

  /// A fact as a comparison of a number with a sum of integers, whose coefficients are whole and coprime.
  struct WholeForm {
    Polynomial sum;
    Rational border;
  };

  std::optional<WholeForm> whole_form(const Fact& fact) {
    const Polynomial p = expanded_(fact.term);
    if (p.is_number()) return std::nullopt;
    Rational unit = abs(p.leading());
    for (const Summand& s : p.summands()) {
      if (!s.monomial.is_integer()) return std::nullopt;
      unit = common_measure(unit, s.coefficient);
    }
    return WholeForm{(1 / unit) * (p - Polynomial(p.constant())), -p.constant() / unit};
  }

  Substitution hide_floors(Branch& branch) {
    return hide(linear_, branch, [](Term t) { return builtin_of(t) == Builtin::floor; });
  }

  /// Rounds bounds and solves equations in turn, while that changes anything.
  Progress round(Branch& branch) {
    std::size_t definitions = 0;
    for (int k = 0; k < most_rounds; ++k) {
      bool has_changed = std::exchange(definitions, branch.definitions.size()) != branch.definitions.size() || k == 0;
      for (Fact& fact : branch.facts) {
        const Formula old = fact.formula;
        if (round(fact, branch)) return Progress::refuted;
        has_changed = has_changed || !same(old, fact.formula);
      }
      if (!has_changed) break;
      if (linear_.quickly(branch.facts, branch.definitions)) return Progress::refuted;
      Conjunction rest(linear_.workspace());
      if (const Progress progress = presolve(linear_, branch, rest); progress != Progress::going) return progress;
    }
    return linear_.quickly(branch.facts, branch.definitions) ? Progress::refuted : Progress::going;
  }

  /// Returns whether the fact is an equation that no integers solve.
  bool round(Fact& fact, const Branch& branch) {
    const std::optional<WholeForm> form = whole_form(fact);
    if (!form || (form->border.is_integer() ? holds(fact.relation, 0) : fact.relation == Relation::not_equal))
      return false;
    const Term sum = form->sum.term(writer_.context());
    const auto by_range = [&] { return writer_.say(Line("enclose", {sum})); };
    if (fact.relation == Relation::not_equal) {  // it becomes a bound if one side is impossible
      const Rational& c = form->border;
      for (const auto& [near, weak, strict] :
           {std::array{sum < c + 1, sum <= c, sum < c}, std::array{sum > c - 1, sum >= c, sum > c}}) {
        if (linear_.show(near, branch.facts, branch.definitions) && writer_.suppose(!weak, by_range) &&
            linear_.show(strict, {fact, Fact::of(weak)}, branch.definitions))
          return round(fact = Fact::of(strict), branch);
      }
      return false;
    }
    if (!linear_.show(compared(sum, fact.relation, form->border), {fact}, branch.definitions)) return false;
    if (fact.relation == Relation::equal) return by_range();
    const Formula tight = holds(fact.relation, -1) ? sum <= ceil(form->border) - 1 : sum >= floor(form->border) + 1;
    if (writer_.suppose(!tight, by_range)) fact = Fact::of(tight);
    return false;
  }

  /// The coefficients of the whole forms, and the least common multiple of those.
  std::set<long> moduli(const Branch& branch) {
    std::set<long> found;
    long multiple = 1;
    for (const Fact& fact : branch.facts) {
      const std::optional<WholeForm> form = whole_form(fact);
      for (std::size_t i = 0; form && i < form->sum.summands().size(); ++i) {
        const long size = abs(form->sum.summands()[i].coefficient).to_long().value_or(1);
        if (size == 1 || size > largest_modulus) continue;
        found.insert(size);
        if (std::lcm(multiple, size) <= largest_modulus) found.insert(multiple = std::lcm(multiple, size));
      }
    }
    return found;
  }

  static bool has_integer(const Fact& fact) {
    bool found = false;
    walk(fact.term, [&](Expression e) { found = found || (e.is_integer() && !is_constant(e)); });
    return found;
  }

  /// The next variable to take apart: first one under a product, where rounding cannot see it. Null if none is left.
  Term next_dividend(const Branch& branch) {
    Term found;
    for (const Fact& fact : branch.facts) {
      const Polynomial p = expanded_(fact.term);
      for (const Summand& s : p.summands()) {
        for (const Term x : variables_of(s.monomial)) {
          if (!x.is_integer() || quotients_.contains(x)) continue;
          if (!same(x, s.monomial)) return x;
          if (found.is_null()) found = x;
        }
      }
    }
    return found;
  }

  /// Takes cases on the remainder of one variable. There are so many `cases` already.
  bool by_remainders(Branch branch, long modulus, long cases) {
    const Term n = next_dividend(branch);
    if (n.is_null() || cases * modulus > most_cases) return false;
    const Term quotient = floor(n / modulus);
    Branch bounds;
    if (!writer_.say(Line("axiom") << "floor" << quotient.term(0)) ||
        cases_.enter(floor_axiom(quotient), bounds) != Progress::going)
      return false;
    const Substitution made = hide_floors(bounds);
    if (made.empty()) return false;
    quotients_.insert(made[0].first);
    const Term rest = n - modulus * made[0].first.as_term();
    if (!linear_.show(rest >= 0, bounds.facts) || !linear_.show(rest < modulus, bounds.facts)) return false;
    for (long r = 0; r < modulus; ++r) {
      const bool is_refuted = writer_.suppose(rest <= r, [&] {
        Branch inner = branch;
        inner.facts.push_back(Fact::of(rest == r));
        if (!writer_.suppose(rest != r, [&] { return writer_.say(Line("enclose", {rest - r})); })) return false;
        const Progress progress = round(inner);
        return progress == Progress::going ? by_remainders(inner, modulus, cases * modulus)
                                           : progress == Progress::refuted;
      });
      if (!is_refuted) return false;
    }
    return writer_.say(Line("enclose", {rest}));
  }

  LinearProver& linear_;
  StepWriter& writer_;
  Cases& cases_;
  Normaliser expanded_;
  TermSet quotients_;  // the variables for floors
};

}  // namespace ksmt::detail::proof
