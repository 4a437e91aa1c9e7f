// A method of one's own that refutes: it halves boxes until each one violates some constraint all over.
#include <ksmt/core.hpp>

#include <iostream>

class Bisection {
 public:
  static constexpr std::string_view name = "bisection";

  explicit Bisection(const ksmt::System& system) : system_(system), boxes_{system.bounds()} {}

  ksmt::Step operator()(ksmt::Effort& effort) {
    while (!boxes_.empty() && !effort.spent()) {
      std::vector<ksmt::Interval> box = std::move(boxes_.back());
      boxes_.pop_back();
      if (std::ranges::any_of(box, &ksmt::Interval::empty) || is_excluded(box)) continue;
      if (!std::ranges::all_of(box, &ksmt::Interval::bounded) || boxes_.size() > 100) return ksmt::Step::gave_up();
      ksmt::Interval& widest = *std::ranges::max_element(box, {}, &ksmt::Interval::width);
      const ksmt::Interval whole = widest;
      for (const auto half : {ksmt::Interval::at_most, ksmt::Interval::at_least}) {
        widest = intersect(whole, half(whole.midpoint()));
        boxes_.push_back(box);
      }
    }
    return boxes_.empty() ? ksmt::Step::refuted() : ksmt::Step::going();
  }

 private:
  [[nodiscard]] bool is_excluded(const std::vector<ksmt::Interval>& box) const {
    return std::ranges::any_of(system_.constraints(), [&](const ksmt::System::Constraint& c) {
      const ksmt::Interval values = system_.enclose(c.term, box);
      return (values.is_above(0) && !holds(c.relation, 1)) || (values.is_below(0) && !holds(c.relation, -1));
    });
  }

  const ksmt::System& system_;
  std::vector<std::vector<ksmt::Interval>> boxes_;
};

struct Mine : ksmt::PaperPolicies {
  using Methods = ksmt::method::All<Bisection>;
};

int main() {
  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  const ksmt::Term y = ctx.real("y");
  ksmt::Solver<Mine> solver{ctx};
  solver.options().schedule["bisection"].ratio = 100;
  solver.add(0 <= x && x <= 2 && 0 <= y && y <= 2 && 10 * (sin(x * y) + cos(x + y)) > 13);
  const ksmt::Result result = solver.check();
  std::cout << result << '\n';
  for (const ksmt::MethodStatistics& method : solver.statistics().methods) std::cout << method << '\n';
  return result == ksmt::Result::unsat ? 0 : 1;
}
