// The search loop: applies the rules to a state until it has a model, a refutation of its assumptions, or no work left.
#pragma once

#include "ksmt/solver/assertion_turns.hpp"
#include "ksmt/solver/encoding.hpp"
#include "ksmt/solver/scheduler.hpp"

namespace ksmt::detail {

struct Outcome {
  enum class Type : std::uint8_t {
    answered,
    refuted,  ///< `core` holds the switches to blame
    stuck,    ///< the trail is complete, and neither a model nor refuted: `answer.reason` says why
    refined,  ///< `facts` are true everywhere, and each Boolean case should say why
    paused,
  };
  Type type;
  Answer answer{};
  std::vector<Literal> core{};
  std::vector<Formula> facts{};
};

class SearchLoop {
 public:
  /// The linearisation has `head_start` rounds of rule L before the methods' first turn.
  SearchLoop(Rules& state, Examiner& examiner, MethodTurns& methods, AssertionTurns& leaders, AnyPolicies& policies,
             Statistics& statistics, const Options& options, const Task& task, long head_start)
      : state_(state),
        examiner_(examiner),
        methods_(methods),
        leaders_(leaders),
        policies_(policies),
        statistics_(statistics),
        options_(options),
        task_(task),
        head_start_(head_start) {}

  Outcome run() {
    state_.retract(0);
    while (!outcome_ && state_.work() < task_.work_end) {
      effort().spend(10);
      if (!propagates_in_time()) {
        state_.work() >= leaders_.due_at() ? ask_leaders() : resume_last_candidate();
      } else if (const std::optional<LinearConflict>& conflict = state_.linear_conflict()) {
        resolve_and_backjump(*conflict);  // R, B
      } else if (const std::optional<Literal> assumption = next_assumption()) {
        assume(*assumption);  // A
      } else if (restart() || reduce() || propagate()) {
        continue;
      } else if (!state_.is_complete()) {
        assign();  // A
      } else {
        examine();  // L
      }
    }
    return outcome_ ? std::move(*outcome_) : Outcome{Outcome::Type::paused};
  }

 private:
  using Event = AnyPolicies::Event;

  Effort& effort() { return state_.effort(); }

  // Rules R and B

  /// False if the methods or the value selection are due before the linear part has found a conflict, or that it has
  /// none.
  bool propagates_in_time() {
    const std::uint64_t due = std::min({methods_due_at_, proposals_due_at_, leaders_.due_at()});
    return state_.work() < due && state_.propagate_until(due);
  }

  void resolve_and_backjump(const LinearConflict& conflict) {
    for (const Combination& step : conflict.steps) policies_.on_combination(state_, step);
    const Resolvent resolvent = state_.resolve(conflict);
    if (!resolvent.known) report_resolvent(resolvent.literals);
    policies_.on_conflict(state_, resolvent.involved);
    if (!state_.backjump(resolvent)) return end({Outcome::Type::refuted});
    policies_.on_backjump(state_);
    if (++statistics_.conflicts >= task_.conflict_end) return answer({Result::unknown, Reason::conflict_limit});
    restart_is_due_ = policies_.wants_restart(state_) || restart_is_due_;
  }

  // These three wait for a state without conflict, and return whether they have changed it.

  bool restart() {
    if (!std::exchange(restart_is_due_, false)) return false;
    ++statistics_.restarts;
    state_.retract(assumed_.empty() ? 0 : assumed_.back());
    return true;
  }

  /// Delta mode only terminates if no lemma is forgotten.
  bool reduce() { return state_.forget(!options_.delta); }

  bool propagate() {
    Lemmas lemmas = policies_.propagate(state_);
    if (lemmas.empty()) return false;
    report(lemmas, LemmaSource::linearisation);
    state_.learn(lemmas);
    return true;
  }

  // Rule A

  std::optional<Literal> next_assumption() {
    while (!assumed_.empty() && assumed_.back() > state_.level()) assumed_.pop_back();
    return assumed_.size() < task_.switches.size() ? std::optional(task_.switches[assumed_.size()]) : std::nullopt;
  }

  void assume(Literal l) {
    if (!state_.allows(l)) {
      std::vector<Literal> core = state_.blame(l);
      core.push_back(l);
      std::vector<Literal> clause = core;
      for (Literal& member : clause) member = !member;
      report_resolvent(clause);
      return end({.type = Outcome::Type::refuted, .core = std::move(core)});
    }
    if (state_.truth(l) != true) state_.assign(l);
    assumed_.push_back(static_cast<std::uint32_t>(state_.level()));
  }

