// Coverings by themselves, since in a solver the search over boxes usually answers first.
#include "bench.hpp"

#include "ksmt/method/coverings/covering.hpp"
#include "ksmt/support/random.hpp"
#include "test.hpp"

using namespace ksmt;

namespace {

constexpr std::size_t dimension = 4;
using GridPoint = std::array<int, dimension>;

/// Few terms with small coefficients: such polynomials often vanish on whole lines, and meet at points of the grid.
struct Sparse {
  struct Part {
    int coefficient;
    std::vector<std::size_t> factors;
  };

  explicit Sparse(detail::Random& random) : relation(static_cast<Relation>(1 + random.below(6))) {
    for (std::size_t n = 2 + random.below(2); n > 0; --n) {
      Part& part = parts.emplace_back(Part{random.below(2) == 0 ? 1 : -1, {}});
      for (std::size_t k = std::min<std::size_t>(random.below(5), 2); k > 0; --k) {
        part.factors.push_back(random.below(dimension));
      }
    }
  }

  template <class Number>
  [[nodiscard]] Number at(const std::array<Number, dimension>& x) const {
    Number total = 0 * x[0];
    for (const Part& part : parts) {
      Number product = 0 * x[0] + part.coefficient;
      for (const std::size_t i : part.factors) product = product * x.at(i);
      total = total + product;
    }
    return total;
  }

  [[nodiscard]] bool holds_at(const GridPoint& x) const { return holds(relation, std::clamp(at(x), -1, 1)); }

  std::vector<Part> parts;
  Relation relation;
};

bool has_grid_solution(const std::vector<Sparse>& constraints, const detail::Premises& chosen) {
  for (int n = 0; n < 625; ++n) {
    const GridPoint x{n % 5 - 2, n / 5 % 5 - 2, n / 25 % 5 - 2, n / 125 - 2};
    if (std::all_of(chosen.begin(), chosen.end(), [&](std::uint32_t k) { return constraints[k].holds_at(x); })) {
      return true;
    }
  }
  return false;
}

std::optional<detail::Premises> refute(const std::vector<Sparse>& constraints) {
  detail::Budget budget;
  detail::Conjunction system(std::make_shared<detail::Workspace>(budget));
  std::array<Term, dimension> x;
  for (Term& variable : x) variable = system.context().fresh_real();
  for (std::uint32_t k = 0; k < constraints.size(); ++k) system.add(constraints[k].at(x), constraints[k].relation, {k});
  if (system.contradiction() || system.constraints().empty()) return std::nullopt;
  const fixtures::Posed posed(system);
  const detail::Abstraction abstraction(posed.system, 12);
  detail::Covering covering(abstraction, system.variables(), budget);
  detail::Progress progress = detail::Progress::going;
  while (progress == detail::Progress::going && budget.work() < 2'000'000) progress = covering.step();
  return progress == detail::Progress::refuted ? std::optional(system.premises_of(covering.premises())) : std::nullopt;
}

}  // namespace

TEST_CASE("no point of a grid satisfies the constraints that a covering refutes") {
  const char* const wanted = std::getenv("KSMT_TEST_ROUNDS");  // NOLINT(concurrency-mt-unsafe): one thread
  const int rounds = 25 * (wanted == nullptr ? 8 : std::stoi(wanted));
  detail::Random random(1);
  int refuted = 0;
  for (int round = 0; round < rounds; ++round) {
    std::vector<Sparse> constraints;
    for (std::size_t n = 4 + random.below(4); n > 0; --n) constraints.emplace_back(random);
    const std::optional<detail::Premises> premises = refute(constraints);
    if (!premises) continue;
    ++refuted;
    INFO("round " << round);
    CHECK_FALSE(has_grid_solution(constraints, *premises));
  }
  CHECK(refuted > rounds / 10);
}
