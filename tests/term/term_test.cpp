#include "test.hpp"

#include <map>

using namespace ksmt;

static_assert(!std::is_constructible_v<bool, Formula>);
static_assert(!std::is_convertible_v<Formula, Term> && !std::is_convertible_v<bool, Rational>);

namespace {

/// A term of one variable at a point, by the C library.
double by_libm(Term t, double x) {
  const auto at = [&](std::size_t i) { return by_libm(t.term(i), x); };
  if (t.kind() == Kind::constant) return t.value().to_double();
  if (t.kind() == Kind::real) return x;
  if (t.kind() == Kind::sum || t.kind() == Kind::product) {
    double result = at(0);
    for (std::size_t i = 1; i < t.size(); ++i) result = t.kind() == Kind::sum ? result + at(i) : result * at(i);
    return result;
  }
  if (t.kind() == Kind::ite) return at(by_libm(t.child(0).term(0), x) < by_libm(t.child(0).term(1), x) ? 1 : 2);
  const std::string name = t.kind() == Kind::power ? "^" : t.symbol().name();
  const double a = at(0);
  const double b = at(t.size() - 1);
  const std::map<std::string, double> values{
      {"^", std::pow(a, b)},    {"/", a / b},
      {"sqrt", std::sqrt(a)},   {"log", std::log(a) / (t.size() == 2 ? std::log(b) : 1)},
      {"exp", std::exp(a)},     {"sin", std::sin(a)},
      {"cos", std::cos(a)},     {"tan", std::tan(a)},
      {"asin", std::asin(a)},   {"acos", std::acos(a)},
      {"atan", std::atan(a)},   {"atan2", std::atan2(a, b)},
      {"sinh", std::sinh(a)},   {"cosh", std::cosh(a)},
      {"tanh", std::tanh(a)},   {"asinh", std::asinh(a)},
      {"acosh", std::acosh(a)}, {"atanh", std::atanh(a)},
      {"abs", std::abs(a)},     {"floor", std::floor(a)},
      {"min", std::min(a, b)},  {"max", std::max(a, b)}};
  return values.at(name);
}

}  // namespace

TEST_CASE("equal expressions are one node, and work as keys") {
  Context ctx;
  const Term x = ctx.real("x");
  CHECK(same(x, ctx.real("x")));
  CHECK(same(sin(x) + 0.5_q < x, x > sin(x) + Rational(2, 4)));
  CHECK_FALSE(same(x + 1, x + 2));
  std::map<Term, int, Less> ordered;
  std::unordered_map<Formula, int> hashed;
  for (int i = 0; i < 2000; ++i) {
    ++ordered[x + i % 1000];
    ++hashed[x < i % 1000];
  }
  CHECK(ordered.size() == 1000);
  CHECK(hashed.size() == 1000);
  CHECK(ordered.at(x + 7) == 2);
}

TEST_CASE("a fresh variable differs from earlier ones, and leaves its prefix free") {
  Context ctx;
  const Term taken = ctx.real("r!1");
  const Term fresh = ctx.fresh_real("r");
  CHECK_FALSE(same(fresh, taken));
  CHECK_FALSE(same(fresh, ctx.real("r")));
  CHECK_FALSE(same(fresh, ctx.fresh_real("r")));
}

TEST_CASE("builders over empty ranges give the neutral element") {
  Context ctx;
  CHECK(ctx.sum(std::vector<Term>()).value() == 0);
  CHECK(ctx.product({}).value() == 1);
  CHECK(ctx.all_of({}).kind() == Kind::truth);
  CHECK(ctx.any_of({}).kind() == Kind::falsity);
  CHECK(ctx.distinct({}).kind() == Kind::truth);
  CHECK(distinct(ctx.real("x"), ctx.real("y"), 1).size() == 3);
}

TEST_CASE("builders never fold a partial term away") {
  Context ctx;
  const Term x = ctx.real("x");
  const Term logarithm = log(x);
  for (const Expression e :
       std::vector<Expression>{0 * logarithm, x / pow(x, 1), logarithm - log(x), pow(logarithm, 0), ctx.constant(1) / 0,
                               logarithm == log(x), logarithm > 0 || ctx.truth(true), pow(ctx.constant(0), -1)}) {
    CAPTURE(e);
    CHECK_FALSE(e.is_total());
  }
}

