// The cost of one small query, from a new context to its answer, here and through Z3's C++ API: small_query [ROUNDS]
#include <z3++.h>

#include <iomanip>
#include <iostream>

#include "measure.hpp"

using namespace ksmt::literals;

bool ksmt_refutes() {
  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  const ksmt::Term y = ctx.real("y");
  ksmt::Solver solver{ctx};
  solver.add(x * x + y * y <= 1 && x + y > 1.5_q);
  return solver.check() == ksmt::Result::unsat;
}

bool z3_refutes(const auto& make_solver) {
  z3::context ctx;
  const z3::expr x = ctx.real_const("x");
  const z3::expr y = ctx.real_const("y");
  z3::solver solver = make_solver(ctx);
  solver.add(x * x + y * y <= 1 && x + y > ctx.real_val(3, 2));
  return solver.check() == z3::unsat;
}

int main(int argc, char** argv) {
  const int rounds = argc > 1 ? std::stoi(argv[1]) : 500;
  bool right = true;
  const auto row = [&](const char* name, const auto& refutes) {
    const double seconds = cpu_seconds_of([&] {
      for (int i = 0; i < rounds; ++i) right &= refutes();
    });
    std::cout << "| " << name << " | " << 1e3 * seconds / rounds << " |" << std::endl;
  };
  std::cout << std::fixed << std::setprecision(3) << "| Solver | ms a query |\n|---|---|\n";
  row("ksmt", ksmt_refutes);
  row("Z3, default solver", [] { return z3_refutes([](z3::context& ctx) { return z3::solver(ctx); }); });
  row("Z3, for QF_NRA", [] { return z3_refutes([](z3::context& ctx) { return z3::solver(ctx, "QF_NRA"); }); });
  row("Z3, simplify and nlsat alone", [] {
    return z3_refutes(
        [](z3::context& ctx) { return (z3::tactic(ctx, "simplify") & z3::tactic(ctx, "nlsat")).mk_solver(); });
  });
  return right ? 0 : 1;
}
