// Takes whole constraints as units, where lemmas on single operations would need too many steps or never end.
#pragma once

#include "ksmt/policy/concepts.hpp"
#include "ksmt/policy/linearise/whole/refuter.hpp"
#include "ksmt/policy/share.hpp"

namespace ksmt::linearise {

/// Spends a share of the work on refuting the atoms that the current Boolean case asserts round the unit. The lemma
/// says that those which the refutation used are not all true.
class Whole {
 public:
  void on_check(const Search& search) {
    share_.begin(search);
    tried_.clear();
  }
  void on_backjump(const Search& /*search*/) { tried_.clear(); }

  Lemmas operator()(const Violation& conflict) {
    const Search& search = conflict.search();
    if (!detail::shared_of(search).boolean_case || share_.due(search) < least_slice) return {};
    return share_.charge(search, [&] {
      detail::Component* component = detail::shared_of(search).boolean_case->component(conflict.unit().result());
      return component != nullptr && tried_.insert(component).second ? refute(*component, search) : Lemmas();
    });
  }

 private:
  static constexpr std::uint64_t least_slice = 4'000;

  Lemmas refute(detail::Component& component, const Search& search) {
    const std::uint64_t due = share_.due(search);
    std::optional<detail::Refuter>& refuter = component.work<detail::Refuter>();
    if (!refuter) {
      if (component.system() == nullptr) return {};
      refuter.emplace(*component.system(), detail::shared_of(search).budget);
    }
    if (!refuter->run(due)) {
      component.hint() = refuter->suspect();
      return {};
    }
    Clause lemma;
    for (const std::uint32_t premise : refuter->premises()) {
      lemma.push_back(search.atoms().constraint(!Literal::from_index(premise)));
    }
    return {lemma};
  }

  detail::Share share_{40, 12'000};
  std::unordered_set<const detail::Component*> tried_;  // since the last backjump
};

}  // namespace ksmt::linearise
