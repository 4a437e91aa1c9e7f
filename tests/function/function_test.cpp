#include "test.hpp"

#include "ksmt/function/tape_run.hpp"
#include "ksmt/function/test_claims.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;

struct Hypotenuse {
  static constexpr std::string_view name = "hypot";
  static constexpr std::size_t arity = 2;
  static Ball enclose(std::span<const Ball> x) { return x[0].apply(arb_hypot, x[1]); }
};

enum class Lie : std::uint8_t { none, range, point, derivative, direction, curvature, period, throws };

/// x^(1/3) for x >= 0, with at most one false claim.
struct CubeRoot {
  static constexpr std::string_view name = "cbrt";
  static constexpr std::size_t arity = 1;
  Lie lie = Lie::none;

  [[nodiscard]] Ball enclose(std::span<const Ball> x) const {
    if (lie == Lie::throws) throw std::logic_error("no such luck");
    return pow(x[0], Ball(1_q / 3, x[0].bits()));
  }
  static Formula domain(std::span<const Term> x) { return x[0] >= 0; }
  [[nodiscard]] Interval range() const { return Interval::at_least(lie == Lie::range ? 1 : 0); }
  [[nodiscard]] std::optional<Rational> exact_value(std::span<const Rational> x) const {
    return x[0] == 0 || x[0] == 1 || (lie == Lie::point && x[0] == 2) ? std::optional(x[0]) : std::nullopt;
  }
  [[nodiscard]] Term derivative(std::span<const Term> x, std::size_t /*i*/, Term value) const {
    return value / ((lie == Lie::derivative ? 3.1_q : 3) * x[0]);
  }
  [[nodiscard]] Shape shape_at(std::span<const Rational> /*x*/, int /*bits*/) const {
    return {Interval::at_least(0), lie == Lie::direction ? -1 : 1, Interval::at_least(0),
            lie == Lie::curvature ? 1 : -1};
  }
  [[nodiscard]] std::optional<Rational> period() const {
    return lie == Lie::period ? std::optional(1_q) : std::nullopt;
  }
};

TEST_CASE("A function needs only a name, an arity and an enclosure") {
  const Function hypotenuse{Hypotenuse{}};
  test_claims(hypotenuse, 50);
  for (int i = 0; i < 2; ++i) {
    Context ctx;
    const Term x = ctx.real("x");
    detail::Evaluator evaluator(64);
    evaluator.set(x, Interval::point(3));
    CHECK(Interval::closed(4.999999_q, 5.000001_q).contains(evaluator(hypotenuse(x, 4))));
    CHECK(same(hypotenuse(x, x), Function(hypotenuse)(std::vector{x, x})));
    CHECK_THROWS_WITH(hypotenuse(x), ContainsSubstring("hypot takes 2"));
    CHECK_THROWS_WITH(differentiate(hypotenuse(x, x), x), ContainsSubstring("no derivative"));
  }
  CHECK(detail::approximate(hypotenuse.symbol(), std::array{5.0, 12.0}) == Approx(13));
}

TEST_CASE("Optional claims sharpen a user's function") {
  const Function root{CubeRoot{}};
  const auto image = [&](const Interval& x) { return detail::enclose(root.symbol(), std::array{x}, 64); };
  CHECK(image(Interval::open(0, 1)) == Interval::open(0, 1));
  CHECK(image(Interval::above(1)) == Interval::above(1));
  CHECK(image(Interval::below(0)).empty());
  CHECK(detail::is_smooth(root.symbol(), std::array{Interval::open(0, 1)}, 64));
  CHECK_FALSE(detail::is_smooth(root.symbol(), std::array{Interval::closed(0, 1)}, 64));
  CHECK(std::isnan(detail::approximate(root.symbol(), std::array{-1.0})));
}

TEST_CASE("Testing claims passes a true function and names each kind of false claim") {
  CHECK_NOTHROW(test_claims(Function{CubeRoot{}}, 300));
  const auto [lie, complaint] = GENERATE(table<Lie, std::string>({{Lie::range, "range"},
                                                                  {Lie::point, "exact value"},
                                                                  {Lie::derivative, "derivative"},
                                                                  {Lie::direction, "monotone"},
                                                                  {Lie::curvature, "curved"},
                                                                  {Lie::period, "period"},
                                                                  {Lie::throws, "'cbrt' threw: no such luck"}}));
  CHECK_THROWS_AS(test_claims(Function{CubeRoot{lie}}), Error);
  CHECK_THROWS_WITH(test_claims(Function{CubeRoot{lie}}), ContainsSubstring(complaint));
}

template <class Number, class Read>
void check_gradients(Read read) {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  const Term z = ctx.real("z");
  const Function root{CubeRoot{}};
  const detail::Tape tape(std::vector{x * x * z - x / z + max(x, z) + abs(-z), root(y) * log(y / 8), sqrt(x - 2)},
                          std::vector{x, y, z});
  const detail::Numbers<Number> numbers{64};
  detail::TapeRun<Number> run(tape, 64);
  run.evaluate(std::vector{numbers.of(2), numbers.of(8), numbers.of(0.5_q)});
  REQUIRE((run.smooth(0) && run.smooth(1) && tape.support(0).size() == 2 && tape.support(1)[0] == 1));
  CHECK(read(run.value(0)) == Approx(0.5));
  CHECK(read(run.gradient(0)[0]) == Approx(1));
  CHECK(read(run.gradient(0)[1]) == Approx(13));
  CHECK(read(run.gradient(1)[0]) == Approx(0.25));
  CHECK(run.smooth(2) == std::same_as<Number, double>);
}

TEST_CASE("A tape gives the same sparse gradients in every number type") {
  check_gradients<double>([](double v) { return v; });
  check_gradients<detail::FloatInterval>([](detail::FloatInterval v) { return v.lower; });
  check_gradients<Interval>([](const Interval& v) { return v.upper.value.to_double(); });
  check_gradients<Ball>([](const Ball& v) { return v.to_double(); });
}

}  // namespace