  void assign() {
    report_released();
    ++statistics_.decisions;
    const std::size_t before = state_.trail_size();
    if (!policies_.takes_witness() || !state_.assign_witness()) decide(policies_.choose_variable(state_));
    if (!policies_.listens(Event::assign)) return;
    for (std::size_t i = before; i < state_.trail_size(); ++i) policies_.on_assign(state_, state_.on_trail(i));
  }

  void decide(Variable z) {
    if (!state_.is_unassigned(z)) throw RuleError("rule A: the chosen variable is not among search.unassigned()");
    if (z.is_real())
      return state_.assign(z, policies_.select_value(Choice(state_, z, state_.feasible(z), state_.suggestion(z))));
    const std::optional<bool> phase = policies_.choose_phase(state_, z);
    state_.assign(phase && state_.allows(Literal(z, *phase)) ? Literal(z, *phase) : state_.preferred(z));
  }

  // A complete trail

  /// Each step returns whether it has dealt with the trail, by a lemma or by ending the loop.
  void examine() {
    state_.shared().boolean_case->update(task_.roots);
    examiner_.examine([&](const Unit& unit, Relation relation) { return state_.judge(unit, relation); });
    methods_.on_candidate();
    for (const auto step : {
             &SearchLoop::accept_model, &SearchLoop::ask_methods, &SearchLoop::branch_on_integer,
             &SearchLoop::accept_within_delta, &SearchLoop::add_missing_facts, &SearchLoop::linearise,
             &SearchLoop::leave_to_methods,
             &SearchLoop::add_missing_facts,  // the methods' points may have shown some
         }) {
      if ((this->*step)()) return;
    }
    end({Outcome::Type::stuck, {Result::unknown, examiner_.undecided() ? Reason::precision : Reason::incomplete}});
  }

  [[nodiscard]] bool is_violated() const { return examiner_.fraction() || !examiner_.candidate().violations().empty(); }

  /// Only the user's own variables count, so a trail that violates units may be a model: that is tested ever more
  /// rarely. The value selection may also propose a change.
  bool accept_model() {
    if (examiner_.fraction()) return false;
    const bool is_worth_a_test = !is_violated() || options_.delta || std::has_single_bit(++candidates_);
    if (is_worth_a_test && follow({.model = examiner_.model()})) return true;
    return is_violated() && accept(policies_.propose(examiner_.candidate()));
  }

  bool accept(const std::optional<Proposal>& proposal) {
    return proposal && follow({.model = examiner_.model(*proposal)});
  }

  bool ask_methods() {
    Finding finding = is_violated() && rounds_ >= head_start_ ? methods_.run() : Finding();
    methods_due_at_ = is_violated() ? state_.work() + methods_.longest_wait() : never;
    proposals_due_at_ = is_violated() ? state_.work() + tuning::longest_wait_for_proposals : never;
    const bool has_refuted = !finding.lemmas.empty() && !examiner_.fraction();
    if (has_refuted && ++refutations_ % tuning::refutations_for_a_linearisation == 0) linearise();
    return follow(std::move(finding));
  }

  bool branch_on_integer() {
    const std::optional<Variable> x = examiner_.fraction();
    if (!x) return false;
    Lemmas lemmas{integer_split(*x, state_.value(*x))};
    if (++branches_ % tuning::branches_for_a_linearisation == 0) linearise();
    apply_rule_l(std::move(lemmas));
    return true;
  }

  bool accept_within_delta() {
    std::optional<Model> model = options_.delta ? examiner_.model_within(*options_.delta) : std::nullopt;
    if (!model || (options_.strict_domains && !model->within_domains())) return false;
    answer({Result::delta_sat, Reason::none, std::move(model)});
    return true;
  }

  /// Those that a candidate model has broken.
  bool add_missing_facts() {
    std::vector<Formula> facts = examiner_.take_collisions();
    std::erase_if(facts, [&](Formula fact) { return task_.facts.contains(fact); });
    if (facts.empty()) return false;
    end({.type = Outcome::Type::refined, .facts = std::move(facts)});
    return true;
  }

  /// Rule L for all coarse violations at once, or if that gives nothing, for the finer ones.
  bool linearise() {
    const long coarse = examiner_.fewest_correct_bits() + tuning::deferred_bits + rounds_++ / tuning::rounds_for_a_bit;
    return linearise_between(0, coarse, examiner_.congruences()) ||
           linearise_between(coarse + 1, std::numeric_limits<long>::max(), {});
  }

