// Sets and maps keyed by expressions. The standard ones keep a node for each key: growing or freeing a large one
// outlasts a timeout, and each new type of value is slow to compile.
#pragma once

#include "ksmt/support/table.hpp"
#include "ksmt/term/expression.hpp"

namespace ksmt::detail {

/// Members have positions, in the order of insertion. Erasing one gives its position to the last.
class TermSet {
 public:
  [[nodiscard]] std::size_t size() const { return members_.size(); }
  [[nodiscard]] Expression operator[](std::size_t position) const { return members_[position]; }

  /// `size()` if it is no member.
  [[nodiscard, gnu::noinline]] std::size_t position(Expression e) const {
    const std::uint32_t found = slots_.empty() ? vacant : slots_[slot_of(e)];
    return found == vacant ? size() : found;
  }
  [[nodiscard]] bool contains(Expression e) const { return position(e) < size(); }

  /// Whether it is new.
  [[gnu::noinline]] bool insert(Expression e) {
    if (2 * size() >= slots_.size()) grow();
    std::uint32_t& slot = slots_[slot_of(e)];
    if (slot != vacant) return false;
    members_.push_back(e);
    slot = static_cast<std::uint32_t>(size() - 1);
    return true;
  }

  [[gnu::noinline]] void erase_at(std::size_t position) {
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

 private:
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};

  [[nodiscard]] std::size_t wrapped(std::size_t slot) const { return slot & (slots_.size() - 1); }
  [[nodiscard]] std::size_t first_slot(Expression e) const { return wrapped(e.id() * 0x9e3779b97f4a7c15ULL >> 32U); }

  /// Its own slot, or else the vacant one where it belongs.
  [[nodiscard]] std::size_t slot_of(Expression e) const {
    std::size_t i = first_slot(e);
    while (slots_[i] != vacant && !same(members_[slots_[i]], e)) i = wrapped(i + 1);
    return i;
  }

  void grow() {
    slots_ = std::vector<std::uint32_t>(std::max<std::size_t>(16, 2 * slots_.size()), vacant);
    for (std::uint32_t position = 0; position < size(); ++position) {
      std::size_t i = first_slot(members_[position]);
      while (slots_[i] != vacant) i = wrapped(i + 1);
      slots_[i] = position;
    }
  }

  Table<Expression, 16> members_;
  std::vector<std::uint32_t> slots_;  // open addressing over positions
};

/// References to values last until something is erased.
template <class Value>
class TermMap {
 public:
  [[nodiscard]] std::size_t size() const { return keys_.size(); }
  [[nodiscard]] Expression key(std::size_t position) const { return keys_[position]; }
  [[nodiscard]] const Value& value(std::size_t position) const { return values_[position]; }
  [[nodiscard]] bool contains(Expression key) const { return keys_.contains(key); }

  /// Null if the key has no value.
  [[nodiscard]] const Value* find(Expression key) const {
    const std::size_t position = keys_.position(key);
    return position < size() ? &values_[position] : nullptr;
  }

  [[nodiscard]] const Value& at(Expression key) const { return values_[position_of(key)]; }

  Value& at(Expression key) { return values_[position_of(key)]; }

  /// A key that has a value keeps it.
  [[gnu::noinline]] Value& emplace(Expression key, Value value) {
    return keys_.insert(key) ? values_.push_back(std::move(value)) : values_[keys_.position(key)];
  }
  Value& operator[](Expression key) { return emplace(key, Value()); }

  Value extract(Expression key) {
    const std::size_t position = position_of(key);
    std::swap(values_[position], values_[size() - 1]);
    Value taken = std::move(values_[size() - 1]);
    values_.pop_back();
    keys_.erase_at(position);
    return taken;
  }

  template <class Predicate>
  void erase_if(Predicate unwanted) {
    for (std::size_t i = size(); i-- > 0;) {
      if (unwanted(key(i), value(i))) extract(key(i));
    }
  }

 private:
  [[nodiscard]] std::size_t position_of(Expression key) const {
    const std::size_t position = keys_.position(key);
    if (position == size()) fail("an expression has no entry where it must have one");
    return position;
  }

  TermSet keys_;
  Table<Value, 16> values_;
};

}  // namespace ksmt::detail
