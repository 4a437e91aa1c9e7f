// Lemmas that relate two units.
#include "ksmt/ksmt.hpp"
#include "test.hpp"

using namespace ksmt;

namespace {

Rational draw(detail::Random& random, int size) {
  return {static_cast<int>(random.below(200)) * size - 100 * size, 100};
}

/// Gives f(x) and f(y) arbitrary values, with x - y within `reach` of `shift`. Returns whether the scheme had lemmas.
bool try_scheme(auto scheme, Term (*f)(Term), const Rational& shift, const Rational& reach, detail::Random& random) {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  State<> state(ctx);
  state.add(x - y >= shift - reach && x - y <= shift + reach);
  state.literal(f(x) <= f(y));
  const Rational start = draw(random, 3);
  state.assign(*state.variable(y), start);
  state.assign(*state.variable(x), start + shift + reach * draw(random, 1));
  state.assign(*state.variable(f(y)), abs(draw(random, 1)));
  state.assign(*state.variable(f(x)), draw(random, 20) + Rational(1, 7));
  const Lemmas lemmas = scheme(state.judge(*state.unit_of(*state.variable(f(x))), Relation::equal).violation.value());
  if (lemmas.empty()) return false;
  REQUIRE(state.falsifies_one_of(lemmas));
  for (int i = 0; i < 40; ++i) {
    detail::Evaluator evaluate(100);
    const Rational at = draw(random, 3);
    evaluate.set(y, Interval::point(at));
    evaluate.set(x, Interval::point(at + shift + reach * (i % 4 == 0 ? Rational(i % 8 / 2 - 1) : draw(random, 2))));
    const auto may_hold = [&](const Constraint& c) {
      return detail::decide(evaluate(state.term(c.expression)), c.relation) != false;
    };
    INFO(to_string(state, lemmas[0]) << " at " << evaluate(x) << ", " << at);
    REQUIRE(std::any_of(lemmas[0].begin(), lemmas[0].end(), may_hold));
  }
  return true;
}

/// sin(2 pi x) + cos(2 pi x), whose greatest value is the root of 2.
struct Ripple {
  static constexpr std::string_view name = "ripple";
  static constexpr std::size_t arity = 1;
  static Rational period() { return 1; }
  static Interval enclose(std::span<const Interval> x, int bits) {
    const std::array angle{Rational(2) * (detail::enclose_pi(bits) * x[0])};
    return detail::enclose(Symbol(Builtin::sin), angle, bits) + detail::enclose(Symbol(Builtin::cos), angle, bits);
  }
};

}  // namespace

TEST_CASE("lemmas on two squares or two waves cut off their conflict and no point of the functions") {
  detail::Random random(5);
  int squares = 0;
  int waves = 0;
  for (int round = 0; round < 60; ++round) {
    squares += try_scheme(
                   linearise::CloseSquares(), [](Term t) { return t * t; }, 0, {1 + round, 50}, random)
                   ? 1
                   : 0;
    waves += try_scheme(
                 linearise::Periodic(), [](Term t) { return sin(t); }, Rational(44, 7) * (round - 30), 1, random)
                 ? 1
                 : 0;
  }
  REQUIRE(squares > 10);
  REQUIRE(waves > 30);
}

TEST_CASE("a rational period lets one period stand for the whole line") {
  Context ctx;
  const Term x = ctx.real("x");
  const Function ripple{Ripple{}};
  Solver solver{ctx};
  solver.options().conflict_limit = 20'000;
  REQUIRE(solver.check({ripple(x) != ripple(x + 3)}) == Result::unsat);
  REQUIRE(solver.check({ripple(x) > 1.5_q}) == Result::unsat);
  REQUIRE(solver.check({ripple(x) > 1.4_q, x > 100}) == Result::sat);
}
