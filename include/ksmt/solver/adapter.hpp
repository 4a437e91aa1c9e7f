// The thin template between a user's policy types and the engine. It is all that a new policy has to compile.
#pragma once

#include "ksmt/calculus/state.hpp"
#include "ksmt/solver/engine.hpp"
#include "ksmt/solver/policy_objects.hpp"

namespace ksmt::detail {

template <class S>
std::unique_ptr<Rules> make_state(Context& context, Effort* effort) {
  return std::make_unique<S>(context, effort);
}

/// Refers to the policy objects, which outlive it.
template <class P>
class Adapter : public AnyPolicies {
  using Observer = typename P::Observer;

 public:
  /// Of anything that has the members of `PolicyObjects`. The observer may be null.
  Adapter(auto& objects, Observer* observer)
      : variable_choice(objects.variable_choice),
        value_selection(objects.value_selection),
        linearisation(objects.linearisation),
        resolution(objects.resolution),
        restart(objects.restart),
        observer_(observer) {}

  [[nodiscard]] Blueprint blueprint() const override {
    Blueprint plan{};
    if constexpr (std::same_as<typename P::State, State<>>) {
      plan.make_state = make_default_state;
    } else {
      plan.make_state = make_state<typename P::State>;
    }
    if constexpr (!std::same_as<MethodsOf<P>, method::All<>>) {
      add_method_types<MethodsOf<P>>(plan.methods);
      plan.make_scheduler = make_scheduler;
    }
    if constexpr (!requires { requires !P::instantiates; }) plan.instantiate = instantiate;
    plan.chooses_phase = hook::Has<hook::phase, typename P::VariableChoice, Search, Variable>;
    plan.lets_methods_start = hook::LetsMethodsStart<typename P::Linearisation>;
    return plan;
  }

  std::unique_ptr<AnyPolicies> for_side_search() override;

  void take_back(const Search& search) override {
    if (!std::exchange(has_lent_, false)) return;
    each([&]<class Policy>(Policy& policy) {
      if constexpr (!std::is_default_constructible_v<Policy>) {
        const std::vector<Variable> open = search.unassigned();
        hook::call<hook::reset>(policy, search);
        hook::call<hook::release>(policy, search, std::span(open));
      }
    });
  }

  Variable choose_variable(const Search& search) override { return variable_choice(search); }
  std::optional<bool> choose_phase(const Search& search, Variable b) override {
    return hook::ask<hook::phase, std::optional<bool>>(variable_choice, search, b);
  }

  Rational select_value(const Choice& choice) override { return value_selection(choice); }
  std::optional<Proposal> propose(const Candidate& candidate) override {
    return hook::ask<hook::propose, std::optional<Proposal>>(value_selection, candidate);
  }
  std::optional<Proposal> resume(const Candidate& last) override {
    return hook::ask<hook::resume, std::optional<Proposal>>(value_selection, last);
  }
  [[nodiscard]] bool takes_witness() const override { return hook::takes_witness(value_selection); }

  Lemmas linearise(const Violation& conflict) override { return signed_lemmas(linearisation, conflict); }
  Lemmas propagate(const Search& search) override { return hook::ask<hook::propagate, Lemmas>(linearisation, search); }
  std::vector<Formula> facts(const Search& search, const Unit& unit) override {
    return hook::ask<hook::facts, std::vector<Formula>>(linearisation, search, unit);
  }
  void sign(Clause& lemma) const override { detail::sign<typename P::Linearisation>(lemma); }

  std::size_t choose_bound(const Clash& clash) override { return resolution(clash); }
  [[nodiscard]] bool uses_simplex() const override { return hook::uses_simplex(resolution); }

  bool wants_restart(const Search& search) override { return restart(search); }

