// A ray of assignments from a model, on which an objective may be proved to have no bound.
#pragma once

#include <set>

#include "ksmt/number/simplest.hpp"
#include "ksmt/solver/quantifiers/interpretation.hpp"
#include "ksmt/support/effort.hpp"

namespace ksmt::detail {

/// Its coordinates are the variables, and the applications of those uninterpreted functions that no quantifier ranges
/// over. All else stays as the model has it.
class Ray {
 public:
  /// The model satisfies the `conjuncts`, and the ray is to lead roughly away from the `earlier` one. Throws
  /// `Undecided` if a coordinate has no finite value.
  Ray(std::vector<Formula> conjuncts, Term objective, const Model& model, const Model& earlier, Effort& effort)
      : conjuncts_(std::move(conjuncts)), model_(model), effort_(effort) {
    for (const Term t : coordinates(objective)) {
      const Rational move = Builder::is_element(t) ? 0 : near(model[t]) - near(earlier[t]);
      longest_ = std::max(longest_, abs(moves_.emplace(t, move)));
    }
  }

  /// Formulas over `s` that have no solution only if the conjuncts and the `goal` hold all along the ray, at each
  /// s >= 0. Its slopes are the simplest within `blur` of the moves, so that multiples of their common denominator keep
  /// integers whole.
  [[gnu::cold]] std::vector<Formula> denial(Formula goal, Term s, const Rational& blur, bool strict) {
    Interpretation on_ray(model_, {}, strict);
    TermSet moved;
    for (std::size_t i = 0; i < moves_.size(); ++i) {
      const Rational move = longest_.is_zero() ? 0 : moves_.value(i) / longest_;
      const Rational slope = simplest_rational(Interval::closed(move - blur, move + blur));
      on_ray.shift(moves_.key(i).as_term(), slope * s);
      if (!slope.is_zero()) moved.insert(moves_.key(i));
    }
    TermSet seen;
    const auto moves = [&](Expression root) {
      post_order(
          root, [&](Expression e) { return seen.contains(e); },
          [&](Expression e) {
            effort_.spend(10 + e.size());
            seen.insert(e);
            const auto is_moved = [&](Expression child) { return moved.contains(child); };
            if (std::any_of(e.children().begin(), e.children().end(), is_moved)) moved.insert(e);
          });
      return moved.contains(root);
    };
    std::vector<Formula> claims{goal};
    std::copy_if(conjuncts_.begin(), conjuncts_.end(), std::back_inserter(claims), moves);
    for (const Term a : applications_) {
      if (!moves(a)) continue;
      for (const Term b : applications_) {
        effort_.spend(20);
        if (!same(a, b) && same_function(a.symbol(), b.symbol())) claims.push_back(equal_at_equal_arguments(a, b));
      }
    }
    const Formula all = s.context().all_of(claims);
    const Formula holds = on_ray(strict ? defined(all) && all : all);
    std::vector<Formula> formulas = on_ray.conditions();
    formulas.push_back(s >= 0 && !holds);
    return formulas;
  }

 private:
  static Rational near(const Value& value) {
    const Interval range = value.enclosure(32);
    if (!range.bounded()) throw Undecided("too large");
    return range.midpoint();
  }

  std::vector<Term> coordinates(Term objective) {
    std::vector<Term> found;
    std::set<const void*> ranged_over;
    walk(objective.context().all_of(conjuncts_) && objective < 0, [&](Expression e) {
      effort_.spend(10);
      if (e.kind() == Kind::real && !Builder::has_bound_variable(e)) found.push_back(e.as_term());
      if (!is_uninterpreted(e)) return;
      applications_.push_back(e.as_term());
      if (Builder::has_bound_variable(e)) ranged_over.insert(identity_of(e.symbol()));
    });
    std::erase_if(applications_, [&](Term t) { return ranged_over.contains(identity_of(t.symbol())); });
    found.insert(found.end(), applications_.begin(), applications_.end());
    return found;
  }

  std::vector<Formula> conjuncts_;
  const Model& model_;
  Effort& effort_;
  std::vector<Term> applications_;  // among the coordinates
  TermMap<Rational> moves_;         // by coordinate
  Rational longest_;
};

}  // namespace ksmt::detail
