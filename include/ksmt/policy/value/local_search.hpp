// Proposes whole points: a floating-point search from the trail's values, then a proof that a solution is there.
#pragma once

#include "ksmt/model/finder.hpp"
#include "ksmt/policy/proposal.hpp"
#include "ksmt/policy/share.hpp"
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
    return share_.charge(search, [&]() -> std::optional<Proposal> {
      const std::uint64_t end = search.work() + share_.due(search);
      Proposal proposal;
      std::unordered_set<const Component*> seen;
      for (const Violation& violation : candidate.violations()) {
        Component* component = shared_of(search).boolean_case->component(violation.unit().result());
        if (!seen.insert(component).second) continue;
        const Witness* witness = solve(*component, search, end);
        if (witness == nullptr) return std::nullopt;
        proposal.proved.push_back({component, *witness});
      }
      return proposal;
    });
  }

 private:
  static constexpr std::uint64_t least_slice = 4'000;

  struct Work {
    Finder finder;
    std::optional<Witness> witness;
    std::uint64_t slices = 0;
  };

  /// A component's first slice is granted even on credit, since building its system has cost as much.
  const Witness* solve(Component& component, const Search& search, std::uint64_t end) {
    std::optional<Work>& work = component.work<Work>();
    if (work && work->witness) return &*work->witness;
    const std::uint64_t start = search.work();
    if (!work) {
      const System* system = component.system();
      if (system == nullptr || system->contradiction()) return nullptr;
      work.emplace(Work{Finder(*system, shared_of(search).budget, hash_step(search.seed(), ++finders_)), {}});
    }
    if (component.hint()) {
      work->finder.suggest(*std::exchange(component.hint(), std::nullopt));
    } else if (std::has_single_bit(work->slices + 1)) {
      Point point;
      for (const auto& [term, x] : component.variables()) point.emplace(term, search.value(x));
      work->finder.suggest(std::move(point));
    }
    const std::uint64_t advance = ++work->slices == 1 ? least_slice + 2 * (search.work() - start) : 0;
    work->witness = work->finder.run(std::max(advance, end - std::min(end, search.work())));
    return work->witness ? &*work->witness : nullptr;
  }

  Share share_{35, 12'000};
  std::uint64_t finders_ = 0;
};

}  // namespace detail

namespace value {

/// Adds the search for whole points to another value selection. It is what finds irrational solutions.
template <class Inner = SmallestDyadic>
class LocalSearch : public Inner {
 public:
  void on_check(const Search& search) {
    if constexpr (requires(Inner inner) { inner.on_check(search); }) Inner::on_check(search);
    search_.begin(search);
  }
  std::optional<Proposal> propose(const Candidate& candidate) { return search_.propose(candidate); }

 private:
  detail::PointSearch search_;
};

}  // namespace value
}  // namespace ksmt
