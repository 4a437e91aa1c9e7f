// Gives the search and the methods their turns. The search's work earns credit, and credit buys rounds: in a round of
// length t, each method gets its ratio times t on one job. So all alternate, under budgets that grow.
#pragma once

#include <deque>

#include "ksmt/calculus/rules.hpp"
#include "ksmt/solver/agenda.hpp"
#include "ksmt/solver/examiner.hpp"
#include "ksmt/solver/statistics.hpp"

namespace ksmt::detail {

/// What the search loop asks of the methods. As it stands, it serves a solver that has none.
class MethodTurns {
 public:
  virtual ~MethodTurns() = default;

  virtual void begin_check(const Schedule& /*schedule*/) {}

  /// The examiner has judged a new complete trail.
  virtual void on_candidate() {}

  /// So much of the work since the last call was not the search's, and earns no credit.
  virtual void pass_over(std::uint64_t /*work*/) {}

  /// Spends the credit that the search has earned.
  virtual Finding run() { return {}; }

  /// For a search that has no lemma left: goes on until the methods give up, or have used up the solo budget.
  virtual Finding run_alone(std::uint64_t /*work_end*/) { return {}; }

  /// Gives `run_alone` more work from now on. False if no method would use it.
  virtual bool raise_solo_budget() { return false; }

  /// The search calls `run` again after so much work, if its trail is not complete by then.
  [[nodiscard]] virtual std::uint64_t longest_wait() const { return never / 2; }
};

class Scheduler final : public MethodTurns {
 public:
  Scheduler(std::vector<MethodType> methods, Rules& search, Examiner& examiner, Statistics& statistics)
      : methods_(std::move(methods)),
        order_(methods_.size()),
        search_(search),
        budget_(search.shared().budget),
        examiner_(examiner),
        statistics_(statistics),
        agenda_(search, methods_.size()) {
    std::iota(order_.begin(), order_.end(), 0);
  }

  void begin_check(const Schedule& schedule) override {
    shares_.clear();
    for (const MethodType& method : methods_) {
      Share& share = shares_.emplace_back(schedule[method.name]);
      if (internals_of(search_).is_recorded) share.delay = std::max(share.delay, share.delay_for_proofs);
      const double ratio = share.ratio;
      if (!(ratio >= 0 && ratio <= greatest_ratio)) {
        throw Error(
            std::string("check: the ratio of the method '").append(method.name).append("' must be from 0 to 1000000"));
      }
    }
    whole_search_.emplace(search_, methods_.size());
    finding_ = {};
    credits_ = {tuning::shortest_round, 0};
    first_case_ = agenda_.cases();
    solo_budget_ = tuning::first_solo_budget;
    was_cut_short_ = false;
    counted_ = budget_.work();
  }

  void on_candidate() override { is_stale_ = true; }

  void pass_over(std::uint64_t work) override { counted_ += work; }

  Finding run() override {
    for (double& credit : credits_) credit += static_cast<double>(budget_.work() - counted_);
    Finding finding = spend_credit(tuning::highest_price);
    counted_ = budget_.work();
    return finding;
  }

  Finding run_alone(std::uint64_t work_end) override {
    Finding finding;
    for (std::uint64_t given = 0; !finding && given < solo_budget_ && budget_.work() < work_end;
         given += tuning::solo_portion) {
      for (double& credit : credits_) credit += tuning::solo_portion;
      finding = spend_credit(1);
    }
    was_cut_short_ = was_cut_short_ || (!finding && !queue_.empty());
    credits_ = {};
    counted_ = budget_.work();
    return finding;
  }

  bool raise_solo_budget() override {
    solo_budget_ = std::min(tuning::solo_growth * solo_budget_, never / 8);
    return std::exchange(was_cut_short_, false);
  }

  [[nodiscard]] std::uint64_t longest_wait() const override { return tuning::longest_wait_for_methods; }

 private:
  static constexpr double greatest_ratio = 1e6;

  /// Work on a system costs as many times as much as there have been Boolean cases, up to the highest price.
  Finding spend_credit(std::uint64_t highest_price) {
    auto& [for_systems, for_search] = credits_;
    if (for_systems > 0 && is_stale_) {
      const std::vector<Job*>& jobs = agenda_.jobs_for(examiner_.unmet());
      jobs_ = &jobs;
      queue_.assign(jobs.begin(), jobs.end());
      is_stale_ = false;
    }
    const double price =
        static_cast<double>(std::clamp<std::uint64_t>(agenda_.cases() - first_case_, 1, highest_price));
    while (!is_stale_ && !queue_.empty() && (for_systems > 0 || queue_.front()->is_decided())) {
      Job& job = *queue_.front();
      const double size = job.is_prepared() ? 0 : static_cast<double>(job.component().literals().size());
      if (size > tuning::largest_system_at_once && for_systems < tuning::credit_for_an_atom * size) break;
      if (!job.is_decided()) for_systems -= price * play_round(job);
      if (job.refutation) return lemma_of(job);
      queue_.pop_front();
      if (is_open(job)) queue_.push_back(&job);
      if (Finding finding{{}, queue_.empty() ? joint_model() : std::nullopt}) return finding;
    }
    while (for_search > 0 && is_open(*whole_search_)) {
      for_search -= play_round(*whole_search_);
      if (finding_) return std::exchange(finding_, {});
    }
    return {};
  }

