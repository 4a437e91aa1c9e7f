// Scopes, assumptions and cores: what lasts from one check to the next, and what must not.
#include "test.hpp"

#include <sstream>

#include "host.hpp"
#include "ksmt/smtlib.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;
using fixtures::Host;

bool has(const auto& formulas, Formula wanted) {
  return std::any_of(formulas.begin(), formulas.end(), [&](Formula f) { return same(f, wanted); });
}

TEST_CASE_METHOD(Host, "With nothing asserted every variable is zero or false") {
  REQUIRE(solver.check() == Result::sat);
  CHECK(solver.model()[x].rational() == 0);
  CHECK_FALSE(solver.model()[ctx.boolean("on")]);
  CHECK(solver.reason_unknown() == Reason::none);
}

TEST_CASE_METHOD(Host, "Pop takes back exactly the assertions of its scopes") {
  solver.add(x * x <= 4);
  solver.push();
  solver.add(x > 1);
  solver.push(2);
  solver.add(x > 2);
  REQUIRE(solver.assertions().size() == 3);
  CHECK(same(solver.assertions()[1], x > 1));
  CHECK(solver.check() == Result::unsat);
  solver.pop();
  CHECK(solver.check() == Result::sat);
  CHECK(solver.check({x < 0}) == Result::unsat);
  solver.pop(2);
  CHECK(solver.assertions().size() == 1);
  CHECK(solver.check({x < 0}) == Result::sat);
}

TEST_CASE_METHOD(Host, "A contradiction lasts as long as its scope") {
  solver.push();
  solver.add(ctx.truth(false));
  solver.push();
  CHECK(solver.check() == Result::unsat);
  solver.pop();
  CHECK(solver.check() == Result::unsat);
  solver.pop();
  CHECK(solver.check() == Result::sat);
}

TEST_CASE_METHOD(Host, "A formula asserted in two scopes outlasts the inner one") {
  solver.push();
  solver.add(exp(x) < 1);
  solver.push();
  solver.add(exp(x) < 1);
  CHECK(solver.check() == Result::sat);
  solver.pop();
  CHECK(solver.check({x > 0}) == Result::unsat);
  solver.pop();
  CHECK(solver.check({x > 0}) == Result::sat);
}

TEST_CASE_METHOD(Host, "No lemma outlives its premises") {
  // Each goal is impossible under its premise alone, so whatever refuted it must go with the premise.
  const std::vector<std::pair<Formula, Formula>> cases{
      {0 <= x && x <= 1 && 0 <= y && y <= 1, x * y > 1},
      {x == y, sin(x) > sin(y)},
      {x == 2 * y, x * x < 4 * y * y},
      {x >= 0, sin(x) > x},
      {x >= 0, sqrt(x) < 0},
      {y != 0, x / y * y != x},
      {x * x + y * y <= 1, x + y > 1.5_q},
      {x <= 0, exp(x) > 1},
  };
  const bool scoped = GENERATE(true, false);
  for (const auto& [premise, goal] : cases) {
    INFO(goal);
    if (scoped) {
      solver.push();
      solver.add(premise);
      CHECK(solver.check({goal}) == Result::unsat);
      solver.pop();
    } else {
      CHECK(solver.check({premise, goal}) == Result::unsat);
    }
    REQUIRE(solver.check({goal}) == Result::sat);
    CHECK_FALSE(solver.model()[premise]);
  }
}

TEST_CASE_METHOD(Host, "A repeated check profits from the lemmas of the first") {
  const Formula hard = pigeons(4);
  REQUIRE(solver.check({hard}) == Result::unsat);
  const auto first = solver.statistics().conflicts;
  solver.push();
  solver.add(hard);
  REQUIRE(solver.check() == Result::unsat);
  CHECK(solver.statistics().conflicts - first < first / 4);
  CHECK(solver.statistics().checks == 2);
}

TEST_CASE_METHOD(Host, "A core holds the assumptions that were used, and is itself unsatisfiable") {
  solver.add(x * x + y * y <= 1);
  const std::vector<Formula> assumptions{z > 3, x > 0.8_q, ctx.boolean("on"), y > 0.8_q, exp(z) > 2};
  REQUIRE(solver.check(assumptions) == Result::unsat);
  const auto core = solver.unsat_core();
  CHECK(core.size() == 2);
  CHECK(has(core, x > 0.8_q));
  CHECK(has(core, y > 0.8_q));
  CHECK(solver.check(core) == Result::unsat);
  CHECK(solver.assertions().size() == 1);
  CHECK(solver.check() == Result::sat);
}

TEST_CASE_METHOD(Host, "Cores of trivial and repeated assumptions") {
  const Formula on = ctx.boolean("on");
  REQUIRE(solver.check({on, x > 0, on, !on}) == Result::unsat);
  CHECK(has(solver.unsat_core(), on));
  CHECK(has(solver.unsat_core(), !on));
  CHECK_FALSE(has(solver.unsat_core(), x > 0));
  REQUIRE(solver.check({on, ctx.truth(false)}) == Result::unsat);
  CHECK(solver.unsat_core().size() == 1);
  solver.add(x * x < 0);
  REQUIRE(solver.check({on}) == Result::unsat);
  CHECK(solver.unsat_core().empty());
}

TEST_CASE_METHOD(Host, "Reset drops assertions and scopes, and keeps options") {
  solver.options().strict_domains = true;
  solver.add(x * x < 0);
  solver.push();
  REQUIRE(solver.check() == Result::unsat);
  solver.reset();
  CHECK(solver.assertions().empty());
  CHECK_THROWS_AS(solver.pop(), Error);
  CHECK(solver.check() == Result::sat);
  CHECK(solver.check({sqrt(x) < 0}) == Result::unsat);
}

TEST_CASE_METHOD(Host, "A model is a snapshot that outlives its solver") {
  std::optional<Model> model;
  {
    Solver<> brief{ctx};
    brief.add(x * x == 2 && x > 0);
    REQUIRE(brief.check() == Result::sat);
    model = brief.model();
    brief.reset();
    REQUIRE(brief.check({x == 5}) == Result::sat);
  }
  CHECK((*model)[pow(x, 4)].to_double() == Approx(4));
  CHECK((*model)[x < 1.5_q]);
}

TEST_CASE_METHOD(Host, "Written assertions read back to the same answer") {
  const Term odd = ctx.real("a |b| \"c\" <d>");
  solver.add(sqrt(odd) < x && x * x < 2);
  solver.push();
  solver.add(x < 0);
  for (const bool strict : {false, true}) {
    solver.options().strict_domains = strict;
    std::stringstream script;
    smtlib::write(script, solver);
    Host reader;
    std::ostringstream out;
    CHECK(smtlib::run(reader.solver, script, out));
    CHECK(out.str() == (strict ? "unsat\n" : "sat\n"));
  }
}

}  // namespace
