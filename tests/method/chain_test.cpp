#include "test.hpp"

#include <cstdlib>

#include "bench.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;

/// An unrolled loop and one of its runs. The ranges of the first state and of the rate may each miss that run, and the
/// goal is within a hair of its last state.
class Unrolled {
 public:
  explicit Unrolled(std::uint64_t seed) : random_(seed) {
    const Term rate = bounded("rate");
    Term state = bounded("start");
    const std::uint64_t kind = random_.below(7);
    for (std::uint64_t links = 2 + random_.below(4); links > 0; --links) {
      const std::array next{rate * state * (1 - state), state - rate * pow(state, 3), state * exp(rate * (1 - state)),
                            (state + rate / state) / 2, sqrt(state) + rate,           sin(rate * state) + state / 2,
                            state * state - rate};
      const std::uint64_t chosen = random_.below(4) == 0 ? random_.below(7) : kind;
      if (run_(defined(next.at(chosen))) != true || run_(next.at(chosen)).magnitude() > 100) break;
      if (chosen == 3 || chosen == 4) add(state, chosen == 3 ? Relation::not_equal : Relation::greater_equal, true);
      state = ctx_.fresh_real();
      run_.set(state, run_(next.at(chosen)));
      add(state - next.at(chosen), Relation::equal, true);
    }
    const int side = random_.below(2) == 0 ? 1 : -1;
    add(side * state - (side * run_(state)).lower.value, Relation::greater_equal, true);
  }

  std::optional<detail::Premises> refute() { return fixtures::refute_by<method::Chain>(system_, budget_, 1'000'000); }

  [[nodiscard]] bool all_hold(const detail::Premises& premises) const {
    return std::all_of(premises.begin(), premises.end(), [&](std::uint32_t k) { return holds_[k]; });
  }

 private:
  void add(Term term, Relation relation, bool holds) {
    system_.add(term, relation, {static_cast<std::uint32_t>(holds_.size())});
    holds_.push_back(holds);
  }

  Term bounded(const char* name) {
    const Term x = ctx_.real(name);
    const Rational value(random_.below(9), 4);
    run_.set(x, Interval::point(value));
    for (const int side : {-1, 1}) {
      const Rational room = std::array{0_q, 0_q, 0.5_q, 2_q, -0.25_q}.at(random_.below(5));
      const bool open = random_.below(4) == 0;
      if (random_.below(6) == 0) continue;
      add(side * (x - value) - room, open ? Relation::less : Relation::less_equal, open ? room > 0 : room >= 0);
    }
    return x;
  }

  detail::Random random_;
  detail::Budget budget_;
  detail::Conjunction system_{std::make_shared<detail::Workspace>(budget_)};
  Context& ctx_ = system_.context();
  detail::Evaluator run_{80};
  std::vector<bool> holds_;
};

TEST_CASE("No refutation of a chain rests only on premises that hold on a run") {
  const char* const setting = std::getenv("KSMT_PLANTED_CASES");
  const std::uint64_t cases = setting == nullptr ? 500 : std::stoul(setting);
  std::uint64_t refuted = 0;
  for (std::uint64_t seed = 0; seed < cases; ++seed) {
    Unrolled loop(seed);
    const std::optional<detail::Premises> used = loop.refute();
    CAPTURE(seed);
    if (used) REQUIRE_FALSE(loop.all_hold(*used));
    refuted += used ? 1 : 0;
  }
  CHECK(refuted > cases / 4);
}

}  // namespace
