// What the answers mean: domains, exact values, the precision cap and delta mode.
#include "test.hpp"

#include <sstream>

#include "host.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;
using fixtures::Host;

bool is_near(const Value& value, const char* digits, const Rational& tolerance) {
  const Interval window = Interval::closed(rational(digits) - tolerance, rational(digits) + tolerance);
  const Interval enclosure = value.enclosure(200);
  return enclosure.bounded() && enclosure.width() < tolerance && window.contains(simplest_rational(enclosure));
}

TEST_CASE("The same seed gives the same run") {
  const auto run = [](std::uint64_t seed) {
    Host host;
    const auto& [ctx, x, y, z, solver] = host;
    host.solver.options().seed = seed;
    host.solver.add(x * y * z > 3 && sin(x * y) + cos(z) > 1.9_q && x * x + y * y + z * z < 60);
    REQUIRE(host.solver.check() == Result::sat);
    std::ostringstream out;
    out << solver.model()[x] << solver.model()[y] << solver.model()[z] << solver.statistics();
    return out.str();
  };
  const std::uint64_t seed = GENERATE(0U, 7U);
  CHECK(run(seed) == run(seed));
}

TEST_CASE_METHOD(Host, "Outside its domain a function has an unspecified value, unless domains are strict") {
  for (const Formula outside : {sqrt(x) < 0, x / y == 7 && y == 0, log(x) == 1 && x<0, asin(x)> 2}) {
    INFO(outside);
    for (const bool strict : {false, true, false}) {
      solver.options().strict_domains = strict;
      REQUIRE(solver.check({outside}) == (strict ? Result::unsat : Result::sat));
      if (!strict) CHECK_FALSE(solver.model().within_domains());
    }
  }
  CHECK(solver.check({x == y, x < 0, log(x) != log(y)}) == Result::unsat);
  REQUIRE(solver.check({x / y > 1}) == Result::sat);
  CHECK(solver.model().within_domains());
}

TEST_CASE_METHOD(Host, "Strict domains cover the terms in force, and of an ite the branch taken") {
  solver.options().strict_domains = true;
  CHECK(solver.check({x < 0, ite(x > 0, log(x), x) < -1}) == Result::sat);
  solver.push();
  solver.add(0 * log(x) == 0);
  CHECK(solver.check({x < 0}) == Result::unsat);
  solver.pop();
  CHECK(solver.check({x < 0}) == Result::sat);
}

/// Each theorem comes with a false claim close to it, which a lemma that said too much would prove as well.
void require_sharp(Solver<>& solver, std::initializer_list<std::pair<Formula, Formula>> theorems_and_near_misses) {
  solver.options().conflict_limit = 2'000;
  for (const auto& [theorem, near_miss] : theorems_and_near_misses) {
    INFO(theorem);
    solver.reset();
    CHECK(solver.check(!theorem) == Result::unsat);
    CHECK(solver.check(!near_miss) == Result::sat);
  }
}

TEST_CASE_METHOD(Host, "Floors are integers, also where their arguments are unbounded") {
  const Formula whole = x == floor(x) && y == floor(y);
  const Term rest = x - y * floor(x / y);
  const Term wraps = ctx.pi() * floor(x / (2 * ctx.pi()));
  require_sharp(solver, {{implies(x <= y, floor(x) <= floor(y)), implies(x < y, floor(x) < floor(y))},
                         {floor(x + y) >= floor(x) + floor(y), floor(x + y) == floor(x) + floor(y)},
                         {floor(floor(x) / 2) == floor(x / 2), floor(2 * floor(x)) == floor(2 * x)},
                         {implies(whole, 2 * x + 4 * y != 7), implies(whole, 2 * x + 3 * y != 7)},
                         {implies(y > 0, 0 <= rest && rest < y), implies(y > 0, 0 < rest)},
                         {implies(y < 0, y < rest && rest <= 0), implies(y < 0, rest < 0)},
                         {sin(x - 2 * wraps) == sin(x), sin(x - wraps) == sin(x)}});
}

TEST_CASE_METHOD(Host, "Angles are bounded and ordered up to multiples of pi") {
  const Term pi = ctx.pi();
  const Term angle = atan2(y, x);
  const Term length = sqrt(x * x + y * y);
  require_sharp(
      solver,
      {{atan(x) < pi / 2, implies(abs(x) <= 1, asin(x) < pi / 2)},
       {implies(x > 0, abs(angle) < pi / 2), implies(x >= 0 && y > 0, angle < pi / 2)},
       {implies(y > 0, angle < pi), implies(x < 0, angle < pi)},
       {length * cos(angle) == x, length * sin(angle) == x},
       {implies(0 <= x && x < y && y <= pi, cos(x) > cos(y)), implies(0 <= x && x < y && y <= pi, sin(x) < sin(y))},
       {implies(pi / 2 <= x && x < y && y <= 3 * pi / 2, sin(x) > sin(y)),
        implies(pi / 2 <= x && x < y && y <= 2 * pi, sin(x) > sin(y))},
       {implies(0 < x && x < y && y < pi / 2, tan(x) < tan(y)), implies(0 < x && x < y && y < pi, tan(x) < tan(y))}});
}

TEST_CASE_METHOD(Host, "Order carries through powers and exponentials") {
  const Term rate = ctx.real("rate");
  const Formula decays = z * exp(-rate * x) >= z * exp(-rate * y);
  require_sharp(solver,
                {{implies(0 < x && x < y && z > 0, pow(x, z) < pow(y, z)),
                  implies(0 < x && x < y && z >= 0, pow(x, z) < pow(y, z))},
                 {implies(x < y && z > 1, pow(z, x) < pow(z, y)), implies(x < y && z > 0, pow(z, x) <= pow(z, y))},
                 {implies(rate > 0 && 0 <= x && x <= y && z > 0, decays), implies(rate > 0 && x <= y, decays)}});
}

