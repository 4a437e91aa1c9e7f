// The definitions for activity.hpp.
#pragma once

#include "ksmt/policy/variable/activity.hpp"

#include "ksmt/support/compiled.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt::detail {

KSMT_INLINE void ActivityHeap::insert(Variable x) {
  grow(x);
  if (places_[x.index()] != absent) return;
  heap_.push_back(x);
  rise(heap_.size() - 1);
}

KSMT_INLINE void ActivityHeap::bump(Variable x) {
  grow(x);
  scores_[x.index()] += increment_;
  if (places_[x.index()] != absent) rise(places_[x.index()]);
}

KSMT_INLINE void ActivityHeap::decay() {
  increment_ /= tuning::activity_decay;
  if (increment_ < 1e100) return;
  for (std::size_t i = 0; i < scores_.size(); ++i) scores_[i] /= increment_;
  increment_ = 1;
}

KSMT_INLINE std::optional<Variable> ActivityHeap::best(const Search& search) {
  while (!heap_.empty() && !search.is_unassigned(heap_.front())) pop();
  return heap_.empty() ? std::nullopt : std::optional(heap_.front());
}

KSMT_INLINE void ActivityHeap::grow(Variable x) {
  while (scores_.size() <= x.index()) {
    scores_.push_back(0);
    places_.push_back(absent);
  }
}

KSMT_INLINE void ActivityHeap::put(Variable x, std::size_t place) {
  heap_[place] = x;
  places_[x.index()] = static_cast<std::uint32_t>(place);
}

KSMT_INLINE void ActivityHeap::rise(std::size_t place) {
  const Variable x = heap_[place];
  for (; place > 0 && before(x, heap_[(place - 1) / 2]); place = (place - 1) / 2) put(heap_[(place - 1) / 2], place);
  put(x, place);
}

KSMT_INLINE void ActivityHeap::pop() {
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

}  // namespace ksmt::detail
