#include "test.hpp"

#include "ksmt/number/relation.hpp"
#include "ksmt/number/simplest.hpp"

using namespace ksmt;

namespace {

/// Every non-empty interval whose ends are infinite or among a few numbers round zero.
std::vector<Interval> interval_shapes() {
  std::vector<Bound> ends{Bound::infinite()};
  for (const int value : {-2, -1, 0, 3}) ends.insert(ends.end(), {Bound::at(value), Bound::at(value, true)});
  std::vector<Interval> shapes;
  for (const Bound& lower : ends) {
    for (const Bound& upper : ends) {
      if (!Interval(lower, upper).empty()) shapes.emplace_back(lower, upper);
    }
  }
  return shapes;
}

/// Members at and very near each end, far out, and round zero.
std::vector<Rational> telling_members(const Interval& x) {
  const Rational far = 1'000'000;
  const Rational near = 1 / (far * far);
  std::vector<Rational> members{-far, far, 0, near, -near};
  for (const Bound& end : {x.lower, x.upper})
    members.insert(members.end(), {end.value - near, end.value, end.value + near});
  std::erase_if(members, [&](const Rational& q) { return !x.contains(q); });
  return members;
}

/// Whether `x` holds the values, attains its closed ends, and comes close to its open and infinite ones.
bool is_least_around(const Interval& x, const std::vector<Rational>& values) {
  const auto reaches = [](const Bound& end, const Rational& extreme, int side) {
    if (!end.finite) return side * extreme > 1000;
    return end.open ? abs(extreme - end.value) < 0.001_q : extreme == end.value;
  };
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return x.contains(*least) && x.contains(*most) && reaches(x.lower, *least, -1) && reaches(x.upper, *most, 1);
}

}  // namespace

TEST_CASE("sums and products of intervals are the least that hold every result") {
  for (const Interval& a : interval_shapes()) {
    for (const Interval& b : interval_shapes()) {
      std::vector<Rational> differences;
      std::vector<Rational> products;
      for (const Rational& p : telling_members(a)) {
        for (const Rational& q : telling_members(b)) {
          differences.push_back(p - q);
          products.push_back(p * q);
        }
      }
      CAPTURE(a, b);
      CHECK(is_least_around(a - b, differences));
      CHECK(is_least_around(a * b, products));
    }
  }
}

TEST_CASE("sizes, powers and reciprocals of intervals are the least that hold every result") {
  for (const Interval& x : interval_shapes()) {
    const auto image = [&](auto function) {
      std::vector<Rational> values;
      for (const Rational& q : telling_members(x)) values.push_back(function(q));
      return values;
    };
    CAPTURE(x);
    CHECK(is_least_around(abs(x), image([](const Rational& q) { return abs(q); })));
    for (const unsigned n : {0U, 1U, 2U, 3U, 6U}) {
      CHECK(is_least_around(detail::power(x, n, 64), image([&](const Rational& q) { return pow(q, n); })));
    }
    if (!x.contains(0)) CHECK(is_least_around(reciprocal(x), image([](const Rational& q) { return 1 / q; })));
  }
  CHECK(reciprocal(Interval::point(0)).empty());
  CHECK(reciprocal(Interval::closed(0, 2)) == Interval::at_least(0.5_q));
  CHECK(reciprocal(Interval::closed(-1, 2)) == Interval::all());
}

TEST_CASE("set operations and relations on intervals agree with membership") {
  for (const Interval& a : interval_shapes()) {
    for (const Interval& b : interval_shapes()) {
      bool inside = true;
      for (const Rational& q : telling_members(b)) {
        inside = inside && a.contains(q);
        CHECK(intersect(a, b).contains(q) == a.contains(q));
      }
      CHECK(a.contains(b) == inside);
      CHECK((hull(a, b).contains(a) && hull(a, b).contains(b)));
    }
    for (unsigned code = 1; code <= 6; ++code) {
      const auto relation = static_cast<Relation>(code);
      std::array<bool, 2> seen{};
      for (const Rational& q : telling_members(a)) {
        seen.at(holds(relation, q.sign()) ? 1 : 0) = true;
        CHECK(holds(mirrored(relation), -q.sign()) != holds(!relation, q.sign()));
      }
      CHECK(detail::decide(a, relation) == (seen[0] && seen[1] ? std::nullopt : std::optional(seen[1])));
    }
  }
  CHECK_THROWS_AS(Interval::above(0).width(), Error);
}

TEST_CASE("rounding an interval only widens it, and shortens its ends") {
  for (const long exponent : {-40'000L, -200L, 0L, 200L, 40'000L}) {
    for (const int sign : {-1, 1}) {
      const Rational q = sign * pow(Rational(7, 5), 101) * pow(Rational(2), exponent);
      const Interval wider = detail::rounded(Interval::point(q), 32);
      CHECK(wider.contains(q));
      CHECK(wider.lower.value.bits() < 20'000);
      if (std::abs(exponent) <= 200) CHECK(wider.width() < abs(q) / 1'000'000'000);
    }
  }
}

TEST_CASE("the simplest members of an interval are those that a search by denominator finds first") {
  const auto first_member = [](const Interval& x, auto next_denominator) {
    for (long denominator = 1;; denominator = next_denominator(denominator)) {
      for (long top = 0; top <= 12 * denominator; ++top) {
        if (x.contains(Rational(top, denominator))) return Rational(top, denominator);
        if (x.contains(Rational(-top, denominator))) return Rational(-top, denominator);
      }
    }
  };
  detail::Random random(1);
  for (int round = 0; round < 500; ++round) {
    const Rational low(static_cast<long>(random.below(21)) - 10, 1 + random.below(9));
    const Interval x(Bound::at(low, random.below(2) == 0),
                     Bound::at(low + Rational(1, 1 + random.below(20)), random.below(2) == 0));
    CAPTURE(x);
    CHECK(simplest_rational(x) == first_member(x, [](long d) { return d + 1; }));
    CHECK(smallest_dyadic(x) == first_member(x, [](long d) { return 2 * d; }));
  }
  CHECK(simplest_rational(Interval::open(3.14159_q, 3.1416_q)) == Rational(355, 113));
  CHECK(simplest_rational(Interval::below(-2)) == -3);
  CHECK(smallest_dyadic(Interval::above(2.5_q)) == 3);
  CHECK(smallest_dyadic(Interval::point(Rational(1, 3))) == Rational(1, 3));
  CHECK_THROWS_AS(simplest_rational(Interval::none()), Error);
}
