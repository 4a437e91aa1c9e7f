// The scheduler, seen through methods that only count work: shares, delays, giving up, and a solver's other policies.
#include "test.hpp"

#include "ksmt/ksmt.hpp"

namespace {

using namespace ksmt;

/// Uses up each slice, and decides nothing.
template <char letter, class View = System>
struct Busy {
  static constexpr std::array<char, 1> text{letter};
  static constexpr std::string_view name{text.data(), 1};

  explicit Busy(const View& /*view*/) {}
  Step operator()(Effort& effort) const {
    while (!effort.spent()) effort.spend(500);
    return Step::going();
  }
};

struct Quitter {
  static constexpr std::string_view name = "quitter";

  explicit Quitter(const System& /*system*/) {}
  Step operator()(Effort& effort) const {
    effort.spend(1000);
    return Step::gave_up();
  }
};

struct Idler {
  static constexpr std::string_view name = "idler";

  explicit Idler(const System& /*system*/) {}
  Step operator()(Effort& /*effort*/) const { return Step::going(); }
};

/// Its lemmas exclude one point each, so the search goes on for ever, and earns the methods their credit.
struct Endless : PaperPolicies {
  using Linearisation = linearise::Point;
  using Methods = method::All<Busy<'a'>, Busy<'b'>, Busy<'s', Search>, Quitter, Idler>;
};

struct Scheduling {
  Context ctx;
  Solver<Endless> solver{ctx};
  Schedule& schedule = solver.options().schedule;

  Scheduling() {
    for (const char* name : {"a", "b", "s", "quitter", "idler"}) schedule[name].ratio = 0;
  }

  void run(std::uint64_t work) {
    const Term x = ctx.real("x");
    solver.options().work_limit = work;
    REQUIRE(solver.check(sin(x) * x == 1) == Result::unknown);
    REQUIRE(solver.reason_unknown() == Reason::work_limit);
  }

  [[nodiscard]] double work_of(std::string_view name) const {
    for (const MethodStatistics& row : solver.statistics().methods) {
      if (row.name == name) return static_cast<double>(row.work);
    }
    return 0;
  }

  [[nodiscard]] double work_of_search() const {
    auto rest = static_cast<double>(solver.statistics().work);
    for (const MethodStatistics& row : solver.statistics().methods) rest -= static_cast<double>(row.work);
    return rest;
  }
};

bool is_near(double found, double wanted) { return found > 0.8 * wanted && found < 1.25 * wanted; }

TEST_CASE_METHOD(Scheduling, "Methods get work in the ratios of the schedule, and none with the ratio 0") {
  schedule["a"].ratio = 2;
  schedule["b"].ratio = 8;
  run(20'000'000);
  CHECK(is_near(work_of("b") / work_of("a"), 4));
  CHECK(work_of("s") == 0);
}

TEST_CASE_METHOD(Scheduling, "A method on the whole search gets its ratio times the search's work") {
  schedule["s"].ratio = 5;
  run(12'000'000);
  CHECK(is_near(work_of("s") / work_of_search(), 5));
}

TEST_CASE_METHOD(Scheduling, "A method waits for its delay") {
  schedule["a"].ratio = 10;
  schedule["b"] = {.ratio = 10, .delay = 10'000'000};
  run(3'000'000);
  CHECK((work_of("a") > 0 && work_of("b") == 0));
}

TEST_CASE_METHOD(Scheduling, "A method that has given up is not asked again") {
  schedule["quitter"].ratio = 100;
  run(1'000'000);
  CHECK((work_of("quitter") >= 1000 && work_of("quitter") < 2000));
}

TEST_CASE_METHOD(Scheduling, "A method that counts nothing still ends its turn") {
  schedule["idler"].ratio = 1;
  schedule["a"].ratio = 1;
  run(4'000'000);
  CHECK(is_near(work_of("idler") / work_of("a"), 1));
}

TEST_CASE_METHOD(Scheduling, "A ratio that is negative or no number is refused") {
  for (const double ratio : {-1.0, std::nan("")}) {
    schedule["a"].ratio = ratio;
    CHECK_THROWS_WITH(solver.check(), ContainsSubstring("the method 'a'"));
  }
}

struct Counting : linearise::Default {
  Lemmas operator()(const Violation& conflict) {
    ++conflicts;
    return Default::operator()(conflict);
  }
  int conflicts = 0;
};

template <class Scheme>
struct Linearising : DefaultPolicies {
  using Linearisation = Scheme;
};

template <class Policies>
Statistics statistics_of() {
  Context ctx;
  const Term x = ctx.real("x");
  Solver<Policies> solver{ctx};
  REQUIRE(solver.check(cos(x) == x) == Result::sat);
  return solver.statistics();
}

TEST_CASE("Wrapping the shipped linearisation leaves the schedule as it is") {
  const Statistics plain = statistics_of<DefaultPolicies>();
  CHECK(statistics_of<Linearising<Counting>>() == plain);
  CHECK(statistics_of<Linearising<linearise::AllOf<linearise::Default>>>() == plain);
  CHECK(statistics_of<Linearising<linearise::Local>>().linearisations >= 16);  // any other has its head start
}

/// It cannot be default-constructed or copied, and keeps state about the search that it serves.
struct Lent : variable::Activity {
  explicit Lent(std::vector<const Search*>& served) : served(&served) {}
  Lent(Lent&&) = default;

  void on_reset(const Search& search) {
    Activity::on_reset(search);
    served->push_back(&search);
  }
  Variable operator()(const Search& search) {
    CHECK(served->back() == &search);
    return Activity::operator()(search);
  }

  std::vector<const Search*>* served;
};

struct Lending : DefaultPolicies {
  using VariableChoice = Lent;
};

TEST_CASE("A policy without a default constructor serves the side searches too, and is told of each change") {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  std::vector<const Search*> served;
  Solver<Lending> solver{ctx, Lent(served)};
  solver.add(forall({y}, implies(0 < y && y<3, x> y || x < -y)) && x > -1);
  REQUIRE(solver.check() == Result::sat);
  CHECK(solver.model()[x >= 3]);
  CHECK(served.back() == served.front());
  CHECK(std::count(served.begin(), served.end(), served.front()) < std::ssize(served));
  CHECK(solver.check(x < 2) == Result::unsat);
}

}  // namespace
