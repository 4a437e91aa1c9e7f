// Proposes whole points: a floating-point search from the trail's values, then a proof that a solution is there.
#pragma once

#include "ksmt/model/point_prover.hpp"
#include "ksmt/policy/linearise/whole/refutation.hpp"
#include "ksmt/policy/share.hpp"
#include "ksmt/policy/value/proposing.hpp"
#include "ksmt/policy/value/simple.hpp"

namespace ksmt {
namespace detail {

/// Looks for a solution of each component of the current case that has a violated unit.
class PointSearch {
 public:
  void begin(const Search& search) { share_.begin(search); }

  std::optional<Proposal> propose(const Candidate& candidate) {
    const Search& search = candidate.search();
    if (share_.due(search) < least_slice) return std::nullopt;
    Proposal proposal;
    ++calls_;
    for (const Violation& violation : candidate.violations()) {
      Component* component = shared_of(search).boolean_case->component(violation.unit().result());
      Work& work = component->work<Work>();
      if (std::exchange(work.last_call, calls_) == calls_) continue;
      shared_of(search).budget.spend(5);
      const std::uint64_t price = share_.price(search);
      const std::uint64_t slice = share_.due(search) / price;
      if (!work.witness)
        work.witness = share_.charge(search, price, [&] { return solve(*component, work, search, slice); });
      if (!work.witness) return std::nullopt;
      work.finder.reset();
      proposal.proved.push_back({component, &*work.witness});
    }
    return proposal;
  }

 private:
  static constexpr std::uint64_t least_slice = 4'000;

  struct Work {
    std::unique_ptr<Finder> finder;
    std::optional<Witness> witness;
    std::uint64_t slices = 0;
    std::uint64_t last_call = 0;
  };

  /// Where Boolean cases keep changing, most have no solution, and a descent takes far longer to give up than
  /// propagation takes to refute them.
  static bool fails_at_a_glance(Component& component, const Search& search) {
    Shared& shared = shared_of(search);
    return shared.boolean_case->count() > 1 &&
           component.work<Refutation>().run(component, shared.budget, 100 * component.literals().size());
  }

  /// A component's first slice is granted even on credit, since building its system has cost as much.
  std::optional<Witness> solve(Component& component, Work& work, const Search& search, std::uint64_t slice) {
    const std::uint64_t start = search.work();
    if (!work.finder) {
      const Conjunction* system = component.system();
      if (system == nullptr || system->contradiction() || fails_at_a_glance(component, search)) return std::nullopt;
      work.finder = std::make_unique<Finder>(*system, shared_of(search).budget, hash_step(search.seed(), ++finders_));
    }
    if (component.hint()) {
      work.finder->suggest(*std::exchange(component.hint(), std::nullopt));
    } else if (std::has_single_bit(work.slices + 1)) {
      Point point;
      for (const auto& [term, x] : component.variables()) {
        if (search.has_value(x)) point.emplace(term, search.value(x));
      }
      work.finder->suggest(std::move(point));
    }
    const std::uint64_t advance = ++work.slices == 1 ? least_slice + (search.work() - start) : 0;
    return work.finder->run(std::max(advance, slice));
  }

  Share share_{3, 12'000};
  std::uint64_t finders_ = 0;
  std::uint64_t calls_ = 0;
};

}  // namespace detail

namespace value {

/// Adds the search for whole points to another value selection. It is what finds irrational solutions.
template <class Inner = SmallestDyadic>
class LocalSearch : public detail::Proposing<Inner, detail::PointSearch> {};

}  // namespace value
}  // namespace ksmt
