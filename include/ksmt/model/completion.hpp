// Given exact values for some variables, solves the equations for the others, and checks the whole system.
#pragma once

#include "ksmt/model/elimination.hpp"
#include "ksmt/model/krawczyk.hpp"
#include "ksmt/model/witness.hpp"
#include "ksmt/system/least_squares.hpp"

namespace ksmt::detail {

/// Empty for a variable that is still open.
using PartialPoint = std::vector<std::optional<Real>>;

/// Goes up a ladder: closed forms for one variable at a time, linear algebra, and last an existence proof.
class Completion {
 public:
  /// The descent is near the solution sought, and says which rows are equations.
  Completion(const NumericSystem& numeric, LeastSquares& near, std::shared_ptr<Reals> reals, PartialPoint values)
      : numeric_(numeric),
        near_(near),
        reals_(std::move(reals)),
        values_(std::move(values)),
        known_(reals_, most_bits),
        rough_(reals_, Reals::first_bits) {}

  std::optional<Witness> run() {
    for (std::size_t j = 0; j < values_.size(); ++j) {
      if (values_[j]) known_.set(numeric_.variable(j).term, *values_[j]);
    }
    if (!is_complete() && !solve()) return std::nullopt;
    if (simpler_) return simpler_;
    for (const System::Constraint& c : numeric_.system().constraints()) {
      const std::optional<Real>& value = known_(c.term);
      const std::optional<int> sign = value ? known_.sign(*value) : std::nullopt;
      if (!sign || !holds(c.relation, *sign)) return std::nullopt;
    }
    Witness witness{reals_, {}};
    for (std::size_t j = 0; j < values_.size(); ++j)
      witness.values.emplace_back(numeric_.variable(j).term, *values_[j]);
    return witness;
  }

 private:
  static constexpr int most_bits = 2048;

  [[nodiscard]] bool is_complete() const {
    return std::all_of(values_.begin(), values_.end(), [](const auto& value) { return value.has_value(); });
  }

  void assign(std::size_t j, const Real& value) {
    values_[j] = value;
    known_.set(numeric_.variable(j).term, value);
    near_.pin(j, near_.point()[j]);
  }

  [[nodiscard]] std::vector<std::size_t> open_variables(std::size_t row) const {
    std::vector<std::size_t> open;
    numeric_.effort().spend(2 + numeric_.tape().support(row).size());
    for (const std::size_t j : numeric_.tape().support(row)) {
      if (!values_[j]) open.push_back(j);
    }
    return open;
  }

  bool solve() {
    for (std::size_t j = 0; j < values_.size(); ++j) rough_.set(numeric_.variable(j).term, exact(near_.point()[j]));
    for (std::size_t i = 0; i < numeric_.rows(); ++i) {
      if (near_.relation(i) == Relation::equal) equations_.push_back(i);
    }
    for (bool progress = true; progress && !is_complete();) progress = solve_singles() || solve_linear();
    if (is_complete()) return true;
    std::vector<Term> variables;
    std::vector<double> near;
    for (std::size_t j = 0; j < values_.size(); ++j) {
      if (values_[j]) continue;
      variables.push_back(numeric_.variable(j).term);
      near.push_back(near_.point()[j]);
    }
    std::erase_if(equations_, [&](std::size_t i) { return open_variables(i).empty(); });
    if (equations_.size() > near.size()) return eliminate_rest(variables, near) || isolate_rest(variables, near);
    return isolate_rest(variables, near) || eliminate_rest(variables, near);
  }

  bool solve_singles() {
    bool progress = false;
    for (const std::size_t i : equations_) {
      const std::vector<std::size_t> open = open_variables(i);
      if (open.size() != 1 || !tried_.insert(numeric_.row(i).term)) continue;
      if (const std::optional<Real> value = solve_single(numeric_.row(i), open[0])) {
        assign(open[0], *value);
        known_.set(numeric_.row(i).term, Real());
        progress = true;
      }
    }
    return progress;
  }

  /// A value at which the term is proved to be zero.
  std::optional<Real> solve_single(const System::Constraint& equation, std::size_t j) {
    const Term x = numeric_.variable(j).term;
    const auto solves = [&](const Real& guess) {
      Valuation trial(reals_, Reals::first_bits);
      for (const Term other : variables_of(equation.term)) trial.set(other, same(other, x) ? guess : *known_(other));
      const std::optional<Real>& value = trial(equation.term);
      return value && trial.sign(*value) == 0;
    };
    std::vector<Real> guesses;
    std::optional<Real> inverse = Inversion(x, known_, rough_).solve(equation.term);
    if (!inverse) inverse = Inversion(x, known_, rough_).solve(with_rational_values(equation.term));
    if (inverse) {
      guesses.push_back(*std::move(inverse));
    } else if (!is_idle(equation, x)) {
      guesses = closed_forms_near(near_.point()[j], 1e-5, *reals_);
      if (std::optional<Real> turning = turning_point(equation.term, x)) guesses.push_back(*std::move(turning));
    }
    const auto found = std::find_if(guesses.begin(), guesses.end(), solves);
    return found == guesses.end() ? std::nullopt : std::optional(*found);
  }

