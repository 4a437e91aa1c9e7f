// Gives turns to the methods that work on the assertions as they stand. They need no trail, so on a large query they go
// before the search, and they keep the lead for as long as their progress promises an end.
#pragma once

#include "ksmt/calculus/rules.hpp"
#include "ksmt/solver/call_method.hpp"
#include "ksmt/solver/examiner.hpp"
#include "ksmt/solver/statistics.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt::detail {

class AssertionTurns {
 public:
  AssertionTurns(const std::vector<MethodType>& methods, Rules& state, Statistics& statistics)
      : state_(state), budget_(state.shared().budget), statistics_(statistics) {
    for (const MethodType& method : methods) {
      if (method.reads_assertions) workers_.push_back({method});
    }
  }

  /// Until `end`, the query must last. Unless they `may_lead`, the methods wait for their delay on any query.
  void begin(const Query& query, bool may_lead) {
    query_ = &query;
    formulas_ = query.formulas();
    state_.shared().assertions = formulas_;
    start_ = budget_.work();
    const bool is_recorded = state_.shared().is_recorded;
    leads_ = may_lead && !workers_.empty() && is_large() && std::has_single_bit(++misses_);
    for (Worker& worker : workers_) {
      const Share share = query.options.schedule[worker.type.name];
      const std::uint64_t delay = std::max(share.delay, is_recorded ? share.delay_for_proofs : 0);
      worker = {worker.type, share.ratio, share.ratio > 0 ? start_ + (leads_ ? 0 : std::min(delay, never / 4)) : never};
    }
  }

  /// No method has a turn from now on.
  void end() {
    for (Worker& worker : workers_) worker = {worker.type};
  }

  /// The count of work at which `run` should be called.
  [[nodiscard]] std::uint64_t due_at() const {
    std::uint64_t first = never;
    for (const Worker& worker : workers_) first = std::min(first, worker.due_at);
    return first;
  }

  std::optional<Answer> run() {
    for (Worker& worker : workers_) {
      if (worker.due_at > budget_.work()) continue;
      if (std::optional<Answer> answer = take_turn(worker)) return answer;
    }
    return std::nullopt;
  }

  /// For a search that has given up: each method has a turn, and more while it promises an end.
  std::optional<Answer> run_alone() {
    for (Worker& worker : workers_) {
      for (bool goes_on = true; goes_on && worker.due_at != never && has_work_left(); goes_on = is_promising(worker)) {
        if (std::optional<Answer> answer = take_turn(worker)) return answer;
      }
    }
    return std::nullopt;
  }

 private:
  struct Worker {
    MethodType type;
    double ratio = 0;
    std::uint64_t due_at = never;
    std::unique_ptr<AnyMethod> method{};
    std::uint64_t reading = 0;  // the work of its first call
    std::uint64_t work = 0;
    double progress = 0;
  };

  [[nodiscard]] bool is_large() const {
    TermSet seen;
    std::vector<Expression> open;
    for (auto f = formulas_.begin(); f != formulas_.end() && seen.size() < tuning::least_large_query; ++f) {
      for (open = {*f}; !open.empty() && seen.size() < tuning::least_large_query;) {
        const Expression e = open.back();
        open.pop_back();
        if (seen.insert(e)) open.insert(open.end(), e.children().begin(), e.children().end());
      }
    }
    return seen.size() >= tuning::least_large_query;
  }

  [[nodiscard]] bool has_work_left() const { return budget_.work() - start_ < query_->work; }

  [[nodiscard]] bool is_promising(const Worker& worker) const {
    return static_cast<double>(worker.work) * (1 - worker.progress) <
           tuning::promising_wait * static_cast<double>(budget_.work() - start_) * worker.progress;
  }

  /// The method's work for each unit of all other work.
  [[nodiscard]] double ratio_of(const Worker& worker) const {
    return worker.ratio * (is_promising(worker) ? tuning::reward_for_promise : tuning::part_without_promise);
  }

