// The values of a polynomial in one variable on an interval that has no root inside it, by Sturm's theorem.
#pragma once

#include "ksmt/checker/terms.hpp"

namespace ksmt::detail::checker {

/// The constant first, and the last not zero.
using Coefficients = std::vector<Number>;

/// Just beside an end: above it if `side` is 1, and below it if it is -1. It is that of the first derivative there that
/// is not zero.
inline int sign_beside(Coefficients p, const End& end, int side, Meter& meter) {
  if (!end.finite) return sgn(p.back()) * (side > 0 && p.size() % 2 == 0 ? -1 : 1);
  for (int flip = 1;; flip *= side) {
    for (std::size_t k = p.size(); k-- > 1;) {  // Horner's rule leaves the value, and the quotient by x - end
      p[k - 1] += p[k] * end.value;
      meter.spend(3 + cost_of(p[k - 1]));
    }
    if (p[0] != 0) return flip * sgn(p[0]);
    p.erase(p.begin());
  }
}

/// p, p', and then each negated remainder, scaled by a positive number.
inline std::vector<Coefficients> sturm_sequence(const Coefficients& p, Meter& meter) {
  std::vector<Coefficients> sequence{p, {}};
  for (std::size_t k = 1; k < p.size(); ++k) sequence[1].emplace_back(p[k] * k);
  while (!sequence.back().empty()) {
    const Coefficients& divisor = sequence.back();
    Coefficients rest = sequence.end()[-2];
    while (rest.size() >= divisor.size()) {
      const Number factor = rest.back() / divisor.back();
      for (std::size_t k = 1; k <= divisor.size(); ++k)
        meter.spend(2 + 4 * cost_of(factor) + cost_of(rest[rest.size() - k] -= factor * divisor[divisor.size() - k]));
      while (!rest.empty() && rest.back() == 0) rest.pop_back();
    }
    const Number scale = rest.empty() ? Number(1) : Number(-abs(rest.back()));
    for (Number& c : rest) meter.spend(cost_of(scale) + cost_of(c /= scale));
    sequence.push_back(std::move(rest));
  }
  sequence.pop_back();
  return sequence;
}

/// A half-line that holds the values, or else the whole line. The interval is no point, and p is not zero.
inline Interval values_by_sturm(const Coefficients& p, const Interval& x, Meter& meter) {
  const std::vector<Coefficients> sequence = sturm_sequence(p, meter);
  const auto changes = [&](const End& end, int side) {
    int count = 0;
    int last = 0;
    for (const Coefficients& q : sequence) {
      const int sign = sign_beside(q, end, side, meter);
      count += std::exchange(last, sign) * sign < 0 ? 1 : 0;
    }
    return count;
  };
  if (changes(x.lower, 1) != changes(x.upper, -1)) return {};
  const auto is_root = [&](const End& end) {
    Number value;
    for (auto c = p.rbegin(); c != p.rend() && !end.open; ++c) value = value * end.value + *c;
    return !end.open && value == 0;
  };
  const Interval positive{{0, true, !is_root(x.lower) && !is_root(x.upper)}, {}};
  return sign_beside(p, x.lower, 1, meter) > 0 ? positive : -positive;
}

}  // namespace ksmt::detail::checker
