// The definitions for convex.hpp.
#pragma once

#include "ksmt/policy/linearise/convex.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

/// Works with h = curvature * f, which is convex on the piece.
class ConvexPiece {
 public:
  ConvexPiece(const Violation& conflict, const Shape& shape)
      : conflict_(conflict),
        argument_(conflict.unit().arguments()[0]),
        c_(conflict.point()[0]),
        sign_(shape.curvature),
        piece_(shortened(shape.curved_on.lower, 1), shortened(shape.curved_on.upper, -1)),
        slack_(slack_of(conflict)) {}

  /// Passes next to an irrational inflection: conflicts could gather there, and no piece covers it.
  [[nodiscard]] Lemmas lemmas() const {
    for (const Bound& end : {piece_.lower, piece_.upper}) {
      if (end.finite && !is_short(end.value) && 64 * abs(end.value - c_) < conflict_.gap()) return {};
    }
    return conflict_.side() == sign_ ? secants() : tangent();
  }

 private:
  struct Line {
    Rational slope;
    Rational offset;
  };

  /// Moves a long end of the piece a little inward.
  [[nodiscard]] Bound shortened(const Bound& end, int inward) const {
    if (!end.finite || is_short(end.value) || end.value == c_) return end;
    const Rational step = inward * std::min(abs(c_ - end.value) / 16, Rational(1, 64));
    return Bound::at(conflict_.border(argument_, hull(Interval::point(end.value), Interval::point(end.value + step))));
  }

  [[nodiscard]] std::vector<Interval> box_at(const Rational& y) const {
    std::vector<Interval> box = conflict_.box();
    box[0] = Interval::point(y);
    return box;
  }
  [[nodiscard]] Interval height(const Rational& y) const { return sign_ * conflict_.enclose(box_at(y)); }
  [[nodiscard]] Interval slope(const Rational& y) const { return sign_ * conflict_.slope(0, box_at(y)); }

  [[nodiscard]] Rational at_point(const Line& line) const { return sign_ * (line.slope * c_ + line.offset); }
  [[nodiscard]] Rational lost(const Line& line) const { return conflict_.gap() - conflict_.depth(at_point(line)); }

  [[nodiscard]] Clause lemma(const Interval& where, const Line& line) const {
    return implies(within(argument_, where), conflict_.limit(sign_ * (line.slope * argument_ + line.offset)));
  }

  /// Touches at the shortest point that loses at most a quarter of the gap.
  [[nodiscard, gnu::cold]] Lemmas tangent() const {
    const auto is_good = [&](const std::optional<Line>& line) { return line && 4 * lost(*line) <= conflict_.gap(); };
    const bool far = conflict_.gap() < conflict_.depth(conflict_.edge(conflict_.image()).value);
    for (Rational a = c_.sign(); far && abs(a) < abs(c_) && a.bits() < 16; a *= 2) {
      const std::optional<Line> line = piece_.contains(a) ? support(a, 1) : std::nullopt;
      if (is_good(line)) return {lemma(piece_, *line)};
    }
    Rational radius = 2 * first_radius(c_);
    for (long attempt = 0; attempt < 30; ++attempt) {
      const Rational a = smallest_dyadic(intersect(around(c_, radius), piece_));
      const std::optional<Line> line = support(a, radius);
      if (is_good(line)) return {lemma(piece_, *line)};
      if (a != c_) radius = std::min(radius, 2 * coarse(abs(a - c_)));
      radius = shrunk(radius, line ? lost(*line) : 0, conflict_.gap(), 2) / power_of_two(attempt / 4);
    }
    return {};
  }

  /// A line below h on all of the piece. With h'(a - r) <= s <= h'(a + r), h(y) - s y is least within r of a,
  /// where the true tangent at a shows it to be at least h(a) - s a - |h'(a) - s| r.
  [[nodiscard, gnu::cold]] std::optional<Line> support(const Rational& a, const Rational& r) const {
    const Interval value = height(a);
    const Interval exact = slope(a);
    if (!value.bounded() || !exact.bounded()) return std::nullopt;
    if (value.is_point() && exact.is_point() && value.lower.value.bits() <= 2 * a.bits() + 24) {
      return Line{exact.lower.value, value.lower.value - exact.lower.value * a};
    }
    Interval allowed = exact + around(0, slack_ / r);
    for (const int side : {-1, 1}) {
      const Rational y = a + side * r;
      if (side < 0 ? piece_.is_at_least(y) : piece_.is_at_most(y)) continue;
      const Bound limit = (side * slope(y)).lower;
      if (!limit.finite) return std::nullopt;
      allowed = intersect(allowed, side * Interval::at_most(limit.value));
    }
    if (allowed.empty()) return std::nullopt;
    const Rational s = smallest_dyadic(allowed);
    if (s.bits() > 4 * size_of(conflict_.bits())) return std::nullopt;
    return Line{s, relaxed(value.lower.value - s * a - (exact - Interval::point(s)).magnitude() * r, -1, slack_)};
  }

