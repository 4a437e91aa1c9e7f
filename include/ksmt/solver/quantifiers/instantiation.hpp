// Decides quantified formulas. To the search each is a Boolean variable. One that may be false gets a witness, and one
// that a model makes true gets instances that this model violates, until it is proved to hold there.
#pragma once

#include "ksmt/calculus/search.hpp"
#include "ksmt/policy/concepts.hpp"
#include "ksmt/solver/quantifiers/counterexamples.hpp"
#include "ksmt/solver/quantifiers/generalisation.hpp"
#include "ksmt/solver/quantifiers/multipliers.hpp"
#include "ksmt/solver/statistics.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt::detail {

class Instantiation {
 public:
  /// Answers a query in a search of its own, with instances or without.
  using Aside = std::function<Answer(const Query&, bool instantiates)>;

  Instantiation(const Query& query, const Search& search, Statistics& statistics, Decide solve, Aside aside)
      : query_(query),
        context_(search.context()),
        effort_(search.effort()),
        statistics_(statistics),
        solve_(std::move(solve)),
        aside_(std::move(aside)),
        lemmas_(query.lemmas.begin(), query.lemmas.end()),
        ground_(context_, effort_),
        slack_(context_.fresh_real("slack")) {}

  Answer run() {
    Answer answer = refine();
    for (std::size_t i = 0; answer.model && i < witnessed_.size(); ++i) {
      const Formula f = witnessed_[i].as_formula();
      if (!seen_[1].contains(f) && answer.model->decide(f) == true)
        source_of(*answer.model).forget(f);  // nothing needs it, and nothing has proved it
    }
    answer.instances = std::move(instances_);
    return answer;
  }

 private:
  [[gnu::cold]] Answer refine() {
    for (const Formula f : query_.formulas()) meet(f, 0);
    for (const Formula f : query_.lemmas) meet(f, 0);
    for (;; ++rounds_) {
      if (const std::optional<Reason> reason = limit_reached()) return {Result::unknown, *reason};
      const std::size_t known = lemmas_.size();
      is_short_of_work_ = false;
      Answer answer = candidate();
      if (answer.result == Result::unsat || answer.reason == Reason::conflict_limit) return answer;
      if (answer.model && query_.candidate != nullptr) *query_.candidate = answer.model;
      ground_.compare_in(answer.model ? &*answer.model : nullptr);
      const bool matches = (rounds_ + 1) % tuning::rounds_for_a_model_test != 0;
      if (!answer.model || matches) add_matches(answer.model);
      if (answer.model && lemmas_.size() == known && is_confirmed(answer)) return answer;
      if (Answer other = by_multipliers(); other.model) return other;
      if (is_short_of_work_)
        work_ = std::min(work_ + (lemmas_.size() == known ? work_ : work_ / tuning::part_after_progress), never / 16);
      if (lemmas_.size() == known && !is_short_of_work_ && matches) return {Result::unknown, Reason::incomplete};
    }
  }

  struct Universal {
    Formula formula;
    Counterexamples counterexamples;
  };

  /// Each round counts as a conflict.
  std::optional<Reason> limit_reached() {
    effort_.spend(1000);
    const Options& options = query_.options;
    if (effort_.work() - start_ >= query_.work) return Reason::none;
    if (rounds_ > 0 && options.conflict_limit && ++statistics_.conflicts - first_conflict_ >= *options.conflict_limit)
      return Reason::conflict_limit;
    return instances_.size() > tuning::most_instances ? std::optional(Reason::incomplete) : std::nullopt;
  }

  /// Learns the terms and the universal formulas in it, and gives witnesses to those that may be false.
  void meet(Formula root, int generation) {
    for (std::vector<Formula> denied = read(root, generation); !denied.empty();) {
      const Formula f = denied.back();
      denied.pop_back();
      if (witnessed_.insert(f)) append(denied, read(witness(f, generation), generation));
    }
  }

  /// Returns the universal formulas that may be false, the last first.
  std::vector<Formula> read(Formula root, int generation) {
    std::vector<Formula> denied;
    for_polarities(root, seen_, [&](Expression e, bool positive) {
      effort_.spend(10);
      ground_.add(e, generation);
      if (e.kind() != Kind::forall) return false;
      std::uint64_t size = 0;
      walk(e, [&](Expression part) {
        ground_.add(part, generation);
        ++size;
      });
      // Each quantifier inside has its body rebuilt for an instance.
      effort_.spend(size * (Builder::quantifier_depth(e) - 1));
      if (positive) universals_.push_back({e.as_formula(), {e.as_formula(), query_.options}});
      if (!positive) denied.push_back(e.as_formula());
      return false;
    });
    std::reverse(denied.begin(), denied.end());
    return denied;
  }

