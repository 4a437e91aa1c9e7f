// Takes whole constraints as units, where lemmas on single operations would need too many steps or never end.
#pragma once

#include "ksmt/policy/concepts.hpp"
#include "ksmt/policy/linearise/whole/refutation.hpp"
#include "ksmt/policy/share.hpp"

namespace ksmt::linearise {

/// Spends a share of the work on refuting the atoms that the current Boolean case asserts round the unit. The lemma
/// says that those which the refutation used are not all true.
class Whole {
 public:
  void on_check(const Search& search) {
    share_.begin(search);
    ++round_;
    unfinished_.reset();
  }
  void on_backjump(const Search& /*search*/) { ++round_; }

  Lemmas operator()(const Violation& conflict) {
    const Search& search = conflict.search();
    auto& boolean_case = detail::shared_of(search).boolean_case;
    if (!boolean_case || share_.due(search) < least_slice) return {};
    detail::Component* component = boolean_case->component(conflict.unit().result());
    if (component == nullptr || std::exchange(component->work<Tried>().round, round_) == round_) return {};
    return refute(*component, search);
  }

  /// A linear search that takes long to complete its trail must not starve the refutation that is under way.
  Lemmas propagate(const Search& search) {
    if (share_.due(search) < 50 * least_slice || unfinished_.expired()) return {};
    return refute(*std::exchange(unfinished_, {}).lock(), search);
  }

 private:
  static constexpr std::uint64_t least_slice = 4'000;

  struct Tried {
    std::uint64_t round = 0;
  };

  Lemmas refute(detail::Component& component, const Search& search) {
    auto& refutation = component.work<detail::Refutation>();
    const std::uint64_t price = share_.price(search);
    const std::uint64_t slice = std::max(least_slice, share_.due(search) / price);
    const std::optional<detail::Premises> premises = share_.charge(
        search, price, [&] { return refutation.run(component, detail::shared_of(search).budget, slice); });
    if (!premises) {
      component.hint() = refutation.suspect();
      if (!refutation.exhausted()) unfinished_ = component.weak_from_this();
      return {};
    }
    Clause lemma;
    lemma.scheme = "ksmt::linearise::Whole";
    for (const std::uint32_t premise : *premises) {
      lemma.push_back(search.atoms().constraint(!Literal::from_index(premise)));
    }
    return {lemma};
  }

  detail::Share share_{3, 12'000};
  std::uint64_t round_ = 1;  // a component is tried once between two backjumps
  std::weak_ptr<detail::Component> unfinished_;
};

}  // namespace ksmt::linearise
