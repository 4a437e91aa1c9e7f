#include "test.hpp"

#include <sstream>

#include "bench.hpp"
#include "ksmt/model/builder.hpp"
#include "ksmt/model/point_prover.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;

/// Takes conjunctions of atoms and their negations from the descent to a verified model. Nothing is vouched for, so
/// the check has to recognise every zero by itself.
struct Search {
  Context ctx;
  detail::Budget budget;
  Term x = ctx.real("x");
  Term y = ctx.real("y");
  Term z = ctx.real("z");
  Term pi = ctx.pi();

  detail::Conjunction system_of(const std::vector<Formula>& literals) {
    detail::Conjunction system(std::make_shared<detail::Workspace>(budget));
    for (const Formula literal : literals) {
      const bool negated = literal.kind() == Kind::negation;
      const Formula atom = negated ? literal.formula(0) : literal;
      const Term gap = atom.term(0) - atom.term(1);
      for (const Term v : detail::variables_of(gap)) system.workspace().origins[system.context().import(v)] = v;
      system.add(system.context().import(gap), negated ? !detail::relation_of(atom) : detail::relation_of(atom));
    }
    system.solve_equalities();
    return system;
  }

  /// Lets the descent offer points in slices of that length, until one is proved.
  std::optional<detail::Witness> witness_of(const detail::Conjunction& conjunction, std::uint64_t work,
                                            std::uint64_t length = 100'000) {
    const fixtures::Posed posed(conjunction);
    method::Descent descent(posed.system);
    detail::PointProver prover(posed.system, conjunction.workspace());
    const std::uint64_t start = budget.work();
    if (conjunction.contradiction()) return std::nullopt;
    if (posed.system.variables().empty()) prover.begin({}, {}, std::make_shared<detail::Reals>(budget));
    while (budget.work() - start < work) {
      while (!prover.finished()) {
        if (std::optional<detail::Witness> witness = prover.step(budget.work() - start)) return witness;
      }
      const detail::StepContent step = fixtures::slice(descent, budget, length);
      if (std::holds_alternative<detail::GaveUp>(step)) break;
      if (const auto* point = std::get_if<std::vector<double>>(&step)) prover.begin(*point, {}, nullptr);
      if (const auto* exact = std::get_if<std::vector<Rational>>(&step)) {
        std::vector<double> point;
        for (const Rational& q : *exact) point.push_back(q.to_double());
        prover.begin(point, {exact->begin(), exact->end()}, std::make_shared<detail::Reals>(budget));
      }
    }
    return std::nullopt;
  }

  std::optional<Model> find(const std::vector<Formula>& literals, std::uint64_t work = 100'000'000) {
    const detail::Conjunction system = system_of(literals);
    const std::optional<detail::Witness> witness = witness_of(system, work);
    if (!witness) return std::nullopt;
    detail::ModelBuilder builder(ctx, budget);
    builder.adopt(system, {&*witness, 1});
    std::optional<Model> model = builder.verify(literals);
    REQUIRE(model);
    return model;
  }

  Model solve(const std::vector<Formula>& literals) {
    const std::optional<Model> model = find(literals);
    REQUIRE(model);
    return *model;
  }

  /// Points on the unit sphere, at least 1 apart.
  std::vector<Formula> kissing(std::size_t count, std::size_t dimension) {
    std::vector<Formula> literals;
    std::vector<std::vector<Term>> points{std::vector<Term>(dimension, ctx.constant(0))};
    while (points.size() <= count) {
      std::vector<Term> point(dimension);
      for (Term& coordinate : point) coordinate = ctx.fresh_real();
      for (std::size_t k = 0; k < points.size(); ++k) {
        Term square = ctx.constant(0);
        for (std::size_t i = 0; i < dimension; ++i) square += pow(point[i] - points[k][i], 2);
        literals.push_back(k == 0 ? square == 1 : square >= 1);
      }
      points.push_back(point);
    }
    return literals;
  }
};

std::string text(const Value& value) { return (std::ostringstream() << value).str(); }

}  // namespace

