// What each kind of policy must provide. docs/policies.md lists the optional hooks.
#pragma once

#include "ksmt/calculus/conflict.hpp"
#include "ksmt/policy/choice.hpp"
#include "ksmt/policy/proposal.hpp"

namespace ksmt {

/// Picks the variable to decide next: one of `search.unassigned()`.
template <class P>
concept VariableChoicePolicy = requires(P policy, const Search& search) {
  { policy(search) } -> std::convertible_to<Variable>;
};

/// Picks the value of a real variable: a member of `choice.feasible()`.
template <class P>
concept ValueSelectionPolicy = requires(P policy, const Choice& choice) {
  { policy(choice) } -> std::convertible_to<Rational>;
};

/// Answers a violated unit with clauses that are true of their terms, and of which the trail falsifies one. It returns
/// none to pass.
template <class P>
concept LinearisationPolicy = requires(P policy, const Violation& conflict) {
  { policy(conflict) } -> std::convertible_to<Lemmas>;
};

/// Picks the bound to resolve with: an index into `clash.candidates()`.
template <class P>
concept ResolutionPolicy = requires(P policy, const Clash& clash) {
  { policy(clash) } -> std::convertible_to<std::size_t>;
};

/// Is asked after each conflict whether to undo all decisions.
template <class P>
concept RestartPolicy = requires(P policy, const Search& search) {
  { policy(search) } -> std::convertible_to<bool>;
};

/// Hears of the events of a search. All of its hooks are optional; `observe::All` has each of them.
template <class P>
concept ObserverPolicy = std::is_class_v<P>;

namespace detail {

/// The policy's `name`, or else that of its type.
template <class P>
std::string_view name_of() {
  if constexpr (requires { std::string_view(P::name); }) return P::name;
  const std::string_view signature = __PRETTY_FUNCTION__;
  const std::size_t start = signature.find("P = ") + 4;
  return signature.substr(start, signature.find_first_of(";]", start) - start);
}

/// Fills in where a lemma comes from, and its justification if the policy has `automatic_proofs`.
template <class P>
void sign(Clause& lemma) {
  if (lemma.scheme.empty()) lemma.scheme = name_of<P>();
  if constexpr (requires { requires P::automatic_proofs; }) {
    if (lemma.justification.rule() == Justification::Rule::none) lemma.justification = Justification::automatic();
  }
}

template <class P>
Lemmas signed_by(const P& /*policy*/, Lemmas lemmas) {
  for (Clause& lemma : lemmas) sign<P>(lemma);
  return lemmas;
}

template <class P>
Lemmas signed_lemmas(P& policy, const Violation& conflict) {
  return signed_by(policy, policy(conflict));
}

template <class T>
void append(std::vector<T>& to, std::vector<T> more) {
  to.insert(to.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
}

}  // namespace detail
}  // namespace ksmt
