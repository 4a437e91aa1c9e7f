// A sequence that grows by blocks. Its elements never move, so growing it never holds up a check that has to stop.
#pragma once

#include <array>
#include <cstddef>
#include <new>
#include <utility>
#include <vector>

namespace ksmt::detail {

[[gnu::noinline]] inline void add_block(std::vector<void*>& blocks, std::size_t bytes) {
  if (blocks.size() == blocks.capacity()) blocks.reserve(2 * blocks.size() + 1);
  blocks.push_back(::operator new(bytes));
}

/// Like `std::deque`, but indexed by a shift and a mask, which the search's inner loops need.
template <class T, std::size_t BlockSize = 64>
class Table {
 public:
  Table() = default;
  Table(const Table& other) : Table() {
    for (std::size_t i = 0; i < other.size_; ++i) push_back(other[i]);
  }
  Table(Table&& other) noexcept : blocks_(std::move(other.blocks_)), size_(std::exchange(other.size_, 0)) {}
  Table& operator=(Table other) noexcept {
    blocks_.swap(other.blocks_);
    std::swap(size_, other.size_);
    return *this;
  }
  [[gnu::noinline]] ~Table() {
    clear();
    for (void* block : blocks_) ::operator delete(block);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  T& operator[](std::size_t i) { return *place(i); }
  const T& operator[](std::size_t i) const { return *place(i); }

  [[gnu::noinline]] T& push_back(T value) {
    if (size_ == blocks_.size() * BlockSize) add_block(blocks_, sizeof(std::array<T, BlockSize>));
    T* const added = ::new (place(size_)) T(std::move(value));
    ++size_;
    return *added;
  }
  void pop_back() { place(--size_)->~T(); }
  void clear() {
    while (size_ > 0) pop_back();
  }

 private:
  [[nodiscard]] T* place(std::size_t i) const { return static_cast<T*>(blocks_[i / BlockSize]) + i % BlockSize; }

  std::vector<void*> blocks_;
  std::size_t size_ = 0;
};

}  // namespace ksmt::detail
