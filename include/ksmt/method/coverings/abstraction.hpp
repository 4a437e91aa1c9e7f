// A system as polynomial constraints: each application becomes a variable, tied down by what is known of it.
// Roots and quotients lose nothing that way.
#pragma once

#include <numeric>
#include "ksmt/method/concept.hpp"

#include "ksmt/algebra/indeterminates.hpp"
#include "ksmt/function/evaluate.hpp"

namespace ksmt::detail {

class Abstraction {
 public:
  struct Fact {
    Term term;
    Relation relation;
    Premises premises;
  };

  [[gnu::cold]] Abstraction(const System& system, std::size_t most_indeterminates)
      : effort_(system.effort()), most_indeterminates_(most_indeterminates) {
    for (const auto& [term, relation] : system.constraints())
      facts_.push_back({term, relation, {static_cast<std::uint32_t>(facts_.size())}});
    TermSet seen;
    for (std::size_t k = 0; k < facts_.size() && is_small(); ++k) {
      const std::size_t known = indeterminates_.size();
      collect_indeterminates(facts_[k].term, seen, indeterminates_);
      const Premises premises = facts_[k].premises;  // they make the functions in it defined
      for (std::size_t i = known; i < indeterminates_.size() && is_small(); ++i) describe(indeterminates_[i], premises);
    }
  }

  [[nodiscard]] bool is_small() const { return indeterminates_.size() <= most_indeterminates_; }
  [[nodiscard]] const std::vector<Fact>& facts() const { return facts_; }

  /// Whether each solution of the facts is one of the system.
  [[nodiscard]] bool is_exact() const { return exact_; }

  /// The last is projected away first. Brown's rule: that should be the one of least degree, then the one whose
  /// terms have the least total degree, then the one in fewest terms.
  [[nodiscard, gnu::cold]] std::vector<Term> ordered_indeterminates() const {
    Indeterminates plain(indeterminates_, effort_);
    TermMap<std::array<long, 3>> weight;
    for (const Fact& fact : facts_) {
      const std::optional<Multivariate> p = plain.polynomial(fact.term);
      if (!p) continue;
      p->for_terms([&](const Rational& /*coefficient*/, std::span<const long> exponents) {
        const long total = std::accumulate(exponents.begin(), exponents.end(), 0L);
        for (std::size_t i = 0; i < exponents.size(); ++i) {
          std::array<long, 3>& w = weight[indeterminates_[i]];
          if (exponents[i] > 0) w = {std::max(w[0], exponents[i]), std::max(w[1], total), w[2] + 1};
        }
      });
    }
    std::vector<Term> order = indeterminates_;
    std::stable_sort(order.begin(), order.end(), [&](Term a, Term b) { return weight[a] > weight[b]; });
    return order;
  }

 private:
  [[gnu::cold]] void describe(Term f, const Premises& premises) {
    if (f.kind() == Kind::real) return;
    const auto add = [&](Term term, Relation relation) { facts_.push_back({term, relation, premises}); };
    const Builtin builtin = builtin_of(f);
    if (builtin == Builtin::divide) {
      add(f.term(1), Relation::not_equal);
      return add(f * f.term(1) - f.term(0), Relation::equal);
    }
    if (const std::optional<Rational> e = root_exponent(f)) {
      const Term power = pow(f.term(0), abs(*e).numerator());
      add(f, Relation::greater_equal);
      add(f.term(0), Relation::greater_equal);
      return add(e->sign() > 0 ? pow(f, e->denominator()) - power : pow(f, e->denominator()) * power - 1,
                 Relation::equal);
    }
    exact_ = false;
    if (builtin == Builtin::tan) add(f * cos(f.term(0)) - sin(f.term(0)), Relation::equal);
    if (builtin == Builtin::tanh && has(cosh(f.term(0)))) add(f * cosh(f.term(0)) - sinh(f.term(0)), Relation::equal);
    if (builtin == Builtin::cos && has(sin(f.term(0)))) add(pow(f, 2) + pow(sin(f.term(0)), 2) - 1, Relation::equal);
    if (builtin == Builtin::sin && has(cos(f.term(0)))) add(pow(f, 2) + pow(cos(f.term(0)), 2) - 1, Relation::equal);
    if (builtin == Builtin::cosh && has(sinh(f.term(0)))) add(pow(f, 2) - pow(sinh(f.term(0)), 2) - 1, Relation::equal);
    if (builtin == Builtin::sinh && has(cosh(f.term(0)))) add(pow(cosh(f.term(0)), 2) - pow(f, 2) - 1, Relation::equal);
    Evaluator evaluator(32, &effort_);
    evaluator.assume_defined();
    const auto [lower, upper] = evaluator(f);
    if (lower.finite) add(f - lower.value, lower.open ? Relation::greater : Relation::greater_equal);
    if (upper.finite) add(f - upper.value, upper.open ? Relation::less : Relation::less_equal);
  }

  [[nodiscard]] bool has(Term f) const {
    return std::any_of(indeterminates_.begin(), indeterminates_.end(), [&](Term t) { return same(t, f); });
  }

  /// Of a root or a short fractional power.
  static std::optional<Rational> root_exponent(Term f) {
    if (builtin_of(f) == Builtin::sqrt) return Rational(1, 2);
    const bool fixed = builtin_of(f) == Builtin::pow && is_constant(f.child(1));
    return fixed && f.child(1).value().bits() <= 7 ? std::optional(f.child(1).value()) : std::nullopt;
  }

  Effort& effort_;
  std::size_t most_indeterminates_;
  std::vector<Fact> facts_;
  std::vector<Term> indeterminates_;
  bool exact_ = true;
};

}  // namespace ksmt::detail
