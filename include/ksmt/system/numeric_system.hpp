// A system as numerical methods see it: a box of bounds, and a tape for the other constraints.
#pragma once

#include "ksmt/function/tape_run.hpp"
#include "ksmt/system/system.hpp"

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

  /// The workspace is in the system's context.
  NumericSystem(const System& system, Workspace& workspace)
      : system_(system), workspace_(workspace), tape_(compile()) {}
  NumericSystem(const NumericSystem&) = delete;
  NumericSystem& operator=(const NumericSystem&) = delete;

  [[nodiscard]] const System& system() const { return system_; }
  [[nodiscard]] Workspace& workspace() const { return workspace_; }
  [[nodiscard]] Effort& effort() const { return system_.effort(); }
  [[nodiscard]] const Tape& tape() const { return tape_; }

  [[nodiscard]] std::size_t size() const { return variables_.size(); }
  [[nodiscard]] const Variable& variable(std::size_t j) const { return variables_[j]; }
  [[nodiscard]] std::size_t index_of(Term variable) const { return system_.index_of(variable); }

  /// The constraints that are not bounds: the outputs of the tape.
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  [[nodiscard]] const System::Constraint& row(std::size_t i) const { return *rows_[i]; }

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
    for (std::size_t j = 0; j < system_.variables().size(); ++j) {
      Variable& v = variables_.emplace_back(Variable{system_.variables()[j], system_.bounds()[j]});
      if (v.range.lower.finite) v.lower = std::clamp(v.range.lower.value.to_double(), -1e300, 1e300);
      if (v.range.upper.finite) v.upper = std::clamp(v.range.upper.value.to_double(), -1e300, 1e300);
      v.upper = std::max(v.lower, v.upper);
    }
    std::vector<Term> outputs;
    for (const System::Constraint& c : system_.constraints()) {
      if (bound_in(c.term, c.relation)) continue;
      rows_.push_back(&c);
      outputs.push_back(c.term);
    }
    return {outputs, system_.variables(), &effort()};
  }

  const System& system_;
  Workspace& workspace_;
  std::vector<Variable> variables_;
  std::vector<const System::Constraint*> rows_;
  Tape tape_;
};

}  // namespace ksmt::detail
