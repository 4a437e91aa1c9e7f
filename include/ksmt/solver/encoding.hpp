// Brings the formulas of each query into one state. Whatever may be taken back is assumed through a switch, and all
// that is learnt follows from the clauses alone: so every lemma survives every scope, and none outlives a premise.
#pragma once

#include "ksmt/solver/any_policies.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt::detail {

/// What one run of the search loop is to do.
struct Task {
  std::vector<Literal> switches;  ///< assumed to be true
  std::vector<Literal> roots;     ///< the literals of the formulas in force

  std::uint64_t work_end = never;
  std::uint64_t conflict_end = never;
  TermSet facts{};  ///< those among the roots
};

class Encoding {
 public:
  Encoding(Rules& state, AnyPolicies& policies) : state_(state), policies_(policies) {}

  /// Whether to start afresh: most of the state serves formulas that were taken back, or an exception has left one
  /// half separated. A separation that was only stopped goes on, if the query still asks for the same.
  [[nodiscard]] bool is_spent(const Query& query) const {
    if (!separating_) return dead_ > live_ + tuning::dead_variables_allowed;
    const std::vector<Formula> asked = temporary(query);
    return !stopped_at_ ||
           !std::equal(asked.begin(), asked.end(), stopped_at_->begin(), stopped_at_->end(), SameExpression());
  }

  /// Makes the query the current one.
  [[gnu::cold]] void encode(const Query& query) {
    stopped_at_.reset();
    try {
      separate(query);
    } catch (const Stopped&) {
      stopped_at_ = temporary(query);
      throw;
    }
  }

  /// Of a search for the current query, without limits or guesses.
  [[nodiscard]] const Task& task() const { return task_; }

  /// Formulas that keep the query's functions inside their domains, where it does not demand that.
  [[nodiscard]] const std::vector<Formula>& domains() const { return domains_; }

  void switch_on(Formula f, Task& task) {
    const Switch& s = switch_for(f);
    task.switches.push_back(s.on);
    task.roots.push_back(s.literal);
  }

  Literal switch_of(Formula f) { return switch_for(f).on; }

  /// The assumptions that have one of these switches, which are sorted.
  [[nodiscard]] std::vector<Formula> assumptions_behind(std::span<const Literal> switches) const {
    std::vector<Formula> found;
    TermSet named;
    for (const auto& [on, assumption] : assumption_of_) {
      if (std::binary_search(switches.begin(), switches.end(), on) && named.insert(assumption))
        found.push_back(assumption);
    }
    return found;
  }

  /// Asserts what is true everywhere. It is a root for the rest of this query, so that the methods see it.
  [[gnu::cold]] void add_root(Formula fact) {
    if (!task_.facts.insert(fact)) return;
    policies_.on_fact(state_, fact);
    separating_ = true;
    append(task_.roots, state_.add(fact));
    separating_ = false;
  }

 private:
  struct Switch {
    Literal on;
    Literal literal;
    std::size_t size;  // the number of variables that came with it
  };

  [[nodiscard]] std::size_t size() const { return state_.shared().separator.size(); }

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

  /// Brings the formulas in force into the state.
  [[gnu::cold]] void separate(const Query& query) {
    separating_ = true;
    add_permanent(query.permanent);
    task_ = {{}, permanent_roots_};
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
    state_.shared().assertions = formulas_;
    add_facts();
    dead_ = size() - std::min(size(), live_ + fact_size_ * live_ / std::max<std::size_t>(1, size() - fact_size_));
    separating_ = false;
  }

  [[gnu::cold]] const Switch& switch_for(Formula f) {
    state_.effort().spend(2);
    if (const Switch* known = switches_.find(f)) return *known;
    const Literal l = state_.literal(f);
    const Switch& made = switches_.emplace(f, {state_.new_switch(), l, growth()});
    state_.shared().switches.emplace(made.on.number(), f);
    state_.add_input({!made.on, l});
    return made;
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
    const Formula domain = definedness_(f, [&](Expression e) { state_.effort().spend(10 + 2 * e.size()); });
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
        state_.effort().spend(100);
        for (const Formula fact : policies_.facts(state_, unit)) {
          policies_.on_fact(state_, fact);
          for (const Literal l : state_.add(fact)) state_.shared().separator.attach_fact(unit.result(), l);
        }
      }
    }
    units_with_facts_ = state_.units().size();
    fact_size_ += growth();
  }

  Rules& state_;
  AnyPolicies& policies_;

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

  // Of the current query:
  Task task_{};
  std::vector<Formula> formulas_;
  std::vector<Formula> domains_;
  std::vector<std::pair<Literal, Formula>> assumption_of_;
};

}  // namespace ksmt::detail