  /// Lasts until the others are owed enough to be worth the change.
  std::optional<Answer> take_turn(Worker& worker) {
    double owed = -static_cast<double>(budget_.work() - std::min(worker.due_at, budget_.work()));
    const auto worth_a_change = [&] {
      return static_cast<double>(std::max(tuning::turn_for_a_reading * worker.reading, tuning::shortest_turn));
    };
    std::optional<Answer> answer;
    while (!answer && worker.due_at != never && owed < worth_a_change() && has_work_left()) {
      const std::uint64_t start = budget_.work();
      budget_.begin_slice(std::max(worker.work / tuning::slices_for_progress, tuning::shortest_round));
      answer = advance(worker);
      const bool is_free = leads_ && worker.work < tuning::turn_for_a_reading * worker.reading;
      owed += is_free ? 0 : static_cast<double>(budget_.work() - start) / ratio_of(worker);
    }
    if (worker.due_at != never)
      worker.due_at = budget_.work() + static_cast<std::uint64_t>(std::clamp(owed, 1.0, 1e18));
    return answer;
  }

  std::optional<Answer> advance(Worker& worker) {
    MethodStatistics& row = row_of(statistics_, worker.type.name);
    const auto book = [&, start = budget_.work(), kept = state_.shared().assertions](Worker* own) {
      row.work += budget_.work() - start;
      own->work += budget_.work() - start;
      if (own->reading == 0) own->reading = own->work;
      state_.shared().assertions = kept;
    };
    const std::unique_ptr<Worker, decltype(book)> guard(&worker, book);
    state_.shared().assertions = formulas_;
    Step step = call_method(worker.method, worker.type, nullptr, state_);
    budget_.spend(tuning::least_step);
    std::optional<Answer> answer = act_on(content_of(step), worker);
    if (!answer) return answer;
    state_.shared().answered_by = worker.type.name;
    ++(answer->model ? row.solutions : row.refutations);
    misses_ = 0;
    return answer;
  }

  std::optional<Answer> act_on(const StepContent& step, Worker& worker) {
    if (const auto* going = std::get_if<Going>(&step)) {
      worker.progress = going->progress;
    } else if (std::holds_alternative<GaveUp>(step)) {
      worker.method.reset();
      worker.due_at = never;
    } else if (const auto* proposal = std::get_if<Proposal>(&step)) {
      ModelBuilder builder(state_.context(), budget_);
      set_proposed(builder, *proposal, state_.context());
      std::optional<Model> model = builder.verify(formulas_);
      if (model && (!query_->options.strict_domains || model->within_domains()))
        return Answer{Result::sat, Reason::none, std::move(model)};
    } else if (const auto* used = std::get_if<Refuted>(&step); used != nullptr && used->constraints.empty()) {
      state_.shared().justification = used->justification;
      return Answer{.result = Result::unsat, .core = core_of(used->indices, worker)};
    } else {
      throw RuleError(
          complaint(worker.type.name, "reads the assertions, and so can only propose values or refute those"));
    }
    return std::nullopt;
  }

  [[nodiscard]] std::vector<Formula> core_of(const std::vector<std::size_t>& used, const Worker& worker) const {
    std::vector<bool> is_used(formulas_.size(), used.empty());
    for (const std::size_t k : used) {
      if (k >= is_used.size()) throw RuleError(complaint(worker.type.name, "names an assertion that the check lacks"));
      is_used[k] = true;
    }
    std::vector<Formula> core;
    TermSet named;
    for (std::size_t k = formulas_.size() - query_->assumptions.size(); k < formulas_.size(); ++k) {
      if (is_used[k] && named.insert(formulas_[k])) core.push_back(formulas_[k]);
    }
    return core;
  }

  Rules& state_;
  Budget& budget_;
  Statistics& statistics_;
  std::vector<Worker> workers_;
  std::uint64_t misses_ = 0;  // large queries since the last answer: ever fewer of them are led

  // Of the current query:
  const Query* query_ = nullptr;
  std::vector<Formula> formulas_;
  std::uint64_t start_ = 0;
  bool leads_ = false;
};

}  // namespace ksmt::detail