  /// Learns the given lemmas, and those for the violations that have from `least` to `most` correct bits.
  bool linearise_between(long least, long most, Lemmas all) {
    const std::uint64_t before = statistics_.lemmas;
    for (const Violation& violation : examiner_.violations()) {
      effort().spend(1);
      if (const long bits = correct_bits(violation); bits < least || bits > most) continue;
      Lemmas lemmas = policies_.linearise(violation);
      effort().spend(200 * lemmas.size());
      if (!lemmas.empty() && !state_.falsifies_one_of(lemmas)) {
        throw RuleError("rule L: the trail falsifies none of the lemmas of " + std::string(lemmas.front().scheme));
      }
      append(all, std::move(lemmas));
      if (all.size() >= tuning::batch) apply_rule_l(std::exchange(all, {}));
    }
    if (!all.empty()) apply_rule_l(std::move(all));
    statistics_.linearisations += statistics_.lemmas > before ? 1 : 0;
    return statistics_.lemmas > before;
  }

  void apply_rule_l(Lemmas lemmas) {
    report(lemmas, LemmaSource::linearisation);
    state_.linearise(lemmas);
  }

  /// Where the linearisation has no lemma, the methods go on alone.
  bool leave_to_methods() {
    if (!examiner_.unmet().empty() && follow(methods_.run_alone(task_.work_end))) return true;
    return state_.work() >= task_.work_end;
  }

  /// Gives a turn to the methods on the assertions. Their work brings no other turn nearer.
  void ask_leaders() {
    const std::uint64_t start = state_.work();
    if (std::optional<Answer> found = leaders_.run()) answer(*std::move(found));
    const std::uint64_t work = state_.work() - start;
    methods_.pass_over(work);
    for (std::uint64_t* due : {&methods_due_at_, &proposals_due_at_}) *due += std::min(work, never - *due);
  }

  /// Gives a turn to those who work on the last complete trail, while the next is long in coming.
  void resume_last_candidate() {
    if (state_.work() >= proposals_due_at_) {
      const std::optional<Proposal> proposal = policies_.resume(examiner_.candidate());
      accept(proposal);
      proposals_due_at_ = proposal ? never : state_.work() + tuning::longest_wait_for_proposals;
    } else {
      Finding finding = methods_.run();
      methods_due_at_ = state_.work() + methods_.longest_wait();
      follow(std::move(finding));
    }
  }

  /// Returns whether anything was found.
  bool follow(Finding finding) {
    if (!finding) return false;
    if (finding.model) {
      answer({Result::sat, Reason::none, std::move(finding.model)});
    } else {
      report(finding.lemmas, LemmaSource::method);
      state_.learn(finding.lemmas);
      statistics_.linearisations += finding.lemmas.size();
    }
    return true;
  }

  void end(Outcome outcome) { outcome_ = std::move(outcome); }
  void answer(Answer found) { end({Outcome::Type::answered, std::move(found)}); }

  // For the policies and the observer

  void report_released() {
    const std::span<const Variable> released(state_.released());
    for (std::size_t i = 0; i < released.size(); i += tuning::batch) {
      const std::span<const Variable> some = released.subspan(i, std::min(tuning::batch, released.size() - i));
      effort().spend(some.size());
      policies_.on_release(state_, some);
    }
    state_.released().clear();
  }

  void report_resolvent(std::span<const Literal> literals) {
    if (policies_.listens(Event::resolvent)) policies_.on_resolvent(state_, state_.atoms().clause(literals));
  }

  void report(Lemmas& lemmas, LemmaSource source) {
    state_.shared().lemma_source = source;
    statistics_.lemmas += lemmas.size();
    for (Clause& lemma : lemmas) {
      if (lemma.scheme.empty()) policies_.sign(lemma);
      policies_.on_lemma(state_, lemma);
    }
  }

  Rules& state_;
  Examiner& examiner_;
  MethodTurns& methods_;
  AssertionTurns& leaders_;
  AnyPolicies& policies_;
  Statistics& statistics_;
  const Options& options_;
  const Task& task_;
  long head_start_;

  std::optional<Outcome> outcome_;      // ends the loop
  std::vector<std::uint32_t> assumed_;  // for each switch that is on, the level by which it was
  bool restart_is_due_ = false;
  std::uint64_t candidates_ = 0;
  std::uint64_t branches_ = 0;
  std::uint64_t refutations_ = 0;  // by methods
  long rounds_ = 0;                // of rule L
  std::uint64_t methods_due_at_ = never;
  std::uint64_t proposals_due_at_ = never;
};

}  // namespace ksmt::detail
