// Turns a counterexample of numbers into one of terms, which also refutes other candidates.
#pragma once

#include "ksmt/algebra/workspace.hpp"
#include "ksmt/solver/quantifiers/ground_terms.hpp"

namespace ksmt::detail {

class Generalisation {
 public:
  /// The body fails in the model where its `variables` have the values of the `point`.
  Generalisation(Formula body, std::span<const Expression> variables, std::span<const Expression> point,
                 GroundTerms& ground, Effort& effort)
      : body_(body), variables_(variables), point_(point), ground_(ground), normaliser_(body.context(), effort) {}

  /// The number stays where there is no term. Null for an element that no term has.
  [[gnu::cold]] std::vector<Expression> terms() {
    std::vector<Expression> found;
    for (std::size_t i = 0; i < variables_.size(); ++i) {
      const Expression x = variables_[i];
      Expression t = is_constant(point_[i]) ? known_argument(x.as_term(), point_[i].value()) : point_[i];
      if (t.is_null() && !Builder::is_element(x)) t = by_borders(x.as_term(), point_[i].as_term());
      found.push_back(t);
      if (t.is_null()) continue;
      for (Expression& earlier : found) earlier = earlier.is_null() ? earlier : detail::replace(earlier, {{x, t}});
      body_ = detail::replace(body_, {{x, t}});
    }
    return found;
  }

 private:
  /// A term with that value which the variable's uninterpreted functions have met.
  Term known_argument(Term x, const Rational& value) {
    std::vector<Term> candidates;
    if (Builder::is_element(x)) candidates = ground_.elements(Builder::sort_of(x));
    walk(body_, [&](Expression e) {
      for (std::size_t i = 0; is_uninterpreted(e) && i < e.size(); ++i) {
        if (!same(e.child(i), x)) continue;
        for (const Term known : ground_.applications(e.symbol())) candidates.push_back(known.term(i));
      }
    });
    const auto found = std::find_if(candidates.begin(), candidates.end(), [&](Term t) {
      return (!x.is_integer() || t.is_integer()) && ground_.value(t) == value;
    });
    return found != candidates.end() ? *found : Term();
  }

  std::optional<Rational> value_at_point(Term t) {
    Substitution values;
    for (std::size_t i = 0; i < variables_.size(); ++i) values.emplace_back(variables_[i], point_[i]);
    return ground_.value(detail::replace(t, values));
  }

  /// As in Loos and Weispfenning's elimination: a border of a comparison on which the value lies; or, if all are
  /// linear in the variable, a point between the nearest ones. There each has the truth value that it had.
  Term by_borders(Term x, Term number) {
    struct Border {
      Term term;
      Rational value;
    };
    std::array<std::optional<Border>, 3> nearest;  // below the value, on it, and above it
    bool is_linear = true;
    TermSet above_x;
    walk(body_, [&](Expression e) {
      const auto is_above = [&](Expression child) { return above_x.contains(child); };
      if (!same(e, x) && std::none_of(e.children().begin(), e.children().end(), is_above)) return;
      above_x.insert(e);
      if (e.kind() < Kind::less) return;
      const Polynomial p = normaliser_(e.term(0)) - normaliser_(e.term(1));
      const Term border =
          p.coefficient(x).is_zero() ? x : (Polynomial(x) - (1 / p.coefficient(x)) * p).term(x.context());
      const std::vector<Term> used = variables_of(border);
      const bool is_solved = !Builder::has_bound_variable(border) &&
                             std::none_of(used.begin(), used.end(), [&](Term y) { return same(x, y); });
      const std::optional<Rational> value = is_solved ? value_at_point(border) : std::nullopt;
      is_linear = is_linear && value;
      if (!value) return;
      const int side = (*value - number.value()).sign();
      std::optional<Border>& best = nearest.at(size_of(side + 1));
      if (!best || side * (best->value - *value) > 0 || (side == 0 && is_constant(best->term))) best = {border, *value};
    });
    const auto& [below, on, above] = nearest;
    const auto whole = [&](Term t) { return x.is_integer() && !t.is_integer() ? floor(t) : t; };
    if (on) return whole(on->term);
    if (!is_linear || (!below && !above)) return number;
    if (below && above && !x.is_integer()) return (below->term + above->term) / 2;
    return below ? whole(below->term) + 1 : -whole(-above->term) - 1;
  }

  Formula body_;
  std::span<const Expression> variables_;
  std::span<const Expression> point_;
  GroundTerms& ground_;
  Normaliser normaliser_;
};

}  // namespace ksmt::detail