TEST_CASE("special powers are rewritten") {
  Context ctx;
  const Term x = ctx.real("x");
  CHECK(pow(x, 0).value() == 1);
  CHECK(same(pow(x, -2), 1 / pow(x, 2)));
  CHECK(same(pow(x, 0.5_q), sqrt(x)));
  CHECK(pow(ctx.constant(-2), 3).value() == -8);
  CHECK(pow(ctx.constant(10), 1'000'000).kind() == Kind::power);
  CHECK_THROWS_AS(pow(x, 1'000'000'000), LimitError);
}

TEST_CASE("misuse of terms throws and names its cause") {
  Context ctx;
  Context other;
  const Term x = ctx.real("x");
  const Term alien = other.constant(2);
  CHECK_THROWS_WITH(x + alien, ContainsSubstring("two contexts"));
  CHECK_THROWS_WITH(x / alien, ContainsSubstring("two contexts"));
  CHECK_THROWS_WITH(pow(x, alien), ContainsSubstring("two contexts"));
  CHECK_THROWS_WITH(min(x, alien), ContainsSubstring("two contexts"));
  CHECK_THROWS_WITH(ctx.sum({alien}), ContainsSubstring("two contexts"));
  CHECK_THROWS_WITH(x > 0 && other.truth(true), ContainsSubstring("two contexts"));
  CHECK_THROWS_WITH(substitute(x, x, alien), ContainsSubstring("two contexts"));
  CHECK_THROWS_WITH(x + Term(), ContainsSubstring("default-constructed"));
  CHECK_THROWS_WITH(!Formula(), ContainsSubstring("default-constructed"));
  CHECK_THROWS_WITH(ctx.import(Term()), ContainsSubstring("default-constructed"));
  CHECK_THROWS_WITH(ctx.boolean("x"), ContainsSubstring("other sort"));
  CHECK_THROWS_WITH(log(x, 1), ContainsSubstring("base"));
  CHECK_THROWS_WITH(log(x, -2), ContainsSubstring("base"));
  CHECK_THROWS_WITH(step(x, {1, 0}, {1, 2, 3}), ContainsSubstring("increase"));
  CHECK_THROWS_WITH(differentiate(x, x + 1), ContainsSubstring("variable"));
  CHECK_THROWS_WITH(x.value(), ContainsSubstring("not a constant"));
  CHECK_THROWS_WITH(x.child(0), ContainsSubstring("out of range"));
}

TEST_CASE("substitution replaces all at once and spares exponents and bases") {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  const Formula on = ctx.boolean("on");
  CHECK(same(substitute(x < sin(y), {{x, y}, {y, x}}), y < sin(x)));
  CHECK(substitute(pow(x, 3) / y + 1, {{x, ctx.constant(2)}, {y, ctx.constant(4)}}).value() == 3);
  CHECK(same(substitute(pow(x, 2) + log(x, 2) * 2, ctx.constant(2), y), pow(x, 2) + y * log(x, 2)));
  CHECK(same(substitute(ite(on, x, y), on, ctx.truth(false)), y));
  CHECK_THROWS_AS(substitute(x, {{x, on}}), Error);
}

TEST_CASE("import copies an expression and matches variables by name") {
  const auto build = [](Context& ctx) {
    const Term x = ctx.real("x");
    return ite(ctx.boolean("on"), log(x, 3), pow(x, 1.5_q) / ctx.pi()) != step(x, {0}, {1, 2});
  };
  Context from;
  Context to;
  to.real("first");
  CHECK(same(to.import(build(from)), build(to)));
}

TEST_CASE("a fresh variable keeps its identity across contexts, whatever it is called") {
  Context to;
  const Term own = to.fresh_real();
  const Formula flag = to.fresh_boolean();
  std::vector<Term> guests;
  for (int i = 0; i < 3; ++i) {
    Context from;
    Context between;
    const Term foreign = from.fresh_real();
    REQUIRE(foreign.name() == own.name());
    const Term guest = to.import(foreign);
    CHECK_FALSE(same(guest, own));
    CHECK_FALSE(same(to.import(from.fresh_boolean()), flag));
    CHECK(same(to.import(foreign + 1), guest + 1));
    CHECK(same(to.import(between.import(foreign)), guest));
    CHECK(same(from.import(guest), foreign));
    for (const Term earlier : guests) CHECK_FALSE(same(earlier, guest));
    guests.push_back(guest);
  }
  const Term namesake = to.real(own.name());
  CHECK_FALSE(same(namesake, own));
  CHECK(to_string(own < namesake) == "(< r!1!1 r!1)");
  CHECK(to_string(namesake < own) == "(< r!1 r!1!1)");
  CHECK(same(substitute(own + namesake, namesake, 2), own + 2));
}

TEST_CASE("two minus signs cancel") {
  Context ctx;
  const Term negated = -ctx.real("x");
  CHECK(to_string(-negated) == "x");
}

TEST_CASE("derivatives agree with difference quotients") {
  Context ctx;
  const Term x = ctx.real("x");
  const Term u = x * x / 2;
  for (const Term t : {sqrt(u),          exp(u),
                       log(u),           log(u, 3),
                       sin(u),           cos(u),
                       tan(u),           asin(u),
                       acos(u),          atan(u),
                       sinh(u),          cosh(u),
                       tanh(u),          asinh(u),
                       acosh(u + 1),     atanh(u),
                       abs(-u),          floor(u),
                       atan2(u, 1 - x),  min(u, x),
                       max(u, x),        pow(u, 5),
                       pow(u, -2),       pow(u, 0.3_q),
                       pow(u, x),        pow(2, u),
                       u / (x + 3),      ctx.product({x, u, x}),
                       ite(x < 1, u, x), piecewise({{x < 0, 1}, {x < 1, u}}, 0)}) {
    CAPTURE(t);
    const double quotient = (by_libm(t, 0.700001) - by_libm(t, 0.699999)) / 0.000002;
    CHECK(by_libm(differentiate(t, x), 0.7) == Approx(quotient).epsilon(1e-6).margin(1e-9));
  }
}

TEST_CASE("of an ite only the branch taken has to be defined") {
  Context ctx;
  const Term x = ctx.real("x");
  const Formula on = ctx.boolean("on");
  CHECK(defined(sin(x) + exp(x)).kind() == Kind::truth);
  CHECK(same(defined(log(sqrt(x))), x >= 0 && sqrt(x) > 0));
  CHECK(same(defined(ite(on, 1 / x, x)), ite(on, x != 0, ctx.truth(true))));
}

TEST_CASE("every walk copes with a very deep term") {
  constexpr std::size_t depth = 200'000;
  Context ctx;
  Context other;
  const Term x = ctx.real("x");
  Term t = x;
  for (std::size_t i = 0; i < depth; ++i) t = sin(t);
  std::size_t visited = 0;
  walk(t, [&](Expression) { ++visited; });
  CHECK(visited == depth + 1);
  CHECK(to_string(other.import(t)).size() == 6 * depth + 1);
  CHECK(same(substitute(t, x, sin(x)), sin(t)));
  CHECK(differentiate(t, x).kind() == Kind::product);
}
