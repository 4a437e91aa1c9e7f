// The policy objects of one solver.
#pragma once

#include <tuple>

#include "ksmt/method/concept.hpp"
#include "ksmt/policy/hooks.hpp"
#include "ksmt/solver/misspellings.hpp"

namespace ksmt::method {
class Descent;
}  // namespace ksmt::method

namespace ksmt::detail {

template <bool wanted, class Method>
using MethodIf = std::conditional_t<wanted, Method, method::All<>>;

/// The policies' `Methods`, or else those that their markers stand for.
template <class P>
auto methods_of() {
  if constexpr (requires { typename P::Methods; }) {
    return std::type_identity<typename P::Methods>();
  } else {
    constexpr bool descends = requires { requires P::ValueSelection::marks_local_search; };
    constexpr bool refutes = requires { requires P::Linearisation::marks_whole; };
    constexpr bool guesses = requires { requires P::ValueSelection::marks_small_factors; };
    using Marked = method::All<MethodIf<descends, method::Descent>, MethodIf<refutes, RefutingMethods>,
                               MethodIf<guesses, MethodsOnTheSearch>>;
    return std::type_identity<MethodIf<descends || refutes || guesses, Marked>>();
  }
}

template <class P>
using MethodsOf = typename decltype(methods_of<P>())::type;

template <class P>
struct PolicyObjects : SpeltRight<P> {
  static_assert(VariableChoicePolicy<typename P::VariableChoice>,
                "VariableChoice needs `ksmt::Variable operator()(const auto& search)`");
  static_assert(ValueSelectionPolicy<typename P::ValueSelection>,
                "ValueSelection needs `ksmt::Rational operator()(const auto& choice)`");
  static_assert(LinearisationPolicy<typename P::Linearisation>,
                "Linearisation needs `ksmt::Lemmas operator()(const auto& conflict)`");
  static_assert(ResolutionPolicy<typename P::Resolution>,
                "Resolution needs `std::size_t operator()(const auto& clash)`");
  static_assert(RestartPolicy<typename P::Restart>, "Restart needs `bool operator()(const auto& search)`");
  static_assert(ObserverPolicy<typename P::Observer>, "Observer must be a class");

  template <class T>
  static constexpr bool has_type =
      std::same_as<T, typename P::VariableChoice> || std::same_as<T, typename P::ValueSelection> ||
      std::same_as<T, typename P::Linearisation> || std::same_as<T, typename P::Resolution> ||
      std::same_as<T, typename P::Restart> || std::same_as<T, typename P::Observer>;

  /// Each given object becomes the policy of its type, and the other policies are default-constructed.
  template <class... Given>
  explicit PolicyObjects(std::tuple<Given...> given)
      : variable_choice(pick<typename P::VariableChoice>(given)),
        value_selection(pick<typename P::ValueSelection>(given)),
        linearisation(pick<typename P::Linearisation>(given)),
        resolution(pick<typename P::Resolution>(given)),
        restart(pick<typename P::Restart>(given)),
        observer(pick<typename P::Observer>(given)) {
    static_assert((has_type<Given> && ...), "an argument of the Solver has the type of none of its policies");
  }

  typename P::VariableChoice variable_choice;
  typename P::ValueSelection value_selection;
  typename P::Linearisation linearisation;
  typename P::Resolution resolution;
  typename P::Restart restart;
  typename P::Observer observer;

 private:
  template <class T, class... Given>
  static T pick([[maybe_unused]] std::tuple<Given...>& given) {
    if constexpr ((std::same_as<T, Given> || ...)) {
      return std::move(std::get<T>(given));
    } else if constexpr (std::is_default_constructible_v<T>) {
      return T();
    } else {  // no error at compile time, since an explicit instantiation compiles Solver(context) too
      throw Error("Solver: the policy " + std::string(name_of<T>()) + " has no default constructor; pass an object");
    }
  }
};

}  // namespace ksmt::detail
