// Reads, runs and writes SMT-LIB scripts from C++.
#include <iostream>
#include <ksmt/smtlib.hpp>
#include <sstream>

int main() {
  ksmt::Context ctx;
  ksmt::Solver solver{ctx};

  // Read a script without running it. Its x is ctx.real("x").
  const ksmt::smtlib::Script script = ksmt::smtlib::parse(ctx, "(declare-const x Real) (assert (> x 1))");
  for (const ksmt::Formula assertion : script.assertions) solver.add(assertion);

  // Run one on any Solver<Policies>, with a function of your own.
  ksmt::smtlib::Settings settings;
  settings.functions["cube"] = [](std::span<const ksmt::Term> x) {
    if (x.size() != 1) throw ksmt::Error("cube takes one argument");
    return pow(x[0], 3);
  };
  std::istringstream in("(declare-const x Real) (assert (< (cube x) x)) (check-sat)");
  const bool no_error = ksmt::smtlib::run(solver, in, std::cout, settings);  // prints unsat

  // Write the assertions as a script that reads back to the same answer.
  ksmt::smtlib::write(std::cout, solver);
  return no_error && solver.check() == ksmt::Result::unsat ? 0 : 1;
}
