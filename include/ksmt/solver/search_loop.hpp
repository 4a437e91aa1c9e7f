// The search loop: applies the rules to a state until it has a model, a refutation of its assumptions, or no work left.
#pragma once

#include "ksmt/solver/policy_objects.hpp"
#include "ksmt/solver/scheduler.hpp"

namespace ksmt::detail {

/// What one run of the loop is to do.
struct Task {
  std::vector<Literal> switches;  ///< assumed to be true
  std::vector<Literal> roots;     ///< the literals of the formulas in force

  std::uint64_t work_end;
  std::uint64_t conflict_end;
  TermSet facts{};  ///< those among the roots
};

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

template <class P>
class SearchLoop {
  using State = typename P::State;
  using Methods = SchedulerFor<MethodsOf<P>>;

 public:
  SearchLoop(State& state, Examiner& examiner, Methods& methods, PolicyObjects<P>& policies, Statistics& statistics,
             const Options& options, const Task& task)
      : state_(state),
        examiner_(examiner),
        methods_(methods),
        policies_(policies),
        statistics_(statistics),
        options_(options),
        task_(task) {}

  Outcome run() {
    state_.retract(0);
    std::optional<Outcome> outcome;
    while (!outcome && state_.work() < task_.work_end) {
      budget().spend(10);
      if (const std::uint64_t due = std::min(methods_due_at_, proposals_due_at_);
          state_.work() >= due || !state_.settle(due)) {
        outcome = resume();
      } else if (const std::optional<LinearConflict>& conflict = state_.linear_conflict()) {
        outcome = resolve_and_backjump(*conflict);  // R, B
      } else if (const std::optional<Literal> assumption = next_assumption()) {
        outcome = assume(*assumption);  // A
      } else if (propagate()) {
        continue;
      } else if (!state_.is_complete()) {
        assign();  // A
      } else {
        outcome = examine();  // L
      }
    }
    return outcome ? std::move(*outcome) : Outcome{Outcome::Type::paused};
  }

 private:
  [[nodiscard]] const Search& search() const { return state_; }
  Effort& budget() { return state_.effort(); }
  static Outcome give_up(Reason reason) { return {Outcome::Type::answered, {Result::unknown, reason}}; }

  void report_resolvent(std::span<const Literal> literals) {
    if (hook::listens<hook::resolvent, Clause>(policies_.observer)) {
      hook::call<hook::resolvent>(policies_.observer, state_, state_.atoms().clause(literals));
    }
  }

  std::optional<Outcome> resolve_and_backjump(const LinearConflict& conflict) {
    for (const Combination& step : conflict.steps) hook::call<hook::combination>(policies_.observer, state_, step);
    const Resolvent resolvent = state_.resolve(conflict);
    if (!resolvent.known) report_resolvent(resolvent.literals);
    policies_.template tell<hook::conflict>(state_, std::span(resolvent.involved));
    if (!state_.backjump(resolvent)) return Outcome{Outcome::Type::refuted};
    policies_.template tell<hook::backjump>(state_);
    if (++statistics_.conflicts >= task_.conflict_end) return give_up(Reason::conflict_limit);
    restart_is_due_ = policies_.restart(search()) || restart_is_due_;
    return std::nullopt;
  }

  /// Does the housekeeping that waits for a state without conflict. Returns whether anything changed.
  bool propagate() {
    if (std::exchange(restart_is_due_, false)) {
      ++statistics_.restarts;
      state_.retract(assumed_.empty() ? 0 : assumed_.back());
      return true;
    }
    if (state_.forget(!options_.delta)) return true;
    Lemmas lemmas = hook::ask<hook::propagate, Lemmas>(policies_.linearisation, search());
    report_lemmas(lemmas);
    if (!lemmas.empty()) state_.learn(lemmas);
    return !lemmas.empty();
  }

  std::optional<Literal> next_assumption() {
    while (!assumed_.empty() && assumed_.back() > state_.level()) assumed_.pop_back();
    return assumed_.size() < task_.switches.size() ? std::optional(task_.switches[assumed_.size()]) : std::nullopt;
  }

