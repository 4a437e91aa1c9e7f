// A linearisation of one's own: since |sin'| <= 1, sin y differs from sin c by at most |y - c|.
#include <ksmt/ksmt.hpp>

#include <iostream>

struct Lipschitz {
  ksmt::Lemmas operator()(const auto& conflict) const {
    if (conflict.unit().builtin() != ksmt::Builtin::sin) return {};
    const ksmt::Linear offset = conflict.unit().arguments()[0] - conflict.point()[0];
    const int side = conflict.side();
    // A short number between sin c and the value that the trail gave it.
    const ksmt::Interval steps = side * ksmt::Interval::closed(conflict.gap() * 3 / 4, conflict.gap());
    const ksmt::Rational d = smallest_dyadic(ksmt::Interval::point(conflict.value()) - steps);
    return {{offset < 0, conflict.limit(d + side * offset)}, {offset > 0, conflict.limit(d - side * offset)}};
  }
};

struct Mine : ksmt::DefaultPolicies {
  using ValueSelection = ksmt::value::Guided<>;
  using Linearisation = ksmt::linearise::FirstOf<Lipschitz, ksmt::linearise::HalfLine>;
};

int main() {
  using namespace ksmt::literals;
  ksmt::Context ctx;
  const ksmt::Term y = ctx.real("y");
  ksmt::Solver<Mine> solver{ctx};
  solver.add(0 <= y && y <= 3 && sin(y) > y / 2 + 0.4_q);
  const ksmt::Result result = solver.check();
  std::cout << result << " after " << solver.statistics().lemmas << " lemmas\n";
  return result == ksmt::Result::unsat ? 0 : 1;
}