TEST_CASE_METHOD(Search, "a region with room has a short rational point") {
  const Model model = solve({x * x + y * y<1, x + y> 1.4_q, x != y});
  CHECK(model[x].rational().value().bits() + model[y].rational().value().bits() < 40);
}

TEST_CASE_METHOD(Search, "polynomial equations get algebraic roots") {
  CHECK(text(solve({x * x == 2, x > 0})[x]) == "(sqrt 2)");
  const Model model = solve({pow(x, 5) - x == 1, y * y * x == 3});
  CHECK_THAT(text(model[x]), ContainsSubstring("(root-of-with-interval ((- 1) (- 1) 0 0 0 1) "));
  CHECK_FALSE(model[x].term());
  CHECK(model[pow(x, 10) == pow(x + 1, 2)]);
  CHECK(model[x * y * y].rational() == 3);
}

TEST_CASE_METHOD(Search, "double roots and surplus equations get closed forms") {
  CHECK(solve({sin(x) == 1, x > 0, x < 3})[x == pi / 2]);
  CHECK(solve({2 * sin(x) == 1, x > 2, x < 3})[x == 5 * pi / 6]);
  CHECK(solve({sin(x) == cos(x), tan(x) == 1, x > 3, x < 4})[x == 5 * pi / 4]);
  CHECK(solve({cos(2 * x + 1) == -1, x > 0, x < 2})[x == (pi - 1) / 2]);
  CHECK(solve({pow(exp(x), 2) - 6 * exp(x) + 9 <= 0})[x == log(ctx.constant(3))]);
  CHECK(solve({pow(x * x * x - 2, 2) <= 0})[x * x * x == 2]);
  CHECK(solve({x * x == 2, y * y == 3, x * y * z == 6, z * z == 6})[x * y == z]);
  CHECK(solve({x * x + y * y <= 2, x + y >= 2})[x].rational() == 1);
  CHECK(solve({x * x + y * y <= 1, x * y >= 0.5_q})[2 * x * x == 1]);
  CHECK(solve({sin(x) + cos(y) >= 2})[sin(x) == 1]);
  CHECK(solve({exp(x) <= 1 + x})[x].rational() == 0);
  CHECK(solve({pow(x - 1234.567_q, 2) + pow(y * y - 7, 2) == 0})[x].rational() == 1234.567_q);
  CHECK(solve({x * x + y * y == 5, pow(x - 3, 2) + pow(y - 6, 2) == 20})[y].rational() == 2);
}

TEST_CASE_METHOD(Search, "tangencies and surplus polynomial equations get algebraic coordinates") {
  const Model surplus = solve({x * x + y * y == 3, x * y * y == 1, pow(x, 3) * y * y + x * pow(y, 4) == 3});
  CHECK(surplus[pow(x, 3) - 3 * x + 1 == 0]);
  // By the inequality of the means, x^3 = y^3 / 2 = 3.
  const Model tangent = solve({2 * pow(x, 3) + pow(y, 3) <= 12, pow(x * y, 3) >= 18, x > 0, y > 0});
  CHECK(tangent[pow(x, 3)].rational() == 3);
  const Term e = exp(ctx.constant(1));
  CHECK(solve({x * log(x) == -1 / e, x > 0})[x * e == 1]);
}

TEST_CASE_METHOD(Search, "a vanishing square is solved as its base") {
  const Term square = pow(cos(x) - x, 2);
  for (const detail::Conjunction& system :
       {system_of({square + y * y <= 0}), system_of({square * y <= 0, square * y >= 0, y > 1})}) {
    CHECK(witness_of(system, 1'000'000));
  }
}

TEST_CASE_METHOD(Search, "a root without a closed form is proved to exist, and refined at will") {
  const Value dottie = solve({cos(x) == x})[x];
  CHECK(Interval::open(0.739085133215160641655312087673873404013_q, 0.739085133215160641655312087673873404014_q)
            .contains(dottie.enclosure(140)));
  const Interval fine = dottie.enclosure(3000);
  CHECK(fine.width() <= pow(2_q, -3000));
  CHECK((cos(Ball(fine.lower.value, 4000)) - fine.lower.value).sign() == 1);
  CHECK((cos(Ball(fine.upper.value, 4000)) - fine.upper.value).sign() == -1);
  CHECK_THAT(text(dottie), ContainsSubstring("(enclosure "));
}

