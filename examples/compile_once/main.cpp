// A file that solves and yet compiles quickly, because default_solver.cpp holds the search.
#include <ksmt/interface.hpp>

#include <iostream>

int main() {
  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  ksmt::Solver solver{ctx};
  solver.add(exp(x) == 2 - x);
  if (solver.check() != ksmt::Result::sat) return 1;
  std::cout << "exp x = 2 - x at " << solver.model()[x].to_double() << '\n';
  solver.reset();
  return solver.check({exp(x) < x}) == ksmt::Result::unsat ? 0 : 1;
}
