// The shipped functions against Boost's cpp_bin_float, at borders, poles, and huge and tiny arguments.
#include "test.hpp"

#include <boost/math/constants/constants.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cfenv>

#include "ksmt/function/evaluate.hpp"
#include "ksmt/function/meaning.hpp"
#include "ksmt/support/random.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;
using detail::Random;
using Real = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<200>, boost::multiprecision::et_off>;
using Box = std::vector<Interval>;

Real real(const Rational& q) { return Real(q.numerator().to_string()) / Real(q.denominator().to_string()); }

std::optional<Real> reference_power(const Real& x, const Real& y) {
  if (x == 0) return y < 0 ? std::nullopt : std::optional<Real>(y == 0 ? 1 : 0);
  if (x < 0 && floor(y) != y) return std::nullopt;
  return (x < 0 && floor(y / 2) != y / 2 ? -1 : 1) * exp(y * log(abs(x)));
}

/// Empty outside the domain.
std::optional<Real> reference(Builtin f, const std::vector<Rational>& at) {
  const Real x = real(at.front());
  const Real y = real(at.back());
  const auto where = [](bool inside, auto value) { return inside ? std::optional<Real>(value()) : std::nullopt; };
  switch (f) {
    case Builtin::divide: return where(y != 0, [&] { return x / y; });
    case Builtin::sqrt: return where(x >= 0, [&] { return sqrt(x); });
    case Builtin::pow: return reference_power(x, y);
    case Builtin::exp: return exp(x);
    case Builtin::log: return where(x > 0, [&] { return log(x); });
    case Builtin::log_base: return where(x > 0, [&] { return log(x) / log(y); });
    case Builtin::sin: return sin(x);
    case Builtin::cos: return cos(x);
    case Builtin::tan: return tan(x);
    case Builtin::asin: return where(abs(x) <= 1, [&] { return asin(x); });
    case Builtin::acos: return where(abs(x) <= 1, [&] { return acos(x); });
    case Builtin::atan: return atan(x);
    case Builtin::atan2: return where(x != 0 || y != 0, [&] { return atan2(x, y); });
    case Builtin::sinh: return sinh(x);
    case Builtin::cosh: return cosh(x);
    case Builtin::tanh: return tanh(x);
    case Builtin::asinh: return (x < 0 ? -1 : 1) * log(abs(x) + sqrt(x * x + 1));
    case Builtin::acosh: return where(x >= 1, [&] { return log(x + sqrt(x * x - 1)); });
    case Builtin::atanh: return where(abs(x) < 1, [&] { return log((1 + x) / (1 - x)) / 2; });
    case Builtin::abs: return abs(x);
    case Builtin::min: return std::min(x, y);
    case Builtin::max: return std::max(x, y);
    default: return floor(x);
  }
}

Real slack(const Real& y) { return abs(y) * Real("1e-130"); }

bool holds_value(const Interval& x, const Real& y) {
  return !x.empty() && (!x.lower.finite || real(x.lower.value) <= y + slack(y)) &&
         (!x.upper.finite || real(x.upper.value) >= y - slack(y));
}

std::vector<Builtin> builtins() {
  std::vector<Builtin> all;
  for (auto f = static_cast<int>(Builtin::divide); f <= static_cast<int>(Builtin::floor); ++f) {
    all.push_back(static_cast<Builtin>(f));
  }
  return all;
}

bool grows_fast(Builtin f) {
  return f == Builtin::exp || f == Builtin::pow || f == Builtin::sinh || f == Builtin::cosh || f == Builtin::tanh;
}

Rational draw(Random& random, Builtin f) {
  const auto up_to = [&](long n) { return static_cast<long>(random.below(2 * static_cast<std::uint64_t>(n) + 1)) - n; };
  const Rational tiny = up_to(3) * detail::power_of_two(-20 - 40 * static_cast<long>(random.below(3)));
  switch (random.below(6)) {
    case 0: return {up_to(8), 2};
    case 1: return up_to(1) + tiny;
    case 2: return up_to(6) * 1.57079632679489661923132169163975_q + tiny;
    case 3: return up_to(1000) * detail::power_of_two(grows_fast(f) ? 0 : 70);
    default: return {up_to(4000), 997};
  }
}

std::vector<Rational> draw_point(Random& random, const Symbol& f) {
  std::vector<Rational> x;
  while (x.size() < f.arity()) x.push_back(draw(random, f.builtin()));
  if (f.builtin() == Builtin::pow) x[1] = std::clamp(x[1], -50_q, 50_q);
  if (f.builtin() == Builtin::log_base) x[1] = random.below(2) == 0 ? 4_q : 2_q / 3;
  return x;
}

