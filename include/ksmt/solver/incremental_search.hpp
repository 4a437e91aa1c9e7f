// A state that lasts across checks, and answers each query by as many runs of the search loop as that takes.
#pragma once

#include "ksmt/solver/search_loop.hpp"
#include "ksmt/solver/skipped_cases.hpp"

namespace ksmt::detail {

class IncrementalSearch {
 public:
  /// With an `effort`, it counts its work there.
  [[gnu::cold]] IncrementalSearch(Context& context, AnyPolicies& policies, Statistics& statistics,
                                  Effort* effort = nullptr)
      : policies_(policies),
        statistics_(statistics),
        blueprint_(policies.blueprint()),
        state_(blueprint_.make_state(context, effort)),
        encoding_(*state_, policies),
        examiner_(*state_, blueprint_.chooses_phase),
        methods_(blueprint_.make_scheduler != nullptr
                     ? blueprint_.make_scheduler(blueprint_.methods, *state_, examiner_, statistics)
                     : std::make_unique<MethodTurns>()),
        leaders_(blueprint_.methods, *state_, statistics) {
    Shared& shared = state_->shared();
    shared.boolean_case.emplace(shared.atoms, shared.separator.circuit(),
                                [this](Literal l) { return state_->truth(l) == true; });
    state_->resolving().simplex = policies_.uses_simplex();
    state_->resolving().choose = [this](const Clash& clash) { return policies_.choose_bound(clash); };
    policies_.on_reset(*state_);
  }

  Budget& budget() { return state_->shared().budget; }
  AnyPolicies& policies() { return policies_; }
  Statistics& statistics() { return statistics_; }
  [[nodiscard]] const Search& search() const { return *state_; }
  [[nodiscard]] std::size_t bytes() const { return state_->bytes(); }

  /// Whether a fresh search would serve the query better.
  [[nodiscard]] bool is_spent(const Query& query) const { return encoding_.is_spent(query); }

  /// By the search alone, or with instances of the quantified formulas.
  Answer decide(const Query& query) {
    std::vector<Formula> formulas = query.formulas();
    formulas.insert(formulas.end(), query.lemmas.begin(), query.lemmas.end());
    if (std::none_of(formulas.begin(), formulas.end(), Builder::has_quantifier)) {
      return query.lemmas.empty() ? race(query) : solve(query);
    }
    if (blueprint_.instantiate != nullptr) return blueprint_.instantiate(*this, query);
    Answer answer = solve(query);
    return answer.model ? Answer{Result::unknown, Reason::incomplete} : answer;
  }

  /// Quantified formulas count as Boolean variables here.
  [[gnu::cold]] Answer solve(const Query& query) {
    begin(query);
    encoding_.encode(query);
    return search_in_rounds(query);
  }

  /// Ends a check, which may have solved many queries.
  void announce(const Query& query, const Answer& answer) {
    state_->shared().query = &query;
    state_->shared().answer = &answer;
    policies_.take_back(*state_);
    policies_.on_answer(*state_, answer.result);
  }

 private:
  using Event = AnyPolicies::Event;

  /// The search, beside the methods on the assertions.
  [[gnu::cold]] Answer race(const Query& query) {
    begin(query);
    const std::uint64_t start = state_->work();
    leaders_.begin(query, blueprint_.lets_methods_start);
    std::optional<Answer> answer = leaders_.run();
    methods_->pass_over(state_->work() - start);
    if (!answer) {
      encoding_.encode(query);
      answer = search_in_rounds(query);
    }
    if (answer->reason == Reason::incomplete || answer->reason == Reason::precision) {
      if (std::optional<Answer> late = leaders_.run_alone()) answer = std::move(late);
    }
    leaders_.end();
    return *std::move(answer);
  }

  [[gnu::cold]] void begin(const Query& query) {
    leaders_.end();
    Shared& shared = state_->shared();
    shared.answered_by = {};
    shared.query = &query;
    shared.seed = query.options.seed;
    shared.threads = query.options.threads;
    shared.delta = query.options.delta;
    shared.is_recorded = policies_.writes_proofs();
    state_->resolving().explain = policies_.listens(Event::combination);
    state_->on_input({});
    if (policies_.listens(Event::input))
      state_->on_input([this](const Clause& clause) { policies_.on_input(*state_, clause); });
    state_->begin_check();
    policies_.take_back(*state_);
    policies_.on_check(*state_);
    methods_->begin_check(query.options.schedule);
    skipped_ = {};
    conflict_end_ =
        statistics_.conflicts + std::min(query.options.conflict_limit.value_or(never), never - statistics_.conflicts);
  }

