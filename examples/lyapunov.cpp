// Finds a Lyapunov function for a damped pendulum by counterexample-guided synthesis. One solver proposes a quadratic
// form that works at the states seen so far, and another proves it for all states or gives one more.
#include <iostream>
#include <ksmt/ksmt.hpp>

using namespace ksmt::literals;

/// A short rational within 2^-12 of the value, for a function that reads well and is quick to prove.
ksmt::Rational rounded(const ksmt::Value& value) {
  const ksmt::Rational slack(1, 8192);
  return simplest_rational(value.enclosure(13) + ksmt::Interval::closed(-slack, slack));
}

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
  const ksmt::Term size = angle * angle + speed * speed;

  ksmt::Solver learner{ctx};
  ksmt::Solver verifier{ctx};
  verifier.add(-1.5_q <= angle && angle <= 1.5_q && -2 <= speed && speed <= 2 && size > 0);

  while (learner.check() == ksmt::Result::sat) {
    const ksmt::Model guess = learner.model();
    const auto guessed = [&](ksmt::Term t) {
      for (const ksmt::Term k : {a, b, c}) t = substitute(t, k, ctx.constant(rounded(guess[k])));
      return t;
    };
    std::cout << "V = " << rounded(guess[a]) << " angle^2 + " << rounded(guess[b]) << " angle speed + "
              << rounded(guess[c]) << " speed^2: ";

    const ksmt::Result flaw = verifier.check({guessed(v) <= 0 || guessed(v_dot) >= 0});
    if (flaw == ksmt::Result::unsat) {
      std::cout << "proved\nV > 0 and V' < 0 wherever |angle| <= 3/2 and |speed| <= 2, except at rest.\n";
      return 0;
    }
    if (flaw != ksmt::Result::sat) break;

    const ksmt::Model state = verifier.model();
    std::cout << "fails at (" << state[angle].to_double() << ", " << state[speed].to_double() << ")" << std::endl;
    const auto there = [&](ksmt::Term t) {
      return substitute(t, {{angle, state[angle].term().value()}, {speed, state[speed].term().value()}});
    };
    // Asking for a margin keeps the guesses from creeping up on the border of what works.
    learner.add(there(v) >= there(size) && there(v_dot) <= -there(size));
  }
  std::cout << "no function found\n";
  return 1;
}