  [[nodiscard]] bool takes_part(std::size_t m, const Job& job) const {
    return shares_[m].ratio > 0 && methods_[m].takes_system == job.has_system() && !methods_[m].reads_assertions &&
           !job.workers[m].has_given_up;
  }

  [[nodiscard]] bool is_open(const Job& job) const {
    return !job.is_decided() &&
           std::any_of(order_.begin(), order_.end(), [&](std::size_t m) { return takes_part(m, job); });
  }

  /// Returns the credit that it used.
  double play_round(Job& job) {
    if (!is_open(job)) return 0;
    const std::uint64_t start = budget_.work();
    if (!job.is_prepared()) account("presolve", job, [&] { job.prepare(); });
    job.follow_search();
    const std::uint64_t usual =
        std::clamp(job.clock / tuning::rounds_in_a_job, tuning::shortest_round, tuning::longest_round);
    const std::uint64_t length = std::max(usual, (budget_.work() - start) / tuning::part_of_building);
    double ratios = 0;
    for (auto m = order_.begin(); m != order_.end() && !job.is_decided() && !finding_; ++m) {
      if (!takes_part(*m, job) || job.clock < shares_[*m].delay) continue;
      ratios += shares_[*m].ratio;
      take_turn(*m, job, shares_[*m].ratio * static_cast<double>(length));
      if (job.is_decided()) std::rotate(order_.begin(), m, m + 1);  // what worked last goes first
    }
    job.clock += length;
    const auto used = static_cast<double>(budget_.work() - start);
    if (job.is_decided()) return used / (ratios + tuning::reward_for_deciding);
    return std::max(used / std::max(ratios, 1.0), static_cast<double>(length));
  }

  void take_turn(std::size_t m, Job& job, double length) {
    Job::Worker& worker = job.workers[m];
    const std::uint64_t start = budget_.work();
    if ((worker.allowance += length) < 1) return;
    budget_.begin_slice(static_cast<std::uint64_t>(worker.allowance));
    while (!budget_.spent() && !worker.has_given_up && !job.is_decided() && !finding_) {
      account(methods_[m].name, job, [&] {
        job.advance(worker, methods_[m]);
        if (job.proposal) finding_.model = examiner_.model(*std::exchange(job.proposal, std::nullopt));
        finding_.lemmas = std::exchange(job.lemmas, {});
        budget_.record(tuning::least_step);
      });
      if (!finding_) budget_.poll();
    }
    worker.allowance -= static_cast<double>(budget_.work() - start);
    if (job.refutation) job.refuted_by = methods_[m].name;
  }

  /// Books what the action spends and decides, also if it throws.
  void account(std::string_view name, Job& job, const auto& action) {
    MethodStatistics& row = row_of(statistics_, name);
    const std::uint64_t start = budget_.work();
    const auto book = [&] {
      row.work += budget_.work() - start;
      job.work += budget_.work() - start;
    };
    try {
      action();
    } catch (...) {
      book();
      throw;
    }
    book();
    row.refutations += job.refutation ? 1 : 0;
    row.solutions += job.witness || finding_.model ? 1 : 0;
  }

  /// The atoms that the refutation used are not all true.
  Finding lemma_of(const Job& job) {
    queue_.clear();
    Clause lemma;
    lemma.scheme = job.refuted_by;
    lemma.justification = job.justification;
    for (const std::uint32_t premise : *job.refutation)
      lemma.push_back(search_.atoms().constraint(!Literal::from_index(premise)));
    return {{std::move(lemma)}, std::nullopt};
  }

  /// If every job has a solution.
  std::optional<Model> joint_model() {
    std::vector<Solved> solved;
    for (Job* job : *jobs_) {
      if (!job->witness) return std::nullopt;
      solved.push_back({&job->component(), &*job->witness});
    }
    return examiner_.model(solved);
  }

  std::vector<MethodType> methods_;
  std::vector<Share> shares_;       // by method
  std::vector<std::size_t> order_;  // of the methods in a round
  const Search& search_;
  Budget& budget_;
  Examiner& examiner_;
  Statistics& statistics_;
  Agenda agenda_;
  const std::vector<Job*>* jobs_ = nullptr;  // of the candidate
  std::deque<Job*> queue_;                   // those that are open
  bool is_stale_ = true;                     // they are of an earlier candidate
  std::optional<Job> whole_search_;
  Finding finding_;                  // of a method on the whole search
  std::array<double, 2> credits_{};  // for the systems, and for the whole search
  std::uint64_t counted_ = 0;        // the work up to here has earned its credit
  std::uint64_t first_case_ = 0;
  std::uint64_t solo_budget_ = 0;  // of `run_alone`
  bool was_cut_short_ = false;     // that has ended with a job still open
};

}  // namespace ksmt::detail
