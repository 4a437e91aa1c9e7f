// The real roots of a polynomial in one variable, each exactly: a minimal polynomial and an isolating interval.
#pragma once

#include <vector>

#include "ksmt/number/ball.hpp"
#include "ksmt/support/effort.hpp"

namespace ksmt::detail {

/// The constant first.
using Coefficients = std::vector<Rational>;

class RealRoot {
 public:
  /// The polynomial is irreducible, with integer coefficients. The interval is its root if that is rational, and
  /// else open, with one root in it.
  RealRoot(Coefficients minimal, Interval isolating, long multiplicity = 1)
      : minimal_(std::move(minimal)), interval_(std::move(isolating)), multiplicity_(multiplicity) {}

  [[nodiscard]] const Coefficients& minimal_polynomial() const { return minimal_; }
  [[nodiscard]] const Interval& interval() const { return interval_; }
  [[nodiscard]] bool is_rational() const { return interval_.is_point(); }

  /// In the polynomial that `real_roots` was given.
  [[nodiscard]] long multiplicity() const { return multiplicity_; }

  /// Narrows the interval to about `bits` significant bits. Newton's method proposes, and a change of sign decides.
  [[gnu::cold]] const Interval& refine(int bits) {
    if (is_rational()) return interval_;
    const int below = value_at(interval_.lower.value, 64).sign();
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
      const Interval step = (value_at(middle, digits) / slope_at(middle, digits)).midpoint().to_interval();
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
      const Ball at(x, bits);
      Ball total;
      for (std::size_t i = minimal_.size(); i-- > 0;) total = total * at + minimal_[i];
      if (total.sign() != 0) return total;
    }
  }

  [[nodiscard]] Ball slope_at(const Rational& x, long digits) const {
    const Ball at(x, static_cast<int>(digits));
    Ball total;
    for (std::size_t i = minimal_.size(); i-- > 1;) total = total * at + i * minimal_[i];
    return total;
  }

  Coefficients minimal_;
  Interval interval_;
  long multiplicity_;
};

/// Owns an `fmpz_poly_t`.
class IntegerPolynomial {
 public:
  IntegerPolynomial() {
    use_flint();
    fmpz_poly_init(&value_);
  }
  /// Scaled to integers.
  [[gnu::cold]] explicit IntegerPolynomial(const Coefficients& coefficients) : IntegerPolynomial() {
    Rational measure;
    for (const Rational& c : coefficients) measure = common_measure(measure, c);
    for (std::size_t i = coefficients.size(); i-- > 0 && !measure.is_zero();) {
      fmpz_poly_set_coeff_fmpz(&value_, static_cast<long>(i), FlintRational(coefficients[i] / measure).numerator());
    }
  }
  explicit IntegerPolynomial(const fmpz_poly_struct* other) : IntegerPolynomial() { fmpz_poly_set(&value_, other); }
  IntegerPolynomial(const IntegerPolynomial& other) : IntegerPolynomial(&other.value_) {}
  IntegerPolynomial& operator=(const IntegerPolynomial&) = delete;
  ~IntegerPolynomial() { fmpz_poly_clear(&value_); }

  [[nodiscard]] long degree() const { return fmpz_poly_degree(&value_); }
  [[nodiscard]] std::uint64_t work() const {
    return 50 + size_of(degree() * degree()) * (1 + size_of(fmpz_poly_max_bits(&value_)) / 256);
  }

  [[nodiscard]] Coefficients coefficients() const {
    Coefficients all;
    for (long i = 0; i <= degree(); ++i) all.push_back(to_rational(value_.coeffs + i));
    return all;
  }

  /// The irreducible factors other than constants, with their multiplicities.
  [[nodiscard, gnu::cold]] std::vector<std::pair<IntegerPolynomial, long>> factors() const {
    std::vector<std::pair<IntegerPolynomial, long>> all;
    all.reserve(size_of(degree()));
    fmpz_poly_factor_t found;
    fmpz_poly_factor_init(found);
    fmpz_poly_factor(found, &value_);
    for (long i = 0; i < found->num; ++i) all.emplace_back(IntegerPolynomial(found->p + i), found->exp[i]);
    fmpz_poly_factor_clear(found);
    return all;
  }

  /// A k with every complex root less than 2^k in size.
  [[nodiscard]] long root_magnitude() const {
    FlintRational bound;
    fmpz_poly_bound_roots(fmpq_numref(bound.get()), &value_);
    return static_cast<long>(fmpz_bits(bound.numerator()));
  }

  /// p(x) becomes a multiple of p(2^k x), p(-x) or p(x + 1).
  void stretch(long k) { _fmpz_poly_scale_2exp(value_.coeffs, value_.length, k); }
  void mirror() {
    for (long i = 1; i <= degree(); i += 2) fmpz_neg(value_.coeffs + i, value_.coeffs + i);
  }
  void shift() { fmpz_poly_taylor_shift(&value_, &value_, FlintRational(1).numerator()); }

  /// Descartes' rule: at least the number of roots in (0, 1), and equal to it if it is 0 or 1.
  [[nodiscard, gnu::cold]] int sign_changes() const {
    IntegerPolynomial image;
    fmpz_poly_reverse(&image.value_, &value_, value_.length);
    image.shift();
    int changes = 0;
    int last = 0;
    for (long i = 0; i <= image.degree(); ++i) {
      const int sign = fmpz_sgn(image.value_.coeffs + i);
      changes += static_cast<int>(sign * last < 0);
      last = sign == 0 ? last : sign;
    }
    return changes;
  }

 private:
  fmpz_poly_struct value_{};
};

/// Open intervals with one real root each, for a polynomial without rational or repeated roots.
[[gnu::cold]] inline std::vector<Interval> isolate(const IntegerPolynomial& p, Effort& effort) {
  struct Piece {
    IntegerPolynomial scaled;  // its roots in (0, 1) are those of p between `from` and `from + step`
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
    effort.spend(2 * piece.scaled.work());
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
[[gnu::cold]] inline std::vector<RealRoot> real_roots(const Coefficients& coefficients, Effort& effort) {
  const IntegerPolynomial p(coefficients);
  std::vector<RealRoot> roots;
  if (p.degree() < 1) return roots;
  effort.spend(20 * p.work());
  for (const auto& [factor, multiplicity] : p.factors()) {
    const Coefficients minimal = factor.coefficients();
    if (factor.degree() == 1) {
      roots.emplace_back(minimal, Interval::point(-minimal[0] / minimal[1]), multiplicity);
    } else {
      for (Interval& x : isolate(factor, effort)) roots.emplace_back(minimal, std::move(x), multiplicity);
    }
  }
  for (std::size_t i = 0; i < roots.size(); ++i) {
    for (std::size_t k = 0; k < i; ++k) {
      for (int bits = 4; !intersect(roots[i].interval(), roots[k].interval()).empty(); bits *= 2) {
        effort.spend(100 * p.work());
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
