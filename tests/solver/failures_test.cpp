// Misuse, and users' functions and policies that throw or break the rules.
#include "test.hpp"

#include "host.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;
using fixtures::Host;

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

TEST_CASE_METHOD(Host, "What was moved from is refused, or still works") {
  REQUIRE(solver.check(x == 2) == Result::sat);
  std::vector models{solver.model()};
  models.push_back(std::move(models[0]));
  CHECK(models[0][x].rational() == 2);
  std::vector<Solver<>> solvers;
  solvers.emplace_back(ctx);
  solver = std::move(solvers[0]);
  CHECK_THROWS_WITH(solvers[0].check(), ContainsSubstring("moved from"));
  require_usable();
}

TEST_CASE_METHOD(Host, "A late interrupt can be withdrawn") {
  solver.interrupt();
  solver.clear_interrupt();
  CHECK(solver.check(x * x == 2) == Result::sat);
}

TEST_CASE("A policy without a default constructor must be passed in") {
  struct Every {
    explicit Every(int /*conflicts*/) {}
    bool operator()(const Search& /*search*/) const { return false; }
  };
  struct Mine : DefaultPolicies {
    using Restart = Every;
  };
  CHECK_THROWS_WITH(detail::PolicyObjects<Mine>(std::tuple()), ContainsSubstring("default constructor"));
  CHECK_NOTHROW(detail::PolicyObjects<Mine>(std::tuple(Every(3))));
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
  using Methods = method::All<>;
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
