// Turns a floating-point solution into an exact one, by rounding the variables that the equations leave free.
#pragma once

#include "ksmt/model/completion.hpp"

namespace ksmt::detail {

/// A short member of the variable's range near x.
inline Rational short_value(const NumericSystem& numeric, const LeastSquares& at, std::size_t j, double tolerance) {
  const double x = at.point()[j];
  const NumericSystem::Variable& v = numeric.variable(j);
  const double reach = tolerance * at.scale(j);
  numeric.effort().spend(10);
  if (!v.range.lower.open && x - v.lower <= reach / 4) return v.range.lower.value;
  if (!v.range.upper.open && v.upper - x <= reach / 4) return v.range.upper.value;
  const std::optional<Rational> q = nearby_fraction(x, std::min(reach, 0.5));
  if (q && v.range.contains(*q)) return *q;
  numeric.effort().spend(300);
  const Rational near = exact(std::clamp(x, -1e300, 1e300));
  const Interval around = intersect(v.range, Interval::closed(near - exact(reach), near + exact(reach)));
  return simplest_rational(around.empty() ? v.range : around);
}

/// The variables to solve the equations for, by pivoting on their Jacobian. It prefers variables that lie off their
/// bounds, and then those that keep the equations linear once the others are fixed.
class Basis {
 public:
  Basis(const NumericSystem& numeric, LeastSquares& at) : numeric_(numeric), at_(at), basic_(numeric.size()) {
    std::vector<std::size_t> equations;
    for (std::size_t i = 0; i < numeric.rows(); ++i) {
      if (at.relation(i) == Relation::equal) equations.push_back(i);
    }
    if (equations.empty() || !Echelon::fits(equations.size(), numeric.size())) return;
    partners_.resize(numeric.size());
    bent_.resize(numeric.size());
    for (const std::size_t i : equations) note_products(numeric.row(i).term);
    // Short equations have the least choice, so they choose first.
    for (std::size_t& i : equations) i += numeric.tape().support(i).size() * numeric.rows();
    std::sort(equations.begin(), equations.end());
    for (std::size_t& i : equations) i %= numeric.rows();
    Echelon echelon;
    bool linear = true;
    for (const std::size_t i : equations) {
      std::vector<double> row = echelon.reduced(at.normal(i), numeric.effort());
      if (const std::optional<std::size_t> column = best_column(row)) {
        basic_[*column] = true;
        linear = linear && !bent_[*column];
        for (const std::size_t partner : partners_[*column]) bent_[partner] = true;
        echelon.add(std::move(row), *column);
      }
    }
    rigid_ = !linear && echelon.rank() < equations.size() && echelon.rank() > 4;
  }

  [[nodiscard]] bool contains(std::size_t j) const { return basic_[j]; }

  /// Whether some of many non-linear equations are redundant. That rarely survives rounding in a provable form.
  [[nodiscard]] bool is_rigid() const { return rigid_; }

 private:
  void note_products(Term term) {
    const Polynomial p = numeric_.workspace().normaliser(term);
    for (const Summand& summand : p.summands()) {
      numeric_.effort().spend(20);
      std::vector<std::size_t> plain;
      for (const auto& [base, exponent] : factors_of(summand.monomial)) {
        if (base.kind() == Kind::real && exponent == 1) {
          plain.push_back(numeric_.index_of(base));
        } else {
          for (const Term x : variables_of(base)) bent_[numeric_.index_of(x)] = true;
        }
      }
      for (const std::size_t j : plain) partners_[j].insert(partners_[j].end(), plain.begin(), plain.end());
    }
  }

  [[nodiscard]] std::optional<std::size_t> best_column(const std::vector<double>& row) const {
    std::optional<std::size_t> best;
    double most = 0;
    for (std::size_t j = 0; j < row.size(); ++j) {
      if (std::abs(row[j]) < 1e-7) continue;
      const NumericSystem::Variable& v = numeric_.variable(j);
      const bool at_bound = std::min(at_.point()[j] - v.lower, v.upper - at_.point()[j]) <= 1e-9 * at_.scale(j);
      const double merit = std::abs(row[j]) * (at_bound ? 1e-6 : 1) * (bent_[j] ? 1e-3 : 1);
      if (merit > most) {
        most = merit;
        best = j;
      }
    }
    return best;
  }

  const NumericSystem& numeric_;
  const LeastSquares& at_;
  bool rigid_ = false;
  std::vector<bool> basic_;
  std::vector<bool> bent_;  // would occur non-linearly
  std::vector<std::vector<std::size_t>> partners_;
};

/// Rounds ever more finely, until floating point sees a solution, and tries to prove that one. The variables
/// of the basis, if there is one, are solved for and not rounded. Those that `pinned` gives keep their values.
inline std::optional<Witness> round_and_prove(const NumericSystem& numeric, const LeastSquares& at,
                                              const std::shared_ptr<Reals>& reals, const PartialPoint& pinned,
                                              std::span<const double> tolerances, const Basis* basis) {
  std::vector<double> last;
  int proofs = 0;
  for (const double tolerance : tolerances) {
    LeastSquares trial = at;
    PartialPoint values = pinned;
    bool open = false;
    for (std::size_t j = 0; j < numeric.size(); ++j) {
      if (values[j]) continue;
      if (basis != nullptr && basis->contains(j)) {
        open = true;
      } else {
        values[j] = short_value(numeric, at, j, tolerance);
        trial.pin(j, values[j]->rational.to_double());
      }
    }
    if (std::exchange(last, trial.point()) == trial.point()) continue;
    trial.aim({0, 0});
    // A double root converges slowly: after a fine rounding, near is enough.
    const bool promising =
        open ? trial.solve(8) || (tolerance < 1e-6 && trial.violation() < 1e-7) : trial.violation() == 0;
    if (!promising) continue;
    if (std::optional<Witness> witness = Completion(numeric, trial, reals, std::move(values)).run()) return witness;
    if (open && ++proofs == 3) break;
  }
  return std::nullopt;
}

}  // namespace ksmt::detail
