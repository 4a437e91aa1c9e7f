// The members of `Solver` that need its policies. None is inline, so that one file can compile them for a project.
#pragma once

#include "ksmt/solver/adapter.hpp"

namespace ksmt {

template <class Policies>
struct detail::SolverImplementation final : Engine {
  SolverImplementation(Context& owner, auto objects) : Engine(owner), policies(std::move(objects)) { serve(adapter); }
  ~SolverImplementation() override { forget(); }  // the search refers to the policies

  PolicyObjects<Policies> policies;
  Adapter<Policies> adapter{policies, &policies.observer};
};

template <class Policies>
Solver<Policies>::Solver(Context& context)
    : self_(std::make_unique<detail::SolverImplementation<Policies>>(context, std::tuple<>())) {}

template <class Policies>
detail::SolverImplementation<Policies>& Solver<Policies>::implementation() {
  return static_cast<detail::SolverImplementation<Policies>&>(data());
}

template <class Policies>
void Solver<Policies>::reset() {
  pop(data().depth);
  data().assertions.clear();
  data().answer = {};
  implementation().forget();
}

template <class Policies>
Result Solver<Policies>::check_under(const std::vector<Formula>& assumptions) {
  return implementation().check(assumptions);
}

template <class Policies>
Optimum Solver<Policies>::optimise(const Objective& objective, const std::vector<Formula>& assumptions) {
  return implementation().optimise(objective, assumptions);
}

}  // namespace ksmt
