// The paper's calculus and nothing more, which compiles in far less time than the default solver.
#include <ksmt/core.hpp>

#include <iostream>

int main() {
  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  const ksmt::Term y = ctx.real("y");
  ksmt::Solver<ksmt::PaperPolicies> solver{ctx};
  solver.add(x * x + y * y <= 1 && 10 * sin(x) > 3);
  if (solver.check() != ksmt::Result::sat) return 1;
  std::cout << solver.model()[x] << ' ' << solver.model()[y] << '\n';
  return solver.check({2 * (x + y) > 3}) == ksmt::Result::unsat ? 0 : 1;
}
