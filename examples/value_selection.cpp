// A value selection of one's own: stay at a nominal operating point wherever the constraints allow it.
#include <ksmt/ksmt.hpp>

#include <iostream>

struct Nominal {
  std::unordered_map<ksmt::Term, ksmt::Rational> point;

  ksmt::Rational operator()(const auto& choice) const {
    const auto wish = point.find(choice.term());
    if (wish != point.end() && choice.feasible().contains(wish->second)) return wish->second;
    return ksmt::value::Natural<>{}(choice);
  }
};

struct Mine : ksmt::DefaultPolicies {
  using VariableChoice = ksmt::variable::InputOrder;
  using ValueSelection = Nominal;
  using Linearisation = ksmt::linearise::Monomials;
};

int main() {
  ksmt::Context ctx;
  const ksmt::Term volts = ctx.real("volts");
  const ksmt::Term amps = ctx.real("amps");
  ksmt::Solver<Mine> solver{ctx, Nominal{{{volts, 230}, {amps, 10}}}};
  solver.add(volts * amps <= 1500 && amps >= 5);
  if (solver.check() != ksmt::Result::sat) return 1;
  std::cout << solver.model()[volts] << " V, " << solver.model()[amps] << " A\n";
}
