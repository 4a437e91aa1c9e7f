// The definitions for pieces.hpp.
#pragma once

#include "ksmt/function/pieces.hpp"

#include "ksmt/support/compiled.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt::detail {

KSMT_INLINE MonotonePieces::MonotonePieces(const Meaning& f, const Meaning& given, FloatInterval range)
    : f_(f), given_(given), range_(range) {
  walk(1);
  walk(-1);
}

[[gnu::cold]] KSMT_INLINE void MonotonePieces::walk(int side) {
  const auto inward = [](const Bound& end) {  // of a lower end
    if (!end.finite) return -infinity;
    const double x = FloatInterval::of(end.value).upper;
    return end.open ? std::max(above(x), x == 0 ? least_end : x) : x;
  };
  Rational x = side > 0 ? Rational() : -power_of_two(-20);
  for (int k = 0; k < tuning::pieces_on_a_side; ++k) {
    const std::optional<Shape> shape = f_.shape_at({&x, 1}, double_bits);
    if (!shape || shape->direction == 0) {
      x = 2 * x + side;
      continue;
    }
    const Interval& on = shape->monotone_on;
    const FloatInterval inside{inward(on.lower), -inward((-on).lower)};
    if (inside.lower < inside.upper && holding(inside) == nullptr) {
      pieces_.push_back({inside, shape->direction, f_.is_smooth(std::array{interior(on)}, double_bits)});
    }
    const Bound& end = side > 0 ? on.upper : on.lower;
    if (!end.finite) return;
    x = end.value + side * (1 + abs(end.value)) * power_of_two(-20);
  }
}

KSMT_INLINE const MonotonePieces::Piece* MonotonePieces::holding(FloatInterval x) const {
  const auto found = std::find_if(pieces_.begin(), pieces_.end(), [&](const Piece& p) { return p.on.contains(x); });
  return found == pieces_.end() ? nullptr : &*found;
}

/// Whole numbers go the exact way, since that is where functions have their rational values.
KSMT_INLINE FloatInterval MonotonePieces::value(double x) const {
  if (std::isinf(x)) return range_;
  if (x != std::floor(x)) {
    if (const Ball y = given_.enclose(std::array{ball_at(x)}); y.bounded()) {
      return intersect(FloatInterval::of(y), range_);
    }
  }
  return FloatInterval::of(f_.enclose(std::array{Interval::point(exact(x))}, double_bits));
}

KSMT_INLINE FloatInterval MonotonePieces::image(const Piece& piece, FloatInterval x) const {
  if (x.is_point()) return value(x.lower);
  if (piece.direction < 0) std::swap(x.lower, x.upper);
  return {value(x.lower).lower, value(x.upper).upper};
}

KSMT_INLINE FloatInterval MonotonePieces::preimage(const Piece& piece, FloatInterval y, FloatInterval x) const {
  const FloatInterval rising = piece.direction > 0 ? y : -y;
  return {last_below(rising.lower, x, 1, piece.direction), -last_below(-rising.upper, -x, -1, -piece.direction)};
}

/// False position, with the Illinois rule, proposes. An enclosure decides.
KSMT_INLINE double MonotonePieces::last_below(double level, FloatInterval t, int side, int sign) const {
  const auto excess = [&](double at) {
    const double x = side * at;
    const double y = given_.approximate({&x, 1});
    return sign * (std::isnan(y) ? value(x).lower : y) - level;
  };
  constexpr double far = 0x1p30;
  const double start = std::max(t.lower, -far);
  std::array<double, 2> end{start, std::min(t.upper, far)};
  if (std::isinf(level) || end[0] >= end[1]) return t.lower;
  std::array<double, 2> at_end{excess(end[0]), 0};
  if (!(at_end[0] < 0)) return t.lower;
  at_end[1] = excess(end[1]);
  if (at_end[1] < 0) end[0] = end[1];
  const auto precision = [&] { return 0x1p-10 * std::min(end[0] - start, 1 + std::abs(end[0])); };
  std::size_t last = end.size();
  for (int round = 0; round < tuning::steps_to_a_preimage && end[1] - end[0] > precision(); ++round) {
    const double share = at_end[0] / (at_end[0] - at_end[1]);
    const double next =
        end[0] + (end[1] - end[0]) * (std::isnan(share) ? 0.5 : std::clamp(share, 0x1p-12, 1 - 0x1p-12));
    const double found = excess(next);
    const std::size_t moved = found < 0 ? 0 : 1;
    end.at(moved) = next;
    at_end.at(moved) = found;
    if (std::exchange(last, moved) == moved) at_end.at(1 - moved) /= 2;
  }
  const double guess = below(end[0] - precision() / 16);
  if (!(guess > t.lower && guess <= t.upper)) return t.lower;
  const FloatInterval y = value(side * guess);
  return !y.empty() && (sign > 0 ? y.upper : -y.lower) < level ? guess : t.lower;
}

}  // namespace ksmt::detail
