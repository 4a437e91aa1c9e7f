// A user's program: prints sat, then unsat.
#include <iostream>
#include <ksmt/ksmt.hpp>

ksmt::Formula in_disc(ksmt::Term x, ksmt::Term y);

int main() {
  using namespace ksmt::literals;
  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  const ksmt::Term y = ctx.real("y");
  ksmt::Solver solver{ctx};
  solver.add(in_disc(x, y) && sin(x) > 0.3_q);
  std::cout << solver.check() << '\n';
  solver.add(x + y > 1.5_q);
  std::cout << solver.check() << '\n';
  return 0;
}
