// What a function of one's own costs: solves SMT-LIB files with the shipped tanh, and with two written here.
//   functions SECONDS FILE...
#include <ksmt/ksmt.hpp>
#include <ksmt/smtlib/parse.hpp>

#include <fstream>
#include <iostream>

#include "measure.hpp"

namespace {

using namespace ksmt;

struct PlainTanh {
  static constexpr std::string_view name = "own-tanh";
  static constexpr std::size_t arity = 1;

  static Ball enclose(std::span<const Ball> x) { return x[0].apply(arb_tanh); }
  static Interval range() { return Interval::open(-1, 1); }
  static Term derivative(std::span<const Term> /*x*/, std::size_t /*i*/, Term value) { return 1 - value * value; }
  static Shape shape_at(std::span<const Rational> x, int /*bits*/) {
    return {Interval::all(), 1, x[0] < 0 ? Interval::at_most(0) : Interval::at_least(0), x[0] < 0 ? 1 : -1};
  }
  static double approximate(std::span<const double> x) { return std::tanh(x[0]); }
};

struct QuickTanh : PlainTanh {
  static FloatInterval enclose_quickly(std::span<const FloatInterval> x) { return 1 - 2 / (exp(2 * x[0]) + 1); }
  static FloatInterval preimage(FloatInterval y, FloatInterval /*x*/) {
    return y.lower < 1 && y.upper > -1 ? 0.5 * log(2 / (1 - y) - 1) : FloatInterval::none();
  }
};

std::pair<Result, double> solve(const std::string& path, const smtlib::Settings& settings, double seconds) {
  Context ctx;
  std::ifstream file(path);
  if (!file) throw Error("cannot read " + path);
  Solver solver{ctx};
  solver.options().timeout = std::chrono::milliseconds(static_cast<long>(1000 * seconds));
  for (const Formula assertion : smtlib::parse(ctx, file, settings).assertions) solver.add(assertion);
  Result result = Result::unknown;
  const double time = cpu_seconds_of([&] { result = solver.check(); });
  return {result, time};
}

}  // namespace

int main(int count, char** values) try {
  const std::vector<std::string> arguments(values, values + count);
  if (arguments.size() < 3) throw Error("usage: functions SECONDS FILE...");
  std::array<smtlib::Settings, 3> ways;
  const std::array own{Function{PlainTanh{}}, Function{QuickTanh{}}};
  for (std::size_t i = 0; i < own.size(); ++i) {
    test_claims(own.at(i), 200);
    ways.at(i + 1).functions["tanh"] = own.at(i);
  }
  std::cout << "file\tshipped\tplain\tquick\n";
  for (const std::string& path : std::span(arguments).subspan(2)) {
    std::cout << path;
    for (const smtlib::Settings& settings : ways) {
      const auto [result, time] = solve(path, settings, std::stod(arguments[1]));
      std::cout << '\t' << result << ' ' << time << std::flush;
    }
    std::cout << '\n';
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
