#include "test.hpp"

#include "ksmt/ksmt.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;

struct WithTheories {
  Context ctx;
  Solver<> solver{ctx};
  Term n = ctx.integer("n");
  Term k = ctx.integer("k");
  Term x = ctx.real("x");
  Term y = ctx.real("y");
  Uninterpreted f = ctx.function("f", 1);

  bool is_sat(Formula formula) { return solver.check(formula) == Result::sat; }
  bool is_unsat(Formula formula) { return solver.check(formula) == Result::unsat; }
};

}  // namespace

TEST_CASE_METHOD(WithTheories, "integers are whole, and unbounded linear problems end") {
  CHECK(is_unsat(6 * n + 10 * k == 7));
  CHECK(is_unsat(3 * n - 3 * k >= 1 && 3 * n - 3 * k <= 2));
  CHECK(is_unsat(n * n == 2));
  CHECK(is_unsat(is_int(x) && 0 < x && x < 1));
  REQUIRE(is_sat(6 * n + 10 * k == 8 && n > 100));
  CHECK(solver.model()[k].rational()->is_integer());
  REQUIRE(is_sat(pow(2, n) > 1000 && exp(n) < 30'000));
  CHECK(solver.model()[n].rational() == 10);
}

TEST_CASE_METHOD(WithTheories, "div and mod are SMT-LIB's, and unspecified by zero") {
  CHECK(is_unsat(n == -7 && k == -2 && (div(n, k) != 4 || mod(n, k) != 1)));
  CHECK(is_unsat(!divisible(n * (n + 1) * (n + 2), 6)));
  CHECK(is_sat(mod(n, 0) == -5));
  CHECK(is_unsat(n == k && div(n, 0) != div(k, 0)));
  CHECK(is_unsat(2 * div(n, 0) == 1));
  CHECK_THROWS_WITH(mod(x, 2), ContainsSubstring("an integer is needed"));
}

TEST_CASE_METHOD(WithTheories, "periods are known") {
  CHECK(is_unsat(sin(n * ctx.pi()) != 0));
  CHECK(is_unsat(cos(x + 2 * n * ctx.pi()) != cos(x)));
  REQUIRE(is_sat(cos(n * ctx.pi()) < 0 && 2 <= n && n <= 4));
  CHECK(solver.model()[n].rational() == 3);
}

TEST_CASE_METHOD(WithTheories, "uninterpreted functions agree at equal arguments, irrational ones too") {
  CHECK(is_unsat(x * x == 2 && pow(y, 4) == 4 && x > 0 && y > 0 && f(x) != f(y)));
  REQUIRE(is_sat(f(1) == 5 && f(x) == 7));
  const FunctionTable table = solver.model().table(f.symbol());
  CHECK(table.entries.size() == 2);
  CHECK(solver.model()[f(1)].rational() == 5);
  const Predicate p = ctx.predicate("p", {Sort::integer(), Sort::boolean()});
  CHECK(is_unsat(p(n, x > 0) && !p(k, x > -1) && n == k && x == 1));
}

TEST_CASE_METHOD(WithTheories, "wrong sorts and arities are refused, and leave the solver usable") {
  const Term a = ctx.variable("a", Sort::declared("Colour"));
  CHECK_THROWS_WITH(f(x, y), ContainsSubstring("takes 1"));
  CHECK_THROWS_WITH(f(a), ContainsSubstring("sort"));
  CHECK_THROWS_WITH(solver.add(a + 1 > 0), ContainsSubstring("declared sort"));
  CHECK_THROWS_WITH(forall({x + 1}, x > 0), ContainsSubstring("binds variables"));
  CHECK_THROWS_WITH(ctx.integer("x"), ContainsSubstring("sort"));
  REQUIRE(is_sat(x > 0));
  CHECK_THROWS_WITH(solver.model()[forall({y}, y * y > x)], ContainsSubstring("quantified"));
}

TEST_CASE_METHOD(WithTheories, "a model under a quantifier is a theorem") {
  const std::vector<Formula> bodies{y * y + x * y + 1 > 0 && x > 1.9_q, exp(y) >= x * y && x > 2.7_q,
                                    implies(abs(y) <= 1, abs(sin(y) - x * y) <= 0.05_q), y * y * x >= 2 * y - 3};
  for (const Formula body : bodies) {
    REQUIRE(is_sat(forall({y}, body)));
    CHECK(is_unsat(!substitute(body, x, solver.model()[x].term().value())));
  }
  CHECK(is_unsat(x >= 2 && forall({y}, y * y + x * y + 1 > 0)));
  CHECK(is_sat(forall({x}, exists({y}, y > x))));
  CHECK(is_unsat(exists({y}, forall({x}, y > x))));
}

TEST_CASE_METHOD(WithTheories, "axioms are used, and needless ones do no harm") {
  solver.add(forall({x, y}, implies(x < y, f(x) < f(y))));
  solver.add(forall({x}, f(f(x)) > f(x) + 1));
  CHECK(is_unsat(f(exp(x)) <= f(x)));
  CHECK(is_unsat(sin(x) > 1));
  solver.options().conflict_limit = 50;
  CHECK(solver.check() == Result::unknown);
  CHECK(solver.reason_unknown() == Reason::conflict_limit);
}

TEST_CASE_METHOD(WithTheories, "a declared sort may be finite") {
  const Sort unit = Sort::declared("Unit");
  const Term a = ctx.variable("a", unit);
  const Term b = ctx.variable("b", unit);
  solver.add(forall({b}, b == a));
  CHECK(solver.check() == Result::sat);
  CHECK(is_unsat(a != b));
  CHECK(is_unsat(a != ctx.function("g", {Sort::boolean()}, unit)(forall({y}, y > x))));
}

TEST_CASE_METHOD(WithTheories, "a model gives no quantified formula a truth value that is not proved") {
  const Formula gapless = forall({y}, y < x || y > 0);
  solver.add((x == 0 || !gapless) && x == 0);
  REQUIRE(solver.check() == Result::sat);
  CHECK(solver.model().decide(gapless) != true);
  CHECK(solver.minimize(ite(gapless, 0, 1)).bounds == Interval::point(1));
}

TEST_CASE_METHOD(WithTheories, "a quantifier meets each unspecified value once, or else only its domain") {
  CHECK(is_unsat(forall({y}, 1 / y * y == 1)));
  CHECK(is_sat(forall({y}, implies(y == 0, 1 / y == 7))));
  solver.options().strict_domains = true;
  CHECK(is_sat(forall({y}, 1 / y * y == 1)));
  CHECK(is_unsat(forall({x}, exists({y}, y < 0 && y < x && f(sqrt(y)) == 0))));
  const Term c = ctx.real("c");
  CHECK(is_sat(c == 0 && ite(c == 0, 1, f(1 / c)) > 0 && forall({x}, f(x) >= 0 && exists({y}, y > x))));
}

TEST_CASE_METHOD(WithTheories, "cores name quantified assumptions") {
  const Formula positive = forall({y}, f(y) > 0);
  REQUIRE(solver.check({n > 0, positive, f(x) < 0}) == Result::unsat);
  CHECK(solver.unsat_core().size() == 2);
  CHECK(same(solver.unsat_core()[0], positive));
}

TEST_CASE_METHOD(WithTheories, "a function stays itself in a copy of its symbol, and is imported by name") {
  REQUIRE(is_sat(f(1) == 5));
  CHECK(solver.model().table(Symbol(f.symbol())).entries.size() == 1);
  Context other;
  CHECK(is_unsat(ctx.import(other.function("f", 1)(other.real("x")) > 0) && f(x) < 0));
  CHECK_THROWS_WITH(other.import(ctx.function("g", 1)(x)) + other.function("g", 2)(1, 2),
                    ContainsSubstring("other sorts"));
}

TEST_CASE_METHOD(WithTheories, "a substitution keeps the sorts that functions need") {
  const Uninterpreted g = ctx.function("g", {Sort::integer()}, Sort::real());
  const Expression u = ctx.variable("u", Sort::declared("U"));
  CHECK(same(substitute(f(n) + g(k), n, x), f(x) + g(k)));
  CHECK_THROWS_WITH(substitute(g(n), n, 0.5_q), ContainsSubstring("may not be an integer"));
  CHECK_THROWS_WITH(substitute(u, {{u, x}}), ContainsSubstring("same sort"));
}
