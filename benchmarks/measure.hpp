// What the benchmarks measure with, and the problems that several of them share.
#pragma once

#include <ctime>
#include <ksmt/interface.hpp>
#include <string>
#include <vector>

/// The processor time of this process, which other load disturbs less than it does the wall clock.
inline double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

inline double cpu_seconds_of(const auto& action) {
  const double start = cpu_seconds();
  action();
  return cpu_seconds() - start;
}

using Point = std::vector<ksmt::Term>;

inline Point point(ksmt::Context& ctx, const std::string& name, int dimension) {
  Point result;
  for (int i = 0; i < dimension; ++i) result.push_back(ctx.real(name + "_" + std::to_string(i)));
  return result;
}

inline ksmt::Term squared_norm(ksmt::Context& ctx, Point x) {
  for (ksmt::Term& coordinate : x) coordinate *= coordinate;
  return ctx.sum(x);
}

inline Point difference(Point x, const Point& y) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] -= y[i];
  return x;
}

/// The paper's K_{n,d}: n points of [-1, 1]^d that lie pairwise more than 2 apart.
inline ksmt::Formula packing(ksmt::Context& ctx, int n, int d) {
  std::vector<ksmt::Formula> parts;
  std::vector<Point> centres;
  for (int i = 0; i < n; ++i) {
    const Point x = point(ctx, "x" + std::to_string(i), d);
    for (const ksmt::Term coordinate : x) parts.push_back(-1 <= coordinate && coordinate <= 1);
    for (const Point& y : centres) parts.push_back(squared_norm(ctx, difference(y, x)) > 4);
    centres.push_back(x);
  }
  return ctx.all_of(parts);
}
