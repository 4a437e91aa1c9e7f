#include "test.hpp"

#include <cmath>

#include "ksmt/ksmt.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;

struct Optimising {
  Context ctx;
  Solver<> solver{ctx};
  Term x = ctx.real("x");
  Term y = ctx.real("y");
  Term n = ctx.integer("n");

  /// Whether the bounds are within the gap, and hold the closed term.
  bool closes_round(const Optimum& best, Term optimum) {
    const Interval truth = detail::Evaluator(100)(optimum);
    return best.result == Result::sat && best.bounds.bounded() &&
           best.bounds.width() <= 1e-6_q * std::max<Rational>(1, truth.magnitude()) &&
           !intersect(best.bounds, truth).empty();
  }
};

/// Keeps all bounds that it hears of, and interrupts after so many.
struct Stopwatch {
  void on_improvement(const Search& /*search*/, const Interval& bounds) {
    heard.push_back(bounds);
    if (heard.size() == most) stop();
  }

  std::vector<Interval> heard;
  std::size_t most = 0;
  std::function<void()> stop;
};

struct Stopwatched : DefaultPolicies {
  using Observer = Stopwatch;
};

}  // namespace

TEST_CASE_METHOD(Optimising, "an optimum may be irrational, and lie on an equation") {
  solver.add(x * x + y * y == 1);
  const Optimum best = solver.maximize(x + y);
  CHECK(closes_round(best, sqrt(ctx.constant(2))));
  CHECK(solver.model()[x + y >= best.bounds.lower.value]);
  CHECK(closes_round(solver.minimize(x + y, {x >= 0}), ctx.constant(-1)));
  CHECK(solver.assertions().size() == 1);
  CHECK(solver.minimize(x, {x > 2}).result == Result::unsat);
}

TEST_CASE_METHOD(Optimising, "linear problems get their exact optimum or infimum") {
  solver.add(x >= 0 && (3 * n + x <= 10 || n < -5) && x < 1);
  CHECK(solver.maximize(n).bounds == Interval::point(3));
  CHECK(solver.minimize(x - n / 7).bounds == Interval::point(-3_q / 7));
  const Optimum open = solver.maximize(n + x);
  CHECK((open.bounds.upper.value == 4 && open.bounds.upper.open));
  CHECK(solver.minimize(n).unbounded);
}

TEST_CASE_METHOD(Optimising, "strict linear bounds have the infimum of the weak ones") {
  CHECK(solver.minimize(x + y, {x > 8, x + 3 * y > 0, x + y > 3}).bounds.lower.value == 16_q / 3);
  detail::Random random(1);
  const auto small = [&] { return Rational(random.below(13)) - 6; };
  for (int i = 0; i < 100; ++i) {
    std::vector<Formula> strict;
    std::vector<Formula> weak;
    for (int k = 0; k < 4; ++k) {
      const Term row = small() * x + small() * y + 1 + random.below(9);
      strict.push_back(row > 0);
      weak.push_back(row >= 0);
    }
    const Term cost = small() * x + small() * y;
    const Optimum attained = solver.minimize(cost, weak);
    const Optimum open = solver.minimize(cost, strict);
    CAPTURE(cost, ctx.all_of(strict));
    CHECK(open.unbounded == attained.unbounded);
    if (attained.unbounded) continue;
    CHECK(open.bounds.lower.value == attained.bounds.upper.value);
    CHECK(closes_round(open, ctx.constant(open.bounds.midpoint())));
  }
}

TEST_CASE_METHOD(Optimising, "an infimum need not be attained, and need not exist") {
  const Optimum open = solver.minimize(exp(x));
  CHECK((open.result == Result::sat && open.bounds.lower.value == 0 && open.bounds.upper.value <= 1e-6_q));
  const Optimum falling = solver.minimize(y * y - x * x * x);
  CHECK((falling.result == Result::sat && falling.unbounded && !falling.bounds.lower.finite));
}

TEST_CASE_METHOD(Optimising, "a partial objective is unspecified outside its domain, unless domains are strict") {
  solver.add(-1 <= x && x <= 4);
  solver.options().strict_domains = true;
  CHECK(closes_round(solver.minimize(sqrt(x)), ctx.constant(0)));
  solver.options().strict_domains = false;
  const Optimum free = solver.minimize(sqrt(x));
  CHECK((free.bounds.upper.value < -1000 && !free.bounds.lower.finite));
}

