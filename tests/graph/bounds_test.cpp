// Linear bounds against exact arithmetic, on weights that are meant to break a careless analysis of rounding.
#include "test.hpp"

#include <cfenv>

#include "ksmt/function/evaluate.hpp"
#include "ksmt/graph/linear_bounds.hpp"
#include "ksmt/support/random.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;

class RandomGraph {
 public:
  explicit RandomGraph(std::uint64_t seed) : random_(seed), is_wild_(seed % 3 != 0) {
    for (std::size_t i = 0, count = 1 + below(below(8) == 0 ? 70 : 4); i < count; ++i) {
      const Rational low = weight();
      const Rational width = below(8) == 0 ? 0 : abs(weight()) * detail::power_of_two(-static_cast<long>(below(50)));
      box.push_back(Interval::closed(low, low + width));
      variables.push_back(terms_.emplace_back(ctx.fresh_real()));
    }
    for (std::size_t n = 2 + below(14); n > 0; --n) terms_.push_back(step());
    root = terms_.back() + sum();
  }

  /// Often at a corner, where linear bounds are tight.
  detail::Evaluator at_a_point() {
    detail::Evaluator evaluate(2400);
    for (std::size_t i = 0; i < box.size(); ++i) {
      const Rational share = below(3) == 0 ? Rational(below(8), 7) : below(2);
      evaluate.set(variables[i], Interval::point(box[i].lower.value + share * box[i].width()));
    }
    return evaluate;
  }

  Context ctx;
  std::vector<Term> variables;
  std::vector<Interval> box;
  Term root;

 private:
  std::size_t below(std::size_t n) { return random_.below(n); }
  Term any() { return terms_[below(terms_.size())]; }

  Rational weight() {
    const Rational plain(static_cast<long>(below(41)) - 20, 1 + below(9));
    const long reach = !is_wild_ || below(3) > 0 ? 0 : below(4) == 0 ? 1100 : 120;
    return plain * detail::power_of_two(static_cast<long>(below(detail::size_of(2 * reach + 1))) - reach);
  }

  /// Some summands all but cancel.
  Term sum() {
    std::vector<Term> parts{ctx.constant(weight())};
    for (std::size_t n = 1 + below(terms_.size()); n > 0; --n) {
      const Term t = any();
      const Rational w = weight();
      parts.push_back(w * t);
      if (below(4) == 0) parts.push_back(-w * max(t * (1 + detail::power_of_two(-50)), t - abs(any())));
    }
    return ctx.sum(parts);
  }

  Term step() {
    const Term a = below(2) == 0 ? sum() : any();
    const Term b = any();
    const Term rounded = a * (1 + sin(b) * detail::power_of_two(-53));
    switch (below(14)) {
      case 0: return max(a, 0);
      case 1: return ite(a < 0, a / 100, a);
      case 2: return abs(a) - min(a, b);
      case 3: return ite(a <= b, sum(), weight());
      case 4: return a * a;
      case 5: return 1 - pow(tanh(a), 2);
      case 6: return 1 / (1 + exp(-atan(a)));
      case 7: return a / (1 + b * b);
      case 8: return sqrt(abs(a)) + floor(b);
      case 9: return detail::power_of_two(53) * (cos(rounded) / (2 + rounded * rounded) - cos(a) / (2 + a * a));
      case 10: return sin(a);
      default: return a * sum();
    }
  }

  detail::Random random_;
  bool is_wild_;
  std::vector<Term> terms_;
};

