// A first program: state some constraints, check them, and read the model.
#include <ksmt/ksmt.hpp>

#include <iostream>

using namespace ksmt::literals;

int main() {
  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  const ksmt::Term y = ctx.real("y");
  const ksmt::Formula on = ctx.boolean("on");

  ksmt::Solver solver{ctx};
  solver.add(x * x + y * y <= 1);
  solver.add(implies(on, sin(x) > 0.3_q) && (on || y > 9_q / 10));
  if (solver.check() != ksmt::Result::sat) return 1;

  const ksmt::Model model = solver.model();
  std::cout << model[x] << ' ' << model[sin(x) + y].to_double() << ' ' << model[on] << '\n';

  // Irrational solutions are exact too, and so are refutations.
  if (solver.check({cos(x) == x}) != ksmt::Result::sat) return 1;
  std::cout << "cos x = x at " << solver.model()[x] << '\n';
  return solver.check({x >= 0, sin(x) < x - pow(x, 3) / 6}) == ksmt::Result::unsat ? 0 : 1;
}
