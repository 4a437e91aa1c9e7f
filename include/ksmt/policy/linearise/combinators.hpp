// Builds linearisations from other linearisations.
#pragma once

#include <tuple>
#include "ksmt/support/result.hpp"

#include "ksmt/policy/concepts.hpp"
#include "ksmt/policy/hooks.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt {
namespace detail {

template <class Scheme>
concept MarksWhole = requires { requires Scheme::marks_whole; };

/// Holds several schemes, and passes the optional hooks on to each.
template <class... Schemes>
class SchemeList {
  static_assert((LinearisationPolicy<Schemes> && ...),
                "each Linearisation needs `ksmt::Lemmas operator()(const auto& conflict)`");

 public:
  SchemeList() = default;
  explicit SchemeList(Schemes... schemes) : schemes_(std::move(schemes)...) {}

  template <class Scheme>
  Scheme& get() {
    return std::get<Scheme>(schemes_);
  }

  static constexpr bool marks_whole = (MarksWhole<Schemes> || ...);
  static constexpr bool lets_methods_start = (hook::LetsMethodsStart<Schemes> && ...);

  void on_reset(const Search& search) { tell<hook::reset>(search); }
  void on_check(const Search& search) { tell<hook::check>(search); }
  void on_answer(const Search& search, Result result) { tell<hook::answer>(search, result); }
  void on_backjump(const Search& search) { tell<hook::backjump>(search); }
  void on_conflict(const Search& search, std::span<const Variable> involved) { tell<hook::conflict>(search, involved); }
  void on_release(const Search& search, std::span<const Variable> released) { tell<hook::release>(search, released); }
  std::vector<Formula> facts(const Search& search, const Unit& unit) {
    std::vector<Formula> all;
    each([&](auto& scheme) { append(all, hook::ask<hook::facts, std::vector<Formula>>(scheme, search, unit)); });
    return all;
  }
  Lemmas propagate(const Search& search) {
    Lemmas all;
    each([&](auto& scheme) { append(all, signed_by(scheme, hook::ask<hook::propagate, Lemmas>(scheme, search))); });
    return all;
  }

 protected:
  void each(auto visit) {
    std::apply([&](auto&... scheme) { (visit(scheme), ...); }, schemes_);
  }

 private:
  template <const auto& Hook>
  void tell(const Search& search, const auto&... arguments) {
    each([&](auto& scheme) { hook::call<Hook>(scheme, search, arguments...); });
  }

  std::tuple<Schemes...> schemes_;
};

}  // namespace detail

namespace linearise {

/// The lemmas of the first scheme that has any.
/// It passes every optional hook on to all schemes, and `get<Scheme>()` gives one of them. Its constructor takes an
/// object of each scheme, or none.
template <class... Schemes>
struct FirstOf : detail::SchemeList<Schemes...> {
  using detail::SchemeList<Schemes...>::SchemeList;

  /// Asks the schemes in order, and stops at the first that does not pass.
  [[gnu::cold]] Lemmas operator()(const Violation& conflict) {
    Lemmas lemmas;
    this->each([&](auto& scheme) {
      if (lemmas.empty()) lemmas = detail::signed_lemmas(scheme, conflict);
    });
    return lemmas;
  }
};

/// The lemmas of every scheme.
/// It has the constructors, the hooks and the `get<Scheme>()` of `FirstOf`.
template <class... Schemes>
struct AllOf : detail::SchemeList<Schemes...> {
  using detail::SchemeList<Schemes...>::SchemeList;

  /// Asks all schemes, and joins their lemmas in order.
  Lemmas operator()(const Violation& conflict) {
    Lemmas lemmas;
    this->each([&](auto& scheme) { detail::append(lemmas, detail::signed_lemmas(scheme, conflict)); });
    return lemmas;
  }
};

/// Has a scheme cut at borders that exist already where it can, so that its lemmas join into one polyline.
/// It passes every optional hook on, and `get<Scheme>()` gives the scheme.
template <class Scheme>
struct ReuseBorders : detail::SchemeList<Scheme> {
  using detail::SchemeList<Scheme>::SchemeList;

  /// Asks the scheme, with `conflict.reusing_borders()`.
  Lemmas operator()(const Violation& conflict) {
    return detail::signed_lemmas(this->template get<Scheme>(), conflict.reusing_borders());
  }
};

/// Asks a scheme only about a unit that a check keeps violating: for lemmas that burden the search where it would
/// have got by without them.
/// It passes every optional hook on, and `get<Scheme>()` gives the scheme.
template <class Scheme>
class IfPersistent : public detail::SchemeList<Scheme> {
 public:
  /// Forgets the violations of earlier checks, and tells the scheme.
  void on_check(const Search& search) {
    detail::SchemeList<Scheme>::on_check(search);
    violations_.clear();
  }

  /// Passes until the unit's 16th violation in this check, and from then on asks the scheme.
  Lemmas operator()(const Violation& conflict) {
    const std::size_t unit = conflict.unit().result().number();
    if (unit >= violations_.size()) violations_.resize(unit + 1);
    if (++violations_[unit] < detail::tuning::persistent_violations) return {};
    return detail::signed_lemmas(this->template get<Scheme>(), conflict);
  }

 private:
  std::vector<std::uint32_t> violations_;  // by result
};

/// Asks a scheme only in delta mode, and only once a check has met many conflicts.
/// It passes every optional hook on, and `get<Scheme>()` gives the scheme.
template <class Scheme>
class InDeltaMode : public detail::SchemeList<Scheme> {
 public:
  /// Forgets the conflicts of earlier checks, and tells the scheme.
  void on_check(const Search& search) {
    detail::SchemeList<Scheme>::on_check(search);
    conflicts_ = 0;
  }

  /// Passes without `delta`, and until its 20,000th call in this check. From then on it asks the scheme.
  Lemmas operator()(const Violation& conflict) {
    if (!conflict.search().delta() || ++conflicts_ < detail::tuning::late_in_delta_mode) return {};
    return detail::signed_lemmas(this->template get<Scheme>(), conflict);
  }

 private:
  std::uint64_t conflicts_ = 0;
};

}  // namespace linearise
}  // namespace ksmt
