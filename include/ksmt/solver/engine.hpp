// All of a solver that does not depend on the types of its policies.
#pragma once

#include "ksmt/solver/any_policies.hpp"
#include "ksmt/solver/solver.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

class HeapMeter;

/// Keeps one search across checks, and runs each check under the limits.
class Engine : public SolverData {
 public:
  explicit Engine(Context& owner);
  ~Engine() override;

  /// Before the first check. Call `forget` before the policies go.
  void serve(AnyPolicies& policies) { policies_ = &policies; }

  /// Both leave their findings in `answer`.
  Result check(const std::vector<Formula>& assumptions);
  Optimum optimise(const Objective& objective, const std::vector<Formula>& assumptions);

  /// Drops all that was learnt.
  void forget();

  Model best_guess() override;
  Interval quick_range(Term term, std::vector<Formula> formulas) override;

 private:
  /// Gives a task the query for these assumptions, and turns a stop into `unknown`.
  void run(const std::vector<Formula>& assumptions, const std::function<void(const Query&)>& task);
  void watch_memory(std::size_t limit);
  void release_memory_if_short();
  void stop(Reason reason);

  AnyPolicies* policies_ = nullptr;
  std::unique_ptr<IncrementalSearch> search_;
  std::unique_ptr<HeapMeter> heap_;  // what the checks of that search hold
};

// For a `Blueprint`:
std::unique_ptr<Rules> make_default_state(Context& context, Effort* effort);
std::unique_ptr<MethodTurns> make_scheduler(std::vector<MethodType> methods, Rules& state, Examiner& examiner,
                                            Statistics& statistics);
Answer instantiate(IncrementalSearch& search, const Query& query);

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/solver/engine.ipp"
#endif