Box box_round(Random& random, const Symbol& f, const std::vector<Rational>& x) {
  Box box;
  for (const Rational& q : x) {
    const auto end = [&](int side) {
      const Rational reach = random.below(3) == 0 ? 0 : abs(draw(random, f.builtin()));
      return random.below(8) == 0 ? Bound() : Bound::at(q + side * reach, !reach.is_zero() && random.below(2) == 0);
    };
    const Bound lower = end(-1);
    box.emplace_back(lower, end(1));
  }
  if (f.builtin() == Builtin::log_base) box[1] = Interval::point(x[1]);
  return box;
}

Box points(const std::vector<Rational>& x) {
  Box box(x.size());
  std::transform(x.begin(), x.end(), box.begin(), Interval::point);
  return box;
}

Interval image(Builtin f, const Box& box) { return detail::enclose(Symbol(f), box, 64); }

TEST_CASE("Enclosures and domains agree with a second implementation, in every rounding mode") {
  Random random(1);
  for (const Builtin builtin : builtins()) {
    const Symbol f(builtin);
    for (int round = 0; round < 60; ++round) {
      const std::vector<Rational> x = draw_point(random, f);
      const Box box = box_round(random, f, x);
      CAPTURE(f.name(), x, box);
      const std::optional<Real> y = reference(builtin, x);
      REQUIRE(detail::inside_domain(f, points(x), 64) == y.has_value());
      REQUIRE(detail::inside_domain(f, box, 64) != !y.has_value());
      if (!y) {
        REQUIRE(image(builtin, points(x)).empty());
        REQUIRE_FALSE(detail::is_smooth(f, box, 64));
        continue;
      }
      const Interval value = image(builtin, points(x));
      REQUIRE(holds_value(value, *y));
      REQUIRE(real(value.width()) <= abs(*y) * Real("1e-15"));
      REQUIRE(holds_value(image(builtin, box), *y));
      REQUIRE(detail::exact_value(f, x).has_value() == value.is_point());
      for (const Box& exact_box : {box, points(x)}) {
        std::vector<FloatInterval> floats;
        std::fesetround(std::array{FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}.at(round % 4));
        for (const Interval& side : exact_box) floats.push_back(FloatInterval::of(side));
        const FloatInterval result = detail::enclose(f, floats);
        std::fesetround(FE_TONEAREST);
        REQUIRE(holds_value(result.to_interval(), *y));
        if (detail::is_smooth(f, floats)) REQUIRE(detail::is_smooth(f, exact_box, 256));
        if (f.arity() != 1) continue;
        const FloatInterval wanted = intersect(FloatInterval::of(value), result);
        REQUIRE(detail::preimage(f, wanted, floats[0]).to_interval().contains(x[0]));
      }
    }
  }
}

TEST_CASE("Shapes hold between random points of their pieces") {
  Random random(2);
  for (const Builtin builtin : builtins()) {
    const Symbol f(builtin);
    for (int round = 0; round < 16; ++round) {
      const std::vector<Rational> x = draw_point(random, f);
      const std::optional<Shape> shape = detail::shape_at(f, x, 32);
      if (!shape) continue;
      CAPTURE(f.name(), x, shape->monotone_on, shape->curved_on);
      const auto at = [&](const Rational& first) {
        std::vector<Rational> moved = x;
        moved[0] = first;
        return reference(builtin, moved).value();
      };
      const auto far_point = [&](const Interval& piece) {
        const Bound& end = round % 2 == 0 ? piece.lower : piece.upper;
        if (!end.finite) return x[0] + (round % 2 == 0 ? -3 : 3);
        return end.open ? (99 * end.value + x[0]) / 100 : end.value;
      };
      REQUIRE((shape->monotone_on.contains(x[0]) && shape->curved_on.contains(x[0])));
      const Real here = at(x[0]);
      const Rational a = far_point(shape->monotone_on);
      REQUIRE(shape->direction * (a - x[0]).sign() * (at(a) - here) >= -slack(here));
      const Rational b = far_point(shape->curved_on);
      REQUIRE(shape->curvature * (at(b) + here - 2 * at((b + x[0]) / 2)) >= -slack(here));
    }
  }
}

