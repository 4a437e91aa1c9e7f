// Interval propagation.
#include "ksmt/ksmt.hpp"
#include "test.hpp"

using namespace ksmt;

TEST_CASE("propagated bounds pass through choices and links, and hold at every point") {
  detail::Random random(3);
  const auto draw = [&] { return Rational(static_cast<int>(random.below(17)) - 8, 2); };
  for (int round = 0; round < 40; ++round) {
    Context ctx;
    const std::array v{ctx.real("a"), ctx.real("b"), ctx.real("c"), ctx.real("d")};
    const Rational low = draw();
    State<> state(ctx);
    state.add(low <= v[0] && v[0] <= low + 1 && -1 <= v[1] && v[1] <= 2);
    state.add((abs(draw()) + 1) * v[2] == ite(v[0] < low + Rational(1, 2), v[0] * v[1] + draw(), -2 * v[1] * v[1]));
    state.add(v[3] + draw() * v[0] <= v[2] * v[2] + draw());
    state.literal(v[3] * v[0] > 0);
    REQUIRE_FALSE(state.linear_conflict());
    const Lemmas lemmas = detail::BoundsPass(state, true).run();
    const auto bounds_last = [&](const Clause& lemma) {
      return lemma.back().expression.coefficient(*state.variable(v[3])) != 0;
    };
    CHECK(std::any_of(lemmas.begin(), lemmas.end(), bounds_last));
    for (int point = 0; point < 100; ++point) {
      detail::Evaluator evaluate(100);
      evaluate.set(v[0], Interval::point(low + Rational(point % 5 - 1, 2)));
      for (std::size_t i = 1; i < v.size(); ++i) evaluate.set(v[i], Interval::point(pow(draw(), i)));
      const auto is_true = [&](const Constraint& c) {
        return detail::decide(evaluate(state.term(c.expression)), c.relation) == true;
      };
      for (const Clause& lemma : lemmas) {
        if (std::none_of(lemma.begin(), lemma.end(), is_true)) FAIL(to_string(state, lemma));
      }
    }
  }
}

TEST_CASE("a choice gets no bound from a function that may be outside its domain") {
  const int low = GENERATE(-1, 0);
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  State<> state(ctx);
  state.add(low <= x && x <= 4 && y == ite(ctx.boolean("on"), sqrt(x), x));
  REQUIRE_FALSE(state.linear_conflict());
  const Lemmas lemmas = detail::BoundsPass(state, true).run();
  const auto bounds_y = [&](const Clause& lemma) {
    return lemma.back().expression.coefficient(*state.variable(y)) != 0;
  };
  CHECK(std::count_if(lemmas.begin(), lemmas.end(), bounds_y) == (low < 0 ? 0 : 2));
}
