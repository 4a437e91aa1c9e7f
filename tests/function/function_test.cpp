#include "test.hpp"

#include "ksmt/function/expansion.hpp"
#include "ksmt/function/test_claims.hpp"
#include "ksmt/method/boxes/affine.hpp"
#include "ksmt/support/random.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;

struct Hypotenuse {
  static constexpr std::string_view name = "hypot";
  static constexpr std::size_t arity = 2;
  static Ball enclose(std::span<const Ball> x) { return x[0].apply(arb_hypot, x[1]); }
};

/// exp(-x^2), which has two monotone pieces.
struct Bell {
  static constexpr std::string_view name = "bell";
  static constexpr std::size_t arity = 1;

  static Ball enclose(std::span<const Ball> x) { return exp(-x[0] * x[0]); }
  static Interval range() { return Interval::closed(0, 1); }
  static Term derivative(std::span<const Term> x, std::size_t /*i*/, Term value) { return -2 * x[0] * value; }
  static Shape shape_at(std::span<const Rational> x, int /*bits*/) {
    return {x[0] < 0 ? Interval::at_most(0) : Interval::at_least(0), x[0] < 0 ? 1 : -1, {}, 0};
  }
};

struct QuickBell : Bell {
  double error_of_image = 0;
  double error_of_preimage = 0;

  [[nodiscard]] FloatInterval enclose_quickly(std::span<const FloatInterval> x) const {
    return exp(-square(x[0])) + error_of_image;
  }
  [[nodiscard]] FloatInterval preimage(FloatInterval y, FloatInterval x) const {
    if (y.upper <= 0) return x;
    const FloatInterval size = sqrt(-log(y)) + error_of_preimage;
    return hull(intersect(x, size), intersect(x, -size));
  }
};

/// log(exp(x) + exp(y)).
struct SoftMaximum {
  static constexpr std::string_view name = "softmax";
  static constexpr std::size_t arity = 2;

  static Ball enclose(std::span<const Ball> x) { return log(exp(x[0]) + exp(x[1])); }
  static Term derivative(std::span<const Term> x, std::size_t i) { return 1 / (1 + exp(x[1 - i] - x[i])); }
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

TEST_CASE("Testing claims covers the members on doubles") {
  CHECK_NOTHROW(test_claims(Function{Bell{}}, 300));
  CHECK_NOTHROW(test_claims(Function{QuickBell{}}, 300));
  CHECK_THROWS_WITH(test_claims(Function{QuickBell{{}, 0.01, 0}}), ContainsSubstring("quick enclosure"));
  CHECK_THROWS_WITH(test_claims(Function{QuickBell{{}, 0, 0.01}}), ContainsSubstring("preimage"));
}

TEST_CASE("A shape gives tight images and preimages on doubles") {
  const Function bell{Bell{}};
  const Function root{CubeRoot{}};
  const FloatInterval image = detail::enclose(bell.symbol(), std::array{FloatInterval{-1.5, -0.5}});
  CHECK(image.lower == Approx(std::exp(-2.25)));
  CHECK(image.upper == Approx(std::exp(-0.25)));
  CHECK(detail::enclose(bell.symbol(), std::array{FloatInterval{-1.5, 0.5}}).contains(1));

  const FloatInterval falling = detail::preimage(bell.symbol(), {std::exp(-4), std::exp(-1)}, {0, detail::infinity});
  CHECK(falling.contains({1, 2}));
  CHECK(FloatInterval{0.99, 2.01}.contains(falling));
  const FloatInterval rising = detail::preimage(root.symbol(), {2, 3}, {0, 1000});
  CHECK(rising.contains({8, 27}));
  CHECK(FloatInterval{7.9, 27.1}.contains(rising));

  CHECK(detail::is_smooth(root.symbol(), std::array{FloatInterval{0.5, 1}}));
  CHECK_FALSE(detail::is_smooth(root.symbol(), std::array{FloatInterval{0, 1}}));
}

TEST_CASE("A derivative gives a linear form whose error falls with the square of the box") {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  const std::vector outputs{Function{Bell{}}(x + y), Function{CubeRoot{}}(x), Function{SoftMaximum{}}(x, x * y),
                            asinh(x - y), cos(x) * atan(y)};
  const detail::Tape tape(outputs, std::vector{x, y});
  detail::TapeRun<FloatInterval> run(tape);
  detail::TapeRun<FloatInterval> at_point(tape);
  detail::AffineForms forms(tape, run.values());
  detail::Random random(3);
  const auto draw = [&] { return static_cast<double>(random.below(1025)) / 512 - 1; };
  for (int round = 0; round < 100; ++round) {
    const double radius = std::ldexp(1, -1 - round % 10);
    const std::array centre{2 + draw(), draw()};
    const std::array box{centre[0] + FloatInterval{-radius, radius}, centre[1] + FloatInterval{-radius, radius}};
    forms.start(box);
    run.evaluate(box, [&](detail::Tape::Index s, FloatInterval& range) { range = forms.compute(s, range); });
    const std::array e{FloatInterval::point(draw()), FloatInterval::point(draw())};
    at_point.evaluate(std::array{forms.input(0, e[0]), forms.input(1, e[1])});
    for (std::size_t k = 0; k < outputs.size(); ++k) {
      const detail::Tape::Index s = tape.result(k);
      const FloatInterval linear = forms.offset(s) + forms.slopes(s)[0] * e[0] + forms.slopes(s)[1] * e[1];
      CAPTURE(round, k);
      CHECK_FALSE(intersect(linear, at_point.value(k)).empty());
      CHECK(forms.offset(s).width() < 60 * radius * radius);
    }
  }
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
  check_gradients<FloatInterval>([](FloatInterval v) { return v.lower; });
  check_gradients<Interval>([](const Interval& v) { return v.upper.value.to_double(); });
  check_gradients<Ball>([](const Ball& v) { return v.to_double(); });
}

}  // namespace
