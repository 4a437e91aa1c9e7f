// A method of one's own that finds solutions: Kaczmarz's projections onto the tangent plane of each failing constraint.
#include <ksmt/core.hpp>

#include <iostream>
#include <numeric>

class Projections {
 public:
  static constexpr std::string_view name = "projections";

  explicit Projections(const ksmt::System& system) : system_(system), x_(system.variables().size(), 1.0) {}

  ksmt::Step operator()(ksmt::Effort& effort) {
    while (!effort.spent()) {
      double worst = 0;
      for (const auto& [term, relation] : system_.constraints()) {
        const double value = system_.value(term, x_);  // this counts its own work
        if (holds(relation, value < 0 ? -1 : 1)) continue;
        const std::vector<double> slope = system_.gradient(term, x_);
        const double step = value / std::inner_product(slope.begin(), slope.end(), slope.begin(), 0.0);
        if (!std::isfinite(step)) return ksmt::Step::gave_up();
        for (std::size_t i = 0; i < x_.size(); ++i) x_[i] -= step * slope[i];
        worst = std::max(worst, std::abs(value));
      }
      if (++sweeps_ > 1000) return ksmt::Step::gave_up();
      if (worst < 1e-9) return ksmt::Step::near(x_);
    }
    return ksmt::Step::going();
  }

 private:
  const ksmt::System& system_;
  std::vector<double> x_;
  int sweeps_ = 0;
};

struct Mine : ksmt::PaperPolicies {
  using Methods = ksmt::method::All<Projections>;
};

int main() {
  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  const ksmt::Term y = ctx.real("y");
  ksmt::Solver<Mine> solver{ctx};
  solver.add(x * x + y * y == 3 && x * exp(y) == 2);  // lemmas alone never reach an irrational point
  if (solver.check() != ksmt::Result::sat) return 1;
  std::cout << solver.model()[x].to_double() << ' ' << solver.model()[y].to_double() << '\n';
  for (const ksmt::MethodStatistics& method : solver.statistics().methods) std::cout << method << '\n';
}