  std::optional<Outcome> assume(Literal l) {
    if (!state_.allows(l)) {
      std::vector<Literal> core = state_.blame(l);
      core.push_back(l);
      std::vector<Literal> clause = core;
      for (Literal& member : clause) member = !member;
      report_resolvent(clause);
      return Outcome{Outcome::Type::refuted, {}, std::move(core)};
    }
    if (state_.truth(l) != true) state_.assign(l);
    assumed_.push_back(static_cast<std::uint32_t>(state_.level()));
    return std::nullopt;
  }

  void assign() {
    const Search& search = state_;
    const std::span<const Variable> released(state_.released());
    for (std::size_t i = 0; i < released.size(); i += batch) {
      const std::span<const Variable> some = released.subspan(i, std::min(batch, released.size() - i));
      budget().spend(some.size());
      policies_.template tell<hook::release>(search, some);
    }
    state_.released().clear();
    ++statistics_.decisions;
    const std::size_t before = state_.trail().size();
    if (!hook::takes_witness(policies_.value_selection) || !state_.assign_witness()) {
      const Variable z = policies_.variable_choice(search);
      if (!state_.is_unassigned(z)) throw RuleError("rule A: the chosen variable is not among search.unassigned()");
      if (z.is_real()) {
        state_.assign(z, policies_.value_selection(Choice(search, z, state_.feasible(z), state_.suggestion(z))));
      } else {
        const auto phase = hook::ask<hook::phase, std::optional<bool>>(policies_.variable_choice, search, z);
        state_.assign(phase && state_.allows(Literal(z, *phase)) ? Literal(z, *phase) : state_.preferred(z));
      }
    }
    if (!hook::listens<hook::assign, Variable>(policies_.observer)) return;
    for (std::size_t i = before; i < state_.trail().size(); ++i) {
      hook::call<hook::assign>(policies_.observer, search, state_.trail()[i]);
    }
  }

  /// A complete trail gives a model, or lemmas. Where the linearisation has none, the methods go on alone.
  std::optional<Outcome> examine() {
    shared_of(state_).boolean_case->update(task_.roots);
    examiner_.examine([&](const Unit& unit, Relation relation) { return state_.judge(unit, relation); });
    const std::optional<Variable> fraction = examiner_.fraction();
    const bool violated = fraction || !examiner_.candidate().violations().empty();
    methods_.on_candidate();
    Finding finding{{}, fraction ? std::nullopt : model_of_trail(violated)};
    const bool methods_may_run = violated && (rounds_ >= head_start || lets_methods_start<P>);
    if (!finding && methods_may_run) finding = methods_.run();
    methods_due_at_ = violated ? state_.work() + Methods::longest_wait : never;
    proposals_due_at_ = violated ? state_.work() + longest_wait_for_proposals : never;
    // Lemmas on single units may close many of the Boolean cases that the methods refute one by one.
    if (!finding.lemmas.empty() && !fraction && ++refutations_ % 4 == 0) linearise();
    if (finding) return follow(std::move(finding));
    if (fraction) return branch(*fraction);
    if (std::optional<Outcome> outcome = delta_answer()) return outcome;
    if (std::optional<Outcome> outcome = refinement()) return outcome;
    if (linearise()) return std::nullopt;
    if (!examiner_.unmet().empty() && (finding = methods_.run_alone(task_.work_end))) return follow(std::move(finding));
    if (state_.work() >= task_.work_end) return Outcome{Outcome::Type::paused};
    if (std::optional<Outcome> outcome = refinement()) return outcome;
    return Outcome{Outcome::Type::stuck,
                   {Result::unknown, examiner_.undecided() ? Reason::precision : Reason::incomplete}};
  }

  /// Rule L for an integer. Lemmas for units are sharpest at whole points, so they mostly wait for one.
  std::optional<Outcome> branch(Variable x) {
    Lemmas lemmas{integer_split(x, state_.value(x))};
    if (++branches_ % 8 == 0) linearise();
    report_lemmas(lemmas);
    state_.linearise(lemmas);
    return std::nullopt;
  }

  /// A linear search that takes long to complete its trail must not starve the work on the last one.
  std::optional<Outcome> resume() {
    Finding finding;
    if (state_.work() >= proposals_due_at_) {
      const auto proposal =
          hook::ask<hook::resume, std::optional<Proposal>>(policies_.value_selection, examiner_.candidate());
      if (proposal) finding.model = examiner_.model(*proposal);
      proposals_due_at_ = proposal ? never : state_.work() + longest_wait_for_proposals;
    } else {
      finding = methods_.run();
      methods_due_at_ = state_.work() + Methods::longest_wait;
    }
    return follow(std::move(finding));
  }

