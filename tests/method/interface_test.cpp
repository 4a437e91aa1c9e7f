// Methods as users write them: what they see, what their steps come to, and what their mistakes cost.
#include "test.hpp"

#include "ksmt/ksmt.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;

/// One solver type serves all tests: its method does what this says.
std::function<Step(const System&, Effort&)> script;  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

struct Scripted {
  static constexpr std::string_view name = "scripted";
  explicit Scripted(const System& seen) : system(seen) {}
  Step operator()(Effort& effort) const { return script(system, effort); }
  const System& system;
};

/// Has no lemmas, so only the method can decide.
struct Passing {
  Lemmas operator()(const Violation& /*conflict*/) {
    ++asked;
    return {};
  }
  void on_backjump(const Search& /*search*/) { ++backjumps; }
  int asked = 0;
  std::uint64_t backjumps = 0;
};

struct OnlyScripted : DefaultPolicies {
  using Linearisation = Passing;
  using Methods = method::All<Scripted, method::All<Scripted>>;
};

struct User {
  Context ctx;
  Term x = ctx.real("x");
  Term y = ctx.real("y");
  Solver<OnlyScripted> solver{ctx};

  [[nodiscard]] MethodStatistics row() const { return solver.statistics().methods.back(); }
};

TEST_CASE_METHOD(User, "A system gives bounds, enclosures, gradients, polynomials and the user's terms") {
  script = [&](const System& system, Effort& /*effort*/) {
    REQUIRE(system.variables().size() == 2);
    const bool x_first = same(system.origin(system.variables()[0]), x);
    const Term u = system.variables()[x_first ? 0 : 1];
    const Term v = system.variables()[x_first ? 1 : 0];
    CHECK(same(system.origin(v), y));
    CHECK(system.constraints().size() == 4);
    CHECK(system.bounds()[system.index_of(u)] == Interval::closed(1, 2));
    CHECK(system.bounds()[system.index_of(v)] == Interval::above(0));
    CHECK(system.enclose(u * v + 1, system.bounds()) == Interval::above(1));
    CHECK(system.gradient(u * v, system.bounds())[system.index_of(v)] == Interval::closed(1, 2));
    CHECK(system.gradient(floor(u), system.bounds())[0] == Interval::all());
    const std::vector<double> point{3, 3};
    CHECK(system.value(u * u * v, point) == 27);
    CHECK(system.gradient(u * u * v, point)[system.index_of(u)] == 18);
    CHECK(system.polynomial(pow(u + v + 1, 2)).value().size() == 6);
    CHECK_FALSE(system.polynomial(exp(u)));
    CHECK(system.search_point().size() == 2);
    CHECK_THROWS_AS(system.value(u, std::vector{1.0}), Error);
    CHECK_THROWS_AS(system.index_of(x), Error);
    return Step::gave_up();
  };
  CHECK(solver.check({x >= 1, x <= 2, y > 0, x * exp(y) * y == 7}) == Result::unknown);
  CHECK(solver.reason_unknown() == Reason::incomplete);
  CHECK(row().name == "scripted");
  CHECK(solver.linearisation().backjumps == solver.statistics().conflicts);
}

TEST_CASE_METHOD(User, "A rough point, a rational one and a closed form each become an exact model") {
  script = [](const System& /*system*/, Effort& /*effort*/) { return Step::near({-1.3}); };
  REQUIRE(solver.check(x * x == 2) == Result::sat);
  CHECK(solver.model()[x == -sqrt(ctx.constant(2))]);
  CHECK(solver.linearisation().asked > 0);
  script = [](const System& /*system*/, Effort& /*effort*/) { return Step::near({0.00157_q}); };
  REQUIRE(solver.check(sin(1000 * x) > 0.999_q) == Result::sat);
  CHECK(solver.model()[x].rational() == 0.00157_q);
  script = [](const System& system, Effort& /*effort*/) { return Step::near({41 * system.context().pi() / 2}); };
  REQUIRE(solver.check(pow(sin(x), 3) >= 1) == Result::sat);
  CHECK(solver.model()[2 * x == 41 * ctx.pi()]);
  CHECK(row().solutions == 3);
}

TEST_CASE_METHOD(User, "A point that is no solution proves nothing, and is the best point so far") {
  script = [](const System& system, Effort& /*effort*/) {
    if (system.best_point().empty()) return Step::near({0.5});
    CHECK(system.best_point() == std::vector{0.5});
    return Step::gave_up();
  };
  CHECK(solver.check(x * exp(x) < -1) == Result::unknown);
  CHECK(row().solutions == 0);
}

