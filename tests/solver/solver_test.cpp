// The solver as a host program meets it: scopes, assumptions, limits, modes, failures and misuse.
#include "test.hpp"

#include <pthread.h>

#include <functional>
#include <sstream>

#include "ksmt/ksmt.hpp"
#include "ksmt/smtlib.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;

struct Host {
  Context ctx;
  Term x = ctx.real("x");
  Term y = ctx.real("y");
  Term z = ctx.real("z");
  Solver<> solver{ctx};

  /// n + 1 points that lie at least 1 apart do not fit into [0, n - 1], but every resolution proof of that is long.
  Formula pigeons(int n) {
    std::vector<Formula> parts;
    std::vector<Term> places;
    for (int i = 0; i <= n; ++i) {
      const Term place = ctx.real("place" + std::to_string(i));
      parts.push_back(0 <= place && place <= n - 1);
      for (const Term other : places) parts.push_back(place - other >= 1 || other - place >= 1);
      places.push_back(place);
    }
    return ctx.all_of(parts);
  }

  void require_usable() {
    solver.options() = {};
    REQUIRE(solver.check({z * z == 4, z < 0}) == Result::sat);
    REQUIRE(solver.model()[z].rational() == -2);
    REQUIRE(solver.check({z * z<1, z> 1}) == Result::unsat);
  }
};

bool has(const auto& formulas, Formula wanted) {
  return std::any_of(formulas.begin(), formulas.end(), [&](Formula f) { return same(f, wanted); });
}