TEST_CASE("The pieces of the sine are as large as they can be") {
  const Shape shape = detail::shape_at(Symbol(Builtin::sin), std::array{4_q}, 32).value();
  CHECK((shape.direction == -1 && shape.curvature == 1));
  CHECK(shape.monotone_on.contains(Interval::closed(1.5707964_q, 4.7123889_q)));
  CHECK(shape.curved_on.contains(Interval::closed(3.1415927_q, 6.2831853_q)));
}

TEST_CASE("Rational points of graphs are found, beyond those that the paper lists") {
  const auto exact_at = [](Builtin f, const Rational& x, const Rational& y) {
    return detail::exact_value(Symbol(f), std::array{x, y});
  };
  CHECK(exact_at(Builtin::log_base, 2, 4) == 0.5_q);
  CHECK(exact_at(Builtin::log_base, 27_q / 8, 4_q / 9) == -1.5_q);
  CHECK(exact_at(Builtin::log_base, pow(6_q, 1001), pow(6_q, 1000)) == 1.001_q);
  CHECK_FALSE(exact_at(Builtin::log_base, 4_q / 3, 2));
  CHECK(exact_at(Builtin::pow, 8, 1_q / 3) == 2);
  CHECK(exact_at(Builtin::pow, 4_q / 9, -1.5_q) == 27_q / 8);
  CHECK(exact_at(Builtin::pow, -2, 3) == -8);
  CHECK(exact_at(Builtin::pow, 0, 0) == 1);
  CHECK_FALSE(exact_at(Builtin::pow, 8_q / 3, 1_q / 3));
  CHECK_FALSE(exact_at(Builtin::pow, -8, 1_q / 3));
}

TEST_CASE("Exact ends keep their strictness") {
  CHECK(image(Builtin::exp, {Interval::above(0)}) == Interval::above(1));
  CHECK(image(Builtin::exp, {Interval::all()}) == Interval::above(0));
  CHECK(image(Builtin::log, {Interval::closed(-1, 1)}) == Interval::at_most(0));
  CHECK(image(Builtin::sqrt, {Interval::below(4)}) == Interval(Bound::at(0), Bound::at(2, true)));
  CHECK(image(Builtin::cos, {Interval::open(0, 1)}).upper == Bound::at(1, true));
  CHECK(image(Builtin::cos, {Interval::open(-1, 1)}).upper == Bound::at(1));
  CHECK(image(Builtin::floor, {Interval::open(0, 2)}) == Interval::closed(0, 1));
}

TEST_CASE("Smoothness stops at jumps, cuts, poles and borders") {
  const auto smooth = [](Builtin f, const Box& box) { return detail::is_smooth(Symbol(f), box, 64); };
  CHECK(smooth(Builtin::floor, {Interval::open(0, 1)}));
  CHECK_FALSE(smooth(Builtin::floor, {Interval::closed(0.5_q, 1)}));
  CHECK_FALSE(smooth(Builtin::atan2, {Interval::closed(-1, 0), Interval::point(-1)}));
  CHECK(smooth(Builtin::tan, {Interval::closed(-1.57_q, 1.57_q)}));
  CHECK_FALSE(smooth(Builtin::tan, {Interval::closed(4.71_q, 4.72_q)}));
  CHECK_FALSE(smooth(Builtin::sqrt, {Interval::closed(0, 1)}));
}

TEST_CASE("Towers of exponentials are enclosed without exhausting memory") {
  Context ctx;
  detail::Evaluator evaluator(64);
  const Term tower = exp(exp(exp(ctx.constant(50))));
  CHECK(evaluator(tower).is_above(1e1000_q));
  CHECK(Interval::open(0, 1e-1000_q).contains(evaluator(exp(-tower))));
  CHECK(evaluator(sin(tower)) == Interval::closed(-1, 1));
  CHECK(exp(Ball(detail::power_of_two(40), 64)).to_interval().is_above(1e1000_q));
}

TEST_CASE("Evaluation is exact on rational points, and total outside domains") {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  detail::Evaluator evaluator(64);
  evaluator.set(x, Interval::point(1_q / 3));
  evaluator.set(y, Interval::closed(-1, 4));
  CHECK(evaluator(pow(x, 50) + sqrt(x / 3) * exp(3 * x - 1)) == Interval::point(pow(1_q / 3, 50) + 1_q / 3));
  CHECK(evaluator(sqrt(y)) == Interval::all());
  CHECK(evaluator(y * y) == Interval::closed(0, 16));
  CHECK(evaluator(ite(x < 1, y, log(y))) == Interval::closed(-1, 4));
  CHECK(evaluator(y < 0 || x < 1) == true);
  CHECK_FALSE(evaluator(y < 0 && x < 1).has_value());
}

}  // namespace