  std::optional<Outcome> follow(Finding finding) {
    if (finding.model) return Outcome{Outcome::Type::answered, {Result::sat, Reason::none, std::move(finding.model)}};
    report_lemmas(finding.lemmas, true);
    state_.learn(finding.lemmas);
    statistics_.linearisations += finding.lemmas.size();
    return std::nullopt;
  }

  /// Only the user's own variables count, so a trail that violates units may be a model: that is tested now and then.
  std::optional<Model> model_of_trail(bool violated) {
    std::optional<Model> model;
    if (!violated || options_.delta || std::has_single_bit(++candidates_)) model = examiner_.model();
    if (model || !violated) return model;
    const auto proposal =
        hook::ask<hook::propose, std::optional<Proposal>>(policies_.value_selection, examiner_.candidate());
    return proposal ? examiner_.model(*proposal) : std::nullopt;
  }

  std::optional<Outcome> delta_answer() {
    std::optional<Model> model = options_.delta ? examiner_.model_within(*options_.delta) : std::nullopt;
    if (!model || (options_.strict_domains && !model->within_domains())) return std::nullopt;
    return Outcome{Outcome::Type::answered, {Result::delta_sat, Reason::none, std::move(model)}};
  }

  /// The facts that a candidate model has shown to be missing.
  std::optional<Outcome> refinement() {
    std::vector<Formula> facts = examiner_.take_collisions();
    std::erase_if(facts, [&](Formula fact) { return task_.facts.contains(fact); });
    return facts.empty() ? std::nullopt : std::optional(Outcome{Outcome::Type::refined, {}, {}, std::move(facts)});
  }

  /// Rule L, for all coarse violations at once. Lemmas for the finer ones have long numbers, and the point may yet move
  /// away from them: so they wait, but for fairness ever fewer of them do.
  bool linearise() {
    const long coarse = examiner_.fewest_correct_bits() + 4 + rounds_++ / 8;
    return linearise(examiner_.congruences(), 0, coarse) || linearise({}, coarse + 1, std::numeric_limits<long>::max());
  }

  /// Learns the given lemmas, and those for the violations that have from `least` to `most` correct bits.
  bool linearise(Lemmas all, long least, long most) {
    const std::uint64_t before = statistics_.lemmas;
    const auto learn = [&] {
      report_lemmas(all);
      state_.linearise(std::exchange(all, {}));
    };
    for (const Violation& violation : examiner_.violations()) {
      budget().spend(1);
      if (const long bits = correct_bits(violation); bits < least || bits > most) continue;
      Lemmas lemmas = signed_lemmas(policies_.linearisation, violation);
      budget().spend(200 * lemmas.size());
      if (!lemmas.empty() && !state_.falsifies_one_of(lemmas)) {
        throw RuleError("rule L: the trail falsifies none of the lemmas of " + std::string(lemmas.front().scheme));
      }
      append(all, std::move(lemmas));
      if (all.size() >= batch) learn();
    }
    if (!all.empty()) learn();
    statistics_.linearisations += statistics_.lemmas > before ? 1 : 0;
    return statistics_.lemmas > before;
  }

  void report_lemmas(Lemmas& lemmas, bool of_methods = false) {
    shared_of(state_).tells_of_methods = of_methods;
    statistics_.lemmas += lemmas.size();
    for (Clause& lemma : lemmas) {
      if (lemma.scheme.empty()) sign<typename P::Linearisation>(lemma);
      hook::call<hook::lemma>(policies_.observer, state_, lemma);
    }
  }

  static constexpr std::uint64_t longest_wait_for_proposals = 5'000'000;
  static constexpr long head_start = 16;  // rounds of rule L that a linearisation of the user's has before any method
  static constexpr std::size_t batch = 1024;  // variables or lemmas between two chances to stop

  State& state_;
  Examiner& examiner_;
  Methods& methods_;
  PolicyObjects<P>& policies_;
  Statistics& statistics_;
  const Options& options_;
  const Task& task_;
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
