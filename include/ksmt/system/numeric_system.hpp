// A system as numerical methods see it: a box of bounds, and a tape for the other constraints.
#pragma once

#include "ksmt/function/tape_run.hpp"
#include "ksmt/system/conjunction.hpp"

namespace ksmt::detail {

/// Variables and rows are known by their indices.
class NumericSystem {
 public:
  struct Variable {
    Term term;
    Interval range;
    double lower = -infinity;
    double upper = infinity;
  };

  explicit NumericSystem(Conjunction system) : system_(std::move(system)), tape_(compile()) {}
  NumericSystem(const NumericSystem&) = delete;
  NumericSystem& operator=(const NumericSystem&) = delete;

  [[nodiscard]] const Conjunction& system() const { return system_; }
  [[nodiscard]] Budget& budget() const { return system_.workspace().budget; }
  [[nodiscard]] const Tape& tape() const { return tape_; }

  [[nodiscard]] std::size_t size() const { return variables_.size(); }
  [[nodiscard]] const Variable& variable(std::size_t j) const { return variables_[j]; }
  [[nodiscard]] std::size_t index_of(Term variable) const {
    const auto older = [](const Variable& v, Term t) { return v.term.id() < t.id(); };
    return static_cast<std::size_t>(std::lower_bound(variables_.begin(), variables_.end(), variable, older) -
                                    variables_.begin());
  }

  /// The constraints that are not bounds: the outputs of the tape.
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  [[nodiscard]] const Conjunction::Constraint& row(std::size_t i) const { return *rows_[i]; }

  /// Whether the bounds of some variable leave it no value.
  [[nodiscard]] bool is_empty() const {
    return std::any_of(variables_.begin(), variables_.end(), [](const Variable& v) { return v.range.empty(); });
  }

  /// How far a variable at `x` moves in a step of ordinary length. Near zero, that is the unit.
  [[nodiscard]] double scale(std::size_t j, double x, double unit) const {
    return std::min(variables_[j].upper - variables_[j].lower, std::max(unit, std::abs(x)));
  }

 private:
  Tape compile() {
    const std::vector<Term> inputs = system_.variables();
    for (const Term x : inputs) variables_.push_back({x, {}});
    std::vector<Term> outputs;
    for (const Conjunction::Constraint& c : system_.constraints()) {
      if (narrow(c)) continue;
      rows_.push_back(&c);
      outputs.push_back(c.term);
    }
    Tape tape(outputs, inputs);
    budget().spend(100 + 15 * std::uint64_t{tape.size()});
    return tape;
  }

  /// Takes in `x + c relation 0`.
  bool narrow(const Conjunction::Constraint& c) {
    const std::optional<Interval> allowed = Conjunction::bound_in(c);
    if (!allowed) return false;
    Variable& v = variables_[index_of(c.variables[0])];
    v.range = intersect(v.range, *allowed);
    if (v.range.lower.finite) v.lower = std::clamp(v.range.lower.value.to_double(), -1e300, 1e300);
    if (v.range.upper.finite) v.upper = std::clamp(v.range.upper.value.to_double(), -1e300, 1e300);
    v.upper = std::max(v.lower, v.upper);
    return true;
  }

  Conjunction system_;
  std::vector<Variable> variables_;
  std::vector<const Conjunction::Constraint*> rows_;
  Tape tape_;
};

}  // namespace ksmt::detail
