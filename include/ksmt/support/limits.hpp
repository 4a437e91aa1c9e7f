// Limits that keep hostile or mistyped input from exhausting time and memory.
#pragma once

#include <cstddef>

namespace ksmt::limits {

/// Digits in a numeral, and the size of its decimal exponent.
inline constexpr std::size_t numeral_digits = 100'000;

/// The size of a constant integer exponent.
inline constexpr long exponent = 1'000'000;

/// Bits in an exact intermediate result.
inline constexpr std::size_t number_bits = std::size_t{1} << 21U;

/// Bits of working precision with which a comparison is tried before it counts as undecided.
inline constexpr int precision = 8192;

/// Quantifiers inside each other.
inline constexpr std::size_t nested_quantifiers = 500;

}  // namespace ksmt::limits
