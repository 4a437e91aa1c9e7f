// Limits, interrupts and extreme inputs: a check stops or copes, and the solver stays usable.
#include "test.hpp"

#include <pthread.h>

#include <functional>

#include "host.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;
using fixtures::Host;

TEST_CASE_METHOD(Host, "Each limit gives unknown with its reason, and leaves the solver usable") {
  const Reason reason =
      GENERATE(Reason::timeout, Reason::conflict_limit, Reason::memory_limit, Reason::interrupted, Reason::work_limit);
  solver.push();
  solver.add(pigeons(20));
  if (reason == Reason::timeout) solver.options().timeout = std::chrono::milliseconds(20);
  if (reason == Reason::conflict_limit) solver.options().conflict_limit = 50;
  if (reason == Reason::memory_limit) solver.options().memory_limit = 10'000;
  if (reason == Reason::work_limit) solver.options().work_limit = 100'000;
  if (reason == Reason::interrupted) solver.interrupt();
  REQUIRE(solver.check() == Result::unknown);
  CHECK(solver.reason_unknown() == reason);
  CHECK_THROWS_AS(solver.model(), Error);
  CHECK_THROWS_AS(solver.unsat_core(), Error);
  solver.pop();
  require_usable();
}

TEST_CASE_METHOD(Host, "The conflict limit counts for each check, and checks that it cuts short add up") {
  solver.add(pigeons(4));
  solver.options().conflict_limit = 10;
  int checks = 1;
  for (; checks < 1000 && solver.check() == Result::unknown; ++checks) {
    REQUIRE(solver.statistics().conflicts <= 11U * static_cast<unsigned>(checks));
  }
  CHECK(checks > 1);
  CHECK(solver.check() == Result::unsat);
}

TEST_CASE_METHOD(Host, "The work limit stops each run at the same place, soon after the limit") {
  Solver<> twin{ctx};
  for (Solver<>* each : {&solver, &twin}) {
    each->options().work_limit = 500'000;
    REQUIRE(each->check(pigeons(12)) == Result::unknown);
  }
  CHECK(solver.statistics() == twin.statistics());
  CHECK((solver.statistics().work >= 500'000 && solver.statistics().work < 520'000));
}

