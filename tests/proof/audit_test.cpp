#include "ksmt/proof/audit/auditor.hpp"

#include "ksmt/ksmt.hpp"
#include "test.hpp"

using namespace ksmt;
using namespace ksmt::literals;

namespace {

enum class Mistake : std::uint8_t { none, lemma, fact, resolvent };

/// Loses a literal of each resolvent that has several.
class Forgetful : public LinearClauses {
 public:
  using LinearClauses::LinearClauses;
  Resolvent resolve(const LinearConflict& conflict, const Trail& trail) {
    Resolvent resolvent = LinearClauses::resolve(conflict, trail);
    if (careless && resolvent.literals.size() > 1) resolvent.literals.pop_back();
    return resolvent;
  }
  static inline bool careless = false;
};

/// Forgets the premises of each lemma, or that a square can be zero.
struct Hasty {
  Lemmas operator()(const Violation& conflict) const {
    Lemmas lemmas = linearise::Monomials()(conflict);
    if (mistake != Mistake::lemma) return lemmas;
    return {{lemmas.front().back()}};
  }
  [[nodiscard]] std::vector<Formula> facts(const Search& /*search*/, const Unit& unit) const {
    return mistake == Mistake::fact ? std::vector{unit.term() > 0} : std::vector<Formula>();
  }
  Mistake mistake = Mistake::none;
};

struct Suspect : DefaultPolicies {
  using Methods = method::All<>;
  using State = ksmt::State<Trail, Forgetful, NonLinearUnits>;
  using ValueSelection = value::SmallestDyadic;
  using Linearisation = Hasty;
  using Observer = observe::Auditor;
};

Result check(Formula f, Mistake mistake, bool audited = true) {
  Forgetful::careless = mistake == Mistake::resolvent;
  Solver<Suspect> solver(f.context(), Hasty{mistake}, observe::Auditor(audited));
  solver.options().conflict_limit = 10'000;
  solver.add(f);
  return solver.check();
}

/// An auditor that is told of events by hand.
struct Bench {
  Variable name(Term t) {
    state.literal(t <= 0);
    return state.variable(t).value();
  }

  Context ctx;
  Term x = ctx.real("x");
  Term y = ctx.real("y");
  State<> state{ctx};
  observe::Auditor auditor;
};

}  // namespace

TEST_CASE("the auditor passes a sound run") {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  CHECK(check(x * x + y * y <= 1 && x * y > 0.6_q, Mistake::none) == Result::unsat);
  CHECK(check(x * x + y * y <= 1 && x * y > 0.4_q, Mistake::none) == Result::sat);
}

TEST_CASE("the auditor names an unsound scheme") {
  Context ctx;
  const Term x = ctx.real("x");
  CHECK_THROWS_WITH(check(x * x > 9 && x > -100, Mistake::lemma),
                    ContainsSubstring("Hasty") && ContainsSubstring("is false at x = "));
}

TEST_CASE("the auditor names a fact that fails at a single point") {
  Context ctx;
  const Term x = ctx.real("x");
  CHECK(check(x * x <= 0, Mistake::fact, false) == Result::unsat);
  CHECK_THROWS_WITH(check(x * x <= 0, Mistake::fact), ContainsSubstring("the fact") && ContainsSubstring("x = 0,"));
}

TEST_CASE("the auditor names an unsound resolvent") {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  CHECK_THROWS_WITH(check(x * x + y * y <= 1 && x * y > 0.6_q, Mistake::resolvent),
                    ContainsSubstring("the resolvent") && ContainsSubstring("does not follow"));
}

TEST_CASE("the auditor adds up each combination") {
  Bench bench;
  const Variable x = bench.name(bench.x);
  const Variable y = bench.name(bench.y);
  const auto audit = [&](const Combination& step) { bench.auditor.on_combination(bench.state, step); };
  CHECK_NOTHROW(audit({{{x < y, 2}, {2 * y <= 1, 1}}, 4 * x < 2}));
  CHECK_NOTHROW(audit({{{x < y, 1}, {x >= y, 1}}, {}}));
  CHECK_THROWS_AS(audit({{{x <= y, 2}, {2 * y <= 1, 1}}, 4 * x < 2}), AuditError);
  CHECK_THROWS_AS(audit({{{x < y, 2}, {2 * y <= 1, 1}}, 4 * x > 2}), AuditError);
  CHECK_THROWS_AS(audit({{{x < y, 1}, {2 * y <= 1, 1}}, 4 * x < 2}), AuditError);
  CHECK_THROWS_AS(audit({{{x <= y, 1}, {x >= y, 1}}, {}}), AuditError);
  CHECK_THROWS_AS(audit({{{x < y, 1}, {x < y, -1}}, {}}), AuditError);
}

