#include "test.hpp"

#include "ksmt/function/evaluate.hpp"
#include "ksmt/system/conjunction.hpp"

using namespace ksmt;

namespace {

Term random_term(const std::vector<Term>& leaves, detail::Random& random, int depth) {
  Context& ctx = leaves[0].context();
  if (depth == 0) {
    const Rational q(static_cast<int>(random.below(13)) - 6, 1 + random.below(3));
    return std::array{leaves[0], leaves[1], leaves[0], ctx.constant(q), q * ctx.pi()}[random.below(5)];
  }
  const Term a = random_term(leaves, random, depth - 1);
  const Term b = random.below(4) == 0 ? a : random_term(leaves, random, static_cast<int>(random.below(depth)));
  return std::array{
      a + b,  a - b,  a * b,   a * b,  a / b,   pow(a, 2), pow(a, 3), sin(a),    cos(a),
      exp(a), log(a), sqrt(a), abs(a), sinh(a), cosh(a),   atan(a),   min(a, b), asin(a)}[random.below(18)];
}

}  // namespace

TEST_CASE("a normal form has the value of its term wherever that is defined") {
  detail::Random random(3);
  int compared = 0;
  for (int round = 0; round < 1500; ++round) {
    Context ctx;
    const std::vector<Term> leaves{ctx.real("x"), ctx.real("y")};
    const Term t = random_term(leaves, random, 3);
    detail::Budget budget;
    const Term normal = detail::Normaliser(ctx, budget, {round % 2 == 0, round % 4 < 2}).normal(t);
    detail::Evaluator evaluate(128);
    for (const Term x : leaves) evaluate.set(x, Interval::point({static_cast<int>(random.below(41)) - 20, 7}));
    if (evaluate(defined(t)) != true || !evaluate(t).bounded()) continue;
    INFO(t << " became " << normal);
    REQUIRE_FALSE(intersect(evaluate(t), evaluate(normal)).empty());
    compared += evaluate(normal).bounded() ? 1 : 0;
  }
  REQUIRE(compared > 700);
}

TEST_CASE("identities that fail outside a domain are used only inside it") {
  Context ctx;
  const Term x = ctx.real("x");
  detail::Budget budget;
  detail::Normaliser total(ctx, budget, {.canonical = true});
  detail::Normaliser inside(ctx, budget, {.inside_domains = true});
  for (const Term t : {sqrt(x) * sqrt(x), exp(log(x)), x * x / x, sin(asin(x))}) {
    REQUIRE_FALSE(same(total.normal(t), x));
    REQUIRE(same(inside.normal(t), x));
  }
  REQUIRE_FALSE(same(total.normal((2 * x) / 0), total.normal(2 * (x / 0))));
}

TEST_CASE("solving equalities away keeps track of the premises") {
  detail::Budget budget;
  detail::Conjunction system(std::make_shared<detail::Workspace>(budget));
  const Term a = system.context().real("a");
  const Term b = system.context().real("b");
  const Term c = system.context().real("c");
  system.add(a - b * b, Relation::less_equal, {0});
  system.add(c - 1, Relation::greater, {1});
  system.add(b * b - a, Relation::less_equal, {2});
  system.add(a * a - pow(b, 4), Relation::greater, {3});
  system.solve_equalities();
  REQUIRE(system.contradiction() == detail::Premises{0, 2, 3});
}
