// The attempt to refute one component: as a whole at first, and if that takes long, link by link as well.
// It stays with the component, so that any policy can carry it on.
#pragma once

#include "ksmt/method/chain/chain.hpp"
#include "ksmt/system/component.hpp"

namespace ksmt::detail {

class Refutation {
 public:
  /// The premises of a refutation, once there is one. What a timeout or an interrupt stopped in mid-step starts again.
  std::optional<Premises> run(Component& component, Budget& budget, std::uint64_t work) {
    if (stopped_) *this = {};
    try {
      if (!whole_ && component.system() != nullptr) whole_ = std::make_unique<Refuter>(*component.system(), budget);
      if (!whole_) return std::nullopt;
      const std::uint64_t start = budget.work();
      if (whole_->run(work)) return whole_->premises();
      chain_credit_ += static_cast<std::int64_t>(whole_->exhausted() ? work : budget.work() - start) / 2;
      chain_is_open_ = chain_is_open_ && component.chain() != nullptr && !whole_->satisfiable();
      return follow_chain(component, budget);
    } catch (const Stopped&) {
      stopped_ = true;
      throw;
    }
  }

  /// Whether more work cannot help.
  [[nodiscard]] bool exhausted() const { return !whole_ || (whole_->exhausted() && !chain_is_open_); }

  /// A point at or near which a solution seems to be.
  [[nodiscard]] std::optional<Point> suspect() const { return whole_ ? whole_->suspect() : std::nullopt; }

 private:
  [[gnu::cold]] std::optional<Premises> follow_chain(const Component& component, Budget& budget) {
    while (chain_is_open_ && chain_credit_ > 0) {
      const std::uint64_t start = budget.work();
      Progress progress = Progress::stuck;
      try {
        if (!chain_) chain_ = std::make_unique<ChainSearch>(*component.chain());
        progress = chain_->step();
      } catch (const LimitError&) {  // the numbers of the bounds have grown too long
      }
      if (progress == Progress::refuted) return chain_->premises();
      chain_is_open_ = progress == Progress::going;
      chain_credit_ -= static_cast<std::int64_t>(budget.work() - start);
    }
    return std::nullopt;
  }

  std::unique_ptr<Refuter> whole_;
  std::unique_ptr<ChainSearch> chain_;
  bool stopped_ = false;
  bool chain_is_open_ = true;
  std::int64_t chain_credit_ = -200'000;
};

}  // namespace ksmt::detail
