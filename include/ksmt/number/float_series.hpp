// Encloses exp, log, sin, cos and atan at a double, to about 48 bits and several times faster than Arb. Intervals
// reduce the argument, and a Taylor series with a known error does the rest.
#pragma once

#include "ksmt/number/float_interval.hpp"

namespace ksmt::detail {

/// These hold pi/2 and log(2).
inline constexpr FloatInterval quarter_turn{0x1.921fb54442d18p0, 0x1.921fb54442d19p0};
inline constexpr FloatInterval log_of_two{0x1.62e42fefa39efp-1, 0x1.62e42fefa39f0p-1};

/// The reciprocals of first!, (first + step)!, and so on. Factorials up to 22! are doubles.
template <std::size_t N>
constexpr std::array<double, N> inverse_factorials(int first, int step) {
  std::array<double, N> terms{};
  for (std::size_t k = 0; k < N; ++k) {
    double factorial = 1;
    for (int n = 2; n <= first + step * static_cast<int>(k); ++n) factorial *= n;
    terms.at(k) = 1 / factorial;
  }
  return terms;
}

template <std::size_t N>
constexpr std::array<double, N> inverse_odd_numbers() {
  std::array<double, N> terms{};
  for (std::size_t k = 0; k < N; ++k) terms.at(k) = 1 / static_cast<double>(2 * k + 1);
  return terms;
}

/// Under Horner's rule, term k takes at most 2k + 2 roundings. For each series below, on its reduced argument, the
/// sum of (2k + 2) |c_k t^k| is under 4, the terms left out add up to less than 2^-52, and the slope is under 2.
template <std::size_t N>
FloatInterval series(const std::array<double, N>& terms, FloatInterval t) {
  double total = 0;
  for (auto term = terms.rbegin(); term != terms.rend(); ++term) total = total * t.lower + *term;
  const double error = 0x1p-49 + 2 * t.width();
  return {below(total - error), above(total + error)};
}

/// For |x| <= 600. The reduced argument is at most 0.35 in size.
inline FloatInterval exp_at(double x) {
  static constexpr auto terms = inverse_factorials<14>(0, 1);
  if (x == 0) return FloatInterval::point(1);
  const double k = std::floor(x / log_of_two.lower + 0.5);
  return std::ldexp(1.0, static_cast<int>(k)) * series(terms, FloatInterval::point(x) - k * log_of_two);
}

/// For a positive, finite x. log(m) = 2 atanh(t) for t = (m - 1) / (m + 1), where t^2 < 0.032.
inline FloatInterval log_at(double x) {
  static constexpr auto terms = inverse_odd_numbers<11>();
  int k = 0;
  double m = std::frexp(x, &k);
  if (m < 0.7) {
    m *= 2;
    --k;
  }
  const FloatInterval t = (m - 1) * reciprocal(FloatInterval::point(m) + FloatInterval::point(1));  // m - 1 is exact
  return k * log_of_two + 2 * (t * series(terms, square(t)));
}

/// sin(x + shift pi/2), for |x| <= 10^6. The square of the reduced argument is under 0.62.
inline FloatInterval wave_at(double x, int shift) {
  static constexpr auto sine = inverse_factorials<9>(1, 2);
  static constexpr auto cosine = inverse_factorials<9>(0, 2);
  const double k = std::floor(x / quarter_turn.lower + 0.5);
  const FloatInterval t = FloatInterval::point(x) - k * quarter_turn;
  const auto phase = static_cast<unsigned long>(static_cast<long>(k) + shift) % 4;
  const FloatInterval y = phase % 2 == 0 ? t * series(sine, -square(t)) : series(cosine, -square(t));
  return phase < 2 ? y : -y;
}

/// For a finite x. atan(x) = pi/4 + atan((x - 1) / (x + 1)) = pi/2 - atan(1/x) bring the square under 0.177.
inline FloatInterval atan_at(double x) {
  static constexpr auto terms = inverse_odd_numbers<19>();
  const auto near_zero = [](FloatInterval t) { return t * series(terms, -square(t)); };
  const FloatInterval at = FloatInterval::point(x);
  const FloatInterval one = FloatInterval::point(1);
  if (x < 0) return -atan_at(-x);
  if (x < 0.42) return near_zero(at);
  if (x > 2.4) return quarter_turn - near_zero(reciprocal(at));
  return 0.5 * quarter_turn + near_zero((at - one) * reciprocal(at + one));
}

}  // namespace ksmt::detail
