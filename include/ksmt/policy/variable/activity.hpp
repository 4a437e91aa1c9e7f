// Chooses the variable that recent conflicts have involved most.
#pragma once

#include "ksmt/calculus/search.hpp"

namespace ksmt {
namespace detail {

/// A binary heap of variables by a score that conflicts raise, each conflict by more than the one before.
class ActivityHeap {
 public:
  void insert(Variable x) {
    grow(x);
    if (places_[x.index()] != absent) return;
    heap_.push_back(x);
    rise(heap_.size() - 1);
  }

  void bump(Variable x) {
    grow(x);
    scores_[x.index()] += increment_;
    if (places_[x.index()] != absent) rise(places_[x.index()]);
  }

  void decay() {
    increment_ /= 0.95;
    if (increment_ < 1e100) return;
    for (std::size_t i = 0; i < scores_.size(); ++i) scores_[i] /= increment_;
    increment_ = 1;
  }

  /// The most active variable that needs a value. It stays in the heap until it has one.
  std::optional<Variable> best(const Search& search) {
    while (!heap_.empty() && !search.is_unassigned(heap_.front())) pop();
    return heap_.empty() ? std::nullopt : std::optional(heap_.front());
  }

 private:
  void grow(Variable x) {
    while (scores_.size() <= x.index()) {
      scores_.push_back(0);
      places_.push_back(absent);
    }
  }

  [[nodiscard]] bool before(Variable a, Variable b) const { return scores_[a.index()] > scores_[b.index()]; }

  void put(Variable x, std::size_t place) {
    heap_[place] = x;
    places_[x.index()] = static_cast<std::uint32_t>(place);
  }

  void rise(std::size_t place) {
    const Variable x = heap_[place];
    for (; place > 0 && before(x, heap_[(place - 1) / 2]); place = (place - 1) / 2) put(heap_[(place - 1) / 2], place);
    put(x, place);
  }

  void pop() {
    places_[heap_.front().index()] = absent;
    const Variable x = heap_.back();
    heap_.pop_back();
    if (heap_.empty()) return;
    std::size_t place = 0;
    for (std::size_t child = 1; child < heap_.size(); child = 2 * place + 1) {
      if (child + 1 < heap_.size() && before(heap_[child + 1], heap_[child])) ++child;
      if (!before(heap_[child], x)) break;
      put(heap_[child], std::exchange(place, child));
    }
    put(x, place);
  }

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

/// Real and Boolean variables compete.
class Activity : public detail::ByActivity<false> {};

/// Settles the Boolean structure first, which lets the simplex give all real variables their values at once.
class BooleansFirst : public detail::ByActivity<true> {};

}  // namespace variable
}  // namespace ksmt
