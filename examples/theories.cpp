// A verification condition with a counter, a function that is only specified, and an axiom about it.
#include <iostream>
#include <ksmt/ksmt.hpp>

int main() {
  ksmt::Context ctx;
  const ksmt::Term n = ctx.integer("n");
  const ksmt::Term t = ctx.real("t");
  const ksmt::Uninterpreted error = ctx.function("error", 1);

  ksmt::Solver solver{ctx};
  solver.add(forall({t}, implies(t >= 0, abs(error(t)) <= exp(-t))));  // all that is known of it
  solver.add(n > 0 && mod(n, 5) == 0);                                 // it is read at every fifth step

  const ksmt::Result large = solver.check(100 * error(n) > 1);
  std::cout << large << '\n';  // unsat: no reading is above 1/100
  return large == ksmt::Result::unsat ? 0 : 1;
}
