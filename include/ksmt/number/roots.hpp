// The real roots of a polynomial in one variable, each exactly: a minimal polynomial and an isolating interval.
#pragma once

#include <vector>

#include "ksmt/number/univariate.hpp"
#include "ksmt/support/effort.hpp"

namespace ksmt::detail {

class RealRoot {
 public:
  /// The polynomial is irreducible, with integer coefficients. The interval is its root if that is rational, and
  /// else open, with one root in it.
  RealRoot(Univariate minimal, Interval isolating, long multiplicity = 1)
      : minimal_(std::move(minimal)), interval_(std::move(isolating)), multiplicity_(multiplicity) {}

  explicit RealRoot(const Rational& q)
      : RealRoot(Univariate(std::array{-q.numerator(), q.denominator()}), Interval::point(q)) {}

  [[nodiscard]] const Univariate& minimal_polynomial() const { return minimal_; }
  [[nodiscard]] const Interval& interval() const { return interval_; }
  [[nodiscard]] bool is_rational() const { return interval_.is_point(); }

  /// In the polynomial that `real_roots` was given.
  [[nodiscard]] long multiplicity() const { return multiplicity_; }

  /// Narrows the interval to about `bits` significant bits. Newton's method proposes, and a change of sign decides.
  [[gnu::cold]] const Interval& refine(int bits) {
    if (is_rational()) return interval_;
    const int below = value_at(interval_.lower.value, 64).sign();
    const Univariate slope = minimal_.derivative();
    const auto cut = [&](const Rational& x, long digits) {
      if (!interval_.contains(x)) return;
      (value_at(x, digits).sign() == below ? interval_.lower : interval_.upper).value = x;
    };
    for (long gain = 4;;) {
      const Rational width = interval_.width();
      const long known = magnitude(interval_.magnitude()) - magnitude(width);
      if (known >= bits + 2) return interval_;
      gain = std::min(gain, bits + 6 - known);
      const long digits = known + gain + 64;
      const Rational middle = interval_.midpoint();
      const Rational unit = power_of_two(magnitude(width) - gain);
      const Interval step =
          (value_at(middle, digits) / slope(Ball(middle, static_cast<int>(digits)))).midpoint().to_interval();
      const Rational guess = floor((middle - step.lower.value) / unit) * unit;
      cut(guess - unit, digits);
      cut(guess + 2 * unit, digits);
      const bool hit = interval_.width() <= 3 * unit;
      if (!hit) cut(interval_.midpoint(), digits);
      gain = hit ? 2 * gain : std::max(4L, gain / 2);
    }
  }

 private:
  /// With a known sign: no rational is a root.
  [[nodiscard, gnu::cold]] Ball value_at(const Rational& x, long digits) const {
    for (auto bits = static_cast<int>(digits);; bits *= 2) {
      if (Ball y = minimal_(Ball(x, bits)); y.sign() != 0) return y;
    }
  }

  Univariate minimal_;
  Interval interval_;
  long multiplicity_;
};

/// Of one shift or change of scale.
inline std::uint64_t work_on(const Univariate& p) {
  return 50 + size_of(p.degree() * p.degree()) * (1 + p.bits() / 256);
}

/// Open intervals with one real root each, for a primitive polynomial without rational or repeated roots.
[[gnu::cold]] inline std::vector<Interval> isolate(const Univariate& p, Effort& effort) {
  struct Piece {
    Univariate scaled;  // its roots in (0, 1) are those of p between `from` and `from + step`
    Rational from;
    Rational step;
  };
  std::vector<Interval> found;
  std::vector<Piece> open;
  const long size = p.root_magnitude();
  for (const int side : {1, -1}) {
    open.push_back({p, 0, side * power_of_two(size)});
    open.back().scaled.stretch(size);
    if (side < 0) open.back().scaled.mirror();
  }
  while (!open.empty()) {
    Piece& piece = open.back();
    effort.spend(2 * work_on(piece.scaled));
    if (const int changes = piece.scaled.sign_changes(); changes < 2) {
      const Rational to = piece.from + piece.step;
      if (changes == 1) found.push_back(Interval::open(std::min(piece.from, to), std::max(piece.from, to)));
      open.pop_back();
      continue;
    }
    piece.scaled.stretch(-1);
    piece.step /= 2;
    open.push_back({piece.scaled, piece.from + piece.step, piece.step});
    open.back().scaled.shift();
  }
  return found;
}

/// In increasing order, with disjoint intervals; none for a constant. Factoring cannot be interrupted, so callers
/// keep the degree to a few hundred.
[[gnu::cold]] inline std::vector<RealRoot> real_roots(const Univariate& polynomial, Effort& effort) {
  const Univariate p = polynomial.primitive();
  std::vector<RealRoot> roots;
  if (p.degree() < 1) return roots;
  effort.spend(20 * work_on(p));
  for (const auto& [factor, multiplicity] : p.factors()) {
    if (factor.degree() == 1) {
      roots.emplace_back(factor, Interval::point(-factor[0] / factor[1]), multiplicity);
    } else {
      for (Interval& x : isolate(factor, effort)) roots.emplace_back(factor, std::move(x), multiplicity);
    }
  }
  for (std::size_t i = 0; i < roots.size(); ++i) {
    for (std::size_t k = 0; k < i; ++k) {
      for (int bits = 4; !intersect(roots[i].interval(), roots[k].interval()).empty(); bits *= 2) {
        effort.spend(100 * work_on(p));
        roots[i].refine(bits);
        roots[k].refine(bits);
      }
    }
    for (std::size_t k = i; k > 0 && roots[k].interval().midpoint() < roots[k - 1].interval().midpoint(); --k)
      std::swap(roots[k], roots[k - 1]);
  }
  return roots;
}

}  // namespace ksmt::detail