  /// Applications that differ may then be the same.
  Term with_rational_values(Term t) {
    Substitution values;
    for (const Term y : variables_of(t)) {
      if (!is_open(y) && known_(y)->is_rational()) values.emplace_back(y, y.context().constant(known_(y)->rational));
    }
    return numeric_.workspace().normaliser.normal(detail::replace(t, values));
  }

  /// Where the derivative is zero, if it nearly is at the approximate solution: a double root is a simple one of that.
  std::optional<Real> turning_point(Term term, Term x) {
    bool differentiable = true;
    walk(term,
         [&](Expression e) { differentiable = differentiable && (e.kind() != Kind::application || is_analytic(e)); });
    if (!differentiable) return std::nullopt;
    const Term slope = numeric_.workspace().normaliser.normal(differentiate(term, x));
    const std::optional<Real>& steepness = rough_(slope);
    if (!steepness || !(std::abs(reals_->to_double(*steepness)) < 1e-4)) return std::nullopt;
    return Inversion(x, known_, rough_).solve(slope);
  }
  static bool is_analytic(Expression application) {
    return builtin_of(application) != Builtin::none && builtin_of(application) < Builtin::abs;
  }

  /// Whether the variable has dropped out of the equation, since its coefficient is zero.
  bool is_idle(const System::Constraint& equation, Term x) {
    const std::optional<Polynomial> form = linear_form(equation.term);
    return form && form->coefficient(x).is_zero();
  }

  [[nodiscard]] bool is_open(Term variable) const { return !values_[numeric_.index_of(variable)]; }
  [[nodiscard]] bool mentions_open(Term t) const {
    if (t.kind() == Kind::real) return is_open(t);
    const std::vector<Term> variables = variables_of(t);
    return std::any_of(variables.begin(), variables.end(), [&](Term x) { return is_open(x); });
  }

  /// The term over the open variables, if that is linear with rational coefficients.
  std::optional<Polynomial> linear_form(Term term) {
    const Polynomial p = numeric_.workspace().normaliser(term);
    std::vector<Summand> summands;
    for (const auto& [monomial, coefficient] : p.summands()) {
      numeric_.effort().spend(30);
      Summand part{term.context().constant(1), coefficient};
      bool linear = true;
      for (const auto& [base, exponent] : factors_of(monomial)) {
        if (mentions_open(base)) {
          linear = linear && base.kind() == Kind::real && exponent == 1 && is_constant(part.monomial);
          part.monomial = base;
        } else if (const std::optional<Real>& value = known_(pow(base, exponent)); value && value->is_rational()) {
          part.coefficient *= value->rational;
        } else {
          linear = false;
        }
      }
      if (part.coefficient.is_zero()) continue;
      if (!linear) return std::nullopt;
      summands.push_back(std::move(part));
    }
    return Polynomial(std::move(summands), p.constant());
  }

  /// Gaussian elimination on the equations that have become linear; assigns what they determine.
  bool solve_linear() {
    TermMap<Polynomial> pivots;  // each with its key as last summand, and coefficient 1
    for (const std::size_t i : equations_) {
      std::optional<Polynomial> p = open_variables(i).empty() ? std::nullopt : linear_form(numeric_.row(i).term);
      while (p && !p->is_number()) {
        const Summand last = p->summands().back();
        const Polynomial& pivot = pivots.emplace(last.monomial, (1 / last.coefficient) * *p);
        numeric_.effort().spend((p->size() + pivot.size()) * (20 + last.coefficient.bits()));
        p = *std::move(p) - last.coefficient * pivot;
      }
    }
    bool progress = false;
    for (std::size_t j = 0; j < values_.size(); ++j) {
      const Polynomial* pivot = pivots.find(numeric_.variable(j).term);
      if (pivot == nullptr) continue;
      const Polynomial& p = *pivot;
      const std::span<const Summand> earlier(p.summands().data(), p.summands().size() - 1);
      if (std::any_of(earlier.begin(), earlier.end(), [&](const Summand& s) { return is_open(s.monomial); })) continue;
      Rational value = -p.constant();
      for (const auto& [y, coefficient] : earlier) value -= coefficient * known_(y)->rational;
      assign(j, value);
      progress = true;
    }
    return progress;
  }