TEST_CASE("Linear bounds hold exactly, with huge, tiny and cancelling weights and in every rounding mode") {
  const char* const wanted = std::getenv("KSMT_TEST_ROUNDS");  // NOLINT(concurrency-mt-unsafe)
  const std::uint64_t rounds = wanted != nullptr ? std::stoull(wanted) : 200;
  std::uint64_t bounded = 0;
  for (std::uint64_t seed = 0; seed < rounds; ++seed) {
    RandomGraph graph(seed);
    std::vector<Formula> formulas;
    for (std::size_t i = 0; i < graph.box.size(); ++i) {
      formulas.push_back(graph.box[i].lower.value <= graph.variables[i] &&
                         graph.variables[i] <= graph.box[i].upper.value);
    }
    detail::Budget budget;
    std::fesetround(std::array{FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}.at(seed % 4));
    const LinearBounds found = detail::linear_bounds_under(graph.root, formulas, budget);
    std::fesetround(FE_TONEAREST);
    bounded += found.lower.is_null() ? 0 : 1;
    for (int point = 0; point < 4; ++point) {
      CAPTURE(seed, point);
      detail::Evaluator evaluate = graph.at_a_point();
      REQUIRE_FALSE(intersect(evaluate(graph.root), found.range).empty());
      if (found.lower.is_null()) continue;
      REQUIRE_FALSE(evaluate(graph.root - found.lower).is_below(0));
      REQUIRE_FALSE(evaluate(graph.root - found.upper).is_above(0));
    }
  }
  CHECK(bounded > rounds / 3);
}

TEST_CASE("The gap between linear bounds shrinks with the square of the box") {
  Context ctx;
  const std::array x{ctx.real("x"), ctx.real("y")};
  const Term term = x[0] * tanh(x[0] + 2 * x[1]) + exp(x[1]) / (3 + x[0]);
  for (const Rational& radius : {0.1_q, 0.001_q}) {
    const Interval side = Interval::closed(1 - radius, 1 + radius);
    const LinearBounds found = linear_bounds(term, x, std::array{side, side});
    detail::Evaluator evaluate(64);
    for (const Term variable : x) evaluate.set(variable, Interval::point(1));
    CHECK(found.lower.is_linear());
    CHECK(Interval::closed(0, 2 * radius * radius).contains(evaluate(found.upper - found.lower)));
  }
}

TEST_CASE("Nothing is claimed of unspecified values or of other variables, and bad input is refused") {
  Context ctx;
  const std::array x{ctx.real("x")};
  const std::array box{Interval::closed(-1, 1)};
  const Term naught = 2 * x[0] - (x[0] + x[0]);
  const Term tiny = x[0] * detail::power_of_two(-60);
  const Term twice = (1 + tiny) / x[0] - 1 / x[0] - ((2 + tiny) / x[0] - 2 / x[0]);
  for (const Term t : {naught / x[0], 2 / x[0] - 2 * (1 / x[0]), sqrt(x[0]), x[0] + ctx.real("y"), twice}) {
    CAPTURE(t);
    CHECK(linear_bounds(t, x, box).range == Interval::all());
    CHECK(linear_bounds(t, x, box).upper.is_null());
  }
  for (const Term zero : {ctx.constant(0), naught, max(x[0], 0) - max(0, x[0])}) {
    const auto change = [&](Term t) { return (t + tiny) / zero - t / zero; };
    CHECK(linear_bounds(change(x[0]) - change(x[0] + 5), x, box).range == Interval::all());
    CHECK(linear_bounds(change(x[0]) - tiny / zero - 0 / zero, x, box).range == Interval::all());
  }
  CHECK(linear_bounds(sqrt(abs(x[0])), x, box).range.bounded());
  CHECK(linear_bounds(ctx.constant(3), {}, {}).range.contains(3));
  CHECK_THROWS_WITH(linear_bounds(x[0], x, {}), ContainsSubstring("one interval"));
  CHECK_THROWS_WITH(linear_bounds(x[0], x, std::array{Interval::none()}), ContainsSubstring("empty"));
  CHECK_THROWS_WITH(linear_bounds(x[0], std::array{x[0] + 1}, box), ContainsSubstring("no variable"));
  Context other;
  CHECK_THROWS_AS(linear_bounds(other.real("x"), x, box), Error);
}

}  // namespace
