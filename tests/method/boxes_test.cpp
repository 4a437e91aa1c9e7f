#include "test.hpp"

#include <cfenv>
#include <cstdlib>

#include "bench.hpp"
#include "ksmt/method/boxes/box_search.hpp"
#include "ksmt/method/coverings/covering.hpp"
#include "ksmt/support/random.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;
using detail::Premises;

/// Builds a system from comparisons. The k-th has premise k; domain conditions have none.
struct Case {
  detail::Budget budget;
  std::shared_ptr<detail::Workspace> workspace = std::make_shared<detail::Workspace>(budget);
  Context& ctx = *workspace->context;
  Term x = ctx.real("x");
  Term y = ctx.real("y");
  Term z = ctx.real("z");

  static void add(detail::Conjunction& system, Formula f, const Premises& premises) {
    if (f.kind() == Kind::truth) return;
    if (f.kind() == Kind::conjunction) {
      for (const Expression part : f.children()) add(system, part.as_formula(), premises);
      return;
    }
    const Formula atom = f.kind() == Kind::negation ? f.formula(0) : f;
    const Relation relation = atom.kind() == Kind::less    ? Relation::less
                              : atom.kind() == Kind::equal ? Relation::equal
                                                           : Relation::less_equal;
    system.add(atom.term(0) - atom.term(1), same(atom, f) ? relation : !relation, premises);
  }

  detail::Conjunction system(const std::vector<Formula>& comparisons) {
    detail::Conjunction made(workspace);
    for (std::uint32_t k = 0; k < comparisons.size(); ++k) {
      add(made, comparisons[k], {k});
      add(made, defined(comparisons[k]), {});
    }
    made.solve_equalities();
    return made;
  }

  std::optional<Premises> refute(const std::vector<Formula>& comparisons, std::uint64_t work = 20'000'000) {
    const std::optional<Premises> by_boxes = fixtures::refute_by<method::Boxes>(system(comparisons), budget, work);
    return by_boxes ? by_boxes : fixtures::refute_by<method::Coverings>(system(comparisons), budget, work / 2);
  }

  /// By a covering alone, which must also say if there is a solution.
  std::optional<bool> cover(const std::vector<Formula>& comparisons, Premises* premises = nullptr) {
    const detail::Conjunction made = system(comparisons);
    if (made.contradiction() || made.constraints().empty()) return std::nullopt;
    const fixtures::Posed posed(made);
    const detail::Abstraction abstraction(posed.system, 12);
    if (!abstraction.is_small()) return std::nullopt;
    detail::Covering covering(abstraction, abstraction.ordered_indeterminates(), budget);
    detail::Progress progress = detail::Progress::going;
    for (const std::uint64_t end = budget.work() + 2'000'000;
         progress == detail::Progress::going && budget.work() < end;) {
      progress = covering.step();
    }
    if (progress != detail::Progress::refuted) return covering.satisfiable() ? std::optional(true) : std::nullopt;
    if (premises != nullptr) *premises = made.premises_of(covering.premises());
    return false;
  }
};

TEST_CASE_METHOD(Case, "Inequalities that touch are proved") {
  CHECK(refute({x >= 0, sin(x) < x - pow(x, 3) / 6}));
  CHECK(refute({cos(x) < 1 - x * x / 2}));
  CHECK(refute({x > 0, log(x) > x - 1}));
  CHECK(refute({x != 1_q / 3, exp(3 * x - 1) <= 3 * x}));
  CHECK(refute({x > 0, (2 + x) * log(1 + x) <= 2 * x}));
  CHECK(refute({x > 0, atan(x) <= 3 * x / (1 + 2 * sqrt(1 + x * x))}));
  CHECK(refute({x > 0, x < 1, asin(x) <= x}));
  CHECK(refute({x > 0, tanh(x) <= x - pow(x, 3) / 3}));
  CHECK(refute({x > 0, x < 3, sin(x) / x >= (2 + cos(x)) / 3}));
  CHECK(refute({x > -1, pow(1 + x, 1.5_q) < 1 + 1.5_q * x}));
  CHECK(refute({x * x + y * y > 0, x * x + y * y <= 4, x * sin(x) + y * y + y * sin(x) <= 0}));
  CHECK(refute({x > 0, x < 1.5_q, pow(sin(x) / x, 2) + tan(x) / x <= 2}));
  CHECK(refute({x > 0, x<1, -x * log(x) - (1 - x) * log(1 - x)> log(ctx.constant(2))}));
  CHECK(refute({x >= 0, x <= ctx.pi() / 2, sin(x) < 2 * x / ctx.pi()}));
  CHECK(refute({x<0, x> - 1, y > 0, y < 2, x * sin(x) + y * y + y * sin(x) <= 0}));
  CHECK_FALSE(refute({x > 0, x <= ctx.pi(), sin(x) <= 0}));
  CHECK_FALSE(refute({x >= 0, sin(x) <= x - pow(x, 3) / 6}));
}