  /// Alternates under growing budgets between a search inside the domains and one that may leave them.
  [[gnu::cold]] Answer search_in_rounds(const Query& query) {
    std::vector<Formula> domains = encoding_.domains();
    std::vector<Formula> none;
    const std::uint64_t end = state_->work() + query.work;
    const auto at_most = [&](std::uint64_t work) { return std::min(work, end - std::min(end, state_->work())); };
    std::uint64_t inside =
        std::min(tuning::first_work_inside_domains, query.work - query.work / tuning::part_outside_domains);
    for (; state_->work() < end; inside = std::min(2 * inside, tuning::unlimited)) {
      std::optional<Answer> answer;
      if (!domains.empty()) answer = attempt(query, domains, at_most(inside));
      const std::uint64_t outside = domains.empty() ? tuning::unlimited : inside / tuning::part_outside_domains + 1;
      if (!answer) answer = attempt(query, none, at_most(outside));
      if (answer) return std::move(*answer);
    }
    return {};
  }

  /// Searches under the guesses, dropping those that are refuted. Empty if the work or the guesses run out.
  [[gnu::cold]] std::optional<Answer> attempt(const Query& query, std::vector<Formula>& guesses, std::uint64_t work) {
    const std::uint64_t end = state_->work() + work;
    for (const bool guessing = !guesses.empty(); !guessing || !guesses.empty();) {
      Outcome outcome = run_loop(query, guesses, end);
      switch (outcome.type) {
        case Outcome::Type::answered: return std::move(outcome.answer);
        case Outcome::Type::refined:
          for (const Formula fact : outcome.facts) encoding_.add_root(fact);
          break;
        case Outcome::Type::stuck:
          if (!skipped_.skip(*state_, outcome.answer.reason) && !reopens_cases()) return std::move(outcome.answer);
          break;
        case Outcome::Type::refuted:
          if (std::optional<Answer> answer = after_refutation(std::move(outcome.core), guesses)) return answer;
          break;
        default: return std::nullopt;
      }
    }
    return std::nullopt;
  }

  Outcome run_loop(const Query& query, std::span<const Formula> guesses, std::uint64_t work_end) {
    Task task = encoding_.task();
    task.work_end = work_end;
    task.conflict_end = conflict_end_;
    if (skipped_.exclusion()) task.switches.push_back(*skipped_.exclusion());
    for (const Formula guess : guesses) encoding_.switch_on(guess, task);
    const long head_start = blueprint_.lets_methods_start ? 0 : tuning::head_start;
    return SearchLoop(*state_, examiner_, *methods_, leaders_, policies_, statistics_, query.options, task, head_start)
        .run();
  }

  /// Empty if the refutation rests on guesses, which go, or on skipped cases that get another try.
  std::optional<Answer> after_refutation(std::vector<Literal> switches, std::vector<Formula>& guesses) {
    std::sort(switches.begin(), switches.end());
    const auto is_blamed = [&](Literal l) { return std::binary_search(switches.begin(), switches.end(), l); };
    if (std::erase_if(guesses, [&](Formula guess) { return is_blamed(encoding_.switch_of(guess)); }) > 0)
      return std::nullopt;
    if (!skipped_.exclusion() || !is_blamed(*skipped_.exclusion()))
      return Answer{.result = Result::unsat, .core = encoding_.assumptions_behind(switches)};
    return reopens_cases() ? std::nullopt : std::optional(Answer{Result::unknown, skipped_.reason()});
  }

  /// Real polynomials are decidable, so there only a limit ends the methods' work on the cases that were skipped.
  bool reopens_cases() {
    const auto is_polynomial = [](const Unit& unit) {
      return unit.operation() != Unit::Operation::application && !unit.term().is_integer();
    };
    if (!std::all_of(state_->units().begin(), state_->units().end(), is_polynomial) || !methods_->raise_solo_budget())
      return false;
    skipped_ = {};
    return true;
  }

  AnyPolicies& policies_;
  Statistics& statistics_;
  Blueprint blueprint_;
  std::unique_ptr<Rules> state_;
  Encoding encoding_;
  Examiner examiner_;
  std::unique_ptr<MethodTurns> methods_;
  AssertionTurns leaders_;

  // Of the current query:
  SkippedCases skipped_;
  std::uint64_t conflict_end_ = never;
};

}  // namespace ksmt::detail
