#include "test.hpp"

#include "ksmt/calculus/state.hpp"
#include "ksmt/policy/resolve.hpp"
#include "ksmt/policy/restart.hpp"
#include "ksmt/policy/value/wrappers.hpp"
#include "ksmt/policy/variable/activity.hpp"
#include "ksmt/policy/variable/input_order.hpp"

using namespace ksmt;

TEST_CASE("value selections pick the shortest number of their kind") {
  Context ctx;
  State<> state(ctx);
  state.add(ctx.real("x") > 0);
  const Choice choice(state, *state.variable(ctx.real("x")), FeasibleSet(Interval::open(0.3_q, 0.4_q)), 0.31_q);
  REQUIRE(value::SmallestDyadic()(choice) == Rational(3, 8));
  REQUIRE(value::ContinuedFraction()(choice) == Rational(1, 3));
  REQUIRE(value::Guided<>()(choice) == 0.31_q);

  value::Cached<> cached;
  REQUIRE(cached(choice) == Rational(3, 8));
  REQUIRE(cached(Choice(state, choice.variable(), FeasibleSet())) == Rational(3, 8));
  REQUIRE(cached(Choice(state, choice.variable(), FeasibleSet(Interval::above(1)))) == 2);
}

TEST_CASE("a natural value is that of the variable's term") {
  Context ctx;
  const Term x = ctx.real("x");
  State<> state(ctx);
  state.add(x * x < 10);
  state.assign(*state.variable(x), 1.5_q);
  const Variable square = *state.variable(x * x);
  REQUIRE(value::Natural<>()(Choice(state, square, state.feasible(square))) == 2.25_q);
}

TEST_CASE("variable choices follow the input, or the conflicts") {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  const Formula b = ctx.boolean("b");
  State<> state(ctx);
  state.add(b || y * y > x);
  REQUIRE(same(state.term(variable::InputOrder()(state)), x));

  variable::Activity activity;
  variable::BooleansFirst booleans_first;
  const std::vector<Variable> involved{*state.variable(y)};
  activity.on_release(state, state.unassigned());
  activity.on_conflict(state, involved);
  booleans_first.on_release(state, state.unassigned());
  booleans_first.on_conflict(state, involved);
  REQUIRE(same(state.term(activity(state)), y));
  REQUIRE_FALSE(booleans_first(state).is_real());
}

TEST_CASE("the resolution policy says which of two clashing bounds is resolved") {
  const auto resolvent = [](auto policy) {
    Context ctx;
    const Term x = ctx.real("x");
    const Term y = ctx.real("y");
    const Term z = ctx.real("z");
    State<> state(ctx);
    state.resolving().choose = policy;
    state.add(z >= 1 && z >= x && z <= y);
    state.assign(*state.variable(x), 2);
    state.assign(*state.variable(y), 0);
    return to_string(state, state.atoms().clause(state.resolve(*state.linear_conflict()).literals));
  };
  REQUIRE(resolvent(resolve::Earliest()) == "y >= 1");
  REQUIRE(resolvent(resolve::Tightest()) == "x - y <= 0");
}

TEST_CASE("Luby restarts come after 1, 1, 2, 1, 1, 2, 4 units") {
  Context ctx;
  const State<> state(ctx);
  restart::Luby luby(10);
  std::vector<int> lengths;
  for (int length = 1; lengths.size() < 8; ++length) {
    if (luby(state)) lengths.push_back(std::exchange(length, 0));
  }
  REQUIRE(lengths == std::vector{10, 10, 20, 10, 10, 20, 40, 10});
}
