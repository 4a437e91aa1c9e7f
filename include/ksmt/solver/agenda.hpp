// The jobs that stand between the last complete trail and a model: one for each part of its Boolean case that has a
// violated unit. A part that was met lately comes back with the work done on it.
#pragma once

#include <map>

#include "ksmt/solver/job.hpp"
#include "ksmt/support/tuning.hpp"
#include "ksmt/system/partition.hpp"

namespace ksmt::detail {

class Agenda {
 public:
  Agenda(const Search& search, std::size_t methods) : search_(search), methods_(methods) {}

  /// Those that have had the least work come first.
  const std::vector<Job*>& jobs_for(std::span<const Variable> unmet) {
    const Shared& shared = internals_of(search_);
    if (!partition_ || version_ != shared.boolean_case->version()) {
      partition_.reset();
      forget_stale_jobs();
      partition_.emplace(shared.atoms, shared.separator.circuit(), *shared.boolean_case);
      version_ = shared.boolean_case->version();
      by_part_.assign(partition_->size(), nullptr);
    }
    jobs_.clear();
    std::vector<bool> listed(partition_->size());
    for (const Variable x : unmet) {
      partition_->for_parts_with(x, [&](std::size_t part) {
        search_.effort().spend(2);
        if (by_part_[part] == nullptr) by_part_[part] = &job_for(partition_->literals(part));
        if (!listed[part]) jobs_.push_back(by_part_[part]);
        listed[part] = true;
      });
    }
    std::stable_sort(jobs_.begin(), jobs_.end(), [](const Job* a, const Job* b) { return a->clock < b->clock; });
    return jobs_;
  }

  /// The number of Boolean cases so far that brought a new job.
  [[nodiscard]] std::uint64_t cases() const { return cases_; }

 private:
  struct Entry {
    std::unique_ptr<Job> job;
    std::uint64_t last_used = 0;
  };

  void forget_stale_jobs() {
    ++age_;
    for (auto entry = known_.begin(); entry != known_.end();) {
      const bool stale = entry->second.last_used + tuning::cases_remembered < age_;
      search_.effort().spend(stale ? 200 : 1);
      entry = stale ? known_.erase(entry) : std::next(entry);
    }
  }

  Job& job_for(const std::vector<Literal>& literals) {
    Entry& entry = known_[literals];
    if (!entry.job) {
      entry.job = std::make_unique<Job>(search_, methods_, literals, hash_step(search_.seed(), ++made_));
      cases_ += std::exchange(last_counted_, age_) != age_ ? 1 : 0;
    }
    entry.last_used = age_;
    return *entry.job;
  }

  const Search& search_;
  std::size_t methods_;
  std::optional<Partition> partition_;
  std::uint64_t version_ = 0;
  std::vector<Job*> by_part_;
  std::vector<Job*> jobs_;
  std::map<std::vector<Literal>, Entry> known_;
  std::uint64_t age_ = 0;
  std::uint64_t made_ = 0;
  std::uint64_t cases_ = 0;
  std::uint64_t last_counted_ = 0;
};

}  // namespace ksmt::detail
