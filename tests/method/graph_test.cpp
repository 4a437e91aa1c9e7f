// Large terms: the answers, their spellings, their certificates, and their work.
#include "test.hpp"

#include <sstream>

#include "ksmt/certificate.hpp"
#include "ksmt/ksmt.hpp"
#include "ksmt/proof/audit/auditor.hpp"
#include "method/networks.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;
using networks::Spelling;

constexpr std::array<std::size_t, 3> small_net{4, 16, 16};

template <class Policies>
MethodStatistics graph_row(const Solver<Policies>& solver) {
  const auto& rows = solver.statistics().methods;
  const auto row = std::find_if(rows.begin(), rows.end(), [](const MethodStatistics& s) { return s.name == "graph"; });
  return row != rows.end() ? *row : MethodStatistics();
}

/// Within a hundredth, by bisection.
Interval maximum_of(Spelling spelling, std::uint64_t seed, const Rational& radius = 1) {
  Context ctx;
  const networks::Network net = networks::network(ctx, small_net, radius, spelling, seed);
  Solver solver{ctx};
  solver.add(ctx.all_of(net.formulas));
  Interval peak = Interval::closed(-100, 100);
  while (peak.width() > 0.01_q) {
    const Rational middle = peak.midpoint();
    (solver.check({net.output > middle}) == Result::sat ? peak.lower : peak.upper).value = middle;
  }
  return peak;
}

TEST_CASE("Spellings of one network get the same answers, for much the same work") {
  using enum Spelling;
  const auto spellings =
      GENERATE(std::vector{maximum, choice, equations, solved_the_other_way, implications, cases, needless_input},
               std::vector{logistic, odds, shifted_tanh});
  for (std::uint64_t seed = 1; seed <= 2; ++seed) {
    const Interval peak = maximum_of(spellings[0], seed);
    std::vector<std::uint64_t> works;
    for (const Spelling spelling : spellings) {
      CAPTURE(seed, spelling);
      Context ctx;
      const networks::Network net = networks::network(ctx, small_net, 1, spelling, seed);
      Solver solver{ctx};
      solver.options().work_limit = 100'000'000;
      solver.add(ctx.all_of(net.formulas));
      CHECK(solver.check({net.output > peak.upper.value + 0.01_q}) == Result::unsat);
      works.push_back(solver.statistics().work);
      REQUIRE(solver.check({net.output > peak.lower.value - 0.01_q}) == Result::sat);
      CHECK(solver.model()[ctx.all_of(net.formulas)]);
    }
    CAPTURE(works);
    CHECK(std::ranges::max(works) <= 3 * std::ranges::min(works));
  }
}

TEST_CASE("A network with 784 inputs and a small radius is an ordinary query") {
  Context ctx;
  const auto net = networks::network(ctx, std::array<std::size_t, 3>{784, 12, 12}, 0.0001_q, Spelling::equations, 5);
  Solver solver{ctx};
  solver.options().work_limit = 50'000'000;
  solver.add(ctx.all_of(net.formulas));
  REQUIRE(solver.check() == Result::sat);
  const Rational value = solver.model()[net.output].rational().value();
  CHECK(solver.check({abs(net.output - value) > 3}) == Result::unsat);
  CHECK(graph_row(solver).refutations == 1);
}

TEST_CASE("A planted point is never refuted, however tight the bounds round it") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Context ctx;
    const Spelling spelling = seed % 2 == 0 ? Spelling::maximum : Spelling::logistic;
    const networks::Network net = networks::network(ctx, std::array<std::size_t, 2>{3, 5}, 1, spelling, seed);
    const std::vector<Term>& x = net.inputs;
    const Term energy =
        net.output * (x[0] - 2 * x[1]) - pow(x[0] + x[2], 2) + (x[1] - x[2]) * (x[2] - x[1] + sin(x[0]));
    detail::Random random(seed);
    Substitution point;
    for (const Term v : x) point.emplace_back(v, ctx.constant(Rational(static_cast<long>(random.below(7)) - 3, 3)));
    Solver solver{ctx};
    solver.options().schedule["graph"] = {1'000'000, 0, 0};
    solver.options().work_limit = 2'000'000;
    solver.add(ctx.all_of(net.formulas));
    for (const Term t : {energy, net.output, x[0] * x[1] + x[2]})
      solver.add(t >= substitute(t, point) && t <= substitute(t, point));
    CAPTURE(seed);
    CHECK(solver.check() != Result::unsat);
    CHECK(graph_row(solver).work > 0);
  }
}

TEST_CASE("Round-off is seen through the cancelling of the exact parts") {
  Context ctx;
  Solver solver{ctx};
  solver.options().work_limit = 100'000'000;
  const auto rounded = [&](Term t) {
    const Term e = ctx.fresh_real();
    solver.add(-1 <= e && e <= 1);
    return t * (1 + e / pow(2_q, 53));
  };
  const Term x = ctx.real("x");
  solver.add(1 <= x && x <= 2);
  Term exact = x;
  Term computed = x;
  for (int k = 0; k < 12; ++k) {
    exact = sqrt(exact * x);
    computed = rounded(sqrt(rounded(computed * x)));
  }
  const Term error = pow(2_q, 53) * (computed - exact);  // to first order, at most 3 (1 - 2^-12) x
  CHECK(solver.check({error > 6.1_q}) == Result::unsat);
  CHECK(solver.check({error > 5.9_q}) == Result::sat);
}

