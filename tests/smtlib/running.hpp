// A solver that answers scripts.
#pragma once

#include "test.hpp"

#include <sstream>

#include "ksmt/smtlib.hpp"

namespace fixtures {

struct Running {
  ksmt::Context ctx;
  ksmt::Solver<> solver{ctx};
  ksmt::smtlib::Settings settings;
  bool clean = false;

  std::string responses(const std::string& script) {
    std::istringstream in(script);
    std::ostringstream out;
    clean = ksmt::smtlib::run(solver, in, out, settings);
    return out.str();
  }

  /// The same, with nothing left from earlier scripts.
  std::string afresh(const std::string& script) {
    solver.reset();
    solver.options() = {};
    return responses(script);
  }
};

}  // namespace fixtures
