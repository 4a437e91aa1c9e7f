// Rids polynomial constraints of variables: by equations that are linear in one, and by bounds at which one does least
// harm. An equation in one variable lowers its degree elsewhere. What is left has a solution if they have.
#pragma once

#include <optional>
#include <vector>

#include "ksmt/algebra/indeterminates.hpp"
#include "ksmt/function/evaluate.hpp"
#include "ksmt/system/system.hpp"

namespace ksmt::detail {

class Pivots {
 public:
  explicit Pivots(const System& system)
      : system_(system), ring_(system.variables(), system.effort(), 1000, 256), bounds_(64, &system.effort()) {
    for (std::size_t i = 0; i < system.variables().size(); ++i) {
      if (!system.bounds()[i].empty()) bounds_.set(system.variables()[i], system.bounds()[i]);
    }
  }

  /// Empty unless the system is polynomial, and loses a variable or a degree to an equation.
  [[gnu::cold]] std::optional<Conjunction> reduced() {
    for (const auto& [term, relation] : system_.constraints()) {
      std::optional<Multivariate> p = ring_.polynomial(term);
      if (!p) return std::nullopt;
      rows_.push_back({*std::move(p), relation, bound_in(term, relation).has_value()});
    }
    const bool is_lower = lower_degrees();
    if (!pivot() && !is_lower) return std::nullopt;
    while (pivot() || slide()) {
    }
    Conjunction rest(std::make_shared<Workspace>(system_.effort(), system_.context()));
    for (const Row& row : rows_) rest.add(ring_.term(row.polynomial, system_.context()), row.relation);
    return rest;
  }

 private:
  static constexpr std::size_t most_terms = 200;

  struct Row {
    Multivariate polynomial;
    Relation relation;
    bool is_bound;
  };

  const Interval& range(const Multivariate& p) { return bounds_(ring_.term(p, system_.context())); }

  /// Puts top / bottom for a variable, and multiplies by the bottom, which is positive. Rows that the bounds of the
  /// other variables imply are dropped.
  void replace(std::size_t i, const Multivariate& top, const Multivariate& bottom) {
    std::erase_if(rows_, [&](Row& row) {
      const long degree = row.polynomial.degree(i);
      if (degree < 1) return false;
      Multivariate total = row.polynomial.coefficient(i, degree);
      Multivariate scale = bottom;
      for (long n = degree; n-- > 0; scale = scale * bottom) {
        spend_at_once(system_.effort(), total.product_work(top) + scale.product_work(row.polynomial));
        total = total * top + row.polynomial.coefficient(i, n) * scale;
      }
      row = {std::move(total), row.relation, false};
      return decide(range(row.polynomial), row.relation) == true;
    });
  }

  /// Takes the remainders of the rows by each equation in one variable. Returns whether that has changed any.
  [[gnu::cold]] bool lower_degrees() {
    bool is_lower = false;
    for (const Row& equation : rows_) {
      const Multivariate& p = equation.polynomial;
      for (std::size_t i = 0; i < system_.variables().size() && equation.relation == Relation::equal; ++i) {
        const long n = p.degree(i);
        if (n < 2 || p.coefficient(i, n).degree() > 0 || variables_of(ring_.term(p, system_.context())).size() > 1)
          continue;
        for (Row& row : rows_) {
          for (long m = row.polynomial.degree(i); &row != &equation && m >= n; m = row.polynomial.degree(i)) {
            Multivariate factor = row.polynomial.coefficient(i, m).exact_quotient(p.coefficient(i, n));
            spend_at_once(system_.effort(), factor.product_work(p) * static_cast<double>(1 + m - n));
            for (long k = n; k < m; ++k) factor = factor * Multivariate::variable(ring_.ring(), i);
            row.polynomial = row.polynomial - factor * p;
            is_lower = true;
          }
        }
      }
    }
    return is_lower;
  }

  /// By the shortest equation that is linear in a variable, with a coefficient whose sign the bounds give.
  [[gnu::cold]] bool pivot() {
    std::optional<std::tuple<std::size_t, const Row*, std::size_t>> best;
    for (const Row& row : rows_) {
      for (std::size_t i = 0; i < system_.variables().size() && row.relation == Relation::equal; ++i) {
        if (row.polynomial.degree(i) != 1 || range(row.polynomial.coefficient(i, 1)).contains(0)) continue;
        std::size_t cost = 0;
        for (const Row& other : rows_)
          cost += &other == &row ? 0
                                 : (other.polynomial.size() - other.polynomial.coefficient(i, 0).size()) *
                                       size_of(std::max(other.polynomial.degree(i), 0L)) * row.polynomial.size();
        if (cost <= most_terms && (!best || cost < std::get<0>(*best))) best = {cost, &row, i};
      }
    }
    if (!best) return false;
    const auto [cost, row, i] = *best;
    const Multivariate side(ring_.ring(), range(row->polynomial.coefficient(i, 1)).is_above(0) ? 1 : -1);
    const Multivariate top = Multivariate(ring_.ring()) - side * row->polynomial.coefficient(i, 0);
    replace(i, top, side * row->polynomial.coefficient(i, 1));
    return true;
  }

  /// Moves a variable to a bound, if the slopes of all rows favour that.
  [[gnu::cold]] bool slide() {
    for (std::size_t i = 0; i < system_.variables().size(); ++i) {
      for (const int side : {-1, 1}) {
        const Bound& end = side < 0 ? system_.bounds()[i].lower : system_.bounds()[i].upper;
        const auto has_it = [&](const Row& row) { return row.polynomial.degree(i) > 0; };
        const auto gains = [&](const Row& row) {
          return !has_it(row) || row.is_bound ||
                 (holds(row.relation, 1) != holds(row.relation, -1) &&
                  ((holds(row.relation, 1) ? side : -side) * range(row.polynomial.derivative(i))).is_at_least(0));
        };
        if (!end.finite || std::none_of(rows_.begin(), rows_.end(), has_it) ||
            !std::all_of(rows_.begin(), rows_.end(), gains))
          continue;
        std::erase_if(rows_, [&](const Row& row) { return row.is_bound && has_it(row); });
        replace(i, Multivariate(ring_.ring(), end.value), Multivariate(ring_.ring(), 1));
        return true;
      }
    }
    return false;
  }

  const System& system_;
  Indeterminates ring_;
  Evaluator bounds_;
  std::vector<Row> rows_;
};

}  // namespace ksmt::detail
