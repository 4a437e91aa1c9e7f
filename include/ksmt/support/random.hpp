// A small seeded generator whose numbers, unlike those of the standard distributions, are the same everywhere.
#pragma once

#include <cstdint>

namespace ksmt::detail {

/// The SplitMix64 finaliser: a bijection that spreads every input bit over the word.
constexpr std::uint64_t scramble(std::uint64_t z) {
  z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  z = (z ^ (z >> 27U)) * 0x94d049bb133111ebULL;
  return z ^ (z >> 31U);
}

constexpr std::uint64_t hash_step(std::uint64_t seed, std::uint64_t value) {
  return scramble(seed + 0x9e3779b97f4a7c15ULL + value);
}

class Random {
 public:
  explicit Random(std::uint64_t seed = 0) : state_(seed) {}

  std::uint64_t next() { return scramble(state_ += 0x9e3779b97f4a7c15ULL); }
  std::uint64_t below(std::uint64_t bound) { return next() % bound; }

  /// Uniform on [0, 1).
  double uniform() { return static_cast<double>(next() >> 11U) * 0x1p-53; }

 private:
  std::uint64_t state_;
};

}  // namespace ksmt::detail
