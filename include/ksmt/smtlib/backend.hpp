// What a script needs of a solver, behind virtual calls, so that the interpreter is compiled once for all policies.
#pragma once

#include "ksmt/model/model.hpp"
#include "ksmt/smtlib/proofs.hpp"
#include "ksmt/solver/solver.hpp"
#include "ksmt/support/result.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt::smtlib {

/// The solver as `run` sees it. `SolverBackend` implements it for any `Solver`.
class Backend {
 public:
  Backend() = default;
  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;
  virtual ~Backend() = default;

  /// @name The solver's own calls
  /// @{

  /// Does what the member of `Solver` with this name does.
  virtual Context& context() = 0;
  virtual Options& options() = 0;
  virtual void add(Formula formula) = 0;
  virtual void push(std::size_t levels) = 0;
  virtual void pop(std::size_t levels) = 0;
  virtual void reset() = 0;
  virtual Result check(const std::vector<Formula>& assumptions) = 0;
  virtual std::vector<Formula> unsat_core() = 0;
  virtual Reason reason_unknown() = 0;
  virtual Statistics statistics() = 0;
  /// @}

  /// The value of a term or formula in the model of the last check, as SMT-LIB.
  virtual std::string value(Expression e) = 0;

  /// Optional. Without it, values print only as `value` gives them, and a model lists no unspecified ones.
  virtual std::optional<Model> model_of_last_check() { return std::nullopt; }

  /// In place of `check`, for a script that has objectives.
  virtual Optimum optimise(const Objective& /*objective*/, const std::vector<Formula>& /*assumptions*/) {
    throw Error("this solver does not optimise");
  }

  /// Optional: the solver's `observe::Certificate`. Without it, scripts get no certificates.
  virtual detail::ProofSource* proof_source() { return nullptr; }

  /// Optional: the solver's inner data. Without it, `unknown` comes with no values.
  virtual detail::SolverData* solver_data() { return nullptr; }
};

/// Passes each call on to a `Solver<Policies>`. Derive from it to act before or after one.
template <class Solver>
class SolverBackend : public Backend {
 public:
  /// The solver must outlive it.
  explicit SolverBackend(Solver& solver) : solver_(solver) {}

  Context& context() override { return solver_.context(); }
  Options& options() override { return solver_.options(); }
  void add(Formula formula) override { solver_.add(formula); }
  void push(std::size_t levels) override { solver_.push(levels); }
  void pop(std::size_t levels) override { solver_.pop(levels); }
  void reset() override { solver_.reset(); }
  std::vector<Formula> unsat_core() override { return solver_.unsat_core(); }
  Reason reason_unknown() override { return solver_.reason_unknown(); }
  Statistics statistics() override { return solver_.statistics(); }

  Result check(const std::vector<Formula>& assumptions) override {
    model_.reset();
    return solver_.check(assumptions);
  }

  Optimum optimise(const Objective& objective, const std::vector<Formula>& assumptions) override {
    model_.reset();
    if constexpr (requires { solver_.minimize(objective.term); }) {
      return objective.is_maximised ? solver_.maximize(objective.term, assumptions)
                                    : solver_.minimize(objective.term, assumptions);
    }
    return Backend::optimise(objective, assumptions);
  }

  std::string value(Expression e) override {
    if (!model_) model_.emplace(solver_.model());
    if (!e.is_term()) return (*model_)[e.as_formula()] ? "true" : "false";
    std::ostringstream text;
    text << (*model_)[e.as_term()];
    return text.str();
  }

  std::optional<Model> model_of_last_check() override {
    if constexpr (std::convertible_to<decltype(solver_.model()), Model>) return solver_.model();
    return std::nullopt;
  }

  detail::ProofSource* proof_source() override {
    if constexpr (detail::has_observer<Solver>) return detail::proof_source_in(solver_.observer());
    return nullptr;
  }

  detail::SolverData* solver_data() override {
    if constexpr (requires { data_of(solver_); }) return &data_of(solver_);
    return nullptr;
  }

 private:
  Solver& solver_;
  std::optional<std::remove_cvref_t<decltype(std::declval<Solver&>().model())>> model_;
};

}  // namespace ksmt::smtlib