  /// One chord between the nearest borders if that cuts well, and else two that meet at a new border.
  [[nodiscard, gnu::cold]] Lemmas secants() const {
    Interval span = intersect(piece_, conflict_.search().bounds(argument_));
    if (span.is_point()) return level_lemma(conflict_, conflict_.box());
    span = {finite_end(span.lower, -1), finite_end(span.upper, 1)};
    const std::optional<Line> whole = chord(span);
    if (!whole) return {};
    if (cuts_well(conflict_, at_point(*whole))) return {lemma(span, *whole)};
    Rational radius = 2 * coarse(span.width());
    for (long attempt = 0; attempt < 30; ++attempt) {
      const Interval window = intersect(around(c_, radius), Interval::open(span.lower.value, span.upper.value));
      const Rational p = conflict_.border(argument_, window);
      std::array<Interval, 2> halves{intersect(span, Interval::below(p)), intersect(span, Interval::at_least(p))};
      if (c_ >= p) std::swap(halves[0], halves[1]);
      const std::optional<Line> near = chord(halves[0]);
      if (near && cuts_well(conflict_, at_point(*near))) {
        const std::optional<Line> other = chord(halves[1]);
        return other ? Lemmas{lemma(halves[0], *near), lemma(halves[1], *other)} : Lemmas{lemma(halves[0], *near)};
      }
      if (p != c_) radius = std::min(radius, 2 * coarse(abs(p - c_)));
      radius = shrunk(radius, near ? lost(*near) : 0, conflict_.gap(), 1);
    }
    return {};
  }

  /// The end itself if h is of moderate size there, and else a border between it and the point.
  [[nodiscard, gnu::cold]] Bound finite_end(Bound end, int side) const {
    const Rational moderate = pow(abs(conflict_.value()) + conflict_.gap() + (1 << 16), 2);
    for (int attempt = 0; attempt < 20; ++attempt) {
      const bool usable = end.finite && (end.value.bits() <= c_.bits() + 64 || end.value == c_);
      if (usable && (end.value == c_ || abs(height(end.value)).is_below(moderate))) break;
      const Rational reach = end.finite ? abs(end.value - c_) / (attempt == 0 ? 2 : 8) : 2 * first_radius(c_);
      end = Bound::at(conflict_.border(argument_, Interval::point(c_) + side * Interval::closed(reach / 2, reach)));
    }
    return end;
  }

  /// A line above h at both ends of the span, and so by convexity on all of it. It is exact at the shorter end.
  [[nodiscard, gnu::cold]] std::optional<Line> chord(const Interval& span) const {
    const Rational& a = span.lower.value;
    const Rational& b = span.upper.value;
    const Bound left = height(a).upper;
    const Bound right = height(b).upper;
    if (!left.finite || !right.finite || a == b) return std::nullopt;
    const int tilt = left.value.bits() <= right.value.bits() ? 1 : -1;
    const Rational s = relaxed((right.value - left.value) / (b - a), tilt, slack_ / (b - a));
    return Line{s, relaxed(std::max(left.value - s * a, right.value - s * b), 1, slack_)};
  }

  const Violation& conflict_;
  const Linear& argument_;
  const Rational& c_;
  int sign_;
  Interval piece_;
  Rational slack_;
};

}  // namespace ksmt::detail

namespace ksmt::linearise {

KSMT_INLINE Lemmas Convex::operator()(const Violation& conflict) const {
  const std::optional<Shape> shape = conflict.unit().shape(conflict.point(), conflict.bits());
  if (!shape || shape->curvature == 0 || conflict.unit().arguments()[0].is_constant()) return {};
  return detail::ConvexPiece(conflict, *shape).lemmas();
}

}  // namespace ksmt::linearise
