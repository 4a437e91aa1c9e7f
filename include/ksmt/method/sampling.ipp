// The work of `method::Sampling`.
#pragma once

#include "ksmt/method/sampling.hpp"

#include "ksmt/calculus/search.hpp"
#include "ksmt/support/random.hpp"

namespace ksmt::method {

class Sampling::Work {
 public:
  explicit Work(const Search& search) : search_(search), random_(search.seed()) {}

  Step operator()(Effort& effort) {
    Proposal proposal;
    for (const Variable x : search_.relevant_variables()) {
      if (!search_.is_input(x)) continue;
      if (proposal.values.size() == most_variables) return Step::gave_up();
      const Rational value = draw(search_.borders(x, Interval::all()));
      proposal.values.emplace_back(search_.term(x), search_.term(x).is_integer() ? floor(value) : value);
    }
    effort.spend(1000);
    return ++samples_ > most_samples ? Step::gave_up() : Step::propose(std::move(proposal));
  }

 private:
  static constexpr std::size_t most_variables = 8;
  static constexpr int most_samples = 200;

  /// Between the outermost borders, at one, or anywhere round one.
  Rational draw(const std::vector<Rational>& borders) {
    const Rational part(random_.below(255) + 1, 256);
    const std::uint64_t kind = random_.below(8);
    if (borders.size() > 1 && kind < 5)
      return borders.front() + (kind == 0 ? floor(2 * part) : part) * (borders.back() - borders.front());
    const Rational centre = borders.empty() ? 0 : borders[random_.below(borders.size())];
    return centre + (2 * part - 1) * detail::power_of_two(static_cast<long>(random_.below(8)));
  }

  const Search& search_;
  detail::Random random_;
  int samples_ = 0;
};

KSMT_INLINE Sampling::Sampling(const Search& search) : work_(std::make_shared<Work>(search)) {}

KSMT_INLINE Step Sampling::operator()(Effort& effort) { return (*work_)(effort); }

}  // namespace ksmt::method
