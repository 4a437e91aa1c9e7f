// Calls each optional hook on a policy or observer that has it. A member with a hook's name that cannot be called as
// that hook draws a warning.
#pragma once

#include <type_traits>

#include "ksmt/policy/proposal.hpp"

namespace ksmt::detail::hook {

// A member of any kind, also a template, makes its name ambiguous beside the decoy's.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names
#define KSMT_HOOK(object, member, signature)                                                                       \
  inline constexpr struct member##_hook {                                                                          \
    struct Decoy {                                                                                                 \
      int member;                                                                                                  \
    };                                                                                                             \
    template <class P>                                                                                             \
    static constexpr bool has_member = requires { &P::member; };                                                   \
    template <class P>                                                                                             \
    static constexpr bool has_data = requires { requires std::is_member_object_pointer_v<decltype(&P::member)>; }; \
    auto operator()(auto& p, const auto&... x) const -> decltype(p.member(x...)) { return p.member(x...); }        \
    template <class P>                                                                                             \
    [[deprecated("this hook is never called; declare it as: " signature)]] static void misdeclared() {}            \
  } object {                                                                                                       \
  }
// NOLINTEND(bugprone-macro-parentheses)

KSMT_HOOK(reset, on_reset, "void on_reset(const ksmt::Search&)");
KSMT_HOOK(check, on_check, "void on_check(const ksmt::Search&)");
KSMT_HOOK(answer, on_answer, "void on_answer(const ksmt::Search&, ksmt::Result)");
KSMT_HOOK(backjump, on_backjump, "void on_backjump(const ksmt::Search&)");
KSMT_HOOK(release, on_release, "void on_release(const ksmt::Search&, std::span<const ksmt::Variable>)");
KSMT_HOOK(conflict, on_conflict, "void on_conflict(const ksmt::Search&, std::span<const ksmt::Variable>)");
KSMT_HOOK(input, on_input, "void on_input(const ksmt::Search&, const ksmt::Clause&)");
KSMT_HOOK(fact, on_fact, "void on_fact(const ksmt::Search&, ksmt::Formula)");
KSMT_HOOK(assign, on_assign, "void on_assign(const ksmt::Search&, ksmt::Variable)");
KSMT_HOOK(combination, on_combination, "void on_combination(const ksmt::Search&, const ksmt::Combination&)");
KSMT_HOOK(resolvent, on_resolvent, "void on_resolvent(const ksmt::Search&, const ksmt::Clause&)");
KSMT_HOOK(lemma, on_lemma, "void on_lemma(const ksmt::Search&, const ksmt::Clause&)");
KSMT_HOOK(improvement, on_improvement, "void on_improvement(const ksmt::Search&, const ksmt::Interval&)");
KSMT_HOOK(facts, facts, "std::vector<ksmt::Formula> facts(const ksmt::Search&, const ksmt::Unit&)");
KSMT_HOOK(propagate, propagate, "ksmt::Lemmas propagate(const ksmt::Search&)");
KSMT_HOOK(propose, propose, "std::optional<ksmt::Proposal> propose(const ksmt::Candidate&)");
KSMT_HOOK(resume, resume, "std::optional<ksmt::Proposal> resume(const ksmt::Candidate&)");
KSMT_HOOK(phase, choose_phase, "std::optional<bool> choose_phase(const ksmt::Search&, ksmt::Variable)");
KSMT_HOOK(switched_on, enabled, "bool enabled() const");

#undef KSMT_HOOK

template <const auto& Hook, class P, class... Arguments>
concept Has = std::invocable<decltype(Hook), P&, const Arguments&...>;

template <class... Bases>
struct Joined : Bases... {};

/// For a policy that cannot be called with the hook's arguments.
template <const auto& Hook, class P>
void warn_if_named() {
  using H = std::remove_cvref_t<decltype(Hook)>;
  if constexpr (!std::is_class_v<P> || H::template has_data<P>) {
  } else if constexpr (std::is_final_v<P>) {
    if constexpr (H::template has_member<P>) H::template misdeclared<P>();
  } else if constexpr (!H::template has_member<Joined<P, typename H::Decoy>>) {
    H::template misdeclared<P>();
  }
}

/// The hook's result, or else the empty one.
template <const auto& Hook, class Result, class P, class... Arguments>
Result ask([[maybe_unused]] P& p, [[maybe_unused]] const Arguments&... arguments) {
  if constexpr (Has<Hook, P, Arguments...>) {
    return Hook(p, arguments...);
  } else {
    warn_if_named<Hook, std::remove_const_t<P>>();
    return Result();
  }
}

/// An observer can be switched off at run time.
template <class P>
bool enabled([[maybe_unused]] const P& p) {
  if constexpr (Has<switched_on, const P>) {
    return p.enabled();
  } else {
    if constexpr (Has<switched_on, P>) warn_if_named<switched_on, P>();
    return true;
  }
}

/// Tells a policy of an event.
template <const auto& Hook, class P, class... Arguments>
void call([[maybe_unused]] P& p, [[maybe_unused]] const Search& search,
          [[maybe_unused]] const Arguments&... arguments) {
  if constexpr (Has<Hook, P, Search, Arguments...>) {
    if (enabled(p)) Hook(p, search, arguments...);
  } else {
    warn_if_named<Hook, P>();
  }
}

/// Whether it is worth preparing the argument of a hook.
template <const auto& Hook, class Argument, class P>
bool listens(const P& p) {
  return Has<Hook, P, Search, Argument> && enabled(p);
}

bool takes_witness([[maybe_unused]] const auto& p) {
  if constexpr (requires { p.takes_witness; }) return p.takes_witness;
  return false;
}

bool writes_proofs([[maybe_unused]] const auto& p) {
  if constexpr (requires { p.writes_proofs(); }) return enabled(p) && p.writes_proofs();
  return false;
}

/// Any other linearisation sees the first conflicts before a method can end the check.
template <class P>
concept LetsMethodsStart = requires { requires P::lets_methods_start; };

bool uses_simplex([[maybe_unused]] const auto& p) {
  if constexpr (requires { p.uses_simplex; }) return p.uses_simplex;
  return false;
}

}  // namespace ksmt::detail::hook
