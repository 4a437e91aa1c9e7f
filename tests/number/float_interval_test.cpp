#include "test.hpp"

#include <cfenv>

#include "ksmt/number/float_series.hpp"
#include "ksmt/support/random.hpp"

namespace {

using namespace ksmt;

constexpr std::array rounding_modes{FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};

/// Often near overflow or underflow.
Rational draw(detail::Random& random) {
  const long scale = random.below(3) == 0 ? static_cast<long>(random.below(2400)) - 1200 : 0;
  return Rational(static_cast<long>(random.below(41)) - 20, 1 + random.below(7)) * detail::power_of_two(scale);
}

TEST_CASE("Intervals of doubles enclose exact results in every rounding mode") {
  detail::Random random(3);
  for (std::size_t round = 0; round < 2000; ++round) {
    const Interval a = hull(Interval::point(draw(random)), Interval::point(draw(random)));
    const Interval b = round % 5 == 0 ? Interval::at_least(draw(random)) : Interval::point(draw(random));
    std::fesetround(rounding_modes.at(round % 4));
    const FloatInterval x = FloatInterval::of(a);
    const FloatInterval y = FloatInterval::of(b);
    const std::array results{x + y, x - y, x * y, x * y + x, reciprocal(y), detail::power(x, 3), square(sqrt(abs(x)))};
    std::fesetround(FE_TONEAREST);
    const std::array expected{a + b, a - b, a * b, a * b + a, reciprocal(b), detail::power(a, 3, 8000), abs(a)};
    for (std::size_t i = 0; i < results.size(); ++i) {
      CAPTURE(round, i);
      REQUIRE(results.at(i).to_interval().contains(expected.at(i)));
    }
  }
}

TEST_CASE("The series enclose Arb's values tightly in every rounding mode") {
  detail::Random random(4);
  for (std::size_t round = 0; round < 2000; ++round) {
    const double x = std::ldexp(2 * random.uniform() - 1, static_cast<int>(random.below(14)) - 5);
    std::fesetround(rounding_modes.at(round % 4));
    const std::array results{detail::exp_at(x), detail::log_at(std::abs(x)), detail::wave_at(x, 0),
                             detail::wave_at(x, 1), detail::atan_at(x)};
    std::fesetround(FE_TONEAREST);
    const Ball at(exact(x), 128);
    const std::array expected{exp(at), log(abs(at)), sin(at), cos(at), atan(at)};
    for (std::size_t i = 0; i < results.size(); ++i) {
      CAPTURE(x, i);
      REQUIRE(results.at(i).to_interval().contains(expected.at(i).to_interval()));
      REQUIRE(results.at(i).width() < 1e-11 * std::max(1.0, results.at(i).magnitude()));
    }
  }
}

}  // namespace
