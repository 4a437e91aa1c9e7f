// The paper's worked example, stepped rule by rule: x <= 1/y, x >= y/4 + 1 and x <= 4 (y - 1) have no solution.
#include <ksmt/ksmt.hpp>

#include <iostream>

int main() {
  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  const ksmt::Term y = ctx.real("y");

  ksmt::State<ksmt::Trail, ksmt::LinearClauses, ksmt::NonLinearUnits> state{ctx};
  state.add(x <= 1 / y && x >= y / 4 + 1 && x <= 4 * (y - 1));

  const ksmt::variable::InputOrder choose;
  const ksmt::value::ContinuedFraction select;
  while (true) {
    if (const auto conflict = state.linear_conflict()) {
      const ksmt::Resolvent resolvent = state.resolve(*conflict);
      std::cout << "R  " << to_string(state, state.atoms().clause(resolvent.literals)) << '\n';
      if (!state.backjump(resolvent)) break;
      std::cout << "B  to level " << state.level() << '\n';
    } else if (const auto unit = state.violated_unit()) {
      for (const ksmt::Clause& lemma : state.linearise(*unit, ksmt::linearise::Interval{})) {
        std::cout << "L  " << to_string(state, lemma) << '\n';
      }
    } else if (state.is_complete()) {
      std::cout << "sat\n";
      return 1;
    } else if (const ksmt::Variable z = choose(state); z.is_real()) {
      state.assign(z, select(ksmt::Choice(state, z, state.feasible(z))));
      std::cout << "A  " << state.term(z) << " := " << state.value(z) << '\n';
    } else {
      state.assign(state.preferred(z));
    }
  }
  std::cout << "unsat\n";
}
