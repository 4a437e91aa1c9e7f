// Intervals with rational ends, each open, closed or infinite, and their passage to and from Arb's balls.
#pragma once

#include <optional>

#include "ksmt/checker/given.hpp"
#include "ksmt/checker/text.hpp"

namespace ksmt::detail::checker {

/// An infinite end is open.
struct End {
  Number value;
  bool finite = false;
  bool open = true;
};

inline End closed_end(Number q) { return {std::move(q), true, false}; }
inline End open_end(Number q) { return {std::move(q), true, true}; }

/// Whether `a` excludes more than `b`: as lower ends if `side` is 1, and as upper ends if it is -1.
inline bool is_tighter(const End& a, const End& b, int side) {
  if (!a.finite || !b.finite) return a.finite;
  const int order = side * cmp(a.value, b.value);
  return order > 0 || (order == 0 && a.open && !b.open);
}

struct Interval {
  End lower;
  End upper;
  bool skips_zero = false;

  [[nodiscard]] bool is_bounded() const { return lower.finite && upper.finite; }
  [[nodiscard]] bool is_point() const { return !lower.open && !upper.open && lower.value == upper.value; }
  [[nodiscard]] bool is_empty() const { return is_bounded() && lower.value >= upper.value && !is_point(); }

  /// Of all members.
  [[nodiscard]] bool at_least(const Number& q) const { return lower.finite && lower.value >= q; }
  [[nodiscard]] bool at_most(const Number& q) const { return upper.finite && upper.value <= q; }
  [[nodiscard]] bool above(const Number& q) const { return at_least(q) && (lower.open || lower.value != q); }
  [[nodiscard]] bool below(const Number& q) const { return at_most(q) && (upper.open || upper.value != q); }
  [[nodiscard]] bool contains(const Number& q) const { return !above(q) && !below(q) && !(skips_zero && q == 0); }
  [[nodiscard]] bool is_zero() const { return is_point() && lower.value == 0; }

  [[nodiscard]] bool is_within(const Interval& other) const {
    return !is_tighter(other.lower, lower, 1) && !is_tighter(other.upper, upper, -1);
  }
};

inline Interval point(const Number& q) { return {closed_end(q), closed_end(q)}; }
inline Interval between(const Number& a, const Number& b) { return {closed_end(a), closed_end(b)}; }
inline Interval interior(const Interval& x) {
  return {{x.lower.value, x.lower.finite}, {x.upper.value, x.upper.finite}};
}

inline Interval intersect(const Interval& a, const Interval& b) {
  Interval x{is_tighter(a.lower, b.lower, 1) ? a.lower : b.lower, is_tighter(a.upper, b.upper, -1) ? a.upper : b.upper,
             a.skips_zero || b.skips_zero};
  for (End* end : {&x.lower, &x.upper}) end->open = end->open || (x.skips_zero && end->value == 0);
  return x;
}

// From here on, no operand is empty.
inline Interval hull(const Interval& a, const Interval& b) {
  return {is_tighter(a.lower, b.lower, 1) ? b.lower : a.lower, is_tighter(a.upper, b.upper, -1) ? b.upper : a.upper};
}

inline Interval operator-(Interval x) {
  std::swap(x.lower, x.upper);
  x.lower.value = -x.lower.value;
  x.upper.value = -x.upper.value;
  return x;
}

inline Interval operator+(const Interval& a, const Interval& b) {
  const auto sum = [](const End& p, const End& q) {
    return p.finite && q.finite ? End{p.value + q.value, true, p.open || q.open} : End();
  };
  return {sum(a.lower, b.lower), sum(a.upper, b.upper)};
}

inline Interval operator-(const Interval& a, const Interval& b) { return a + -b; }

/// Of two ends. A zero wins over an infinite end, and a closed zero is attained.
inline End times(const End& p, const End& q) {
  const bool p_zero = p.finite && p.value == 0;
  const bool q_zero = q.finite && q.value == 0;
  if (p_zero || q_zero) return {0, true, (!p_zero || p.open) && (!q_zero || q.open)};
  return p.finite && q.finite ? End{p.value * q.value, true, p.open || q.open} : End();
}

inline Interval operator*(const Interval& a, const Interval& b) {
  if (!a.at_least(0) && a.at_most(0)) return -(-a * b);
  if (!b.at_least(0) && b.at_most(0)) return -(a * -b);
  Interval x;
  if (a.at_least(0)) {
    x = {times(b.at_least(0) ? a.lower : a.upper, b.lower), times(a.upper, b.upper)};
  } else if (b.at_least(0)) {
    x = {times(a.lower, b.upper), times(a.upper, b.upper)};
  } else {
    x = hull({times(a.upper, b.lower), times(a.upper, b.upper)}, {times(a.lower, b.upper), times(a.lower, b.lower)});
  }
  x.skips_zero = !a.contains(0) && !b.contains(0);
  return x;
}

/// Of an interval that does not contain zero.
inline Interval reciprocal(const Interval& x) {
  if (!x.at_least(0) && !x.at_most(0)) return {{}, {}, true};
  const auto inverse = [](const End& e) {
    return !e.finite ? open_end(0) : e.value == 0 ? End() : End{1 / e.value, true, e.open};
  };
  return {inverse(x.upper), inverse(x.lower)};
}

inline Interval magnitudes(const Interval& x) {
  if (x.at_least(0) || x.at_most(0)) return x.at_least(0) ? x : -x;
  return {{0, true, x.skips_zero}, hull(x, -x).upper};
}

/// The hull of its integers, which may be empty.
inline Interval integers_in(const Interval& x) {
  const auto last = [](const End& e) {
    return e.finite ? closed_end(floor_of(e.value) - (e.open && is_integer(e.value) ? 1 : 0)) : e;
  };
  return {(-Interval{{}, last((-x).upper)}).lower, last(x.upper), x.skips_zero};
}

/// Past this binary exponent, in either direction, a rounded end gives up its digits.
inline constexpr long largest_scale = 1L << 15;

/// In place of an end of this sign that is huge, or else tiny. `side` is 1 for a lower end, and -1 for an upper one.
inline End beyond_scale(bool is_huge, int sign, int side) {
  if (is_huge) return sign == side ? open_end(sign * raised(2, largest_scale)) : End();
  return open_end(sign == side ? Number(0) : sign * raised(2, -largest_scale));
}

/// Moves a long end outward to that many significant bits.
inline End shortened(End end, int side, long bits) {
  if (!end.finite || static_cast<long>(bits_of(end.value)) <= 4 * bits) return end;
  const auto scale = static_cast<long>(2 * mpz_sizeinbase(end.value.get_num_mpz_t(), 2) - bits_of(end.value));
  if (std::abs(scale) > largest_scale) return beyond_scale(scale > 0, sgn(end.value), side);
  const Number unit = raised(2, scale - bits);
  const Number rounded = side * floor_of(side * end.value / unit) * unit;
  return rounded == end.value ? end : open_end(rounded);
}

/// Pays for arithmetic with the ends, unless they are so short that it costs no more than a step of a walk.
inline const Interval& metered(const Interval& x, Meter& meter) {
  for (const Number* q : {&x.lower.value, &x.upper.value}) {
    const auto [few, most] = std::minmax({mpz_size(q->get_num_mpz_t()), mpz_size(q->get_den_mpz_t())});
    if (most > 16) meter.spend(most * (1 + static_cast<std::size_t>(std::sqrt(static_cast<double>(few)))));
  }
  return x;
}

/// A superset with short ends. A point stays exact unless it is very long.
inline Interval shortened(Interval x, long bits, Meter& meter) {
  if (metered(x, meter).is_point() && bits_of(x.lower.value) <= most_bits / 16) return x;
  return {shortened(std::move(x.lower), 1, bits), shortened(std::move(x.upper), -1, bits), x.skips_zero};
}

inline Interval raised(const Interval& x, unsigned long n, long bits, Meter& meter) {
  if (n <= 1) return n == 0 ? point(1) : x;
  meter.spend(n > 4 ? 30 : 0);
  const auto power = [&](const Interval& base, unsigned long k) { return raised(base, k, bits, meter); };
  if (n % 2 == 0) return power(shortened(magnitudes(x) * magnitudes(x), bits, meter), n / 2);
  if (x.at_least(0) || x.at_most(0)) return shortened(x * power(x, n - 1), bits, meter);
  return hull(power({x.lower, closed_end(0)}, n), power({closed_end(0), x.upper}, n));
}

/// Owns one of Arb's objects, and passes for it.
template <class Struct, void (*clear)(Struct*)>
struct Owned {
  Struct value{};

