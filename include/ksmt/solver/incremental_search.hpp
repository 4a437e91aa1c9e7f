// A state that lasts across checks. Whatever may be taken back is assumed through a switch, and all that is learnt
// follows from the clauses alone: so every lemma survives every scope, and none outlives a premise.
#pragma once

#include "ksmt/solver/search_loop.hpp"

namespace ksmt::detail {

template <class P>
class IncrementalSearch {
 public:
  /// With an `effort`, it counts its work there.
  [[gnu::cold]] IncrementalSearch(Context& context, PolicyObjects<P>& policies, Statistics& statistics,
                                  Effort* effort = nullptr)
      : state_(context, effort),
        examiner_(state_, hook::Has<hook::phase, typename P::VariableChoice, Search, Variable>),
        methods_(state_, examiner_, statistics),
        policies_(policies),
        statistics_(statistics) {
    Shared& shared = shared_of(state_);
    shared.boolean_case.emplace(shared.atoms, shared.separator.circuit(),
                                [this](Literal l) { return state_.truth(l) == true; });
    state_.resolving().simplex = hook::uses_simplex(policies_.resolution);
    state_.resolving().choose = [this](const Clash& clash) -> std::size_t { return policies_.resolution(clash); };
    policies_.template tell<hook::reset>(state_);
  }

  Budget& budget() { return shared_of(state_).budget; }
  [[nodiscard]] const Search& search() const { return state_; }
  [[nodiscard]] std::size_t bytes() const { return state_.bytes(); }

  /// Whether to start afresh: most of the state serves formulas that were taken back, or an exception has left one
  /// half separated. A separation that was only stopped goes on, if the query still asks for the same.
  [[nodiscard]] bool is_spent(const Query& query) const {
    if (!separating_) return dead_ > live_ + 400;
    const std::vector<Formula> asked = temporary(query);
    return !stopped_at_ ||
           !std::equal(asked.begin(), asked.end(), stopped_at_->begin(), stopped_at_->end(), SameExpression());
  }

  /// Quantified formulas count as Boolean variables here.
  [[gnu::cold]] Answer solve(const Query& query) {
    shared_of(state_).query = &query;
    begin(query.options);
    stopped_at_.reset();
    try {
      separate(query);
    } catch (const Stopped&) {
      stopped_at_ = temporary(query);
      throw;
    }
    return search_in_rounds(query);
  }

  /// Ends a check, which may have solved many queries.
  void announce(const Query& query, const Answer& answer) {
    shared_of(state_).query = &query;
    shared_of(state_).answer = &answer;
    policies_.template tell<hook::answer>(state_, answer.result);
  }

 private:
  struct Switch {
    Literal on;
    Literal literal;
    std::size_t size;  // the number of variables that came with it
  };

  [[gnu::cold]] void begin(const Options& options) {
    shared_of(state_).seed = options.seed;
    shared_of(state_).delta = options.delta;
    state_.resolving().explain = hook::listens<hook::combination, Combination>(policies_.observer);
    state_.on_input({});
    if (hook::listens<hook::input, Clause>(policies_.observer)) {
      state_.on_input([this](const Clause& clause) { hook::call<hook::input>(policies_.observer, state_, clause); });
    }
    state_.begin_check();
    policies_.template tell<hook::check>(state_);
    methods_.begin_check(options.schedule);
  }

  [[nodiscard]] std::size_t size() const { return shared_of(state_).separator.size(); }

  /// The growth of `size()` since the last call.
  std::size_t growth() { return size() - std::exchange(counted_, size()); }

  static std::vector<Formula> temporary(const Query& query) {
    std::vector<Formula> all(query.scoped.begin(), query.scoped.end());
    all.insert(all.end(), query.assumptions.begin(), query.assumptions.end());
    all.insert(all.end(), query.lemmas.begin(), query.lemmas.end());
    return all;
  }

  [[gnu::cold]] void add_permanent(std::span<const Formula> formulas) {
    for (; permanent_count_ < formulas.size(); ++permanent_count_) {
      if (conjuncts_.empty()) {
        conjuncts_ = Separator::conjuncts(formulas[permanent_count_]);
        std::reverse(conjuncts_.begin(), conjuncts_.end());
      }
      for (; !conjuncts_.empty(); conjuncts_.pop_back()) append(permanent_roots_, state_.add(conjuncts_.back()));
      permanent_size_ += growth();
    }
  }

