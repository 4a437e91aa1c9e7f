// How far may the input of a tanh network move before its verdict changes? Optimisation brackets that radius between a
// proof and an adversarial input.
#include <iostream>
#include <ksmt/ksmt.hpp>

using namespace ksmt::literals;

/// Weights in hundredths: a row for each neuron, which ends in its bias.
using Layer = std::vector<std::vector<int>>;

const std::vector<Layer> network{
    {{131, -72, 15}, {-48, 117, -30}, {86, 94, -55}, {-105, -38, 62}, {27, -140, -8}, {112, 45, 90}},
    {{92, -61, 48, -35, 70, 24, -10}, {-54, 83, 66, -90, -28, 41, 22}, {37, 45, -102, 58, 76, -63, 5}},
    {{140, -85, 60, 35}},
};

ksmt::Term score(ksmt::Context& ctx, std::vector<ksmt::Term> signal) {
  for (const Layer& layer : network) {
    std::vector<ksmt::Term> next;
    for (const std::vector<int>& neuron : layer) {
      ksmt::Term sum = ctx.constant(neuron.back() / 100_q);
      for (std::size_t i = 0; i < signal.size(); ++i) sum += neuron[i] / 100_q * signal[i];
      next.push_back(&layer == &network.back() ? sum : tanh(sum));
    }
    signal = next;
  }
  return signal[0];
}

int main() {
  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  const ksmt::Term y = ctx.real("y");
  const ksmt::Term output = score(ctx, {x, y});

  // The network accepts (0.5, -0.25). Ask for the nearest input that it does not accept.
  const ksmt::Term radius = ctx.real("radius");
  ksmt::Solver solver{ctx};
  solver.add(output <= 0 && abs(x - 0.5_q) <= radius && abs(y + 0.25_q) <= radius);
  const ksmt::Optimum nearest = solver.minimize(radius);
  if (nearest.result != ksmt::Result::sat) return 1;

  const ksmt::Model attack = solver.model();
  std::cout.precision(8);
  std::cout << "Proved: every input nearer than " << nearest.bounds.lower.value.to_double()
            << " to (0.5, -0.25) is accepted.\n"
            << "Within " << nearest.bounds.upper.value.to_double() << " lies (" << attack[x].to_double() << ", "
            << attack[y].to_double() << "), whose score is " << attack[output].to_double() << ".\n";
}