TEST_CASE_METHOD(Case, "Tails, poles and periods are dealt with") {
  CHECK(refute({x * exp(-x) > 0.3679_q}));
  CHECK(refute({x > 0, log(x) / x > 0.3679_q}));
  CHECK(refute({x > 0, x * log(x) < -0.3679_q}));
  CHECK(refute({x > 0, log(1 + 1 / x) >= 1 / x}));
  CHECK(refute({x > 0, pow(x, 5) > 22 * exp(x)}));
  CHECK(refute({x > 0, exp(x) < pow(x, 2)}));
  CHECK(refute({x > 0, exp(x * log(x)) < 0.692_q}));
  CHECK(refute({cosh(x) > exp(x * x / 2)}));
  CHECK(refute({log(1 + exp(x)) <= x}));
  CHECK(refute({x > 5, sin(x / 3) + cos(x / 3) > 1.4143_q}) == Premises{1});
}

TEST_CASE_METHOD(Case, "Identities are proved") {
  CHECK(refute({sin(2 * x) != 2 * sin(x) * cos(x)}));
  CHECK(refute({pow(cosh(x), 2) - pow(sinh(x), 2) < 1}));
  CHECK(refute({exp(x + y) > exp(x) * exp(y)}));
  CHECK(refute({x > 0, y > 0, log(x * y) > log(x) + log(y)}));
  CHECK(refute({x >= 0, y >= 0, sqrt(x * y) > (x + y) / 2}));
  CHECK(refute({x > 0, atan(x) + atan(1 / x) != ctx.pi() / 2}));
  CHECK(refute({x > -1, x < 1, asin(x) + acos(x) != ctx.pi() / 2}));
  CHECK(refute({tan(x) * cos(x) > sin(x)}));
}

TEST_CASE_METHOD(Case, "A bound 25 digits from the extremum is told from one just across it") {
  // The maximum of x exp(-x) is 1/e = 0.36787944117144232159552377016...
  CHECK(refute({x * exp(-x) > 0.3678794411714423215955238_q}));
  const fixtures::Posed posed(system({x * exp(-x) > 0.3678794411714423215955237_q}));
  method::Boxes boxes(posed.system);
  const detail::StepContent step = fixtures::slice(boxes, budget, 200'000'000);
  CHECK(abs(std::get<std::vector<Rational>>(step).at(0) - 1) < 1e-6_q);
}

TEST_CASE_METHOD(Case, "Coverings decide systems whose solutions are isolated algebraic points") {
  const std::vector<Formula> roots{x * x == 2, y * y == 3, x > 0, y > 0, z * z == 5 + 2 * x * y, z > 0};
  const auto with = [&](Formula last) {
    std::vector<Formula> all = roots;
    all.push_back(last);
    return all;
  };
  CHECK(cover(with(z > x + y)) == false);
  CHECK(cover(with(z >= x + y)) == true);
  CHECK(cover({x * x + y * y + z * z < x * y + y * z + z * x}) == false);
  CHECK(cover({pow(x, 4) * y * y + x * x * pow(y, 4) - 3 * x * x * y * y + 1 < 0}) == false);
  CHECK(cover({pow(x, 4) * y * y + x * x * pow(y, 4) - 3 * x * x * y * y + 1 <= 0}) == true);
}

TEST_CASE_METHOD(Case, "A refutation resumes in small slices, and names only what it used") {
  const fixtures::Posed posed(system({z * z > x, sin(x) + sin(y) > 1.9_q, 2 > x + y, x > 0, y > 0, z < 7}));
  method::Boxes boxes(posed.system);
  detail::StepContent step = fixtures::slice(boxes, budget, 100);
  CHECK(std::holds_alternative<detail::Going>(step));
  while (std::holds_alternative<detail::Going>(step)) step = fixtures::slice(boxes, budget, 100);
  const std::vector<std::size_t>& used = std::get<detail::Refuted>(step).indices;
  CHECK(posed.conjunction.premises_of({used.begin(), used.end()}) == Premises{1, 2, 3, 4});
}

/// Random comparisons round a point: most hold there, often with nothing to spare.
class Planted : public Case {
 public:
  Planted(std::uint64_t seed, bool polynomial) : random_(seed), polynomial_(polynomial) {
    variables_ = {x, y, z};
    variables_.resize(1 + random_.below(3));
    for (const Term v : variables_) {
      const Rational value = random_.below(4) == 0 ? 0 : small();
      at_point_.set(v, Interval::point(value));
      for (const int side : {1, -1}) {
        if (random_.below(3) > 0) note(side * (v - value) <= (random_.below(2) == 0 ? 0 : abs(small())));
      }
    }
    if (random_.below(2) == 0) pin();
    for (std::uint64_t count = 1 + random_.below(4); count > 0; --count)
      compare(term(1 + static_cast<int>(random_.below(3))));
  }