  /// Brings the formulas in force into the state, and makes the task of a search without guesses.
  [[gnu::cold]] void separate(const Query& query) {
    separating_ = true;
    add_permanent(query.permanent);
    const std::uint64_t conflicts =
        std::min(query.options.conflict_limit.value_or(never), never - statistics_.conflicts);
    task_ = {{}, permanent_roots_, never, statistics_.conflicts + conflicts};
    formulas_.assign(query.permanent.begin(), query.permanent.end());
    domains_.clear();
    assumption_of_.clear();
    live_ = permanent_size_;
    for (const Formula f : query.permanent) require_domains(f, query.options.strict_domains, {});
    for (const Formula f : query.scoped) {
      require(f, {});
      require_domains(f, query.options.strict_domains, {});
    }
    for (const Formula f : query.assumptions) {
      require(f, f);
      require_domains(f, query.options.strict_domains, f);
    }
    for (const Formula f : query.lemmas) {
      require(f, {});
      require_domains(f, false, {});
    }
    shared_of(state_).assertions = formulas_;
    add_facts();
    dead_ = size() - std::min(size(), live_ + fact_size_ * live_ / std::max<std::size_t>(1, size() - fact_size_));
    separating_ = false;
  }

  [[gnu::cold]] const Switch& switch_for(Formula f) {
    budget().spend(2);
    if (const Switch* known = switches_.find(f)) return *known;
    const Literal l = state_.literal(f);
    const Switch& made = switches_.emplace(f, {state_.new_switch(), l, growth()});
    shared_of(state_).switches.emplace(made.on.number(), f);
    state_.add_input({!made.on, l});
    return made;
  }

  void switch_on(Formula f, Task& task) {
    const Switch& s = switch_for(f);
    task.switches.push_back(s.on);
    task.roots.push_back(s.literal);
  }

  /// `owner` is the assumption to name in a core, if there is one.
  void require(Formula f, Formula owner) {
    switch_on(f, task_);
    formulas_.push_back(f);
    live_ += switch_for(f).size;
    if (!owner.is_null()) assumption_of_.emplace_back(switch_for(f).on, owner);
  }

  [[gnu::cold]] void require_domains(Formula f, bool strict, Formula owner) {
    if (f.is_total()) return;
    const Formula domain = definedness_(f, [&](Expression e) { budget().spend(10 + 2 * e.size()); });
    if (domain.kind() == Kind::truth) return;
    if (strict) return require(domain, owner);
    for (const Formula part : Separator::conjuncts(domain)) {
      domains_.push_back(part);
      live_ += switch_for(part).size;
    }
  }

  /// Asks the linearisation for facts about the new units, and once more about the units that those facts bring.
  [[gnu::cold]] void add_facts() {
    for (int generation = 0; generation < 2; ++generation) {
      for (const std::size_t end = state_.units().size(); units_with_facts_ < end; ++units_with_facts_) {
        const Unit& unit = state_.units()[units_with_facts_];
        budget().spend(100);
        for (const Formula fact :
             hook::ask<hook::facts, std::vector<Formula>>(policies_.linearisation, search(), unit)) {
          hook::call<hook::fact>(policies_.observer, state_, fact);
          for (const Literal l : state_.add(fact)) shared_of(state_).separator.attach_fact(unit.result(), l);
        }
      }
    }
    units_with_facts_ = state_.units().size();
    fact_size_ += growth();
  }

  /// Alternates under growing budgets between a search inside the domains and one that may leave them.
  [[gnu::cold]] Answer search_in_rounds(const Query& query) {
    gave_up_.reset();
    std::vector<Formula> none;
    const std::uint64_t end = state_.work() + query.work;
    const auto at_most = [&](std::uint64_t work) { return std::min(work, end - std::min(end, state_.work())); };
    for (std::uint64_t work = std::min<std::uint64_t>(20'000'000, query.work - query.work / 8); state_.work() < end;
         work = std::min(2 * work, never / 4)) {
      std::optional<Answer> answer;
      if (!domains_.empty()) answer = attempt(query, domains_, at_most(work));
      if (!answer) answer = attempt(query, none, at_most(domains_.empty() ? never / 4 : work / 8 + 1));
      if (answer) return std::move(*answer);
    }
    return {};
  }