TEST_CASE_METHOD(Search, "square and under-determined systems are solved") {
  const Model square = solve({sin(x * y) + x * x == 2, exp(x) * y + pow(y, 3) == 1, z * z == 2, x * z > 0});
  CHECK(square[sin(x * y) + x * x].rational() == 2);
  const Model loose = solve({x * exp(y * x) + sin(z + x) * y + pow(z, 3) + sin(y) == 7, x > 1, y > 1});
  CHECK(loose[x > 1]);
}

TEST_CASE_METHOD(Search, "room far below the precision of doubles is found") {
  const Rational tiny = pow(10_q, -30);
  CHECK(find({exp(x) - 3 * x < 3 - 3 * log(ctx.constant(3)) + tiny}));
  CHECK(find({x * x + y * y <= 1, x + 2 * y > sqrt(ctx.constant(5)) - tiny}));
  CHECK(find({x * x + y * y == 1, x + 2 * y > sqrt(ctx.constant(5)) - tiny}));
  CHECK(find({x * x > 2, x * x < 2 + tiny}));
}

TEST_CASE_METHOD(Search, "scales far from 1 are reached") {
  CHECK(find({x * y == 1, x > pow(10_q, 30)}));
  CHECK(find({log(log(x)) > 5, x > 1}));
  CHECK(find({x > 0, y > 0, x * x < y * pow(10_q, -20), y < x * pow(10_q, -12)}));
  CHECK(find({x * x * pow(10_q, 40) == 3}));
  CHECK(find({x * sin(x) > 1000}));
  CHECK(find({x * x == pow(10_q, 700) * 2}));
}

TEST_CASE_METHOD(Search, "steps and kinks are crossed") {
  CHECK(find({floor(x * x) == 7}));
  CHECK(find({floor(x) * floor(y) == 35, x > 2, y > 2}));
  CHECK(find({x - floor(x) > 0.999_q, x * x > 50}));
}

TEST_CASE_METHOD(Search, "a rigid configuration gets exact coordinates") { CHECK(find(kissing(6, 2))); }

TEST_CASE_METHOD(Search, "bilinear equations get rational solutions") {
  const Term w = ctx.real("w");
  const Model model = solve({x * y + z * w == 1, x * z - y * w == 3, x > 0, y > 0, z > 0, w > 0});
  for (const Term v : {x, y, z, w}) CHECK(model[v].rational());
}

TEST_CASE_METHOD(Search, "what only seems a solution in floating point is refused") {
  const Rational tiny = pow(10_q, -40);
  const std::vector<std::vector<Formula>> impossible{{x * x + tiny == 0},
                                                     {sin(x) == 1 + tiny},
                                                     {exp(x) + tiny == 1 + x},
                                                     {x * x + y * y <= 2, x + y > 2},
                                                     {cos(x) == x, cos(x) * cos(x) == x * x + tiny},
                                                     {x * x == 2, pow(x, 4) == 4 + tiny},
                                                     {floor(x) + x == 1.5_q},
                                                     kissing(7, 2)};
  for (const std::vector<Formula>& literals : impossible) CHECK_FALSE(find(literals, 300'000));
}

TEST_CASE_METHOD(Search, "a search in slices ends where one in a piece does") {
  const detail::Conjunction system = system_of(kissing(5, 2));
  const detail::Witness whole = witness_of(system, 100'000'000, 100'000'000).value();
  const std::optional<detail::Witness> witness = witness_of(system, 100'000'000, 100);
  REQUIRE(witness);
  for (std::size_t j = 0; j < whole.values.size(); ++j) {
    CHECK(whole.values[j].second.rational == witness->values[j].second.rational);
  }
}