  [[nodiscard]] bool all_hold(const Premises& premises) {
    return std::all_of(premises.begin(), premises.end(),
                       [&](std::uint32_t k) { return at_point_(comparisons[k]) == true; });
  }

  std::vector<Formula> comparisons;

 private:
  Rational small() { return {static_cast<long>(random_.below(13)) - 6, 1 + random_.below(3)}; }
  void note(Formula f) { comparisons.push_back(f); }

  /// Leaves few other solutions, so that losing the planted one would show.
  void pin() {
    Term distance = ctx.constant(0);
    for (const Term v : variables_) {
      const Term d = v - at_point_(v).lower.value;
      const std::array choices{d * d,       pow(d, 4),      exp(d) - 1 - d,        cosh(d) - 1,
                               d * atan(d), log(1 + d * d), d * d / 2 + cos(d) - 1};
      distance += choices.at(random_.below(polynomial_ ? 2 : choices.size()));
    }
    note(distance <= 0);
  }

  Term term(int depth) {
    const Term v = variables_[random_.below(variables_.size())];
    if (depth == 0) return random_.below(2) == 0 ? v : v - at_point_(v).lower.value;
    const Term a = term(depth - 1);
    const Term b = term(static_cast<int>(random_.below(static_cast<std::uint64_t>(depth))));
    const Rational c = small();
    std::vector<Term> choices{a + b, a * b, a - c * b, c * a + small(), a * a, a * b + v, a / b, sqrt(a)};
    if (!polynomial_ && random_.below(2) == 0) {
      choices = {exp(a),     log(a),    sin(a),          cos(a),      tan(a),   atan(a),  tanh(a),
                 asin(a),    acos(a),   sinh(a),         cosh(a),     asinh(a), acosh(a), atanh(a),
                 a * log(a), log(a, 3), pow(a, 1_q / 3), pow(2_q, a), floor(a)};
      if (at_point_(b).is_above(0)) choices.push_back(atan2(b * b + 1, a));
    }
    const Term chosen = choices[random_.below(choices.size())];
    const bool usable =
        at_point_(defined(chosen)) == true && at_point_(chosen).bounded() && at_point_(chosen).magnitude() < 1000;
    return usable && !has_disjunction(defined(chosen)) ? chosen : a + v;
  }

  static bool has_disjunction(Formula f) {
    bool found = false;
    walk(f, [&](Expression e) { found = found || e.kind() == Kind::disjunction; });
    return found;
  }

  void compare(Term t) {
    const Interval value = at_point_(t);
    const Rational margin = pow(10_q, -static_cast<long>(random_.below(20)));
    const Rational high = value.is_point() ? value.upper.value : ceil(value.upper.value / margin) * margin;
    const Rational low = value.is_point() ? value.lower.value : floor(value.lower.value / margin) * margin;
    const std::array choices{t <= high,
                             t >= low,
                             t<high + margin, t> low - margin,
                             value.is_point() ? t == high : t <= high,
                             t != low - margin,
                             t > high,
                             t <= low - 1};
    note(choices.at(random_.below(choices.size())));
  }

  detail::Random random_;
  bool polynomial_;
  std::vector<Term> variables_;
  detail::Evaluator at_point_{128};
};

TEST_CASE("No refutation rests only on premises that hold at a planted point") {
  const char* const setting = std::getenv("KSMT_PLANTED_CASES");
  const std::uint64_t cases = setting == nullptr ? 150 : std::stoul(setting);
  std::uint64_t refuted = 0;
  for (std::uint64_t seed = 0; seed < cases; ++seed) {
    Planted planted(seed, seed % 3 == 0);
    CAPTURE(seed, planted.comparisons);
    std::fesetround(std::array{FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}.at(seed % 4));
    const std::optional<Premises> used = planted.refute(planted.comparisons, 250'000);
    std::fesetround(FE_TONEAREST);
    if (used) REQUIRE_FALSE(planted.all_hold(*used));
    refuted += used ? 1 : 0;
    if (seed % 3 != 0) continue;
    Premises covered;
    const std::optional<bool> satisfiable = planted.cover(planted.comparisons, &covered);
    if (satisfiable == false) REQUIRE_FALSE(planted.all_hold(covered));
    if (used) REQUIRE(satisfiable != true);
  }
  CHECK(refuted > cases / 20);
}

}  // namespace
