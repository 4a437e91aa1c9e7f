// A host with a floating-point environment of its own.
#include "test.hpp"

#include <cfenv>
#include <sstream>

#include "host.hpp"
#include "ksmt/smtlib.hpp"

namespace {

using namespace ksmt;
using fixtures::Host;

/// Runs the call with traps on, where the platform has them, and rounding down. Returns whether that is still so after.
bool keeps_the_environment(const std::function<void()>& call) {
  constexpr int grave = FE_INVALID | FE_OVERFLOW | FE_DIVBYZERO;
  std::fenv_t before;
  std::feholdexcept(&before);
  std::fesetround(FE_DOWNWARD);
#ifdef __GLIBC__
  const int traps = feenableexcept(grave) < 0 ? 0 : grave;
#endif
  call();
  bool kept = std::fegetround() == FE_DOWNWARD && std::fetestexcept(grave) == 0;
#ifdef __GLIBC__
  kept = kept && fegetexcept() == traps;
#endif
  std::fesetenv(&before);
  return kept;
}

TEST_CASE_METHOD(Host, "Checks and models work under the host's traps and rounding, and leave them as they were") {
  std::vector<Result> answers;
  double huge = 0;
  std::ostringstream text;
  CHECK(keeps_the_environment([&] {
    answers.push_back(solver.check({log(x) + 1 / y == sqrt(z), x > 10, cos(y) == y}));
    huge = solver.model()[exp(exp(exp(x)))].to_double() + pow(10_q, 400).to_double();
    text << solver.model()[y] << solver.model()[y].enclosure(300) << solver.model()[exp(exp(x)) > 1];
    answers.push_back(solver.check({x > 0, x * log(x) < -1}));
    std::istringstream script("(declare-const x Real)(assert (< (/ 1 x) (log x)))(check-sat)(get-model)");
    smtlib::run(solver, script, text);
  }));
  CHECK(answers == std::vector{Result::sat, Result::unsat});
  CHECK(std::isinf(huge));
}

TEST_CASE_METHOD(Host, "The environment comes back after an exception, and from a state that is stepped by hand") {
  solver.options().delta = -1;
  bool thrown = false;
  bool conflict = false;
  CHECK(keeps_the_environment([&] {
    try {
      solver.check();
    } catch (const Error&) {
      thrown = true;
    }
    State<> state(ctx);
    state.resolving().simplex = true;
    state.add(x > pow(10_q, 400) && x + y < 0 && y > pow(10_q, -400));
    conflict = state.linear_conflict().has_value();
  }));
  CHECK(thrown);
  CHECK(conflict);
}

}  // namespace
