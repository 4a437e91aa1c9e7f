// The speed of the kernel for linear bounds beside a plain matrix product, and how reading and one pass of intervals
// grow with a graph.
//   large_terms WIDTH
#include <iostream>
#include <ksmt/graph/problem.hpp>

#include "measure.hpp"

namespace {

using namespace ksmt;
namespace graph = detail::graph;

/// Every neuron is undecided, so no row is passed over.
struct Layers {
  Layers(std::size_t width, std::size_t depth) {
    Point layer = point(ctx, "x", static_cast<int>(width));
    for (const Term x : layer) formulas.push_back(abs(x) <= 1);
    detail::Random random;
    for (std::size_t k = 0; k < depth; ++k) {
      const Point next = point(ctx, "h" + std::to_string(k), static_cast<int>(width));
      for (const Term h : next) {
        Point parts;
        for (const Term x : layer)
          parts.push_back(Rational(static_cast<long>(random.below(2000)) * 2 - 1999, 1000 * width) * x);
        formulas.push_back(h == max(ctx.sum(parts), 0));
      }
      layer = next;
    }
    output = ctx.sum(layer);
  }

  /// Definitions, the graph, its plan, and one pass of intervals.
  void read() {
    definitions.emplace(formulas, nodes.context(), budget);
    problem.emplace(nodes, *definitions, std::vector{definitions->image(output)}, budget);
    ranges = problem->first_box();
    bounds.emplace(problem->plan());
    for (bounds->begin(ranges, [](graph::Index /*step*/) { return true; }); bounds->advance(budget);) continue;
  }

  Context ctx;
  std::vector<Formula> formulas;
  Term output;
  detail::Budget budget;
  graph::Graph nodes;
  std::optional<graph::Definitions> definitions;
  std::optional<graph::Problem> problem;
  graph::Ranges ranges;
  std::optional<graph::Bounds> bounds;
};

constexpr std::size_t lanes = graph::Sweep::most_lanes;
using Row = std::array<double, lanes>;

#ifdef __x86_64__
[[gnu::target_clones("avx512f", "fma", "default")]]
#endif
void multiply(const std::vector<double>& a, const std::vector<Row>& b, std::vector<Row>& c) {
  for (std::size_t i = 0; i < c.size(); ++i) {
    Row total{};
    for (std::size_t k = 0; k < b.size(); ++k) {
#pragma GCC unroll 32
      for (std::size_t j = 0; j < lanes; ++j) total[j] += a[i * b.size() + k] * b[k][j];
    }
    c[i] = total;
  }
}

void compare_kernels(std::size_t width) {
  constexpr std::size_t depth = 6;
  const std::size_t rounds = 1 + 100'000 / width;
  Layers net(width, depth);
  net.read();
  graph::Sweep& sweep = net.bounds->sweep();
  const double ours = cpu_seconds_of([&] {
    for (std::size_t k = 0; k < rounds; ++k) {
      sweep.begin(lanes);
      for (std::size_t lane = 0; lane < lanes; ++lane) sweep.seed(lane, net.problem->plan().roots()[0].step, 1);
      sweep.run();
    }
  });
  const std::vector<double> weights(width * width, 1 / static_cast<double>(width));
  std::array<std::vector<Row>, 2> rows{std::vector(width, Row{1}), std::vector<Row>(width)};
  const double plain = cpu_seconds_of([&] {
    for (std::size_t k = 0; k < rounds * depth; ++k) multiply(weights, rows.at(k % 2), rows.at(1 - k % 2));
  });
  const auto operations = static_cast<double>(2 * rounds * depth * width * width * lanes);
  std::cout << "width " << width << ": the kernel does " << operations / ours / 1e9 << " GFLOP/s, and a plain product "
            << operations / plain / 1e9 << " (its result is " << rows[0][0][0] << ")\n";
}

void time_reading(std::size_t width, std::size_t depth) {
  Layers net(width, depth);
  std::cout << depth << " layers of " << width << ", " << depth * width * width << " weights: read in "
            << cpu_seconds_of([&] { net.read(); }) << " s\n";
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const std::size_t width = arguments.size() == 1 ? std::stoul(arguments[0]) : 0;
  if (width == 0) throw Error("usage: large_terms WIDTH");
  compare_kernels(width);
  time_reading(width, 6);
  time_reading(width, 60);
  time_reading(width * 316 / 100, 6);
  time_reading(2, 20 * width);
  time_reading(2, 200 * width);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