TEST_CASE_METHOD(Host, "A model gives divisions of one dividend by zero one value") {
  solver.options().conflict_limit = 2'000;
  CHECK(solver.check({z / 0 <= 3, z / z >= 2, x * y == 1, z > 1 + x}) == Result::sat);
  CHECK(solver.check({z == 0, 1 / z > 0, x * y == 1 / ctx.constant(0), x * x == 2}) == Result::sat);
  CHECK(solver.check({y == 0, z == 0, (x / y) * (x / z) == 4}) == Result::sat);
  CHECK(solver.check({y == 0, z == 0, (x / y) * (x / z) < 0}) == Result::unsat);
  CHECK(solver.check({z == 0, x / z == 1, y / z == 2, x * y == 3}) == Result::sat);
}

TEST_CASE_METHOD(Host, "A long chain of products is refuted before its numbers grow long") {
  Term heat = x;
  solver.add(19 <= heat && heat <= 21);
  for (int k = 0; k < 36; ++k) {
    const Term wait = ctx.real("wait" + std::to_string(k));
    const Term next = ctx.real("heat" + std::to_string(k));
    const Term decay = exp(-wait / 10);
    solver.add(0.5_q <= wait && wait <= 1 && next == ite(heat < 20, 30 - (30 - heat) * decay, heat * decay));
    heat = next;
  }
  solver.add(heat < 18.09_q);
  REQUIRE(solver.check() == Result::unsat);
  CHECK(solver.statistics().work < 100'000'000);
}

TEST_CASE_METHOD(Host, "An unrolled loop is refuted link by link") {
  const auto last_of = [&](const auto& step) {
    solver.reset();
    Term state = x;
    for (int k = 0; k < 12; ++k) {
      const Term next = step(state);
      solver.add((state = ctx.fresh_real()) == next);
    }
    return state;
  };
  solver.options().conflict_limit = 1'000;
  const Term population = last_of([&](Term s) { return y * s * (1 - s); });
  const Formula growth = 0 <= y && y <= 3.9_q;
  CHECK(solver.check({growth, 0 <= x, x <= 1, z > 0, population < 0}) == Result::unsat);
  CHECK(solver.unsat_core().size() == 4);
  const Term variance = last_of([&](Term s) { return (s + 1) * y / (s + 1 + y); });
  CHECK(solver.check({0.1_q <= y && y <= 10 && x > 0, variance >= y}) == Result::unsat);
  const Term stock = last_of([&](Term s) { return s * exp(y * (1 - s)); });
  CHECK(solver.check({1 <= y && y <= 3 && x > 0, stock > 2.5_q}) == Result::unsat);
  CHECK(solver.check({1 <= y && y <= 3 && x > 0, stock > 2.4_q}) == Result::sat);
}

TEST_CASE_METHOD(Host, "Bounds travel along a chain of equations and choices") {
  Term state = x;
  solver.add(0 <= state && state <= 1);
  for (int k = 0; k < 60; ++k) {
    const Term input = ctx.real("input" + std::to_string(k));
    const Term next = ctx.real("state" + std::to_string(k));
    solver.add(0.5_q <= input && input <= 1 && next == ite(input > 0.7_q, input * sin(state), input * state * state));
    state = next;
  }
  solver.options().conflict_limit = 5000;
  CHECK(solver.check({state > 1.01_q}) == Result::unsat);
  CHECK(solver.check({state >= 0}) == Result::sat);
}

TEST_CASE_METHOD(Host, "Irrational solutions are exact") {
  REQUIRE(solver.check({x * x == 2, x > 0}) == Result::sat);
  CHECK(is_near(solver.model()[x], "1.41421356237309504880168872420969807857", 1e-37_q));
  CHECK_FALSE(solver.model()[x].rational());
  CHECK(solver.check({x == solver.model()[x].term().value(), x * x != 2}) == Result::unsat);

  REQUIRE(solver.check({cos(x) == x}) == Result::sat);
  CHECK(is_near(solver.model()[x], "0.73908513321516064165531208767387340401", 1e-37_q));
  CHECK(solver.model()[cos(x) == x]);

  REQUIRE(solver.check({2 * sin(x) == 1, 0 < x, x < 1}) == Result::sat);
  CHECK(is_near(solver.model()[6 * x], "3.14159265358979323846264338327950288420", 1e-37_q));
}

Formula machin(Context& ctx) { return 4 * atan(ctx.constant(1_q / 5)) - atan(ctx.constant(1_q / 239)) == ctx.pi() / 4; }

TEST_CASE_METHOD(Host, "What the precision cap cannot separate is unknown") {
  REQUIRE(solver.check() == Result::sat);
  CHECK_FALSE(solver.model().decide(machin(ctx)).has_value());
  CHECK_THROWS_AS(solver.model()[machin(ctx)], Undecided);
  REQUIRE(solver.check({!machin(ctx)}) == Result::unknown);
  CHECK(solver.reason_unknown() == Reason::precision);
  require_usable();
}

TEST_CASE_METHOD(Host, "Delta mode relaxes non-linear atoms alone, and only where it must") {
  solver.options().delta = 0.001_q;
  CHECK(solver.check({machin(ctx)}) == Result::delta_sat);
  CHECK(solver.model()[machin(ctx)]);
  CHECK(solver.check({x > 0, x < 0}) == Result::unsat);
  CHECK(solver.check({x * x > 1, 2 < x, x < 3}) == Result::sat);
  CHECK(solver.check({sin(x) > 1.01_q}) == Result::unsat);
}

}  // namespace
