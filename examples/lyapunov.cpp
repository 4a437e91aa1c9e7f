// Finds a Lyapunov function for a damped pendulum: there exist coefficients such that, for all states, a quadratic form
// is positive and falls.
#include <iostream>
#include <ksmt/ksmt.hpp>

using namespace ksmt::literals;

int main() {
  ksmt::Context ctx;
  const ksmt::Term angle = ctx.real("angle");
  const ksmt::Term speed = ctx.real("speed");
  const ksmt::Term acceleration = -sin(angle) - speed / 2;

  const ksmt::Term a = ctx.real("a");
  const ksmt::Term b = ctx.real("b");
  const ksmt::Term c = ctx.real("c");
  const ksmt::Term v = a * angle * angle + b * angle * speed + c * speed * speed;
  const ksmt::Term v_dot = differentiate(v, angle) * speed + differentiate(v, speed) * acceleration;
  const ksmt::Formula moving = abs(angle) <= 1.5_q && abs(speed) <= 2 && (angle != 0 || speed != 0);

  ksmt::Solver solver{ctx};
  solver.add(forall({angle, speed}, implies(moving, v > 0 && v_dot < 0)));
  if (solver.check() != ksmt::Result::sat) return 1;

  const ksmt::Model model = solver.model();
  std::cout << "V = " << model[a].to_double() << " angle^2 + " << model[b].to_double() << " angle speed + "
            << model[c].to_double() << " speed^2\n"
            << "Proved: V > 0 and V' < 0 wherever |angle| <= 3/2 and |speed| <= 2, except at rest.\n";
}
