// Chooses the variable that recent conflicts have involved most.
#pragma once

#include "ksmt/calculus/search.hpp"

namespace ksmt {
namespace detail {

/// A binary heap of variables by a score that conflicts raise, each conflict by more than the one before.
class ActivityHeap {
 public:
  void insert(Variable x);
  void bump(Variable x);
  void decay();

  /// The most active variable that needs a value. It stays in the heap until it has one.
  std::optional<Variable> best(const Search& search);

 private:
  void grow(Variable x);

  [[nodiscard]] bool before(Variable a, Variable b) const { return scores_[a.index()] > scores_[b.index()]; }

  void put(Variable x, std::size_t place);
  void rise(std::size_t place);
  void pop();

  std::vector<Variable> heap_;
  Table<double, 256> scores_;         // by variable index
  Table<std::uint32_t, 256> places_;  // in the heap
  double increment_ = 1;
};

/// One heap for all variables, or a second one for the real variables, which then come last.
template <bool RealsLast>
class ByActivity {
 public:
  Variable operator()(const Search& search) {
    if (const std::optional<Variable> x = heaps_[0].best(search)) return *x;
    return heaps_[1].best(search).value();
  }

  void on_reset(const Search& /*search*/) { heaps_ = {}; }

  void on_release(const Search& /*search*/, std::span<const Variable> variables) {
    for (const Variable x : variables) heap_of(x).insert(x);
  }

  void on_conflict(const Search& /*search*/, std::span<const Variable> involved) {
    for (const Variable x : involved) heap_of(x).bump(x);
    for (ActivityHeap& heap : heaps_) heap.decay();
  }

 private:
  ActivityHeap& heap_of(Variable x) { return heaps_[RealsLast && x.is_real() ? 1 : 0]; }

  std::array<ActivityHeap, 2> heaps_;
};

}  // namespace detail

namespace variable {

/// Chooses the variable, real or Boolean, that recent conflicts have involved most, as VSIDS does. Besides
/// `Variable operator()(const Search&)` it has the hooks `on_reset`, `on_release` and `on_conflict`, which a policy
/// that wraps it must pass on.
class Activity : public detail::ByActivity<false> {};

/// Like `Activity`, and with its members, but real variables come after all Boolean ones. That lets the simplex give
/// all real variables their values at once.
class BooleansFirst : public detail::ByActivity<true> {};

}  // namespace variable
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/policy/variable/activity.ipp"
#endif