  /// States that the formula holds unless it fails at a new point, and returns that failure.
  Formula witness(Formula quantified, int generation) {
    std::vector<Expression> point;
    for (const Expression x : variables_bound_by(quantified)) point.push_back(builder_of(context_).fresh_like(x));
    const Formula failure = !instance_of(quantified, point, query_.options.strict_domains);
    state({quantified || failure, quantified, point, true}, generation);
    return failure;
  }

  void add_witness(Formula quantified) {
    if (witnessed_.insert(quantified)) meet(witness(quantified, 0), 0);
  }

  /// Unless the model satisfies it. Returns whether it is new.
  bool add_instance(Formula quantified, const std::vector<Expression>& point, const Model* model) {
    effort_.spend(500);
    const Formula body = instance_of(quantified, point, query_.options.strict_domains);
    if (stated_.contains(implies(quantified, body)) || (model != nullptr && model->decide(body) == true)) return false;
    const int generation = ground_.generation(point) + 1;
    state({implies(quantified, body), quantified, point, false}, generation);
    meet(body, generation);
    return true;
  }

  void state(Instance instance, int generation) {
    stated_.insert(lemmas_.emplace_back(instance.lemma));
    for (const Expression x : instance.point) ground_.add(x, generation);
    instances_.push_back(std::move(instance));
  }

  Answer ask(const std::vector<Formula>& lemmas, std::uint64_t work) {
    Query query = query_;
    query.lemmas = lemmas;
    query.work = work;
    return solve_(query);
  }

  /// If it can be had, one that satisfies the instances at numbers with room to spare.
  Answer candidate() {
    if (!with_slack_.empty() && room_ > power_of_two(-tuning::finest_slack)) {
      std::vector<Formula> harder = lemmas_;
      harder.insert(harder.end(), with_slack_.begin(), with_slack_.end());
      harder.push_back(slack_ == room_);
      Answer answer = ask(harder, work_);
      room_ = std::min<Rational>(answer.model ? 2 * room_ : room_ / 4, 1);
      if (answer.model) return answer;
    }
    Answer answer = ask(lemmas_, tuning::candidate_work_factor * work_);
    is_short_of_work_ = answer.is_paused();
    return answer;
  }

  /// Of the earliest generation that has any.
  void add_matches(const std::optional<Model>& model) {
    const std::size_t known = lemmas_.size();
    const std::size_t count = universals_.size();
    const int last =
        static_cast<int>(std::min<std::uint64_t>(rounds_ / tuning::rounds_for_a_generation, tuning::last_generation));
    for (int generation = 0; generation <= last && lemmas_.size() == known; generation += 1 + generation / 2) {
      for (std::size_t k = 0; k < count && lemmas_.size() < known + tuning::most_matches; ++k) {
        const Formula f = universals_[(k + rounds_ * tuning::most_matches) % count].formula;
        if (model && model->decide(f) != true) continue;
        const std::size_t before = lemmas_.size();
        for (const GroundTerms::Point& point : ground_.matches(f, generation)) {
          if (lemmas_.size() < before + tuning::most_matches_of_a_formula)
            add_instance(f, point, model ? &*model : nullptr);
        }
      }
    }
  }

  /// Whether the model has the truth values right that it gives to quantified formulas. Else it adds what it can.
  bool is_confirmed(Answer& answer) {
    using enum Counterexamples::Verdict;
    const Model& model = *answer.model;
    const Decide decide = [&](const Query& q) { return aside_(q, true); };
    const std::size_t known = lemmas_.size();
    bool all = true;
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows meanwhile
    for (std::size_t k = 0, count = universals_.size(); k < count; ++k) {
      auto& [f, counterexamples] = universals_[k];
      const std::optional<bool> truth = model.decide(f);
      if (truth == false) add_witness(f);
      if (truth != true) continue;
      const Counterexamples::Verdict verdict = counterexamples.find(
          model, decide, lemmas_.size() == known && all ? work_ : work_ / tuning::part_after_progress);
      all = all && (verdict == holds || verdict == holds_within_delta);
      is_short_of_work_ = is_short_of_work_ || verdict == paused;
      if (verdict == holds_within_delta) answer.result = Result::delta_sat;
      if (verdict == fails) refute(universals_[k], model, decide);
    }
    return all && lemmas_.size() == known;
  }

