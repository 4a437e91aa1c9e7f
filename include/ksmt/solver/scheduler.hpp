// Gives the search and the methods their turns. The search's work earns credit, and credit buys rounds: in a round of
// length t, each method gets its ratio times t on one job. So all alternate, under budgets that grow.
#pragma once

#include <deque>

#include "ksmt/solver/agenda.hpp"
#include "ksmt/solver/examiner.hpp"
#include "ksmt/solver/statistics.hpp"

namespace ksmt::detail {

class Scheduler {
 public:
  /// The search asks again after so much work, if its trail is not complete by then.
  static constexpr std::uint64_t longest_wait = 100'000;

  Scheduler(std::vector<MethodType> methods, const Search& search, Examiner& examiner, Statistics& statistics)
      : methods_(std::move(methods)),
        order_(methods_.size()),
        search_(search),
        budget_(shared_of(search).budget),
        examiner_(examiner),
        statistics_(statistics),
        agenda_(search, methods_.size()) {
    std::iota(order_.begin(), order_.end(), 0);
  }

  void begin_check(const Schedule& schedule) {
    shares_.clear();
    for (const MethodType& method : methods_) {
      Share& share = shares_.emplace_back(schedule[method.name]);
      if (shared_of(search_).is_recorded) share.delay = std::max(share.delay, share.delay_for_proofs);
      const double ratio = share.ratio;
      if (!(ratio >= 0 && ratio <= greatest_ratio)) {
        throw Error(
            std::string("check: the ratio of the method '").append(method.name).append("' must be from 0 to 1000000"));
      }
    }
    whole_search_.emplace(search_, methods_.size());
    finding_ = {};
    credits_ = {shortest_round, 0};
    first_case_ = agenda_.cases();
    patience_ = 16'000'000;
    was_impatient_ = false;
    counted_ = budget_.work();
  }

  /// The examiner has found violations on a new complete trail.
  void on_candidate() { is_stale_ = true; }

  /// Spends the credit that the search has earned.
  Finding run() {
    for (double& credit : credits_) credit += static_cast<double>(budget_.work() - counted_);
    Finding finding = spend_credit();
    counted_ = budget_.work();
    return finding;
  }

  /// For a search that has no lemma left: goes on until the methods give up, or have had the work that it might have.
  Finding run_alone(std::uint64_t work_end) {
    constexpr std::uint64_t portion = 100'000;
    Finding finding;
    for (std::uint64_t given = 0; !finding && given < patience_ && budget_.work() < work_end; given += portion) {
      for (double& credit : credits_) credit += portion;
      finding = spend_credit(false);
    }
    was_impatient_ = was_impatient_ || (!finding && !queue_.empty());
    credits_ = {};
    counted_ = budget_.work();
    return finding;
  }

  /// Gives `run_alone` more work from now on. False if no method would use it.
  bool be_more_patient() {
    patience_ = std::min(4 * patience_, never / 8);
    return std::exchange(was_impatient_, false);
  }

 private:
  static constexpr std::uint64_t shortest_round = 4'000;
  static constexpr std::uint64_t longest_round = 500'000;
  static constexpr double greatest_ratio = 1e6;
  /// A system with more atoms is dear to build, and so waits until the search has earned that.
  static constexpr double largest_at_once = 3000;

  /// Where Boolean cases keep changing, the search is what makes progress: so with up to this many cases met, work on
  /// one of them costs that many times as much.
  static constexpr std::uint64_t highest_price = 8;