  Owned() = default;
  Owned(const Owned&) = delete;
  ~Owned() { clear(&value); }
  operator Struct*() { return &value; }
  operator const Struct*() const { return &value; }
};

class Ball : public Owned<arb_struct, arb_clear> {
 public:
  Ball() { arb_init(&value); }
  Ball(const Ball& other) : Ball() { arb_set(&value, other); }
  Ball(Ball&& other) noexcept : Ball() { arb_swap(&value, other); }
  Ball& operator=(Ball other) noexcept {
    arb_swap(&value, other);
    return *this;
  }

  Ball(const Number& q, long bits) : Ball() {
    fmpq_t exact;
    fmpq_init(exact);
    fmpq_set_mpq(exact, q.get_mpq_t());
    arb_set_fmpq(&value, exact, bits);
    fmpq_clear(exact);
  }

  Ball(const Interval& x, long bits) : Ball(x.lower.value, bits) {
    if (!x.is_point()) arb_union(&value, &value, Ball(x.upper.value, bits), bits);
    if (!x.is_bounded()) arb_zero_pm_inf(&value);
  }

  [[nodiscard]] Interval interval(long bits) const {
    return arb_is_finite(&value) != 0 ? Interval{end(1, bits), end(-1, bits)} : Interval();
  }

 private:
  /// Exponents are bounded first: exp(2^40) is a finite ball, but no memory holds it as a rational.
  [[nodiscard]] End end(int side, long bits) const {
    Ball scratch;
    arf_struct* const x = &scratch.value.mid;
    (side > 0 ? arb_get_lbound_arf : arb_get_ubound_arf)(x, &value, bits);
    const int sign = arf_sgn(x);
    if (sign == 0) return closed_end(0);
    const bool is_huge = arf_cmpabs_2exp_si(x, largest_scale) > 0;
    if (is_huge || arf_cmpabs_2exp_si(x, -largest_scale) < 0) return beyond_scale(is_huge, sign, side);
    Number q;
    fmpq_t exact;
    fmpq_init(exact);
    arf_get_fmpq(exact, x);
    fmpq_get_mpq(q.get_mpq_t(), exact);
    fmpq_clear(exact);
    return closed_end(std::move(q));
  }
};

}  // namespace ksmt::detail::checker
