// Observers: they see each rule application and each lemma, and cost nothing for the events that they leave out.
#pragma once

#include <tuple>

#include "ksmt/calculus/conflict.hpp"
#include "ksmt/policy/hooks.hpp"

namespace ksmt::observe {

/// The default observer, which has no hooks and costs nothing.
struct Nothing {};

/// Writes a line for each rule as it fires, in the user's own names.
class Trace {
 public:
  Trace() = default;

  /// @{
  /// Writes to the stream, which must outlive it. With a null pointer, or no argument, it is switched off.
  explicit Trace(std::ostream* out) : out_(out) {}
  explicit Trace(std::ostream& out) : out_(&out) {}
  /// @}

  /// Whether it has a stream. The solver calls no hook otherwise.
  [[nodiscard]] bool enabled() const { return out_ != nullptr; }

  /// @name Hooks
  /// @{

  /// Writes one line, which starts with `fact` or with the letter of the rule: A, R, B or L.
  void on_fact(const Search& /*search*/, Formula fact) { *out_ << "fact  " << fact << '\n'; }
  void on_assign(const Search& search, Variable x) {
    if (x.is_real()) {
      *out_ << "A  " << search.term(x) << " := " << search.value(x) << '\n';
    } else {
      *out_ << "A  " << to_string(search, search.atoms().constraint(Literal(x, search.value(x) == 1))) << '\n';
    }
  }
  void on_resolvent(const Search& search, const Clause& clause) { *out_ << "R  " << to_string(search, clause) << '\n'; }
  void on_backjump(const Search& search) { *out_ << "B  to level " << search.level() << '\n'; }
  void on_lemma(const Search& search, const Clause& lemma) {
    *out_ << "L  " << to_string(search, lemma) << "  [" << lemma.scheme << "]\n";
  }
  /// @}

 private:
  std::ostream* out_ = nullptr;
};

/// Passes each event to several observers, in order. Their types must differ.
template <class... Observers>
class All {
 public:
  All() = default;

  /// Takes an object of each observer, where default-constructed ones will not do.
  explicit All(Observers... observers) : observers_(std::move(observers)...) {}

  /// The observer of that type.
  template <class Observer>
  Observer& get() {
    return std::get<Observer>(observers_);
  }

  /// Whether any of the observers is switched on.
  [[nodiscard]] bool enabled() const { return (detail::hook::enabled(std::get<Observers>(observers_)) || ...); }

  /// Whether any of them records for a certificate.
  [[nodiscard]] bool writes_proofs() const {
    return (detail::hook::writes_proofs(std::get<Observers>(observers_)) || ...);
  }

  /// @name Hooks
  /// @{

  /// Calls this hook of each observer that has it and is switched on. docs/policies.md says when each fires.
  void on_reset(const Search& s) { tell<detail::hook::reset>(s); }
  void on_check(const Search& s) { tell<detail::hook::check>(s); }
  void on_input(const Search& s, const Clause& clause) { tell<detail::hook::input>(s, clause); }
  void on_fact(const Search& s, Formula fact) { tell<detail::hook::fact>(s, fact); }
  void on_assign(const Search& s, Variable x) { tell<detail::hook::assign>(s, x); }
  void on_combination(const Search& s, const Combination& step) { tell<detail::hook::combination>(s, step); }
  void on_resolvent(const Search& s, const Clause& clause) { tell<detail::hook::resolvent>(s, clause); }
  void on_conflict(const Search& s, std::span<const Variable> involved) { tell<detail::hook::conflict>(s, involved); }
  void on_release(const Search& s, std::span<const Variable> released) { tell<detail::hook::release>(s, released); }
  void on_backjump(const Search& s) { tell<detail::hook::backjump>(s); }
  void on_lemma(const Search& s, const Clause& lemma) { tell<detail::hook::lemma>(s, lemma); }
  void on_improvement(const Search& s, const Interval& bounds) { tell<detail::hook::improvement>(s, bounds); }
  void on_answer(const Search& s, const auto& result) { tell<detail::hook::answer>(s, result); }
  /// @}

 private:
  template <const auto& Hook>
  void tell(const Search& search, const auto&... arguments) {
    (detail::hook::call<Hook>(get<Observers>(), search, arguments...), ...);
  }

  std::tuple<Observers...> observers_;
};

}  // namespace ksmt::observe
