#include "test.hpp"

#include "ksmt/calculus/rescanning_clauses.hpp"
#include "ksmt/calculus/state.hpp"
#include "ksmt/policy/linearise/point.hpp"
#include "ksmt/policy/linearise/powers.hpp"
#include "ksmt/policy/value/simple.hpp"
#include "ksmt/policy/variable/input_order.hpp"

using namespace ksmt;

namespace {

using Watched = State<Trail, LinearClauses, NonLinearUnits>;
using Rescanning = State<Trail, RescanningClauses, NonLinearUnits>;

/// Applies rules A, R and B until the trail is complete or the clauses are refuted.
template <class S>
bool complete(S& state) {
  while (true) {
    if (const auto conflict = state.linear_conflict()) {
      if (!state.backjump(state.resolve(*conflict))) return false;
    } else if (state.is_complete()) {
      return true;
    } else if (const bool all_at_once = state.assign_witness(); all_at_once) {
      continue;
    } else if (const Variable z = variable::InputOrder()(state); z.is_real() && !state.resolving().simplex) {
      state.assign(z, value::SmallestDyadic()(Choice(state, z, state.feasible(z))));
    } else {
      const std::vector<Variable> open = state.unassigned();
      state.assign(state.preferred(*std::find_if(open.begin(), open.end(), [](Variable b) { return !b.is_real(); })));
    }
  }
}

Formula random_clauses(const std::vector<Term>& x, detail::Random& random) {
  Context& ctx = x[0].context();
  const auto small = [&] { return static_cast<int>(random.below(7)) - 3; };
  std::vector<Formula> clauses;
  for (int i = 0; i < 8; ++i) {
    std::vector<Formula> literals;
    for (std::uint64_t k = random.below(2); k < 2; ++k) {
      const Term t = small() * x[random.below(3)] + small() * x[random.below(3)] + small();
      literals.push_back(std::array{t<0, t <= 0, t> 0, t >= 0, t == 0, t != 0}[random.below(6)]);
    }
    clauses.push_back(ctx.any_of(literals));
  }
  return ctx.all_of(clauses);
}

/// Whether the formula is satisfiable; a complete trail must satisfy it.
template <class S>
bool decide(Formula formula, const std::vector<Term>& x, bool simplex) {
  S state(formula.context());
  state.resolving().simplex = simplex;
  state.add(formula);
  if (!complete(state)) return false;
  detail::Evaluator evaluate(64);
  for (const Term t : x) evaluate.set(t, Interval::point(state.variable(t) ? state.value(*state.variable(t)) : 0));
  REQUIRE(evaluate(formula) == true);
  return true;
}

}  // namespace

TEMPLATE_TEST_CASE("rule A takes a feasible value of an unassigned variable, and no other", "", Watched, Rescanning) {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  TestType state(ctx);
  state.add(x > 1 && x <= 3 && y >= 2 * x);
  const Variable vx = *state.variable(x);
  const Variable vy = *state.variable(y);

  REQUIRE(state.feasible(vx).hull() == Interval(Bound::at(1, true), Bound::at(3)));
  REQUIRE_THROWS_AS(state.assign(vx, 1), RuleError);
  REQUIRE(state.level() == 0);
  state.assign(vx, 3);
  REQUIRE(state.value(vx) == 3);
  REQUIRE_THROWS_AS(state.assign(vx, 2), RuleError);
  REQUIRE(state.feasible(vy).hull() == Interval::at_least(6));
  state.assign(vy, 6);
  REQUIRE(state.is_complete());
}

TEMPLATE_TEST_CASE("rule R resolves two bounds, and rule B undoes what falsifies that", "", Watched, Rescanning) {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  const Term z = ctx.real("z");
  TestType state(ctx);
  state.resolving().explain = true;
  state.add(z >= 0 && y > x && 2 * y <= 3 - x);
  const Variable vx = *state.variable(x);
  REQUIRE_THROWS_AS(state.resolve(LinearConflict{}), RuleError);
  REQUIRE_THROWS_AS(state.backjump(Resolvent{}), RuleError);
  state.assign(*state.variable(z), 5);
  state.assign(vx, 1);

  const std::optional<LinearConflict> conflict = state.linear_conflict();
  REQUIRE(conflict);
  REQUIRE(conflict->steps.size() == 1);
  REQUIRE_THROWS_AS(state.assign(*state.variable(y), 0), RuleError);
  const Resolvent resolvent = state.resolve(*conflict);
  REQUIRE(to_string(state, state.atoms().clause(resolvent.literals)) == "x < 1");

  REQUIRE(state.backjump(resolvent));
  REQUIRE_FALSE(state.has_value(vx));
  REQUIRE(state.value(*state.variable(z)) == 5);
  REQUIRE(state.feasible(vx).hull() == Interval::below(1));
}

