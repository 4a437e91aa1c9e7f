// Bounded model checking of a hybrid system: how many samples does it take to make a thermostat's room too cold?
#include <iomanip>
#include <iostream>
#include <ksmt/ksmt.hpp>

using namespace ksmt::literals;

/// The system at one sample, and the time until the next.
struct Sample {
  ksmt::Term temperature;
  ksmt::Formula heating;
  ksmt::Term wait;
  ksmt::Term switches;  ///< of the heater, so far
};

Sample sample(ksmt::Context& ctx, std::size_t step) {
  const std::string suffix = "@" + std::to_string(step);
  return {ctx.real("temperature" + suffix), ctx.boolean("heating" + suffix), ctx.real("wait" + suffix),
          ctx.integer("switches" + suffix)};
}

/// The room follows T' = (30 - T) / 10 while heated and T' = -T / 10 otherwise. The controller looks at it every
/// 0.5 to 1 minutes, and switches on below 19 degrees and off above 21.
ksmt::Formula transition(const Sample& now, const Sample& next) {
  const ksmt::Term decay = exp(-now.wait / 10);
  const ksmt::Term flow = ite(now.heating, 30 - (30 - now.temperature) * decay, now.temperature * decay);
  return 0.5_q <= now.wait && now.wait <= 1 && next.temperature == flow &&
         next.heating == ite(now.heating, next.temperature <= 21, next.temperature < 19) &&
         next.switches == now.switches + ite(next.heating == now.heating, 0, 1);
}

void print(const std::vector<Sample>& trace, const ksmt::Model& model) {
  std::cout << "  minute  degrees  switches  heater\n" << std::fixed << std::setprecision(3);
  double minute = 0;
  for (const Sample& at : trace) {
    std::cout << std::setw(8) << minute << std::setw(9) << model[at.temperature].to_double() << std::setw(10)
              << model[at.switches].rational().value().to_string() << (model[at.heating] ? "  on\n" : "  off\n");
    minute += model[at.wait].to_double();
  }
}

/// Looks for a shortest run that falls below the limit. One solver serves all depths, and so keeps its lemmas.
ksmt::Result can_fall_below(const std::string& limit, std::size_t depth) {
  ksmt::Context ctx;
  ksmt::Solver solver{ctx};
  std::vector<Sample> trace{sample(ctx, 0)};
  solver.add(trace[0].switches == 0 && trace[0].heating && 19 <= trace[0].temperature &&
             trace[0].temperature <= 19.5_q);

  for (std::size_t step = 1; step <= depth; ++step) {
    trace.push_back(sample(ctx, step));
    solver.add(transition(trace[step - 1], trace[step]));
    const ksmt::Formula parity_is_wrong = trace[step].heating != divisible(trace[step].switches, 2);
    const ksmt::Result result = solver.check({parity_is_wrong || trace[step].temperature < ksmt::rational(limit)});
    if (result == ksmt::Result::unsat) continue;
    if (result == ksmt::Result::sat) {
      std::cout << "The room can fall below " << limit << " degrees in " << step << " steps:\n";
      print(trace, solver.model());
    }
    return result;
  }
  std::cout << "The room stays at or above " << limit << " degrees for " << depth << " steps.\n";
  return ksmt::Result::unsat;
}

int main() {
  // At worst the controller sees exactly 19 degrees and then waits a minute: 19 exp(-1/10) = 17.1919...
  const bool broken = can_fall_below("17.2", 12) == ksmt::Result::sat;
  const bool safe = can_fall_below("17.19", 12) == ksmt::Result::unsat;
  return broken && safe ? 0 : 1;
}
