// Where an interval of doubles is cut.
#pragma once

#include "ksmt/number/float_interval.hpp"

namespace ksmt::detail {

inline bool can_split(FloatInterval x) {
  if (!x.bounded()) return abs(x).lower < 0x1p64;
  return x.width() > std::max(0x1p-36 * x.magnitude(), 0x1p-64);
}

/// The width after the line is squeezed into (-1, 1), which compares half-lines with bounded intervals.
inline double squeezed_width(FloatInterval x) {
  if (x.lower < 0 && x.upper > 0) return 2 - 1 / (1 + x.upper) - 1 / (1 - x.lower);
  return 1 / (1 + abs(x).lower) - 1 / (1 + abs(x).upper);
}

/// Zero if it is well inside, since signs matter and constraints tend to touch there.
inline double split_point(FloatInterval x) {
  if (x.lower < 0 && x.upper > 0 && (!x.bounded() || std::min(-x.lower, x.upper) > x.width() / 8)) return 0;
  if (x.upper <= 0) return -split_point(-x);
  if (x.upper == infinity) return x.lower * (x.lower < 1024 ? 2 : 1024) + 1;
  return x.lower >= 0 && x.upper > 1024 * (x.lower + 1) ? std::sqrt(x.upper) * std::sqrt(x.lower + 1) : x.midpoint();
}

}  // namespace ksmt::detail
