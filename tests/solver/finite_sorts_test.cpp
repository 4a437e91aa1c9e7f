// Models of quantified formulas over a declared sort, against an enumeration of all structures with up to two elements.
#include "test.hpp"

#include <functional>
#include <set>

#include "ksmt/ksmt.hpp"

namespace {

using namespace ksmt;

/// Each bit is a value of a constant or a function. Elements are 0 and 1, or just 0.
struct Structure {
  static constexpr unsigned bits = 10;

  unsigned values;
  unsigned size;
  std::vector<unsigned> bound{};

  [[nodiscard]] unsigned bit(unsigned i) const { return values >> i & 1U; }
  [[nodiscard]] unsigned element(unsigned i) const { return bit(i) % size; }
};

template <class Handle>
struct Drawn {
  Handle handle;
  std::function<unsigned(Structure&)> value;
};

struct Sorted {
  Context ctx;
  Solver<> solver{ctx};
  Sort sort = Sort::declared("U");
  Term a = ctx.variable("a", sort);
  Term b = ctx.variable("b", sort);
  Term r = ctx.real("r");
  Uninterpreted next = ctx.function("next", {sort}, sort);
  Uninterpreted pick = ctx.function("pick", {Sort::real()}, sort);
  Uninterpreted gain = ctx.function("gain", 1);
  Predicate good = ctx.predicate("good", {sort});
  Formula gains = gain(3 * (r - 2)) > 0;  // its normal form is younger than the terms above it

  detail::Random random;
  std::vector<Term> variables;

  unsigned below(std::size_t n) { return static_cast<unsigned>(random.below(n)); }

  Drawn<Term> term(int depth) {
    const unsigned kind = below(depth == 0 ? 5 : 7);
    if (kind >= 5) {
      const Drawn<Term> x = term(depth - 1);
      return {next(x.handle), [x](Structure& s) { return s.element(2 + x.value(s)); }};
    }
    if (kind == 0) return {pick(ite(gains, 0, 1)), [](Structure& s) { return s.element(4 + 1 - s.bit(9)); }};
    if (const unsigned k = below(3); kind == 1) return {pick(k), [k](Structure& s) { return s.element(4 + k); }};
    if (const unsigned k = below(2); kind == 2 || variables.empty())
      return {k == 0 ? a : b, [k](Structure& s) { return s.element(k); }};
    const unsigned k = below(variables.size());
    return {variables[k], [k](Structure& s) { return s.bound[k]; }};
  }

  Drawn<Formula> formula(int depth) {
    const unsigned kind = below(depth == 0 ? 3 : 8);
    if (kind < 3) {
      const Drawn<Term> x = term(2);
      const Drawn<Term> y = term(1);
      if (kind == 0) return {good(x.handle), [x](Structure& s) { return s.bit(7 + x.value(s)); }};
      return {x.handle == y.handle, [x, y](Structure& s) { return x.value(s) == y.value(s); }};
    }
    if (kind >= 6) return universal(depth);
    const Drawn<Formula> f = formula(depth - 1);
    if (kind < 5) return {!f.handle, [f](Structure& s) { return 1 - f.value(s); }};
    const Drawn<Formula> g = formula(depth - 1);
    return {f.handle || g.handle, [f, g](Structure& s) { return f.value(s) | g.value(s); }};
  }

  Drawn<Formula> universal(int depth) {
    const Term u = variables.emplace_back(ctx.variable("u" + std::to_string(variables.size()), sort));
    const Drawn<Formula> body = formula(depth - 1);
    variables.pop_back();
    return {forall({u}, body.handle), [body](Structure& s) {
              unsigned all = 1;
              for (s.bound.push_back(0); s.bound.back() < s.size; ++s.bound.back()) all &= body.value(s);
              s.bound.pop_back();
              return all;
            }};
  }
};

bool has_structure(const std::vector<Drawn<Formula>>& formulas) {
  for (unsigned i = 0; i < 2U << Structure::bits; ++i) {
    Structure s{i / 2, 1 + i % 2};
    if (s.size == 2 && s.element(0) == s.element(1)) continue;
    if (std::all_of(formulas.begin(), formulas.end(), [&](const auto& f) { return f.value(s) == 1; })) return true;
  }
  return false;
}

TEST_CASE("seeded formulas over a sort of at most two elements get the answer that enumeration gives") {
  std::array<int, 2> answers{};
  for (unsigned seed = 0; seed < 150; ++seed) {
    Sorted s;
    s.random = detail::Random(seed);
    const Term u = s.ctx.variable("u", s.sort);
    std::vector<Drawn<Formula>> formulas;
    for (int i = 0; i < 5; ++i) s.solver.add(formulas.emplace_back(s.formula(3)).handle);
    s.solver.add(forall({u}, u == s.a || u == s.b));
    s.solver.options().work_limit = 20'000'000;
    const Result result = s.solver.check();
    CAPTURE(seed);
    if (result == Result::unknown) continue;
    CHECK((result == Result::sat) == has_structure(formulas));
    ++answers.at(result == Result::sat ? 1 : 0);
  }
  CHECK((answers[0] > 20 && answers[1] > 20 && answers[0] + answers[1] >= 145));
}

TEST_CASE_METHOD(Sorted, "a quantifier ranges over every value of every table") {
  const Term u = ctx.variable("u", sort);
  const Term y = ctx.real("y");
  const Term chosen = pick(ite(gains, 5, 6));
  solver.add(gains && (chosen == a || chosen != a) && pick(9) == a);
  CHECK(solver.check({forall({u}, u == a), forall({y}, implies(y == 6, pick(y) != a))}) == Result::unsat);
}

TEST_CASE_METHOD(Sorted, "an entry is made after those on which its arguments rest") {
  const Uninterpreted cost = ctx.function("cost", 1);
  REQUIRE(solver.check({cost(ite(gains, 5, 6)) == 1, gains, cost(9) == 2}) == Result::sat);
  CHECK(solver.model()[cost(5)].rational() == 1);
}

TEST_CASE_METHOD(Sorted, "an instance may bring in a formula that binds the same variable") {
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  const Formula inner = forall({y}, y * y >= x);
  const Term count = ite(inner, 1, 0);
  const Formula once = detail::instance_of(forall({x}, inner), std::array<Expression, 1>{count}, false);
  CHECK(same(detail::instance_of(once, std::array<Expression, 1>{r}, false), r * r >= count));
}

TEST_CASE_METHOD(Sorted, "an element may depend on a quantified formula") {
  const Term u = ctx.variable("u", sort);
  const Uninterpreted choose = ctx.function("choose", {Sort::boolean()}, sort);
  CHECK(solver.check(forall({u}, good(u) || u == choose(forall({u}, good(u))))) == Result::sat);
}

}  // namespace