bool is_near(const Value& value, const char* digits, const Rational& tolerance) {
  const Interval window = Interval::closed(rational(digits) - tolerance, rational(digits) + tolerance);
  const Interval enclosure = value.enclosure(200);
  return enclosure.bounded() && enclosure.width() < tolerance && window.contains(simplest_rational(enclosure));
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

TEST_CASE_METHOD(Host, "Each limit gives unknown with its reason, and leaves the solver usable") {
  const Reason reason = GENERATE(Reason::timeout, Reason::conflict_limit, Reason::memory_limit, Reason::interrupted);
  solver.push();
  solver.add(pigeons(20));
  if (reason == Reason::timeout) solver.options().timeout = std::chrono::milliseconds(20);
  if (reason == Reason::conflict_limit) solver.options().conflict_limit = 50;
  if (reason == Reason::memory_limit) solver.options().memory_limit = 10'000;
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

TEST_CASE("The same seed gives the same run") {
  const auto run = [](std::uint64_t seed) {
    Host host;
    const auto& [ctx, x, y, z, solver] = host;
    host.solver.options().seed = seed;
    host.solver.add(x * y * z > 3 && sin(x * y) + cos(z) > 1.9_q && x * x + y * y + z * z < 60);
    REQUIRE(host.solver.check() == Result::sat);
    std::ostringstream out;
    out << solver.model()[x] << solver.model()[y] << solver.model()[z] << solver.statistics();
    return out.str();
  };
  const std::uint64_t seed = GENERATE(0U, 7U);
  CHECK(run(seed) == run(seed));
}

TEST_CASE_METHOD(Host, "Outside its domain a function has an unspecified value, unless domains are strict") {
  for (const Formula outside : {sqrt(x) < 0, x / y == 7 && y == 0, log(x) == 1 && x<0, asin(x)> 2}) {
    INFO(outside);
    for (const bool strict : {false, true, false}) {
      solver.options().strict_domains = strict;
      REQUIRE(solver.check({outside}) == (strict ? Result::unsat : Result::sat));
      if (!strict) CHECK_FALSE(solver.model().within_domains());
    }
  }
  CHECK(solver.check({x == y, x < 0, log(x) != log(y)}) == Result::unsat);
  REQUIRE(solver.check({x / y > 1}) == Result::sat);
  CHECK(solver.model().within_domains());
}

TEST_CASE_METHOD(Host, "Strict domains cover the terms in force, and of an ite the branch taken") {
  solver.options().strict_domains = true;
  CHECK(solver.check({x < 0, ite(x > 0, log(x), x) < -1}) == Result::sat);
  solver.push();
  solver.add(0 * log(x) == 0);
  CHECK(solver.check({x < 0}) == Result::unsat);
  solver.pop();
  CHECK(solver.check({x < 0}) == Result::sat);
}

TEST_CASE_METHOD(Host, "Irrational solutions are exact") {
  REQUIRE(solver.check({x * x == 2, x > 0}) == Result::sat);
  CHECK(is_near(solver.model()[x], "1.41421356237309504880168872420969807857", 1e-37_q));
  CHECK_FALSE(solver.model()[x].rational());
  CHECK(solver.check({x == solver.model()[x].term().value(), x * x != 2}) == Result::unsat);

  REQUIRE(solver.check({cos(x) == x}) == Result::sat);
  CHECK(is_near(solver.model()[x], "0.73908513321516064165531208767387340401", 1e-37_q));
  CHECK(solver.model()[cos(x) == x]);

  REQUIRE(solver.check({2 * sin(x) == 1, 0 < x, x < 1}) == Result::sat);
  CHECK(is_near(solver.model()[6 * x], "3.14159265358979323846264338327950288420", 1e-37_q));
}

Formula machin(Context& ctx) { return 4 * atan(ctx.constant(1_q / 5)) - atan(ctx.constant(1_q / 239)) == ctx.pi() / 4; }

TEST_CASE_METHOD(Host, "What the precision cap cannot separate is unknown") {
  REQUIRE(solver.check() == Result::sat);
  CHECK_FALSE(solver.model().decide(machin(ctx)).has_value());
  CHECK_THROWS_AS(solver.model()[machin(ctx)], Undecided);
  REQUIRE(solver.check({!machin(ctx)}) == Result::unknown);
  CHECK(solver.reason_unknown() == Reason::precision);
  require_usable();
}

TEST_CASE_METHOD(Host, "Delta mode relaxes non-linear atoms alone, and only where it must") {
  solver.options().delta = 0.001_q;
  CHECK(solver.check({machin(ctx)}) == Result::delta_sat);
  CHECK(solver.model()[machin(ctx)]);
  CHECK(solver.check({x > 0, x < 0}) == Result::unsat);
  CHECK(solver.check({x * x > 1, 2 < x, x < 3}) == Result::sat);
  CHECK(solver.check({sin(x) > 1.01_q}) == Result::unsat);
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

TEST_CASE_METHOD(Host, "Each misuse throws, names the call, and changes nothing") {
  Context other;
  solver.add(x > 1);
  CHECK_THROWS_WITH(solver.model(), ContainsSubstring("model"));
  CHECK_THROWS_WITH(solver.unsat_core(), ContainsSubstring("unsat_core"));
  CHECK_THROWS_WITH(solver.pop(), ContainsSubstring("pop"));
  CHECK_THROWS_WITH(solver.add(other.real("x") > 0), ContainsSubstring("context"));
  CHECK_THROWS_WITH(solver.check({other.boolean("on")}), ContainsSubstring("context"));
  CHECK_THROWS_AS(solver.add(Formula{}), Error);
  CHECK_THROWS_AS(solver.check({Formula{}}), Error);
  solver.push();
  CHECK_THROWS_AS(solver.pop(2), Error);
  CHECK_NOTHROW(solver.pop());
  for (const int delta : {0, -1}) {
    solver.options().delta = delta;
    CHECK_THROWS_WITH(solver.check(), ContainsSubstring("delta"));
  }
  solver.options().delta.reset();

  REQUIRE(solver.check() == Result::sat);
  CHECK_THROWS_AS(solver.unsat_core(), Error);
  CHECK_THROWS_AS(solver.model()[other.real("x")], Error);
  solver.add(ctx.import(other.real("x") < 0));
  CHECK_THROWS_AS(solver.model(), Error);
  REQUIRE(solver.check() == Result::unsat);
  CHECK_THROWS_AS(solver.model(), Error);
  CHECK(solver.assertions().size() == 2);
}

struct Planted : std::exception {};

/// x + x, by a user's function that can be made to throw.
struct Fragile {
  static constexpr std::string_view name = "twice";
  static constexpr std::size_t arity = 1;
  const bool* broken;

  [[nodiscard]] Ball enclose(std::span<const Ball> x) const {
    if (*broken) throw Planted();
    return x[0] + x[0];
  }
};

TEST_CASE_METHOD(Host, "A user's function that throws leaves the solver usable") {
  bool broken = true;
  const Function twice{Fragile{&broken}};
  solver.add(0 <= x && x <= 1);
  CHECK_THROWS(solver.check({twice(x) > 3}));
  require_usable();
  broken = false;
  CHECK(solver.check({twice(x) > 3}) == Result::unsat);
  CHECK(solver.check({twice(x) > 1}) == Result::sat);
}

enum class Fault { none, throws, breaks_rule, passes };

/// A policy that fails as told on its next call after `patience` good ones.
struct Faulty {
  Fault fault = Fault::none;
  int patience = 0;
  int calls = 0;

  bool misbehaves() {
    if (calls++ < patience || fault == Fault::none) return false;
    if (fault == Fault::throws) throw Planted();
    return true;
  }
};

struct FaultyChoice : Faulty {
  Variable operator()(const auto& search) {
    return misbehaves() ? Variable::real(1'000'000) : variable::InputOrder{}(search);
  }
};

struct FaultyValue : Faulty {
  Rational operator()(const auto& choice) { return misbehaves() ? Rational(-1000) : value::Natural<>{}(choice); }
};

struct FaultyLemmas : Faulty {
  Lemmas operator()(const auto& conflict) {
    if (!misbehaves()) return linearise::Monomials{}(conflict);
    if (fault == Fault::passes) return {};
    const Linear result = conflict.unit().result();
    return {{result <= conflict.value(), result >= conflict.value() + 1}};
  }
};

struct Counter : Faulty {
  std::uint64_t backjumps = 0;
  std::uint64_t lemmas = 0;

  void on_backjump(const Search& /*search*/) {
    ++backjumps;
    misbehaves();
  }
  void on_lemma(const Search& /*search*/, const Clause& /*lemma*/) { ++lemmas; }
};

struct FaultyPolicies : DefaultPolicies {
  using VariableChoice = FaultyChoice;
  using ValueSelection = FaultyValue;
  using Linearisation = FaultyLemmas;
  using Observer = Counter;
};

struct FaultyHost {
  Context ctx;
  Term x = ctx.real("x");
  Term y = ctx.real("y");
  Solver<FaultyPolicies> solver{ctx};
  Formula outside = x + y > 1.42_q;

  FaultyHost() { solver.add(0 <= x && x <= 1 && 0 <= y && y <= 1 && x * x + y * y <= 1); }

  Faulty& policy(int which) {
    const std::array<Faulty*, 4> all{&solver.variable_choice(), &solver.value_selection(), &solver.linearisation(),
                                     &solver.observer()};
    return *all.at(static_cast<std::size_t>(which));
  }

  void require_recovery(Faulty& policy) {
    policy.fault = Fault::none;
    REQUIRE(solver.check({x + y > 1.4_q}) == Result::sat);
    REQUIRE(solver.check({outside}) == Result::unsat);
  }
};

TEST_CASE_METHOD(FaultyHost, "A policy's exception passes through, and leaves the solver usable") {
  Faulty& faulty = policy(GENERATE(0, 1, 2, 3));
  faulty = {.fault = Fault::throws, .patience = GENERATE(0, 1, 2)};
  CHECK_THROWS_AS(solver.check({outside}), Planted);
  CHECK_THROWS_AS(solver.model(), Error);
  require_recovery(faulty);
}

TEST_CASE_METHOD(FaultyHost, "A policy that breaks a rule's precondition gets a RuleError") {
  Faulty& faulty = policy(GENERATE(0, 1, 2));
  faulty.fault = Fault::breaks_rule;
  CHECK_THROWS_AS(solver.check({outside}), RuleError);
  require_recovery(faulty);
}

TEST_CASE_METHOD(FaultyHost, "A conflict for which no scheme has a lemma is unknown") {
  solver.linearisation().fault = Fault::passes;
  REQUIRE(solver.check({outside}) == Result::unknown);
  CHECK(solver.reason_unknown() == Reason::incomplete);
  require_recovery(solver.linearisation());
}

TEST_CASE_METHOD(FaultyHost, "Policy objects are passed in any order, read back, and kept by reset") {
  Solver<FaultyPolicies> given{ctx, FaultyLemmas{{.patience = 3}}, FaultyChoice{{.patience = 5}}};
  REQUIRE(given.check({x * x + y * y <= 1, outside}) == Result::unsat);
  CHECK(given.observer().lemmas == given.statistics().lemmas);
  CHECK(given.observer().backjumps > 0);
  given.reset();
  CHECK(given.linearisation().patience == 3);
  CHECK(given.variable_choice().patience == 5);
  CHECK(given.value_selection().calls > 0);
}

}  // namespace