  /// Searches under the guesses, dropping those that are refuted. Empty if the work or the guesses run out.
  [[gnu::cold]] std::optional<Answer> attempt(const Query& query, std::vector<Formula>& guesses, std::uint64_t work) {
    const std::uint64_t end = state_.work() + work;
    for (const bool guessing = !guesses.empty(); !guessing || !guesses.empty();) {
      Task task = task_;
      task.work_end = end;
      if (gave_up_) task.switches.push_back(gave_up_->on);
      for (const Formula guess : guesses) switch_on(guess, task);
      Outcome outcome = SearchLoop<P>(state_, examiner_, methods_, policies_, statistics_, query.options, task).run();
      if (outcome.type == Outcome::Type::paused) break;
      if (outcome.type == Outcome::Type::answered) return std::move(outcome.answer);
      if (outcome.type == Outcome::Type::refined) {
        add_roots(outcome.facts);
        continue;
      }
      if (outcome.type == Outcome::Type::stuck) {
        if (!give_up_case(outcome.answer.reason) && !tries_again()) return std::move(outcome.answer);
        continue;
      }
      std::sort(outcome.core.begin(), outcome.core.end());
      const auto blamed = [&](Literal l) { return std::binary_search(outcome.core.begin(), outcome.core.end(), l); };
      if (std::erase_if(guesses, [&](Formula guess) { return blamed(switch_for(guess).on); }) > 0) continue;
      if (gave_up_ && blamed(gave_up_->on)) {
        if (tries_again()) continue;
        return Answer{Result::unknown, gave_up_->reason};
      }
      Answer answer{Result::unsat};
      TermSet named;
      for (const auto& [on, assumption] : assumption_of_) {
        if (blamed(on) && named.insert(assumption)) answer.core.push_back(assumption);
      }
      return answer;
    }
    return std::nullopt;
  }

  /// For the rest of this check, so that the methods on whole constraints see them.
  [[gnu::cold]] void add_roots(const std::vector<Formula>& facts) {
    for (const Formula fact : facts) {
      if (!task_.facts.insert(fact)) continue;
      hook::call<hook::fact>(policies_.observer, state_, fact);
      separating_ = true;
      append(task_.roots, state_.add(fact));
      separating_ = false;
    }
  }

  /// Excludes the current Boolean case for the rest of this check, in the hope of a model in another. A refutation
  /// that uses the exclusion proves nothing.
  [[gnu::cold]] bool give_up_case(Reason reason) {
    constexpr int most_cases = 8;
    if (!gave_up_) gave_up_ = {state_.new_switch(), reason, 0};
    std::vector<Literal> clause{!gave_up_->on};
    for (const Literal l : shared_of(state_).boolean_case->literals()) clause.push_back(!l);
    state_.retract(0);
    state_.add_input(std::move(clause));
    return ++gave_up_->cases <= most_cases;
  }

  /// Real polynomials are decidable, so there only a limit ends the methods' work on the cases that were given up.
  bool tries_again() {
    const auto is_polynomial = [](const Unit& unit) {
      return unit.operation() != Unit::Operation::application && !unit.term().is_integer();
    };
    if (!std::all_of(state_.units().begin(), state_.units().end(), is_polynomial) || !methods_.be_more_patient())
      return false;
    gave_up_.reset();
    return true;
  }

  struct GivenUp {
    Literal on;
    Reason reason;
    int cases;
  };

  typename P::State state_;
  Examiner examiner_;
  SchedulerFor<MethodsOf<P>> methods_;
  PolicyObjects<P>& policies_;
  Statistics& statistics_;

  std::size_t permanent_count_ = 0;
  std::vector<Formula> conjuncts_;  // those of the next permanent formula that are still to add, last first
  std::vector<Literal> permanent_roots_;
  TermMap<Switch> switches_;
  Definedness definedness_;
  std::size_t units_with_facts_ = 0;

  bool separating_ = false;
  std::optional<std::vector<Formula>> stopped_at_;  // what was temporary when a separation was stopped
  std::size_t counted_ = 0;
  std::size_t permanent_size_ = 0;
  std::size_t fact_size_ = 0;
  std::size_t live_ = 0;
  std::size_t dead_ = 0;

  // Of the current check:
  Task task_{};
  std::vector<Formula> formulas_;
  std::vector<Formula> domains_;
  std::vector<std::pair<Literal, Formula>> assumption_of_;
  std::optional<GivenUp> gave_up_;
};

}  // namespace ksmt::detail
