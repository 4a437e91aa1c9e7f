#include "test.hpp"

#include "bench.hpp"
#include "ksmt/algebra/series.hpp"
#include "ksmt/ksmt.hpp"
#include "ksmt/method/cases/permutations.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;

struct Hard {
  Context ctx;
  Term x = ctx.real("x");
  Term y = ctx.real("y");
  Term z = ctx.real("z");

  /// With one method alone.
  Result by(std::string_view method, Formula formula) {
    Solver solver{ctx};
    for (const char* other : {"descent", "boxes", "coverings", "chain", "products", "symmetry", "coordinates"})
      solver.options().schedule[other].ratio = 0;
    solver.options().schedule[method] = {.ratio = 1000, .delay = 0};
    return solver.check(formula);
  }

  /// For a formula that has a solution which is hard to find. The methods get the same work on any machine.
  bool is_left_open(Formula formula) {
    Solver solver{ctx};
    solver.options().conflict_limit = 300;
    solver.options().work_limit = 50'000'000;
    const Result result = solver.check(formula);
    const std::vector<MethodStatistics>& methods = solver.statistics().methods;
    const auto is_boxes = [](const MethodStatistics& m) { return m.name == "boxes" && m.work > 0; };
    return result == Result::sat ||
           (result == Result::unknown && std::any_of(methods.begin(), methods.end(), is_boxes));
  }

  /// The first has no solution, and its neighbour has one, which the method must not rule out.
  void check(std::string_view method, Formula impossible, Formula possible) {
    CAPTURE(impossible);
    CHECK(by(method, impossible) == Result::unsat);
    Solver solver{ctx};
    solver.options().schedule[method] = {.ratio = 50, .delay = 0};
    solver.options().schedule["descent"].delay = 20'000;
    CHECK(solver.check(possible) == Result::sat);
  }
};

}  // namespace

TEST_CASE_METHOD(Hard, "series see through contact of high order, poles and infinity") {
  const Term error = sin(x) - x + pow(x, 3) / 6 - pow(x, 5) / 120;
  check("boxes", abs(x) <= 0.03_q && abs(error) > 4.34e-15_q, abs(x) <= 0.03_q && abs(error) > 4.33e-15_q);
  check("boxes", 0 < x && x < 1 && 1 / pow(sin(x), 2) <= 1 / (x * x) + 1_q / 3,
        0 < x && x < 1 && 1 / pow(sin(x), 2) <= 1 / (x * x) + 0.3334_q);
  check("boxes", x >= 1 && log(1 + 1 / x) <= 2 / (2 * x + 1), x >= 1 && log(1 + 1 / x) <= 2 / (2 * x + 0.999_q));
  check("boxes", 0 < x && x < 2 && y > 0 && y * y == 1 + x * x && atan(x) * (1 + 2 * y) <= 3 * x,
        0 <= x && y > 0 && y * y == 1 + x * x && atan(x) * (1 + 2 * y) <= 3 * x);
}

TEST_CASE_METHOD(Hard, "a series over a range too wide to enclose proves nothing") {
  const Formula dips = x * x - 2 * sqrt(ctx.constant(2)) * x * sqrt(x) + (2 - 1e-36_q) * x < 0;
  CHECK(is_left_open(x >= 1e-12000_q && dips));
}

TEST_CASE_METHOD(Hard, "an integer is not taken for whole once it has a new meaning") {
  const Term n = ctx.integer("n");
  CHECK(is_left_open(n >= 3 && n * sin(ctx.pi() / n) > 3.14159265358979323846_q));
  CHECK(is_left_open(n > y && y * y > 2 && floor(n - y) - (n - y) < 1e-26_q - 1));
  CHECK(by("boxes", n >= 3 && n * sin(ctx.pi() / n) >= ctx.pi()) == Result::unsat);
}