  /// As many equations as there are open variables, whose gradients are independent.
  std::vector<Term> square_system(std::size_t count) {
    std::vector<Term> chosen;
    Echelon echelon;
    for (const std::size_t i : equations_) {
      if (chosen.size() == count || !Echelon::fits(count, values_.size())) break;
      std::vector<double> row = echelon.reduced(near_.normal(i), numeric_.effort());
      const auto largest =
          std::max_element(row.begin(), row.end(), [](double a, double b) { return std::abs(a) < std::abs(b); });
      if (std::abs(*largest) < 1e-9) continue;
      const auto column = static_cast<std::size_t>(largest - row.begin());
      echelon.add(std::move(row), column);
      chosen.push_back(numeric_.row(i).term);
    }
    return chosen;
  }

  /// The greatest subterms without open variables. As inputs of the proof, they need not be smooth.
  std::vector<Term> parameters_of(const std::vector<Term>& equations) {
    TermSet varying;
    TermSet taken;
    std::vector<Term> parameters;
    walk(numeric_.system().context().sum(equations), [&](Expression e) {
      bool open = e.kind() == Kind::real && is_open(e.as_term());
      for (const Expression child : e.children()) open = open || varying.contains(child);
      if (!open) return;
      varying.insert(e);
      for (const Expression child : e.children()) {
        if (!varying.contains(child) && !is_constant(child) && taken.insert(child))
          parameters.push_back(child.as_term());
      }
    });
    return parameters;
  }

  bool eliminate_rest(const std::vector<Term>& variables, const std::vector<double>& near) {
    if (variables.size() > std::min(Elimination::most_variables, equations_.size())) return false;
    Elimination elimination(variables, near, known_);
    for (const std::size_t i : equations_) elimination.add(numeric_.row(i).term);
    std::vector<Real> found;
    for (std::size_t k = 0; k < variables.size(); ++k) {
      std::optional<Real> value = elimination.coordinate(k);
      if (!value) return false;
      found.push_back(*std::move(value));
    }
    for (std::size_t k = 0; k < variables.size(); ++k) assign(numeric_.index_of(variables[k]), found[k]);
    return true;
  }

  /// Guesses that coordinates whose enclosures hold a short rational are that number, and solves for the others anew.
  std::optional<Witness> with_rational_coordinates(IsolatedSolution& solution, std::span<const Term> variables) {
    constexpr std::size_t short_bits = 64;  // half of those of the enclosure, so that it is no accident
    PartialPoint values = values_;
    std::optional<LeastSquares> near;
    for (std::size_t k = 0; k < variables.size(); ++k) {
      numeric_.effort().spend(300);
      const Interval range = solution.enclose(k, 2 * short_bits, numeric_.effort()).to_interval();
      const std::optional<Rational> guess =
          range.contains(0) ? 0
                            : nearby_fraction(range.midpoint().to_double(), 0x1p-50 * range.magnitude().to_double());
      if (!guess || guess->bits() > short_bits || !range.contains(*guess)) continue;
      const std::size_t j = numeric_.index_of(variables[k]);
      if (!near) near = near_;
      near->pin(j, guess->to_double());
      values[j] = *guess;
    }
    if (!near) return std::nullopt;
    near->aim({0, 0});
    return Completion(numeric_, *near, reals_, std::move(values)).run();
  }

  bool isolate_rest(std::vector<Term> inputs, const std::vector<double>& near) {
    const std::vector<Term> equations = square_system(near.size());
    if (equations.size() < near.size()) return false;
    std::vector<Real> parameters;
    for (const Term parameter : parameters_of(equations)) {
      if (!known_(parameter)) return false;
      inputs.push_back(parameter);
      parameters.push_back(*known_(parameter));
    }
    const auto solution =
        std::make_shared<IsolatedSolution>(numeric_.workspace().context, equations, inputs, near, *reals_, parameters);
    if (!solution->prove(numeric_.effort())) return false;
    if ((simpler_ = with_rational_coordinates(*solution, std::span(inputs).first(near.size())))) return true;
    for (std::size_t k = 0; k < near.size(); ++k) {
      assign(numeric_.index_of(inputs[k]), Real(reals_->add(std::make_shared<Coordinate>(solution, k))));
    }
    for (const Term equation : equations) {
      if (const std::optional<Real>& value = known_(equation)) reals_->add_zero(reals_->term(*value));
      known_.set(equation, Real());
    }
    return true;
  }

  const NumericSystem& numeric_;
  LeastSquares& near_;
  std::shared_ptr<Reals> reals_;
  PartialPoint values_;
  Valuation known_;  // asked only about terms without open variables
  Valuation rough_;
  std::vector<std::size_t> equations_;
  TermSet tried_;
  std::optional<Witness> simpler_;  // found in place of an enclosure
};

}  // namespace ksmt::detail
