// Each policy that a user names is asked, and hears of all events.
#include "test.hpp"

#include <set>

#include "ksmt/ksmt.hpp"

namespace {

using namespace ksmt;

struct Listener {
  Lemmas operator()(const Violation& /*conflict*/) {
    heard.insert("violation");
    return {};
  }
  void on_reset(const Search& /*search*/) { heard.insert("reset"); }
  void on_check(const Search& /*search*/) { heard.insert("check"); }
  void on_answer(const Search& /*search*/, Result /*result*/) { heard.insert("answer"); }
  void on_backjump(const Search& /*search*/) { heard.insert("backjump"); }
  void on_conflict(const Search& /*search*/, std::span<const Variable> /*involved*/) { heard.insert("conflict"); }
  void on_release(const Search& /*search*/, std::span<const Variable> /*released*/) { heard.insert("release"); }
  std::set<std::string> heard;
};

struct WithPhase : variable::InputOrder {
  [[nodiscard]] bool choose_phase(const Search& /*search*/, Variable /*variable*/) const { return phase; }
  bool phase = true;
};

struct Seven {
  Rational operator()(const Choice& choice) const {
    return choice.feasible().contains(7) ? 7 : value::SmallestDyadic()(choice);
  }
};

struct AllMine : DefaultPolicies {
  using Inner = linearise::ReuseBorders<linearise::AllOf<Listener>>;
  using VariableChoice = WithPhase;
  using ValueSelection = Seven;
  using Linearisation = linearise::FirstOf<Inner, linearise::Default>;
  using Observer = observe::All<Listener>;
};

struct Own {
  Context ctx;
  Term x = ctx.real("x");
  Solver<AllMine> solver{ctx};
};

TEST_CASE_METHOD(Own, "Combinators pass every hook on, and irrational solutions need no wrapper") {
  REQUIRE(solver.check(cos(x) == x) == Result::sat);
  std::set<std::string> events{"reset", "check", "answer", "backjump", "conflict", "release"};
  CHECK(solver.observer().get<Listener>().heard == events);
  events.insert("violation");
  CHECK(solver.linearisation().get<AllMine::Inner>().get<linearise::AllOf<Listener>>().get<Listener>().heard == events);
}

TEST_CASE_METHOD(Own, "The policies choose the values and the phases") {
  const Formula a = ctx.boolean("a");
  const Formula b = ctx.boolean("b");
  const Formula c = ctx.boolean("c");
  solver.add(x > 0 && (a || b || c) && !(a && b && c));
  for (const bool phase : {true, false}) {
    solver.variable_choice().phase = phase;
    REQUIRE(solver.check() == Result::sat);
    CHECK(solver.model()[x].rational() == 7);
    CHECK((solver.model()[a] == phase && solver.model()[b] == phase && solver.model()[c] != phase));
  }
}

}  // namespace
