// Builds the paper's families K_{n,d} and C_r through the term API, and prints its two tables: for the default solver,
// and for the calculus alone.
#include <ksmt/ksmt.hpp>

#include <iomanip>
#include <iostream>

#include "measure.hpp"

using namespace ksmt::literals;
using ksmt::Result;

/// C_r: a point within radius r, and at most 1/100 away in each coordinate a point outside radius 8.
ksmt::Formula close_across_shell(ksmt::Context& ctx, int r_squared) {
  const Point x = point(ctx, "x", 3);
  const Point y = point(ctx, "y", 3);
  ksmt::Formula result = squared_norm(ctx, x) <= r_squared && squared_norm(ctx, y) >= 64;
  for (const ksmt::Term gap : difference(x, y)) result = result && -0.01_q <= gap && gap <= 0.01_q;
  return result;
}

/// Prints the cost of an answer, building included, and says whether the answer is the known one.
template <class Policies>
bool solve(Result known, const auto& build) {
  const double start = cpu_seconds();
  ksmt::Context ctx;
  ksmt::Solver<Policies> solver{ctx};
  solver.options().timeout = std::chrono::minutes(5);
  solver.add(build(ctx));
  const Result result = solver.check();
  std::cout << " | " << 1e3 * (cpu_seconds() - start) << " | " << solver.statistics().lemmas;
  return result == known;
}

bool finish_row(Result known, const auto& build) {
  std::cout << known;
  const bool right = solve<ksmt::DefaultPolicies>(known, build) && solve<ksmt::PaperPolicies>(known, build);
  std::cout << " |" << std::endl;
  return right;
}

int main() {
  struct Packing {
    int d, n;
    Result known;
  };
  const std::vector<Packing> packings{
      {2, 2, Result::sat}, {2, 3, Result::sat}, {2, 4, Result::unsat}, {2, 5, Result::unsat}, {2, 6, Result::unsat},
      {3, 5, Result::sat}, {3, 6, Result::sat}, {4, 5, Result::sat},   {4, 6, Result::sat},   {4, 7, Result::sat}};
  bool right = true;
  std::cout << std::fixed << std::setprecision(1)
            << "| d | n | K_{n,d} | ms | Lemmas | ms alone | Lemmas alone |\n|---|---|---|---|---|---|---|\n";
  for (const Packing& row : packings) {
    std::cout << "| " << row.d << " | " << row.n << " | ";
    right &= finish_row(row.known, [&](ksmt::Context& ctx) { return packing(ctx, row.n, row.d); });
  }

  std::cout << "\n| r | C_r | ms | Lemmas | ms alone | Lemmas alone |\n|---|---|---|---|---|---|\n";
  for (const int r_squared : {37, 49, 62, 63, 64}) {
    std::cout << "| sqrt(" << r_squared << ") | ";
    // C_r is satisfiable from r = 8 - sqrt(3)/100 on, whose square is 63.72...
    const Result known = r_squared >= 64 ? Result::sat : Result::unsat;
    right &= finish_row(known, [&](ksmt::Context& ctx) { return close_across_shell(ctx, r_squared); });
  }
  return right ? 0 : 1;
}