TEST_CASE_METHOD(Hard, "pivots leave terms alone that only an identity makes polynomial") {
  const Term three = 2 + pow(sin(x), 2) + pow(cos(x), 2);
  CHECK(is_left_open(x > 10 && y > 1 && z > 1 && y * z == three && pow(y * y + 2 * z * z, 2) <= 72));
}

TEST_CASE_METHOD(Hard, "a term is least along a valley") {
  check("boxes", x > 0 && ctx.constant(2) * log(x) > x * x / exp(ctx.constant(1)),
        x > 0 && 2 * log(x) > x * x / 2.7183_q);
  const Formula positive = x > 0 && y > 0;
  check("boxes", positive && x * log(x / y) < x - y, positive && x * log(x / y) < x - y + 1e-9_q);
}

TEST_CASE_METHOD(Hard, "identities have one normal form") {
  check("boxes", abs(x) < 0.7_q && tan(2 * x) != 2 * tan(x) / (1 - pow(tan(x), 2)),
        abs(x) < 0.7_q && tan(2 * x) != 2 * tan(x));
  check("boxes", 0 <= x && x <= 3 && sin(x / 2) != sqrt((1 - cos(x)) / 2),
        -1 <= x && x <= 3 && sin(x / 2) != sqrt((1 - cos(x)) / 2));
}

TEST_CASE_METHOD(Hard, "products of hypotheses and squares add up to a contradiction") {
  const Term w = ctx.real("w");
  const Term sum = pow(x, 4) + pow(y, 4) + pow(z, 4) + pow(w, 4);
  check("products", sum < 4 * x * y * z * w, sum < 4.01_q * x * y * z * w);
  const Formula circles = x * x + y * y == 1 && z * z + w * w == 1;
  const Term norm = pow(x * z - y * w, 2) + pow(x * w + y * z, 2);
  check("products", circles && norm != 1, circles && norm + x * y != 1);
}

TEST_CASE_METHOD(Hard, "symmetry and scaling lose no solution") {
  const Formula positive = x > 0 && y > 0 && z > 0;
  const Term sum = x / (y + z) + y / (z + x) + z / (x + y);
  check("symmetry", positive && sum < 1.5_q, positive && sum < 1.501_q);
  check("symmetry", pow(x, 4) + pow(y, 4) + pow(z, 4) < x * y * z * (x + y + z),
        x * y == 0 && x * x + y * y <= 0 && z * z * z <= 0 && z * z <= 0);
}

TEST_CASE("only true symmetries give an order") {
  detail::Budget budget;
  const auto pairs_with = [&](const Rational& weight) {
    detail::Conjunction all(std::make_shared<detail::Workspace>(budget));
    const std::array x{all.context().real("a"), all.context().real("b"), all.context().real("c")};
    all.add(x[0] * x[1] + x[1] * x[2] + weight * x[2] * x[0] - 1, Relation::less);
    const fixtures::Posed posed(all);
    return detail::Permutations(posed.system, all.workspace()).order();
  };
  using Pairs = std::vector<std::pair<std::size_t, std::size_t>>;
  CHECK(pairs_with(1) == Pairs{{0, 1}, {0, 2}, {1, 2}});
  CHECK(pairs_with(2) == Pairs{{0, 2}});
  CHECK(pairs_with(1 + 1e-30_q).size() <= 1);
}

TEST_CASE_METHOD(Hard, "other coordinates make a system easy") {
  const Term n = ctx.integer("n");
  check("coordinates", mod(pow(n, 5) - n, 30) != 0, mod(pow(n, 5) - n, 60) != 0);
  const Formula steady = x > 0 && y > 0 && z > 0 && x * z == 1 + y * y;
  check("coordinates", steady && x * z < 2 * y, steady && x * z <= 2 * y);
  const Term golden = pow((1 + y) / 2, 30) * x - (832'040 * (1 + y) / 2 + 514'229) * x;
  check("coordinates", y * y == 5 && golden + z * z * x < 0 && x > 0, y * y == 5 && golden + z * z * x <= 0 && x > 0);
}