TEST_CASE_METHOD(Host, "The memory limit holds without any conflict") {
  for (int i = 0; i < 20'000; ++i) solver.add(ctx.real("v" + std::to_string(i)) > x + i);
  solver.options().memory_limit = 100'000;
  REQUIRE(solver.check() == Result::unknown);
  CHECK(solver.reason_unknown() == Reason::memory_limit);
  CHECK(solver.statistics().conflicts == 0);
}

TEST_CASE_METHOD(Host, "Thousands of nested existentials are refuted") {
  Formula inner = x > 0;
  for (int i = 0; i < 2000; ++i) {
    const Term q = ctx.fresh_real();
    inner = exists({q}, q > x && inner);
  }
  CHECK(solver.check({inner, x < 0}) == Result::unsat);
}

TEST_CASE_METHOD(Host, "An interrupt between checks stops the next one only") {
  solver.add(x > 0);
  solver.interrupt();
  solver.interrupt();
  CHECK(solver.check() == Result::unknown);
  CHECK(solver.check() == Result::sat);
}

TEST_CASE_METHOD(Host, "A timeout at any moment loses no assertion") {
  for (int i = 0; i < 300; ++i) {
    const Term v = ctx.real("v" + std::to_string(i));
    solver.add(v * v <= x + i);
  }
  solver.add(exp(x) < 2);
  for (int microseconds = 1; microseconds < 5000; microseconds *= 2) {
    solver.options().timeout = std::chrono::microseconds(microseconds);
    CHECK(solver.check({x > 1}) != Result::sat);
  }
  solver.options().timeout.reset();
  CHECK(solver.check({x > 1}) == Result::unsat);
  CHECK(solver.check({x < 0}) == Result::unsat);
  CHECK(solver.check() == Result::sat);
}

/// Checks under ever longer timeouts, so that the stops fall all over the work. Gives up after minutes.
Result check_in_snatches(Solver<>& solver, const std::vector<Formula>& assumptions) {
  for (std::chrono::duration<double, std::micro> timeout(20); timeout < std::chrono::seconds(20); timeout *= 1.1) {
    solver.options().timeout = timeout;
    const Result result = solver.check(assumptions);
    if (solver.reason_unknown() != Reason::timeout) return result;
  }
  return Result::unknown;
}

TEST_CASE_METHOD(Host, "A separation that was stopped goes on where it stopped") {
  std::vector<Formula> parts{x < 0};
  for (int i = 0; i < 3000; ++i) {
    const Term v = ctx.real("v" + std::to_string(i));
    parts.push_back(ite(v > i, v * x, (v + 1) * (y + 2)) <= i);
  }
  parts.push_back(x > 0);
  const bool scoped = GENERATE(true, false);
  Solver<> unstopped{ctx};
  for (Solver<>* each : {&solver, &unstopped}) {
    each->push(scoped ? 1 : 0);
    each->add(ctx.all_of(parts));
  }
  REQUIRE(unstopped.check() == Result::unsat);
  REQUIRE(check_in_snatches(solver, {}) == Result::unsat);
  CHECK(solver.statistics().work < 2 * unstopped.statistics().work);
}

TEST_CASE_METHOD(Host, "A simplex that was stopped in its pivots finds the one solution") {
  constexpr int n = 25;
  detail::Random random(1);
  for (int row = 0; row < n; ++row) {  // diagonally dominant, and solved by v_j = j
    std::vector<Term> parts;
    Rational total;
    for (int j = 0; j < n; ++j) {
      const Rational factor = random.below(1000) + (j == row ? 1000 * n : 0);
      parts.push_back(factor * ctx.real("v" + std::to_string(j)));
      total += factor * j;
    }
    solver.add(ctx.sum(parts) == total);
  }
  REQUIRE(check_in_snatches(solver, {}) == Result::sat);
  CHECK(solver.model()[ctx.real("v7")].rational() == 7);
  CHECK(check_in_snatches(solver, {ctx.real("v7") > 7}) == Result::unsat);
}

TEST_CASE_METHOD(Host, "Stops cost a solver none of its methods") {
  // Lemmas on single operations never refute these: the sides touch.
  for (const Formula touching : {cos(x) < 1 - x * x / 2, x > 0 && log(1 + x) < x / (1 + x)}) {
    INFO(touching);
    solver.options().conflict_limit = 2000;
    CHECK(check_in_snatches(solver, {touching}) == Result::unsat);
  }
  CHECK(check_in_snatches(solver, {sin(x) + y == 1, exp(y) == x * x + 2}) == Result::sat);
}

TEST_CASE_METHOD(Host, "Towers of exponentials neither abort nor give a wrong answer") {
  const Term tower = exp(exp(exp(ctx.constant(50))));
  solver.options().conflict_limit = 20;
  CHECK(solver.check({tower < 0}) == Result::unsat);
  CHECK(solver.check({tower > 1}) == Result::sat);
  CHECK(solver.check({x > tower}) != Result::unsat);
  CHECK(solver.check({x == 50, exp(exp(exp(x))) < 1000}) == Result::unsat);
  CHECK(solver.check({x > 0, x * tower < 1}) != Result::unsat);
  require_usable();
}

TEST_CASE_METHOD(Host, "Terms nested 500,000 deep are solved on a small stack") {
  Term term = x;
  Formula formula = y > 0;
  const Formula on = ctx.boolean("on");
  for (int i = 0; i < 250'000; ++i) {
    term = -(term + 1);
    formula = i % 2 == 0 ? !(formula && on) : !(formula || !on);
  }
  std::vector<Result> results;
  bool model_holds = false;
  std::function<void()> work = [&] {
    // An even number of steps is the identity: on the term always, and on the formula while `on` holds.
    results.push_back(solver.check({term > x}));
    results.push_back(solver.check({on, formula, y < 0}));
    results.push_back(solver.check({on, formula, term * term == 4}));
    model_holds = results.back() == Result::sat && solver.model()[y > 0 && abs(term) == 2];
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, std::size_t{256} * 1024);
  pthread_t thread{};
  const auto start = [](void* action) -> void* {
    (*static_cast<std::function<void()>*>(action))();
    return nullptr;
  };
  REQUIRE(pthread_create(&thread, &attributes, start, &work) == 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  CHECK(results == std::vector{Result::unsat, Result::unsat, Result::sat});
  CHECK(model_holds);
}

}  // namespace
