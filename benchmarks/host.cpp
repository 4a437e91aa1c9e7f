// What a host program feels: host [deepen|rounds|scaling|latency|all] [DIVISOR]. The divisor shrinks every size.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <functional>
#include <iomanip>
#include <iostream>
#include <thread>

#include "measure.hpp"

using namespace ksmt::literals;
using ksmt::Context;
using ksmt::Formula;
using ksmt::Result;
using ksmt::Term;

void expect(Result result, Result known) {
  if (result != known) throw std::runtime_error("a check did not give the known answer");
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

struct Cost {
  double seconds = 0;
  double megabytes = 0;
};

/// Runs the action in a child process, so that no other measurement shares its peak of memory.
Cost isolated(const std::function<void()>& action) {
  int ends[2];
  std::cout.flush();
  if (pipe(ends) != 0) throw std::runtime_error("no pipe");
  const pid_t child = fork();
  Cost cost;
  if (child == 0) {
    const double before = peak_megabytes();
    cost.seconds = cpu_seconds_of(action);
    cost.megabytes = peak_megabytes() - before;
    std::cout.flush();
    _exit(write(ends[1], &cost, sizeof cost) == sizeof cost ? 0 : 1);
  }
  close(ends[1]);
  const bool reported = read(ends[0], &cost, sizeof cost) == sizeof cost;
  close(ends[0]);
  waitpid(child, nullptr, 0);
  if (!reported) throw std::runtime_error("a measurement failed");
  return cost;
}

Term numbered(Context& ctx, const char* name, int i) { return ctx.real(name + std::to_string(i)); }

/// A thermostat that is sampled every 0.5 to 1 time units: below 20 degrees the room tends to 30, and otherwise to 0.
Formula thermostat_step(Context& ctx, int k) {
  const Term now = numbered(ctx, "x", k);
  const Term wait = numbered(ctx, "t", k);
  const Term decay = exp(-wait / 10);
  const Formula step =
      0.5_q <= wait && wait <= 1 && numbered(ctx, "x", k + 1) == ite(now < 20, 30 - (30 - now) * decay, now * decay);
  return k == 0 ? 19 <= now && now <= 21 && step : step;
}

/// Asks at each depth whether the room can be colder than the limit. Gives the depth reached, with 10 s for a check.
int deepen_thermostat(int depth, const ksmt::Rational& limit, Result known, bool fresh) {
  Context ctx;
  std::optional<ksmt::Solver<>> solver;
  for (int k = 1; k <= depth; ++k) {
    if (fresh || !solver) solver.emplace(ctx);
    solver->options().timeout = std::chrono::seconds(10);
    for (int i = fresh ? 0 : k - 1; i < k; ++i) solver->add(thermostat_step(ctx, i));
    const Formula too_cold = numbered(ctx, "x", k) < limit;
    if (fresh) solver->add(too_cold);
    const Result result = fresh ? solver->check() : solver->check({too_cold});
    if (result == Result::unknown) return k - 1;
    expect(result, known);
  }
  return depth;
}

/// The room gets as cold as 20 exp(-1/10) = 18.0967..., and no colder.
void deepen(int depth) {
  std::cout << "| Thermostat to depth " << depth
            << " | One solver, ms | Fresh solvers, ms | Gain |\n|---|---|---|---|\n";
  for (const Result known : {Result::unsat, Result::sat}) {
    const ksmt::Rational limit = known == Result::unsat ? 18.09_q : 18.1_q;
    std::cout << "| " << known << " at each depth | ";
    std::vector<double> times;
    for (const bool fresh : {false, true}) {
      int reached = 0;
      const double seconds = cpu_seconds_of([&] { reached = deepen_thermostat(depth, limit, known, fresh); });
      if (reached == depth) {
        times.push_back(seconds);
        std::cout << 1e3 * seconds << " | ";
      } else {
        std::cout << "gave up after depth " << reached << " | ";
      }
    }
    if (times.size() == 2) std::cout << times[1] / times[0];
    std::cout << " |" << std::endl;
  }
}

void rounds(int count) {
  Context ctx;
  const Term x = ctx.real("x");
  const Term y = ctx.real("y");
  std::vector<std::pair<Formula, Result>> stock;
  for (int i = 1; i <= 20; ++i) {
    // On the unit disc, x + y reaches 1.41..., x y reaches 0.5, and exp x reaches 2.71...
    stock.emplace_back(x + y > i / 10_q, i <= 14 ? Result::sat : Result::unsat);
    stock.emplace_back(x * y > i / 21_q, i <= 10 ? Result::sat : Result::unsat);
    stock.emplace_back(exp(x) > i / 5_q, i <= 13 ? Result::sat : Result::unsat);
  }
  ksmt::Solver solver{ctx};
  solver.add(x * x + y * y <= 1);
  std::cout << "| Rounds of push, add, check, pop | Peak MB | Microseconds a round |\n|---|---|---|\n";
  const int batch = std::max(1, count / 5);
  for (int done = 0; done < count; done += batch) {
    const double seconds = cpu_seconds_of([&] {
      for (int i = done; i < done + batch; ++i) {
        const auto& [formula, known] = stock[static_cast<std::size_t>(i) * 7 % stock.size()];
        solver.push();
        solver.add(formula);
        expect(solver.check(), known);
        solver.pop();
      }
    });
    std::cout << "| " << done + batch << " | " << peak_megabytes() << " | " << 1e6 * seconds / batch << " |"
              << std::endl;
  }
}

using Constraint = Formula (*)(Term x, Term y, int i);
const std::pair<const char*, Constraint> constraint_kinds[] = {
    {"linear", [](Term x, Term y, int i) { return x + 2 * y > i && x - y < 1; }},
    {"disjunctive", [](Term x, Term y, int i) { return (x > i || y > i) && x + y < 0; }},
    {"polynomial", [](Term x, Term y, int i) { return x * y > 1 + i % 7 && x * x + y * y < 20; }},
    {"transcendental", [](Term x, Term y, int i) { return sin(x) + exp(y) > 2 + i % 7; }},
    {"irrational", [](Term x, Term /*y*/, int i) { return x * x == 2 + i % 7; }},
};

Formula independent(Context& ctx, Constraint constraint, int count) {
  std::vector<Formula> parts;
  for (int i = 0; i < count; ++i) parts.push_back(constraint(numbered(ctx, "x", i), numbered(ctx, "y", i), i));
  return ctx.all_of(parts);
}

void scaling(int count) {
  std::cout << "| Independent constraints | " << count / 10 << ": ms | MB | " << count
            << ": ms | MB | Time ratio | Memory ratio |\n|---|---|---|---|---|---|---|\n";
  for (const auto& kind : constraint_kinds) {
    const auto cost = [&](int size) {
      return isolated([&] {
        Context ctx;
        ksmt::Solver solver{ctx};
        solver.add(independent(ctx, kind.second, size));
        expect(solver.check(), Result::sat);
      });
    };
    const Cost small = cost(count / 10);
    const Cost large = cost(count);
    std::cout << "| " << kind.first << " | " << 1e3 * small.seconds << " | " << small.megabytes << " | "
              << 1e3 * large.seconds << " | " << large.megabytes << " | " << large.seconds / small.seconds << " | "
              << large.megabytes / small.megabytes << " |" << std::endl;
  }
}

Formula pigeons(Context& ctx, int holes) {
  std::vector<Formula> parts;
  const Point places = point(ctx, "x", holes + 1);
  for (std::size_t i = 0; i < places.size(); ++i) {
    parts.push_back(0 <= places[i] && places[i] <= holes - 1);
    for (std::size_t j = 0; j < i; ++j) parts.push_back(places[i] - places[j] >= 1 || places[j] - places[i] >= 1);
  }
  return ctx.all_of(parts);
}

/// n equations that each hold all n unknowns under the function, with coefficients that follow no simple pattern.
Formula dense_system(Context& ctx, int n, Term (*function)(Term, Term)) {
  const Point x = point(ctx, "x", n);
  std::vector<Formula> rows;
  unsigned state = 1;
  const auto coefficient = [&] { return static_cast<int>((state = state * 1103515245 + 12345) >> 16U) % 199 - 99; };
  for (std::size_t i = 0; i < x.size(); ++i) {
    Point row;
    for (std::size_t j = 0; j < x.size(); ++j) row.push_back(coefficient() * function(x[j], x[(i + j) % x.size()]));
    rows.push_back(ctx.sum(row) == coefficient());
  }
  return ctx.all_of(rows);
}

Formula nested(Context& ctx, int depth) {
  Term t = ctx.real("x");
  for (int i = 0; i < depth; ++i) t = sin(t) + ctx.real("y");
  return t == 3;
}

/// The processor seconds that a check uses after it should have stopped; none if it answers before that.
std::optional<double> lateness(Formula formula, std::chrono::milliseconds delay, bool by_interrupt) {
  ksmt::Solver solver{formula.context()};
  solver.add(formula);
  if (!by_interrupt) solver.options().timeout = delay;
  double due = 0;
  std::thread watcher([&, deadline = std::chrono::steady_clock::now() + delay] {
    std::this_thread::sleep_until(deadline);
    due = cpu_seconds();
    if (by_interrupt) solver.interrupt();
  });
  const Result result = solver.check();
  const double stopped = cpu_seconds();
  watcher.join();
  if (result != Result::unknown && stopped <= due) return std::nullopt;
  return std::max(0.0, stopped - due);
}

/// Stopping after ever longer delays meets each phase in turn.
void latency(int divisor) {
  Context ctx;
  const std::pair<const char*, Formula> problems[] = {
      {"many constraints (preprocessing)", independent(ctx, constraint_kinds[2].second, 50'000 / divisor)},
      {"a deep term (preprocessing)", nested(ctx, 200'000 / divisor)},
      {"pigeons on a line (clause learning)", pigeons(ctx, 14)},
      {"dense linear equations (simplex)", dense_system(ctx, 150, [](Term a, Term) { return a; })},
      {"a packing (local search, lemmas)", packing(ctx, 30, 4)},
      {"too many polynomial equations (algebra)",
       dense_system(ctx, 4, [](Term a, Term b) { return pow(a, 3) * b * b + a; }) &&
           dense_system(ctx, 4, [](Term a, Term b) { return pow(a, 3) * b + b; })},
      {"transcendental equations (proof of a model)",
       dense_system(ctx, 60, [](Term a, Term b) { return a + sin(a + b) / 100; })},
      {"a high degree (root isolation)", pow(ctx.real("x"), 2001) - 3 * pow(ctx.real("x"), 700) + ctx.real("x") == 5},
      {"huge numbers (a tower of exponentials)", ctx.real("x") > exp(exp(exp(ctx.constant(50))))},
      {"Machin's formula (the precision cap)",
       4 * atan(ctx.constant(1_q / 5)) - atan(ctx.constant(1_q / 239)) != ctx.pi() / 4},
  };
  std::cout << "| Problem | Stops | Worst timeout, ms late | Worst interrupt, ms late | Worst at a delay of, ms |\n"
               "|---|---|---|---|---|\n";
  for (const auto& [name, formula] : problems) {
    double worst[2] = {0, 0};
    int worst_delay = 0;
    int stops = 0;
    for (int delay = 2; delay <= 2048 / divisor; delay *= 2) {
      const int before = stops;
      for (const int by_interrupt : {0, 1}) {
        const auto late = lateness(formula, std::chrono::milliseconds(delay), by_interrupt == 1);
        if (!late) continue;
        ++stops;
        if (*late > std::max(worst[0], worst[1])) worst_delay = delay;
        worst[by_interrupt] = std::max(worst[by_interrupt], *late);
      }
      if (stops == before) break;
    }
    std::cout << "| " << name << " | " << stops << " | " << 1e3 * worst[0] << " | " << 1e3 * worst[1] << " | "
              << worst_delay << " |" << std::endl;
  }
}

int main(int argc, char** argv) {
  const std::string wanted = argc > 1 ? argv[1] : "all";
  const int divisor = argc > 2 ? std::clamp(std::atoi(argv[2]), 1, 1000) : 1;
  const std::pair<const char*, std::function<void()>> parts[] = {
      {"deepen", [&] { isolated([&] { deepen(std::max(3, 50 / divisor)); }); }},
      {"rounds", [&] { isolated([&] { rounds(100'000 / divisor); }); }},
      {"scaling", [&] { scaling(50'000 / divisor); }},
      {"latency", [&] { latency(divisor); }},
  };
  std::cout << std::fixed << std::setprecision(1);
  bool known = false;
  for (const auto& [name, run] : parts) {
    if (wanted != name && wanted != "all") continue;
    if (std::exchange(known, true)) std::cout << '\n';
    run();
  }
  if (!known) std::cerr << "usage: host [deepen|rounds|scaling|latency|all] [DIVISOR]\n";
  return known ? 0 : 1;
}
