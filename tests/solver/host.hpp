// A context and a default solver, for the tests that act as a host program.
#pragma once

#include "test.hpp"

#include "ksmt/ksmt.hpp"

namespace fixtures {

using namespace ksmt;

struct Host {
  Context ctx;
  Term x = ctx.real("x");
  Term y = ctx.real("y");
  Term z = ctx.real("z");
  Solver<> solver{ctx};

  /// n + 1 points that lie at least 1 apart do not fit into [0, n - 1], but every resolution proof of that is long.
  Formula pigeons(int n) {
    std::vector<Formula> parts;
    std::vector<Term> places;
    for (int i = 0; i <= n; ++i) {
      const Term place = ctx.real("place" + std::to_string(i));
      parts.push_back(0 <= place && place <= n - 1);
      for (const Term other : places) parts.push_back(place - other >= 1 || other - place >= 1);
      places.push_back(place);
    }
    return ctx.all_of(parts);
  }

  void require_usable() {
    solver.options() = {};
    REQUIRE(solver.check({z * z == 4, z < 0}) == Result::sat);
    REQUIRE(solver.model()[z].rational() == -2);
    REQUIRE(solver.check({z * z<1, z> 1}) == Result::unsat);
  }
};

}  // namespace fixtures