TEST_CASE_METHOD(User, "A refutation blames only the constraints that it names") {
  script = [](const System& system, Effort& /*effort*/) {
    const auto is_hard = [&](const System::Constraint& c) { return !c.term.is_linear(); };
    return Step::refuted({*std::find_if(system.constraints().begin(), system.constraints().end(), is_hard)});
  };
  const Formula impossible = x * exp(x) < -1;
  REQUIRE(solver.check({x < 5, impossible}) == Result::unsat);
  REQUIRE(solver.unsat_core().size() == 1);
  CHECK(same(solver.unsat_core()[0], impossible));
  CHECK(row().refutations == 1);
}

TEST_CASE_METHOD(User, "A method's mistake is a clear error, and the solver stays usable") {
  const std::vector<std::pair<std::function<Step()>, std::string>> mistakes{
      {[]() -> Step { throw std::domain_error("no idea"); }, "threw: no idea"},
      {[]() -> Step { throw 7; }, "threw something"},
      {[] {
         return Step::near({1.0, 2.0});
       },
       "2 coordinate(s), but the system has 1"},
      {[] { return Step::near({std::nan("")}); }, "NaN"},
      {[&] { return Step::near({y}); }, "not closed"},
      {[] { return Step::refuted({9}); }, "a constraint that the system lacks"},
      {[&] {
         return Step::refuted({System::Constraint{y, Relation::less}});
       },
       "a constraint that the system lacks"},
      {[] { return Step::propose({}); }, "Step::near"}};
  solver.add(x * x == 2);
  for (const auto& mistake : mistakes) {
    script = [&](const System& /*system*/, Effort& /*effort*/) { return mistake.first(); };
    CHECK_THROWS_WITH(solver.check(), ContainsSubstring("the method 'scripted'") && ContainsSubstring(mistake.second));
  }
  script = [](const System& /*system*/, Effort& /*effort*/) { return Step::near({1.4}); };
  CHECK(solver.check() == Result::sat);
}

TEST_CASE_METHOD(User, "A method that never returns, or hides the stop, is ended by the limits") {
  solver.add(x * x == 2);
  script = [](const System& /*system*/, Effort& effort) -> Step {
    while (true) effort.spend(1);
  };
  solver.options().timeout = std::chrono::milliseconds(20);
  CHECK(solver.check() == Result::unknown);
  CHECK(solver.reason_unknown() == Reason::timeout);
  solver.options().timeout.reset();
  script = [&](const System& /*system*/, Effort& effort) {
    solver.interrupt();
    try {
      while (true) effort.spend(1);
    } catch (...) {
      return Step::refuted();
    }
  };
  CHECK(solver.check() == Result::unknown);
  CHECK(solver.reason_unknown() == Reason::interrupted);
  script = [](const System& /*system*/, Effort& /*effort*/) { return Step::near({1.4}); };
  CHECK(solver.check() == Result::sat);
}

TEST_CASE("The schedule says who works how much") {
  Context ctx;
  const Term x = ctx.real("x");
  Solver solver{ctx};
  const auto ran = [&](std::string_view name) {
    const std::vector<MethodStatistics>& rows = solver.statistics().methods;
    return std::any_of(rows.begin(), rows.end(), [&](const MethodStatistics& row) { return row.name == name; });
  };
  solver.options().schedule["descent"].ratio = 0;
  solver.options().schedule["boxes"].delay = 1'000'000'000;
  CHECK(solver.check(pow(x, 5) - x == 1) == Result::sat);
  CHECK((ran("coverings") && !ran("descent") && !ran("boxes")));
  solver.options().schedule["boxes"].ratio = std::nan("");
  CHECK_THROWS_WITH(solver.check(), ContainsSubstring("'boxes'"));
}

/// Policies from scratch, as they could be written before there were methods.
template <class Values, class Schemes>
struct Marked {
  using ValueSelection = Values;
  using Linearisation = Schemes;
};

template <class Policies>
std::string methods() {
  std::string names;
  std::vector<detail::MethodType> types;
  detail::add_method_types<detail::MethodsOf<Policies>>(types);
  for (const auto& type : types) names.append(type.name) += ' ';
  return names;
}

TEST_CASE("Without a list of methods, the markers stand for them") {
  using Nested = linearise::AllOf<linearise::Local, linearise::IfPersistent<linearise::Whole>>;
  CHECK(methods<Marked<DefaultPolicies::ValueSelection, linearise::Default>>() == methods<DefaultPolicies>());
  CHECK(methods<Marked<value::Cached<value::LocalSearch<>>, linearise::Local>>() == "descent ");
  CHECK(methods<Marked<value::SmallestDyadic, Nested>>().starts_with("boxes coverings"));
  STATIC_REQUIRE(std::same_as<detail::MethodsOf<Marked<value::Guided<>, linearise::Local>>, method::All<>>);
}

}  // namespace
