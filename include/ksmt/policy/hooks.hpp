// Calls each optional hook on a policy or observer that has it, and does nothing for one that has not.
#pragma once

#include "ksmt/policy/concepts.hpp"

namespace ksmt::detail::hook {

/// An observer can be switched off at run time.
bool enabled([[maybe_unused]] const auto& p) {
  if constexpr (requires { p.enabled(); }) return p.enabled();
  return true;
}

bool takes_witness([[maybe_unused]] const auto& p) {
  if constexpr (requires { p.takes_witness; }) return p.takes_witness;
  return false;
}

bool uses_simplex([[maybe_unused]] const auto& p) {
  if constexpr (requires { p.uses_simplex; }) return p.uses_simplex;
  return false;
}

// clang-format off
inline constexpr auto reset = [](auto& p, const Search& s) -> decltype(p.on_reset(s)) { p.on_reset(s); };
inline constexpr auto check = [](auto& p, const Search& s) -> decltype(p.on_check(s)) { p.on_check(s); };
inline constexpr auto backjump = [](auto& p, const Search& s) -> decltype(p.on_backjump(s)) { p.on_backjump(s); };
inline constexpr auto release = [](auto& p, const Search& s, const auto& x) -> decltype(p.on_release(s, x)) { p.on_release(s, x); };
inline constexpr auto conflict = [](auto& p, const Search& s, const auto& x) -> decltype(p.on_conflict(s, x)) { p.on_conflict(s, x); };
inline constexpr auto input = [](auto& p, const Search& s, const auto& x) -> decltype(p.on_input(s, x)) { p.on_input(s, x); };
inline constexpr auto fact = [](auto& p, const Search& s, const auto& x) -> decltype(p.on_fact(s, x)) { p.on_fact(s, x); };
inline constexpr auto assign = [](auto& p, const Search& s, const auto& x) -> decltype(p.on_assign(s, x)) { p.on_assign(s, x); };
inline constexpr auto combination = [](auto& p, const Search& s, const auto& x) -> decltype(p.on_combination(s, x)) { p.on_combination(s, x); };
inline constexpr auto resolvent = [](auto& p, const Search& s, const auto& x) -> decltype(p.on_resolvent(s, x)) { p.on_resolvent(s, x); };
inline constexpr auto lemma = [](auto& p, const Search& s, const auto& x) -> decltype(p.on_lemma(s, x)) { p.on_lemma(s, x); };
inline constexpr auto answer = [](auto& p, const Search& s, const auto& x) -> decltype(p.on_answer(s, x)) { p.on_answer(s, x); };
// clang-format on

template <const auto& Hook, class P, class... Arguments>
concept Has = std::invocable<decltype(Hook), P&, const Search&, const Arguments&...>;

template <const auto& Hook, class P, class... Arguments>
void call([[maybe_unused]] P& p, [[maybe_unused]] const Search& search,
          [[maybe_unused]] const Arguments&... arguments) {
  if constexpr (Has<Hook, P, Arguments...>) {
    if (enabled(p)) Hook(p, search, arguments...);
  }
}

/// Whether it is worth preparing the argument of a hook.
template <const auto& Hook, class Argument, class P>
bool listens(const P& p) {
  return Has<Hook, P, Argument> && enabled(p);
}

std::vector<Formula> facts([[maybe_unused]] auto& p, [[maybe_unused]] const Search& search,
                           [[maybe_unused]] const Unit& unit) {
  if constexpr (requires { p.facts(search, unit); }) return p.facts(search, unit);
  return {};
}

Lemmas propagate([[maybe_unused]] auto& p, [[maybe_unused]] const Search& search) {
  if constexpr (requires { p.propagate(search); }) return p.propagate(search);
  return {};
}

std::optional<Proposal> propose([[maybe_unused]] auto& p, [[maybe_unused]] const Candidate& candidate) {
  if constexpr (requires { p.propose(candidate); }) return p.propose(candidate);
  return std::nullopt;
}

std::optional<Proposal> resume([[maybe_unused]] auto& p, [[maybe_unused]] const Candidate& last) {
  if constexpr (requires { p.resume(last); }) return p.resume(last);
  return std::nullopt;
}

}  // namespace ksmt::detail::hook