TEST_CASE("the auditor derives clauses from borders, steps and earlier clauses only") {
  Bench bench;
  const Variable x = bench.name(bench.x);
  const Variable y = bench.name(bench.y);
  const auto derive = [&](const Clause& clause) { bench.auditor.on_resolvent(bench.state, clause); };
  bench.auditor.on_input(bench.state, {x <= 0, y == 1});
  CHECK_NOTHROW(derive({2 * x<1, y> 0}));
  CHECK_THROWS_AS(derive({x<0, y> 0}), AuditError);
  CHECK_THROWS_AS(derive({x <= 0, y > 1}), AuditError);
  CHECK_THROWS_AS(bench.auditor.on_answer(bench.state, Result::unsat), AuditError);
  bench.auditor.on_reset(bench.state);
  CHECK_THROWS_AS(derive({2 * x<1, y> 0}), AuditError);
}

TEST_CASE("the auditor refutes lemmas that fail only at a border, at a corner or outside a domain") {
  Bench bench;
  const Variable x = bench.name(bench.x);
  const Variable y = bench.name(bench.y);
  const Variable product = bench.name(bench.x * bench.y);
  const Variable root = bench.name(sqrt(bench.x));
  const Variable wave = bench.name(sin(bench.x));
  const Variable square = bench.name(bench.x * bench.x);
  const Variable bell = bench.name(exp(bench.x * bench.x));
  const auto caught = [&](const Clause& lemma) {
    int count = 0;
    for (int i = 0; i < 100; ++i) {
      try {
        bench.auditor.on_lemma(bench.state, lemma);
      } catch (const AuditError&) {
        ++count;
      }
    }
    return count;
  };
  CHECK(caught({x < 5_q / 7, y < 3, product >= 15_q / 7}) == 0);
  CHECK(caught({x < 5_q / 7, y<3, product> 15_q / 7}) > 20);
  CHECK(caught({x < 0, root >= 0}) == 0);
  CHECK(caught({root >= 0}) > 20);
  CHECK(caught({x < 0, wave <= x}) == 0);
  CHECK(caught({x < -1_q / 1000, wave <= x}) > 20);
  CHECK(caught({square > 0, bell >= 1}) == 0);  // true of the terms, though not of exp alone
}

TEST_CASE("the rescanning clauses allow a literal that is true already") {
  Context ctx;
  State<Trail, RescanningClauses, NonLinearUnits> state(ctx);
  const Literal on = state.new_switch();
  state.add_input({!on, state.literal(ctx.boolean("p"))});
  state.assign(on);
  CHECK(state.allows(on));
}

TEST_CASE("the rare rewrites keep the value that the oracle gives") {
  Context ctx;
  const Term x = ctx.real("x");
  std::vector<Term> terms{pow(pow(x, 2_q / 3), 3), pow(pow(x, -1_q / 4), 8), log(3 * sqrt(ctx.constant(6)) * exp(x))};
  for (int k = -30; k <= 30; ++k) terms.insert(terms.end(), {sin(k * ctx.pi() / 12), cos(k * ctx.pi() / 12)});
  for (int k = -2; k <= 2; ++k) {
    const Term half = ctx.constant({k, 2});
    terms.insert(terms.end(), {asin(half), acos(half), atan(half)});
  }
  detail::Budget budget;
  detail::Normaliser normaliser(ctx, budget, {.inside_domains = true, .canonical = true});
  const detail::audit::Sample sample{{{x, 7_q / 5}}, 0};
  for (const Term t : terms) {
    INFO(t);
    CHECK(abs(detail::audit::Oracle(sample, 128)(t - normaliser.normal(t))).is_below(1e-30_q));
  }
}
