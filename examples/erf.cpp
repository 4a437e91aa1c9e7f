// Adds the error function, tests what is claimed of it, and proves a bound on it.
#include <iostream>
#include <ksmt/ksmt.hpp>

using namespace ksmt::literals;

struct Erf {
  static constexpr std::string_view name = "erf";
  static constexpr std::size_t arity = 1;

  // This much is enough for sound answers.
  static ksmt::Ball enclose(std::span<const ksmt::Ball> x) { return x[0].apply(arb_hypgeom_erf); }

  // The rest makes the solver stronger.
  static ksmt::Interval range() { return ksmt::Interval::open(-1, 1); }

  static std::optional<ksmt::Rational> exact_value(std::span<const ksmt::Rational> x) {
    return x[0] == 0 ? std::optional(0_q) : std::nullopt;
  }

  static ksmt::Term derivative(std::span<const ksmt::Term> x, std::size_t /*argument*/) {
    return 2 * exp(-x[0] * x[0]) / sqrt(x[0].context().pi());
  }

  static ksmt::Shape shape_at(std::span<const ksmt::Rational> x, int /*bits*/) {
    const bool left = x[0] < 0;
    return {.monotone_on = ksmt::Interval::all(),
            .direction = 1,
            .curved_on = left ? ksmt::Interval::at_most(0) : ksmt::Interval::at_least(0),
            .curvature = left ? 1 : -1};
  }
};

int main() {
  const ksmt::Function error_function{Erf{}};
  ksmt::test_claims(error_function);

  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  ksmt::Solver solver{ctx};
  solver.add(x >= 0);

  // The slope at zero is 2/sqrt(pi) = 1.12837..., so the first line lies above the graph and the second does not.
  const ksmt::Result above = solver.check({error_function(x) > 1.1284_q * x});
  std::cout << "erf(x) > 1.1284 x: " << above << '\n';
  const ksmt::Result below = solver.check({error_function(x) > 1.1283_q * x});
  std::cout << "erf(x) > 1.1283 x: " << below << '\n';
  if (below == ksmt::Result::sat) std::cout << "for example at x = " << solver.model()[x] << '\n';
  return above == ksmt::Result::unsat && below == ksmt::Result::sat ? 0 : 1;
}