  Finding spend_credit(bool priced = true) {
    auto& [for_systems, for_search] = credits_;
    if (for_systems > 0 && is_stale_) {
      const std::vector<Job*>& jobs = agenda_.jobs_for(examiner_.unmet());
      jobs_ = &jobs;
      queue_.assign(jobs.begin(), jobs.end());
      is_stale_ = false;
    }
    const double price = priced ? std::clamp<std::uint64_t>(agenda_.cases() - first_case_, 1, highest_price) : 1;
    while (!is_stale_ && !queue_.empty() && (for_systems > 0 || queue_.front()->is_decided())) {
      Job& job = *queue_.front();
      const double size = job.is_prepared() ? 0 : static_cast<double>(job.component().literals().size());
      if (size > largest_at_once && for_systems < 1000 * size) break;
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
    return shares_[m].ratio > 0 && methods_[m].takes_system == job.has_system() && !job.workers[m].has_given_up;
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
    // The first round ignores the usual length where building the system already cost more.
    const std::uint64_t length =
        std::max(std::clamp(job.clock / 4, shortest_round, longest_round), (budget_.work() - start) / 3);
    double ratios = 0;
    for (auto m = order_.begin(); m != order_.end() && !job.is_decided() && !finding_; ++m) {
      if (!takes_part(*m, job) || job.clock < shares_[*m].delay) continue;
      ratios += shares_[*m].ratio;
      take_turn(*m, job, shares_[*m].ratio * static_cast<double>(length));
      if (job.is_decided()) std::rotate(order_.begin(), m, m + 1);  // what worked last goes first
    }
    job.clock += length;
    const auto used = static_cast<double>(budget_.work() - start);
    return job.is_decided() ? used / (ratios + 3) : std::max(used / std::max(ratios, 1.0), static_cast<double>(length));
  }

  void take_turn(std::size_t m, Job& job, double length) {
    constexpr std::uint64_t least_step = 100;  // so that a method which counts nothing still ends its turn
    Job::Worker& worker = job.workers[m];
    const std::uint64_t start = budget_.work();
    if ((worker.allowance += length) < 1) return;
    budget_.begin_slice(static_cast<std::uint64_t>(worker.allowance));
    while (!budget_.spent() && !worker.has_given_up && !job.is_decided() && !finding_) {
      account(methods_[m].name, job, [&] {
        job.advance(worker, methods_[m]);
        if (job.proposal) finding_.model = examiner_.model(*std::exchange(job.proposal, std::nullopt));
        finding_.lemmas = std::exchange(job.lemmas, {});
        budget_.record(least_step);
      });
      if (!finding_) budget_.poll();
    }
    worker.allowance -= static_cast<double>(budget_.work() - start);
    if (job.refutation) job.refuted_by = methods_[m].name;
  }

  /// Books what the action spends and decides, also if it throws.
  void account(std::string_view name, Job& job, const auto& action) {
    std::vector<MethodStatistics>& rows = statistics_.methods;
    auto row = std::find_if(rows.begin(), rows.end(), [&](const MethodStatistics& s) { return s.name == name; });
    if (row == rows.end()) row = rows.insert(row, {std::string(name)});
    const std::uint64_t start = budget_.work();
    const auto book = [&] {
      row->work += budget_.work() - start;
      job.work += budget_.work() - start;
    };
    try {
      action();
    } catch (...) {
      book();
      throw;
    }
    book();
    row->refutations += job.refutation ? 1 : 0;
    row->solutions += job.witness || finding_.model ? 1 : 0;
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
  std::uint64_t patience_ = 0;  // of `run_alone`
  bool was_impatient_ = false;  // that has ended with a job still open
};

template <class Methods>
struct SchedulerFor : Scheduler {
  SchedulerFor(const Search& search, Examiner& examiner, Statistics& statistics)
      : Scheduler(types(), search, examiner, statistics) {}

  static std::vector<MethodType> types() {
    std::vector<MethodType> all;
    add_method_types<Methods>(all);
    return all;
  }
};

/// The calculus alone compiles none of the above.
template <>
struct SchedulerFor<method::All<>> {
  static constexpr std::uint64_t longest_wait = never / 2;

  SchedulerFor(const Search& /*search*/, Examiner& /*examiner*/, Statistics& /*statistics*/) {}
  static void begin_check(const Schedule& /*schedule*/) {}
  static void on_candidate() {}
  static bool be_more_patient() { return false; }
  static Finding run() { return {}; }
  static Finding run_alone(std::uint64_t /*work_end*/) { return {}; }
};

}  // namespace ksmt::detail
