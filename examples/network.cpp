// Reads a ReLU network, and proves that its first output stays the greatest on a box: network FILE RADIUS.
// The file has the number of inputs and the centre of the box. For each layer it then has the number of neurons, and
// for each neuron its bias and its weights. The last layer is linear.
#include <fstream>
#include <iostream>
#include <ksmt/ksmt.hpp>

namespace {

ksmt::Rational read_number(std::istream& in) {
  std::string word;
  if (!(in >> word)) throw ksmt::Error("the file ends too soon");
  return ksmt::rational(word);
}

std::vector<ksmt::Term> read_layers(std::istream& in, ksmt::Context& ctx, std::vector<ksmt::Term> layer) {
  std::vector<ksmt::Term> sums;
  for (std::size_t width = 0; in >> width;) {
    sums.clear();
    while (sums.size() < width) {
      ksmt::Term sum = ctx.constant(read_number(in));
      for (const ksmt::Term x : layer) sum += read_number(in) * x;
      sums.push_back(sum);
    }
    layer.clear();
    for (const ksmt::Term sum : sums) layer.push_back(max(sum, 0));
  }
  if (sums.empty()) throw ksmt::Error("the file has no outputs");
  return sums;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() != 2) throw ksmt::Error("usage: network FILE RADIUS");
  std::ifstream file(arguments[0]);
  std::size_t count = 0;
  if (!(file >> count)) throw ksmt::Error("cannot read " + arguments[0]);

  ksmt::Context ctx;
  ksmt::Solver solver{ctx};
  solver.options().threads = 2;
  std::vector<ksmt::Term> inputs;
  std::vector<ksmt::Interval> box;
  for (const ksmt::Rational radius = ksmt::rational(arguments[1]); inputs.size() < count;) {
    const ksmt::Rational centre = read_number(file);
    inputs.push_back(ctx.real("x" + std::to_string(inputs.size())));
    box.push_back(ksmt::Interval::closed(centre - radius, centre + radius));
    solver.add(abs(inputs.back() - centre) <= radius);
  }
  const std::vector<ksmt::Term> outputs = read_layers(file, ctx, inputs);

  std::vector<ksmt::Formula> overtaken;
  for (const ksmt::Term other : std::span(outputs).subspan(1)) {
    overtaken.push_back(other >= outputs[0]);
    const ksmt::LinearBounds lead = ksmt::linear_bounds(outputs[0] - other, inputs, box);
    if (lead.range.bounded()) std::cout << "one pass shows a lead of " << lead.range.lower.value.to_double() << '\n';
  }
  const ksmt::Result result = solver.check({ctx.any_of(overtaken)});
  std::cout << "another output is as great: " << result << '\n';
  return result == ksmt::Result::unsat ? 0 : 1;
} catch (const ksmt::Error& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