  /// By terms where those do it, and else by the worst numbers.
  void refute(Universal& universal, const Model& model, const Decide& decide) {
    auto& [f, counterexamples] = universal;
    std::vector<Expression> point =
        Generalisation(counterexamples.body(), counterexamples.variables(), counterexamples.point(), ground_, effort_)
            .terms();
    bool has_elements = false;
    for (std::size_t i = 0; i < point.size(); ++i) {
      has_elements = has_elements || Builder::is_element(f.child(i));
      if (point[i].is_null()) point[i] = builder_of(context_).fresh_like(f.child(i));
    }
    const bool has_terms = !std::equal(point.begin(), point.end(), counterexamples.point().begin(), SameExpression());
    if (has_terms && add_instance(f, point, &model) && (body_of(f).is_linear() || !body_of(f).is_total())) return;
    if (has_elements) return;
    // The model may satisfy this instance, if the point was rounded. It then still serves to ask for slack.
    if (!add_instance(f, point = counterexamples.point(), nullptr) || body_of(f).is_linear()) return;
    counterexamples.worsen(model, decide, work_ / 2);
    add_instance(f, counterexamples.point(), &model);
    const Formula harder = loosened(counterexamples.body(), -slack_,
                                    [&, &own = counterexamples](Formula atom) { return own.has_parameter(atom); });
    Substitution values;
    for (std::size_t i = 0; i < point.size(); ++i)
      values.emplace_back(counterexamples.variables()[i], counterexamples.point()[i]);
    if (same(harder, counterexamples.body()) || Builder::has_quantifier(harder)) return;
    walk(with_slack_.emplace_back(implies(f, detail::replace(harder, values))),
         [&](Expression e) { ground_.add(e, 1); });
  }

  /// Looks for a model in which multipliers prove each universal formula. This gets half of the work.
  Answer by_multipliers() {
    if (rounds_ < 2 || effort_.work() < multipliers_due_at_) return {};
    const std::uint64_t start = effort_.work();
    std::vector<Formula> stronger(query_.lemmas.begin(), query_.lemmas.end());
    for (const Instance& instance : instances_) {
      if (instance.is_new_point) stronger.push_back(instance.lemma);
    }
    for (const Universal& universal : universals_) {
      const Formula proof = Multipliers(universal.formula, multiplier_rounds_ % 2 == 1, effort_)();
      if (proof.is_null()) return multipliers_due_at_ = never, Answer();
      stronger.push_back(implies(universal.formula, proof));
    }
    Options options = query_.options;
    options.delta.reset();
    options.seed += multiplier_rounds_;
    Answer answer = aside_({query_.permanent, query_.scoped, query_.assumptions, options, stronger,
                            tuning::first_multiplier_work << std::min<std::uint64_t>(multiplier_rounds_++ / 2 * 2, 30)},
                           false);
    multipliers_due_at_ = 2 * effort_.work() - start + (answer.is_paused() ? 0 : effort_.work() - start_);
    const auto lacks_witness = [&](const Universal& u) {
      return answer.model->decide(u.formula) == false && !witnessed_.contains(u.formula);
    };
    if (answer.model && std::any_of(universals_.begin(), universals_.end(), lacks_witness)) {
      // NOLINTNEXTLINE(modernize-loop-convert): the list grows meanwhile
      for (std::size_t k = 0; k < universals_.size(); ++k) {
        if (lacks_witness(universals_[k])) add_witness(universals_[k].formula);
      }
      return {};
    }
    return answer;
  }

  const Query& query_;
  Context& context_;
  Effort& effort_;
  Statistics& statistics_;
  Decide solve_;
  Aside aside_;
  std::uint64_t start_ = effort_.work();
  std::uint64_t first_conflict_ = statistics_.conflicts;

  std::vector<Formula> lemmas_;
  std::vector<Instance> instances_;
  TermSet stated_;  // their lemmas
  TermSet witnessed_;
  std::array<TermSet, 2> seen_;  // by polarity
  std::deque<Universal> universals_;
  GroundTerms ground_;

  Term slack_;
  std::vector<Formula> with_slack_;
  Rational room_ = 1;

  std::uint64_t rounds_ = 0;
  std::uint64_t work_ = tuning::first_side_work;  // of one question
  bool is_short_of_work_ = false;
  std::uint64_t multiplier_rounds_ = 0;
  std::uint64_t multipliers_due_at_ = 0;
};

}  // namespace ksmt::detail
