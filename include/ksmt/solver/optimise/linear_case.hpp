// The linear constraints on which a model of linear formulas rests, and the least value of an objective under them.
#pragma once

#include "ksmt/algebra/normaliser.hpp"
#include "ksmt/calculus/linear_program.hpp"
#include "ksmt/model/model.hpp"

namespace ksmt::detail {

class LinearCase {
 public:
  /// Whether it is linear but for `floor`.
  static bool covers(Expression root, Normaliser& normaliser) {
    if (root.is_linear()) return !Builder::has_quantifier(root);
    bool linear = !Builder::has_quantifier(root) && root.is_total();
    walk(root, [&](Expression e) {
      if (!linear || e.is_linear() || !e.is_term()) return;
      const Polynomial p = normaliser(e.as_term());
      for (const auto& [monomial, factor] : p.summands()) {
        linear = linear && (monomial.kind() == Kind::real || monomial.kind() == Kind::ite ||
                            builtin_of(monomial) == Builtin::floor);
      }
    });
    return linear;
  }

  /// The formulas and the objective are covered, and the model satisfies the formulas.
  LinearCase(std::span<const Formula> formulas, Term objective, const Model& model, Normaliser& normaliser,
             Effort& effort)
      : model_(model),
        normaliser_(normaliser),
        effort_(effort),
        open_(formulas.begin(), formulas.end()),
        objective_(linear(objective)) {
    for (TermSet seen; !open_.empty();) {
      const Expression e = open_.back();
      open_.pop_back();
      effort.spend(20);
      if (seen.insert(e)) e.is_term() ? define(e.as_term()) : follow(e.as_formula());
    }
  }

  /// Whether the objective falls along a ray that stays inside. A multiple of its direction is whole.
  [[nodiscard]] bool is_unbounded() const { return solve_linear(directions(rows_), effort_).is_feasible; }

  /// The infimum with the integers as they are, which is open unless it is attained. The case is not unbounded.
  /// Each contradiction of its closure with a bound on the objective proves a greater bound, and there are finitely
  /// many of those.
  [[nodiscard, gnu::cold]] Bound infimum() const {
    std::vector<Constraint> rows = rows_;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (columns_[i].is_integer())
        rows.push_back(Variable::real(i) == model_[columns_[i].as_term()].rational().value());
    }
    std::vector<Constraint> closed = closure(rows);
    for (std::vector<Rational> weights = solve_linear(directions(rows), effort_).values;;) {
      Rational total;
      for (std::size_t i = 0; i < rows.size(); ++i) total += weights[i] * rows[i].expression.constant();
      const Rational bound = objective_.constant() + total / weights.back();
      closed.push_back(objective_ <= bound);
      LinearAnswer answer = solve_linear(closed, effort_);
      if (answer.is_feasible) {
        rows.push_back(closed.back());
        return Bound::at(bound, !solve_linear(rows, effort_).is_feasible);
      }
      closed.pop_back();
      weights = std::move(answer.values);
    }
  }

 private:
  static std::vector<Constraint> closure(std::vector<Constraint> rows) {
    for (auto& [expression, relation] : rows) {
      relation = relation == Relation::less      ? Relation::less_equal
                 : relation == Relation::greater ? Relation::greater_equal
                                                 : relation;
    }
    return rows;
  }

  /// The rows without their constants, and last that the objective falls.
  [[nodiscard]] std::vector<Constraint> directions(const std::vector<Constraint>& given) const {
    std::vector<Constraint> rows = closure(given);
    for (Constraint& row : rows) row.expression = Linear(row.expression.entries(), 0);
    rows.push_back(Linear(objective_.entries(), 0) < 0);
    return rows;
  }

  Linear linear(Term t) {
    const Polynomial p = normaliser_(t);
    std::vector<Linear::Entry> entries;
    for (const auto& [monomial, coefficient] : p.summands()) {
      if (columns_.insert(monomial)) open_.push_back(monomial);
      entries.push_back({Variable::real(columns_.position(monomial)), coefficient});
    }
    return {std::move(entries), p.constant()};
  }

  void define(Term t) {
    const Variable x = Variable::real(columns_.position(t));
    if (t.kind() == Kind::sum) rows_.push_back(x == linear(t));
    if (t.kind() == Kind::ite)
      rows_.push_back(x == linear(t.term(model_[open_.emplace_back(t.child(0)).as_formula()] ? 1 : 2)));
    if (t.kind() == Kind::application) rows_.insert(rows_.end(), {x <= linear(t.term(0)), x > linear(t.term(0)) - 1});
  }

  /// Adds what gives the formula its truth value.
  void follow(Formula f) {
    const bool truth = model_[f];
    if (f.kind() >= Kind::less) {
      const bool is_below = model_[f.term(0) < f.term(1)];
      const Relation own = f.kind() == Kind::less    ? Relation::less
                           : f.kind() == Kind::equal ? Relation::equal
                                                     : Relation::less_equal;
      return rows_.push_back({linear(f.term(0) - f.term(1)), truth                    ? own
                                                             : own != Relation::equal ? !own
                                                             : is_below               ? Relation::less
                                                                                      : Relation::greater});
    }
    const bool one_is_enough = f.kind() == (truth ? Kind::disjunction : Kind::conjunction);
    for (std::size_t i = 0; i < f.size(); ++i) {
      if ((one_is_enough && model_[f.formula(i)] != truth) ||
          (f.kind() == Kind::branch && i == (model_[f.formula(0)] ? 2 : 1)))
        continue;
      open_.push_back(f.child(i));
      if (one_is_enough) return;
    }
  }

  const Model& model_;
  Normaliser& normaliser_;
  Effort& effort_;
  std::vector<Expression> open_;
  TermSet columns_;
  std::vector<Constraint> rows_;
  Linear objective_;
};

}  // namespace ksmt::detail
