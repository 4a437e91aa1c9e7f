// A user's program with a policy of its own: prints sat, then unsat.
#include <iostream>
#include <ksmt/ksmt.hpp>

struct Always {
  bool operator()(const ksmt::Search& /*search*/) const { return true; }
};

struct Restless : ksmt::DefaultPolicies {
  using Restart = Always;
};

int main() {
  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  ksmt::Solver<Restless> solver{ctx};
  std::cout << solver.check(cos(x) == x) << '\n' << solver.check(exp(x) < x) << '\n';
  return 0;
}
