// A variable choice of one's own: the real variable whose bounds lie furthest apart.
#include <ksmt/ksmt.hpp>

#include <iostream>

struct WidestFirst {
  ksmt::Variable operator()(const auto& search) const {
    const auto width = [&](ksmt::Variable v) {
      if (!v.is_real()) return 0.0;
      const ksmt::Interval bounds = search.bounds(v);
      return bounds.bounded() ? bounds.width().to_double() : std::numeric_limits<double>::infinity();
    };
    const std::vector<ksmt::Variable> open = search.unassigned();
    return *std::max_element(open.begin(), open.end(), [&](auto a, auto b) { return width(a) < width(b); });
  }
};

struct Mine : ksmt::DefaultPolicies {
  using VariableChoice = WidestFirst;
  using ValueSelection = ksmt::value::ContinuedFraction;
  using Linearisation = ksmt::linearise::Monomials;
};

int main() {
  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  const ksmt::Term y = ctx.real("y");
  ksmt::Solver<Mine> solver{ctx};
  solver.add(x * x + y * y < 4 && x * y > 1);
  if (solver.check() != ksmt::Result::sat) return 1;
  std::cout << solver.model()[x] << ' ' << solver.model()[y] << '\n';
}