TEST_CASE("Checks in a loop build on one another, and cores name what was used") {
  Context ctx;
  networks::Pendulum state(ctx);
  std::vector<Formula> history{state.start()};
  Solver solver{ctx};
  solver.add(history[0]);
  std::uint64_t before = 0;
  for (int k = 0; k < 400; ++k) {
    solver.add(history.emplace_back(state.step()));
    if (k < 398) continue;
    before = solver.statistics().work;
    REQUIRE(solver.check({state.speed > 0.1_q}) == Result::unsat);
  }
  Solver fresh{ctx};
  fresh.add(ctx.all_of(history));
  REQUIRE(fresh.check({state.speed > 0.1_q}) == Result::unsat);
  CHECK(3 * (solver.statistics().work - before) < 2 * fresh.statistics().work);
  CHECK(solver.check({state.speed < 0.1_q}) == Result::sat);

  const Term other = ctx.fresh_real();
  const Formula too_fast = state.speed > 0.1_q;
  REQUIRE(solver.check({abs(other) <= 1 && sin(other) > 0.5_q, too_fast}) == Result::unsat);
  REQUIRE(solver.unsat_core().size() == 1);
  CHECK(same(solver.unsat_core()[0], too_fast));
}

TEST_CASE("What a scope defined or bounded is gone with it") {
  Context ctx;
  networks::Pendulum state(ctx);
  const Term first = state.angle;
  const Formula start = state.start();
  Solver solver{ctx};
  solver.add(abs(state.angle) <= 3 && abs(state.speed) <= 3);
  for (int k = 0; k < 30; ++k) solver.add(state.step());
  for (const Formula narrow : {start, first == ctx.real("w") / 100 && abs(ctx.real("w")) <= 1}) {
    solver.push();
    solver.add(narrow);
    CHECK(solver.check({state.angle > 3}) == Result::unsat);
    solver.pop();
    CHECK(solver.check({state.angle > 3}) == Result::sat);
  }
}

TEST_CASE("A stopped maximisation has the bound of the graph") {
  Context ctx;
  networks::Pendulum state(ctx);
  Solver solver{ctx};
  solver.add(state.start());
  for (int k = 0; k < 100; ++k) solver.add(state.step());
  solver.options().work_limit = 1000;
  const Optimum best = solver.maximize(state.speed);
  CHECK(best.result == Result::unknown);
  CHECK(best.bounds.is_below(0.5_q));

  const networks::Network net = networks::network(ctx, small_net, 1, Spelling::equations, 1);
  Solver piecewise{ctx};
  piecewise.add(ctx.all_of(net.formulas));
  piecewise.options().work_limit = 20'000'000;
  const Interval peak = piecewise.maximize(net.output).bounds;
  CHECK_FALSE(intersect(peak, maximum_of(Spelling::maximum, 1)).empty());
  CHECK(peak.width() < 0.01_q);
}

struct Certified : DefaultPolicies {
  using Observer = observe::Certificate;
};

TEST_CASE("Answers on networks and unrollings have valid certificates") {
  const Spelling spelling =
      GENERATE(Spelling::maximum, Spelling::equations, Spelling::implications, Spelling::logistic);
  const Interval peak = maximum_of(spelling, 1, 0.25_q);
  Context ctx;
  const networks::Network net = networks::network(ctx, small_net, 0.25_q, spelling, 1);
  networks::Pendulum state(ctx);
  Solver<Certified> solver{ctx};
  solver.add(ctx.all_of(net.formulas) && state.start());
  for (int k = 0; k < 20; ++k) solver.add(state.step());
  for (const auto& [goal, line] : {std::pair(net.output > peak.upper.value + 0.5_q || state.speed > 0, "valid: unsat"),
                                   std::pair(net.output > peak.lower.value - 0.5_q, "valid: sat")}) {
    solver.check({goal});
    std::stringstream script;
    std::stringstream proof;
    solver.observer().write_script(script);
    solver.observer().write(proof);
    CAPTURE(spelling);
    CHECK(checker::check(script, proof).at(0).line == line);
  }
  CHECK(graph_row(solver).refutations == 1);
}

/// Claims that the last assertion is false.
struct Rash {
  static constexpr bool reads_assertions = true;
  explicit Rash(const Search& search) : last(search.assertions().size() - 1) {}
  Step operator()(Effort& /*effort*/) const { return Step::refuted({last}); }
  std::size_t last;
};

struct AuditedRash : DefaultPolicies {
  using Methods = method::All<Rash>;
  using Observer = observe::Auditor;
};

TEST_CASE("A method of one's own may read the assertions, and the auditor tests its refutation") {
  Context ctx;
  const Term x = ctx.real("x");
  Solver<AuditedRash> solver{ctx};
  CHECK(solver.check({x > 0, sin(x) > 2}) == Result::unsat);
  CHECK(solver.unsat_core().size() == 1);
  CHECK_THROWS_WITH(solver.check({sin(x) < 2}), ContainsSubstring("the refutation by"));
}

}  // namespace
