// The definitions for term_map.hpp.
#pragma once

#include "ksmt/term/term_map.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

[[gnu::noinline]] KSMT_INLINE std::size_t TermSet::position(Expression e) const {
  const std::uint32_t found = slots_.empty() ? vacant : slots_[slot_of(e)];
  return found == vacant ? size() : found;
}

[[gnu::noinline]] KSMT_INLINE bool TermSet::insert(Expression e) {
  if (2 * size() >= slots_.size()) grow();
  std::uint32_t& slot = slots_[slot_of(e)];
  if (slot != vacant) return false;
  members_.push_back(e);
  slot = static_cast<std::uint32_t>(size() - 1);
  return true;
}

[[gnu::noinline]] KSMT_INLINE void TermSet::erase_at(std::size_t position) {
  std::size_t hole = slot_of(members_[position]);
  slots_[slot_of(members_[size() - 1])] = static_cast<std::uint32_t>(position);
  members_[position] = members_[size() - 1];
  members_.pop_back();
  // Later members of the run move up, where the hole would cut them off from their first slots.
  for (std::size_t i = wrapped(hole + 1); slots_[i] != vacant; i = wrapped(i + 1)) {
    if (wrapped(i - first_slot(members_[slots_[i]])) >= wrapped(i - hole)) slots_[std::exchange(hole, i)] = slots_[i];
  }
  slots_[hole] = vacant;
}

KSMT_INLINE void TermSet::grow() {
  slots_ = std::vector<std::uint32_t>(std::max<std::size_t>(16, 2 * slots_.size()), vacant);
  for (std::uint32_t position = 0; position < size(); ++position) {
    std::size_t i = first_slot(members_[position]);
    while (slots_[i] != vacant) i = wrapped(i + 1);
    slots_[i] = position;
  }
}

}  // namespace ksmt::detail