TEST_CASE_METHOD(Hard, "integers that must differ are enumerated") {
  Solver solver{ctx};
  for (const char* other : {"descent", "boxes"}) solver.options().schedule[other].ratio = 0;
  solver.options().schedule["enumeration"] = {.ratio = 1000, .delay = 0};
  std::vector<Term> digits;
  while (digits.size() < 9) solver.add(digits.emplace_back(ctx.fresh_integer()) >= 1);
  for (const Term digit : digits) solver.add(digit <= 9);
  const auto part = [&](std::size_t i) { return digits[i] * digits[i + 1] * digits[i + 2]; };
  solver.add(ctx.distinct(digits) && part(0) == 54 && part(3) == 56 && part(6) == 120);
  CHECK(solver.check() == Result::sat);
  const auto has_solved = [](const MethodStatistics& m) { return m.name == "enumeration" && m.solutions == 1; };
  CHECK(std::any_of(solver.statistics().methods.begin(), solver.statistics().methods.end(), has_solved));
  CHECK(solver.check(digits[0] == 5) == Result::unsat);
}

TEST_CASE_METHOD(Hard, "a large square system is solved as it stands") {
  std::vector<Term> u{ctx.constant(0)};
  while (u.size() <= 60) u.push_back(ctx.fresh_real());
  u.push_back(u[0]);
  Solver solver{ctx};
  for (std::size_t i = 1; i + 1 < u.size(); ++i) solver.add(u[i - 1] - 3 * u[i] + u[i + 1] == pow(u[i], 3) - 1);
  REQUIRE(solver.check() == Result::sat);
  CHECK(solver.model()[u[30]].to_double() == Approx(0.6823278));
}

TEST_CASE("a series holds the values of its term") {
  detail::Budget budget;
  int compared = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    detail::Random random(seed);
    Context ctx;
    const Term x = ctx.real("x");
    std::vector<Term> stock{x, x + 1, x / 2, x * x, ctx.constant(2), ctx.pi()};
    for (int i = 0; i < 4; ++i) {
      const Term a = stock[stock.size() - 1 - random.below(random.below(2) == 0 ? 1 : stock.size())];
      const Term b = stock[random.below(stock.size())];
      const std::array next{a - b,   a * b,   a / b,   sqrt(a),  pow(a, b), pow(a, -1_q / 3), exp(-a),
                            log(a),  sin(a),  cos(a),  tan(a),   asin(a),   acos(a),          atan(a),
                            sinh(a), cosh(a), tanh(a), asinh(a), acosh(a),  atanh(a)};
      stock.push_back(next.at(random.below(next.size())));
    }
    const long exponent = std::array{1, 1, 6, -1, -6}.at(random.below(5));
    const Rational start = exponent > 0 ? random.below(2) : 0;
    const Rational h(1, 2 + random.below(30));
    detail::Normaliser canonical(ctx, budget, {.inside_domains = true, .canonical = true});
    detail::Evaluator closed(100);
    detail::SeriesArithmetic arithmetic(
        canonical, closed, ctx, budget,
        {1 + random.below(8), Ball(Interval::closed(0, h), 192), true, random.below(2) == 0});
    const std::optional<detail::Series> series = arithmetic(stock.back(), x, ctx.constant(start), 1, exponent);
    for (const Rational& t : {h, Rational(h / 3), Rational(h / 100)}) {
      detail::Evaluator at(100);
      at.set(x, Interval::point(start + pow(t, exponent)));
      if (!series || !at(stock.back()).bounded()) continue;
      Ball total(0, 192);
      for (std::size_t k = 0; k < series->coefficients.size(); ++k)
        total = total + series->coefficients[k].near * pow(t, series->order + static_cast<long>(k));
      CAPTURE(seed, stock.back());
      CHECK(!intersect(total.to_interval(), at(stock.back())).empty());
      compared += total.bounded() ? 1 : 0;
    }
  }
  CHECK(compared > 300);
}
