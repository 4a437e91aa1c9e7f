// The worst error of a polynomial approximation to sin.
#include <iostream>
#include <ksmt/ksmt.hpp>

using namespace ksmt::literals;

int main() {
  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  const ksmt::Term polynomial = 0.9996949_q * x - 0.1656700_q * pow(x, 3) + 0.0075134_q * pow(x, 5);

  ksmt::Solver solver{ctx};
  solver.add(0 <= x && x <= ctx.pi() / 2);
  solver.options().gap = 1e-10;
  const ksmt::Optimum worst = solver.maximize(abs(sin(x) - polynomial));
  if (worst.result != ksmt::Result::sat) return 1;

  std::cout.precision(8);
  std::cout << "at most " << worst.bounds.upper.value.to_double() << ", and at least "
            << worst.bounds.lower.value.to_double() << " at x = " << solver.model()[x].to_double() << '\n';
}