  void on_reset(const Search& s) override { tell_all<hook::reset>(s); }
  void on_check(const Search& s) override { tell_all<hook::check>(s); }
  void on_answer(const Search& s, Result result) override { tell_all<hook::answer>(s, result); }
  void on_conflict(const Search& s, std::span<const Variable> x) override { tell_all<hook::conflict>(s, x); }
  void on_backjump(const Search& s) override { tell_all<hook::backjump>(s); }
  void on_release(const Search& s, std::span<const Variable> x) override { tell_all<hook::release>(s, x); }

  [[nodiscard]] bool listens(Event event) const override {
    if (observer_ == nullptr) return false;
    switch (event) {
      case Event::input: return hook::listens<hook::input, Clause>(*observer_);
      case Event::assign: return hook::listens<hook::assign, Variable>(*observer_);
      case Event::combination: return hook::listens<hook::combination, Combination>(*observer_);
      default: return hook::listens<hook::resolvent, Clause>(*observer_);
    }
  }
  [[nodiscard]] bool writes_proofs() const override { return observer_ != nullptr && hook::writes_proofs(*observer_); }
  void on_input(const Search& s, const Clause& clause) override { tell<hook::input>(s, clause); }
  void on_fact(const Search& s, Formula fact) override { tell<hook::fact>(s, fact); }
  void on_assign(const Search& s, Variable x) override { tell<hook::assign>(s, x); }
  void on_combination(const Search& s, const Combination& step) override { tell<hook::combination>(s, step); }
  void on_resolvent(const Search& s, const Clause& clause) override { tell<hook::resolvent>(s, clause); }
  void on_lemma(const Search& s, const Clause& lemma) override { tell<hook::lemma>(s, lemma); }
  void on_improvement(const Search& s, const Interval& bounds) override { tell<hook::improvement>(s, bounds); }

  typename P::VariableChoice& variable_choice;
  typename P::ValueSelection& value_selection;
  typename P::Linearisation& linearisation;
  typename P::Resolution& resolution;
  typename P::Restart& restart;

 private:
  void each(const auto& visit) {
    visit(variable_choice);
    visit(value_selection);
    visit(linearisation);
    visit(resolution);
    visit(restart);
  }

  template <const auto& Hook>
  void tell(const Search& search, const auto&... arguments) {
    if (observer_ != nullptr) hook::call<Hook>(*observer_, search, arguments...);
  }

  template <const auto& Hook>
  void tell_all(const Search& search, const auto&... arguments) {
    each([&](auto& policy) { hook::call<Hook>(policy, search, arguments...); });
    tell<Hook>(search, arguments...);
  }

  Observer* observer_;
  bool has_lent_ = false;
};

/// A new object of a policy, or else a reference to the given one.
template <class Policy>
decltype(auto) new_or_lent([[maybe_unused]] Policy& given) {
  if constexpr (std::is_default_constructible_v<Policy>) {
    return Policy();
  } else {
    return given;
  }
}

template <class P>
struct SideObjects {
  template <class Policy>
  using Held = std::conditional_t<std::is_default_constructible_v<Policy>, Policy, Policy&>;

  Held<typename P::VariableChoice> variable_choice;
  Held<typename P::ValueSelection> value_selection;
  Held<typename P::Linearisation> linearisation;
  Held<typename P::Resolution> resolution;
  Held<typename P::Restart> restart;
};

template <class P>
struct SideAdapter final : SideObjects<P>, Adapter<P> {
  explicit SideAdapter(Adapter<P>& main)
      : SideObjects<P>{new_or_lent(main.variable_choice), new_or_lent(main.value_selection),
                       new_or_lent(main.linearisation), new_or_lent(main.resolution), new_or_lent(main.restart)},
        Adapter<P>(static_cast<SideObjects<P>&>(*this), nullptr) {}
};

template <class P>
std::unique_ptr<AnyPolicies> Adapter<P>::for_side_search() {
  has_lent_ = true;
  return std::make_unique<SideAdapter<P>>(*this);
}

}  // namespace ksmt::detail