TEMPLATE_TEST_CASE("rule L needs a lemma that the trail falsifies, and leaves a linear conflict", "", Watched,
                   Rescanning) {
  Context ctx;
  const Term x = ctx.real("x");
  TestType state(ctx);
  state.add(x * x <= 1);
  const Variable vx = *state.variable(x);
  const Variable square = *state.variable(x * x);
  state.assign(vx, 3);
  REQUIRE_FALSE(state.violated_unit());
  state.assign(square, 1);

  const std::optional<Violation> violation = state.violated_unit();
  REQUIRE(violation);
  REQUIRE(violation->side() == -1);
  REQUIRE(violation->gap() == 8);
  REQUIRE_THROWS_AS(state.linearise({{square >= 0}}), RuleError);
  REQUIRE_FALSE(state.linear_conflict());

  REQUIRE_FALSE(state.linearise(*violation, linearise::Power()).empty());
  const std::optional<LinearConflict> conflict = state.linear_conflict();
  REQUIRE(conflict);
  REQUIRE_THROWS_AS(state.linearise(*violation, linearise::HalfLine()), RuleError);
}

TEST_CASE("read literally, a clause leaves a variable two half-lines") {
  Context ctx;
  const Term x = ctx.real("x");
  Rescanning state(ctx);
  state.add(x <= 5);
  const Variable v = *state.variable(x);
  state.learn({{v < 0, v >= 2}});
  const FeasibleSet feasible = state.feasible(v);
  REQUIRE(std::vector(feasible.begin(), feasible.end()) == std::vector{Interval::below(0), Interval::closed(2, 5)});
}

TEST_CASE("a value that falsifies two literals of a clause does not come back") {
  Context ctx;
  const Term x = ctx.real("x");
  Watched state(ctx);
  state.add(x <= 5);
  const Variable v = *state.variable(x);
  state.learn({{v < 0, v >= 2}});
  state.assign(v, 1);
  REQUIRE(state.backjump(state.resolve(*state.linear_conflict())));
  REQUIRE_FALSE(state.feasible(v).contains(1));
}

TEST_CASE("the watched engine, with and without its simplex, agrees with the rescanning one") {
  detail::Random random(7);
  std::array<int, 2> answers{};
  for (int round = 0; round < 150; ++round) {
    Context ctx;
    const std::vector<Term> x{ctx.real("x"), ctx.real("y"), ctx.real("z")};
    const Formula formula = random_clauses(x, random);
    INFO(formula);
    const bool expected = decide<Rescanning>(formula, x, false);
    REQUIRE(decide<Watched>(formula, x, false) == expected);
    REQUIRE(decide<Watched>(formula, x, true) == expected);
    ++answers.at(expected ? 1 : 0);
  }
  REQUIRE(std::min(answers[0], answers[1]) > 30);
}

TEST_CASE("flattening gives each unit only the inequality that its polarity needs") {
  Context ctx;
  const Term x = ctx.real("x");
  Watched state(ctx);
  state.add(exp(x) - sin(x) <= 3 && !(atan(x) < 0) && cos(tanh(x)) > 0);
  const auto relation = [&](Term t) { return state.unit_of(*state.variable(t))->relation(); };
  REQUIRE(relation(exp(x)) == Relation::greater_equal);
  REQUIRE(relation(sin(x)) == Relation::less_equal);
  REQUIRE(relation(atan(x)) == Relation::less_equal);
  REQUIRE(relation(tanh(x)) == Relation::equal);
}

TEST_CASE("equal polynomials and equal inequalities get one name, however they are spelt") {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  Watched state(ctx);
  REQUIRE(state.literal((x - y) * (x - y) > 1) == state.literal(pow(2 * y - 2 * x, 2) > 4));
  REQUIRE(state.literal(x * (y + 1) <= 2) == !state.literal(3 * y * x > 6 - 3 * x));
  REQUIRE(state.units().size() == 2);
  REQUIRE(state.literal(pow(x + y, 2) == x * x + 2 * x * y + y * y) == Literal::constant(true));
}

TEST_CASE("the separated form grows with the shared size of a formula, not with its printed size") {
  Context ctx;
  Term t = ctx.real("x");
  Formula f = t > 0;
  for (int i = 0; i < 200; ++i) {
    t = sin(t) + cos(t);
    f = iff(f, t > 0) || !f;
  }
  Watched state(ctx);
  state.add(f);
  REQUIRE(state.units().size() == 400);
  REQUIRE(state.atoms().booleans() < 700);
}