TEST_CASE_METHOD(Optimising, "a bad gap or objective is refused") {
  CHECK_THROWS_WITH(solver.minimize(ctx.variable("a", Sort::declared("S"))), ContainsSubstring("no number"));
  solver.options().gap = GENERATE(-1.0, std::nan(""));
  CHECK_THROWS_WITH(solver.minimize(x), ContainsSubstring("gap"));
}

TEST_CASE("bounds hold optima that are known in closed form, whenever the work is stopped") {
  int stopped = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    detail::Random random(seed);
    Context ctx;
    Solver<Stopwatched> solver(ctx);
    const Term x = ctx.real("x");
    const Term y = ctx.real("y");
    const Term n = ctx.integer("n");
    const Term a = ctx.constant(Rational(1 + random.below(20), 1 + random.below(6)));
    const Term b = ctx.constant(Rational(1 + random.below(20), 1 + random.below(6)));
    const std::array<std::tuple<Formula, Term, Term>, 6> problems{{
        {x > 0, a * x + b / x, 2 * sqrt(a * b)},
        {abs(x) < 50, exp(x) - a * x, a - a * log(a)},
        {x * x + y * y == a, x + b * y, -sqrt(a * (1 + b * b))},
        {abs(x) <= 9, a * sin(x) + b * cos(x), -sqrt(a * a + b * b)},
        {abs(n) <= 30 && (x >= n || x <= -40), pow(n - a, 2) + abs(x - n), pow(to_int(a + 0.5_q) - a, 2)},
        {x > 0 && y > 0 && x + y == a, x * log(x) + y * log(y), a * log(a / 2)},
    }};
    const auto& [constraint, objective, optimum] = problems.at(seed % problems.size());
    const int side = random.below(2) == 0 ? 1 : -1;
    solver.add(constraint);
    solver.observer().most = random.below(8);
    solver.observer().stop = [&] { solver.interrupt(); };
    const Optimum best = side > 0 ? solver.minimize(objective) : solver.maximize(-objective);

    CAPTURE(seed);
    const Interval truth = side * detail::Evaluator(100)(optimum);
    for (const Interval& bounds : solver.observer().heard) CHECK(!intersect(bounds, truth).empty());
    CHECK(best.bounds == solver.observer().heard.back());
    CHECK(solver.model().decide(constraint) == true);
    CHECK(solver.model()[objective].enclosure(100).lower.value <= (side * best.bounds).upper.value);
    CHECK((best.result == Result::sat || solver.reason_unknown() == Reason::interrupted));
    stopped += best.result == Result::sat ? 0 : 1;
  }
  CHECK((stopped > 10 && stopped < 55));
}

TEST_CASE_METHOD(Optimising, "functions and quantifiers do not hide that an objective has no bound") {
  const Uninterpreted f = ctx.function("f", 1);
  const Uninterpreted g = ctx.function("g", {Sort::integer()}, Sort::integer());
  const Term z = ctx.real("z");
  solver.options().work_limit = 300'000'000;
  for (const Formula beside : {f(y) > 2, forall({z}, z * z + y > 0), forall({z}, f(z) >= 1) && y * y == 3,
                               to_int(x / 3) < g(1), f(x) > x && f(0) < 5}) {
    CAPTURE(beside);
    const Optimum best = solver.maximize(x, beside);
    CHECK((best.result == Result::sat && best.unbounded));
  }
}

TEST_CASE_METHOD(Optimising, "a ray keeps a function a function") {
  const Uninterpreted f = ctx.function("f", 1);
  const Term z = ctx.real("z");
  solver.options().work_limit = 30'000'000;
  CHECK_FALSE(solver.maximize(x, f(y) >= x && f(z) <= 1'000'000'000 && y == z).unbounded);
  CHECK_FALSE(solver.maximize(x, f(0) >= x && forall({z}, f(z) <= 1'000'000'000)).unbounded);
}

TEST_CASE_METHOD(Optimising, "after a stop the bounds are those of one interval evaluation at least") {
  solver.add(abs(x) <= 2 && !(3 * y + 1 > 7) && y >= ctx.constant(-1));
  solver.interrupt();
  const Optimum best = solver.minimize(abs(x) + y * n, 0 <= n && n < 5);
  CHECK(best.result == Result::unknown);
  CHECK(best.bounds == Interval::closed(-5, 12));
  CHECK_THROWS_AS(solver.model(), Error);
}
