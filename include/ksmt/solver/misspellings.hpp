// Refuses policies that name a member wrongly. The solver would else ignore it, and use the one that they inherit.
#pragma once

#include <concepts>
#include <type_traits>

namespace ksmt {

struct DefaultPolicies;
struct PaperPolicies;

namespace detail {

/// Only declared, to find the shipped set that some policies derive from.
PaperPolicies* shipped_base(const PaperPolicies*);
DefaultPolicies* shipped_base(const DefaultPolicies*);

template <class P>
using ShippedBase = std::remove_pointer_t<decltype(shipped_base(static_cast<const P*>(nullptr)))>;

// A wrong name is harmless beside the right one, which may well be made from it.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names
#define KSMT_REFUSE(right, wrong)                                                 \
  static_assert(                                                                  \
      !requires {                                                                 \
        requires std::same_as<typename P::right, typename ShippedBase<P>::right>; \
        requires !std::same_as<typename P::wrong, typename P::right>;             \
        requires !std::same_as<typename P::wrong, P>;                             \
      }, "the policies have a member `" #wrong "`, which the solver would ignore: name it `" #right "`")
// NOLINTEND(bugprone-macro-parentheses)

template <class P>
struct SpeltRight {
  KSMT_REFUSE(VariableChoice, VariableSelection);
  KSMT_REFUSE(VariableChoice, VariableSelector);
  KSMT_REFUSE(VariableChoice, VariableChooser);
  KSMT_REFUSE(VariableChoice, VariableChoices);
  KSMT_REFUSE(VariableChoice, VariableOrder);
  KSMT_REFUSE(VariableChoice, VariableChoicePolicy);
  KSMT_REFUSE(VariableChoice, VarChoice);
  KSMT_REFUSE(VariableChoice, variable_choice);

  KSMT_REFUSE(ValueSelection, ValueChoice);
  KSMT_REFUSE(ValueSelection, ValueSelector);
  KSMT_REFUSE(ValueSelection, ValueSelect);
  KSMT_REFUSE(ValueSelection, ValueSelections);
  KSMT_REFUSE(ValueSelection, ValueSelectionPolicy);
  KSMT_REFUSE(ValueSelection, value_selection);

  KSMT_REFUSE(Linearisation, Linearization);
  KSMT_REFUSE(Linearisation, Linearisations);
  KSMT_REFUSE(Linearisation, Linearizations);
  KSMT_REFUSE(Linearisation, Lineariser);
  KSMT_REFUSE(Linearisation, Linearizer);
  KSMT_REFUSE(Linearisation, Linearise);
  KSMT_REFUSE(Linearisation, Linearize);
  KSMT_REFUSE(Linearisation, LinearisationPolicy);
  KSMT_REFUSE(Linearisation, LinearizationPolicy);
  KSMT_REFUSE(Linearisation, linearisation);
  KSMT_REFUSE(Linearisation, linearization);

  KSMT_REFUSE(Resolution, Resolve);
  KSMT_REFUSE(Resolution, Resolver);
  KSMT_REFUSE(Resolution, Resolutions);
  KSMT_REFUSE(Resolution, ResolutionPolicy);
  KSMT_REFUSE(Resolution, resolution);

  KSMT_REFUSE(Restart, Restarts);
  KSMT_REFUSE(Restart, Restarter);
  KSMT_REFUSE(Restart, Restarting);
  KSMT_REFUSE(Restart, RestartPolicy);
  KSMT_REFUSE(Restart, restart);

  KSMT_REFUSE(Methods, Method);
  KSMT_REFUSE(Methods, MethodList);
  KSMT_REFUSE(Methods, MethodPolicy);
  KSMT_REFUSE(Methods, methods);

  KSMT_REFUSE(Observer, Observers);
  KSMT_REFUSE(Observer, Observe);
  KSMT_REFUSE(Observer, Listener);
  KSMT_REFUSE(Observer, ObserverPolicy);
  KSMT_REFUSE(Observer, observer);

  KSMT_REFUSE(State, States);
  KSMT_REFUSE(State, SolverState);
  KSMT_REFUSE(State, state);
};

#undef KSMT_REFUSE

}  // namespace detail
}  // namespace ksmt
