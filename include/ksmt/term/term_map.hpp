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
  [[nodiscard]] std::size_t position(Expression e) const;
  [[nodiscard]] bool contains(Expression e) const { return position(e) < size(); }

  /// Whether it is new.
  bool insert(Expression e);

  void erase_at(std::size_t position);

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

  void grow();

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

#ifndef KSMT_COMPILED
#include "ksmt/term/term_map.ipp"
#endif
