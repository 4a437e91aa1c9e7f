// Solvers on several threads. Catch2's assertions are not thread-safe, so the threads only report.
#include "test.hpp"

#include <sstream>
#include <thread>

#include "ksmt/ksmt.hpp"
#include "method/networks.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;

struct Run {
  std::vector<Result> results;
  std::string transcript;
};

/// Reaches ball arithmetic, root isolation, the local search and existence proofs, in a context of its own.
Run mixed_run() {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  Solver<> solver{ctx};
  Run run;
  std::ostringstream out;
  for (const Formula query : {cos(x) == x, pow(x, 5) - x == 1, exp(x) + log(y) == ctx.pi() && x * y == 1,
                              x >= 0 && sin(x) < x - pow(x, 3) / 6, x * x + y * y <= 1 && x + y > 1.5_q}) {
    run.results.push_back(solver.check({query}));
    if (run.results.back() == Result::sat) out << solver.model()[x] << solver.model()[atan(x)].enclosure(2000);
  }
  out << solver.statistics();
  run.transcript = out.str();
  return run;
}

TEST_CASE("Solvers in separate contexts run in parallel as they do alone", "[threads]") {
  std::vector<Run> runs(4);
  std::vector<std::thread> threads;
  for (Run& run : runs) threads.emplace_back([&run] { run = mixed_run(); });
  for (std::thread& thread : threads) thread.join();
  const Run alone = mixed_run();
  CHECK(alone.results == std::vector{Result::sat, Result::sat, Result::sat, Result::unsat, Result::unsat});
  for (const Run& run : runs) CHECK(run.transcript == alone.transcript);
}

TEST_CASE("A context and its solver may pass from thread to thread", "[threads]") {
  Context ctx;
  const Term x = ctx.real("x");
  Solver<> solver{ctx};
  solver.add(cos(x) == x);
  Result result = Result::unknown;
  std::thread([&] { result = solver.check(); }).join();
  REQUIRE(result == Result::sat);
  double value = 0;
  std::thread([&] { value = solver.model()[x].to_double(); }).join();
  CHECK(value == Approx(0.7390851332));
  CHECK(solver.model()[x].enclosure(500).width() < 1e-150_q);
  CHECK(solver.check({x > 1}) == Result::unsat);
}

TEST_CASE("Another thread interrupts a check that would not end", "[threads]") {
  Context ctx;
  Solver<> solver{ctx};
  // 31 points at least 1 apart do not fit into [0, 29], but every resolution proof of that is far too long.
  std::vector<Formula> pigeons;
  std::vector<Term> places;
  for (int i = 0; i <= 30; ++i) {
    const Term place = ctx.fresh_real();
    pigeons.push_back(0 <= place && place <= 29);
    for (const Term other : places) pigeons.push_back(place - other >= 1 || other - place >= 1);
    places.push_back(place);
  }
  for (const int milliseconds : {0, 1, 10, 100}) {
    std::thread interrupter([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds));
      solver.interrupt();
    });
    const Result result = solver.check(pigeons);
    interrupter.join();
    REQUIRE(result == Result::unknown);
    CHECK(solver.reason_unknown() == Reason::interrupted);
    CHECK(solver.check({places[0] * places[0] < 0}) == Result::unsat);
  }
}

TEST_CASE("Threads share the boxes of a large term, and all stop with the check") {
  Context ctx;
  const networks::Network net =
      networks::network(ctx, std::array<std::size_t, 3>{5, 20, 20}, 2, networks::Spelling::logistic, 1);
  Solver<> solver{ctx};
  solver.add(ctx.all_of(net.formulas));
  solver.options().threads = 3;
  solver.options().gap = 0.01;
  const Optimum best = solver.maximize(net.output);
  REQUIRE(best.result == Result::sat);
  Solver<> alone{ctx};
  alone.add(ctx.all_of(net.formulas));
  CHECK(alone.check({net.output > best.bounds.upper.value}) == Result::unsat);

  // Equal sides that no bounds can part: this never ends.
  const Term same_again = net.output * (pow(sin(net.output), 2) + pow(cos(net.output), 2));
  const Formula endless = same_again - net.output > 1e-9_q;
  solver.options().schedule["graph"].ratio = 1'000'000;
  solver.options().timeout = std::chrono::milliseconds(200);
  CHECK(solver.check({endless}) == Result::unknown);
  CHECK(solver.reason_unknown() == Reason::timeout);
  solver.options().timeout.reset();
  std::thread stopper([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    solver.interrupt();
  });
  CHECK(solver.check({endless}) == Result::unknown);
  stopper.join();
  CHECK(solver.reason_unknown() == Reason::interrupted);

  solver.options().threads = 0;
  CHECK_THROWS_WITH(solver.check(), ContainsSubstring("threads"));
}

}  // namespace
