// The default linear part of the state: a learning engine over one trail of Boolean and rational assignments.
#pragma once

#include <deque>

#include "ksmt/calculus/analysis.hpp"
#include "ksmt/calculus/narrowing.hpp"
#include "ksmt/calculus/simplex.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt {

/// The default `LinearClausesPart`: watched clauses, conflict analysis and a simplex.
/// A feasible set reflects the asserted atoms. A clause with two open literals restricts no value until one of them is
/// decided, so a value may falsify it; rules R and B then take that value back and decide one.
class LinearClauses {
  using Literals = std::vector<Literal>;
  using Source = detail::WatchedClauses::Source;

 public:
  /// Starts without clauses. The atoms must outlive it.
  explicit LinearClauses(Atoms& atoms) : atoms_(atoms), analysis_(atoms, clauses_), simplex_(atoms) {}

  /// The clause has no repeated variable. It takes effect in `conflict`.
  void add(Literals clause, Role role);

  /// Propagates until nothing more follows or something is false.
  std::optional<LinearConflict> conflict(TrailPart auto& trail, const Resolving& how) {
    if (witness_level_ != 0) return falsified_lemma(trail);
    grow(trail);
    if (!how.simplex) start_narrowing(trail);
    while (true) {
      if (auto found = propagate(trail, how)) return found;
      if (!pending_.empty()) {
        if (auto found = attach_next(trail)) return found;
        continue;
      }
      if (auto found = how.simplex ? simplex_.check(how.explain, pause_at_) : std::nullopt) return found;
      if (simplex_.is_paused() || !split(trail)) return std::nullopt;
    }
  }

  /// Rule R: analyses the conflict that `conflict` has just returned, and gives the clause to learn.
  Resolvent resolve(const LinearConflict& conflict, const TrailPart auto& trail) {
    if (witness_level_ != 0) return {conflict.literals, {}, true};
    ++now_;
    for (const Literal l : conflict.literals) last_used_[l.number()] = now_;
    Resolvent resolvent = analysis_.resolve(conflict.literals, trail, now_);
    if (narrowing_) involve_reals(resolvent.involved);
    return resolvent;
  }

  /// Rule B: learns the resolvent, which is not empty, and undoes decisions until it is no longer false.
  void backjump(const Resolvent& resolvent, TrailPart auto& trail) {
    if (resolvent.known) return retract(witness_level_ - 1, trail);
    Literals learnt = resolvent.literals;
    const auto level = [&](Literal l) { return trail.level(l.variable()); };
    std::stable_sort(learnt.begin(), learnt.end(), [&](Literal a, Literal b) { return level(a) > level(b); });
    if (learnt.size() == 1) {
      retract(level(learnt[0]) - 1, trail);
      return trail.push(learnt[0], {Cause::Type::fact}, 0);
    }
    std::uint32_t glue = 1;
    for (std::size_t i = 1; i < learnt.size(); ++i) glue += level(learnt[i]) != level(learnt[i - 1]) ? 1 : 0;
    const std::uint32_t clause = clauses_.add(learnt, Source::learnt, glue, now_);
    ++added_;
    if (level(learnt[0]) == level(learnt[1])) {
      // One rational decision made both false. Unless one of them is decided, the same value comes back for ever.
      retract(level(learnt[0]) - 1, trail);
      split_ = learnt[0];
      return;
    }
    retract(level(learnt[1]), trail);
    trail.push(learnt[0], {Cause::Type::clause, clause}, trail.level());
  }

  /// Undoes the decisions above the level, on the trail and in this part's bounds.
  void retract(std::uint32_t level, TrailPart auto& trail) {
    split_.reset();
    if (level >= trail.level()) return;
    rewind(trail.end_of(level));
    trail.retract(level);
    witness_level_ = 0;
  }

  /// The values of a real variable that the asserted atoms allow under the trail: a single interval.
  FeasibleSet feasible(Variable z, TrailPart auto& trail) { return FeasibleSet(start_narrowing(trail).feasible(z)); }

  /// Whether the literal may be made true. After propagation, that is so unless it is false.
  static bool allows(Literal l, const TrailPart auto& trail) { return !trail.is_false(l); }

  /// The decisions that rule out a literal which is not allowed.
  Literals blame(Literal l, const TrailPart auto& trail) { return analysis_.blame(l, trail); }

  // What follows is optional in a `LinearClausesPart`.

  /// Atoms are Boolean variables to this part, so the search must decide them too.
  static constexpr bool decides_atoms = true;

  /// Once the work has reached this count, `conflict` may return without one before it has finished.
  void pause_at(std::uint64_t work) { pause_at_ = work; }

  /// Whether `conflict` has returned early because of `pause_at`. Call it again to go on.
  [[nodiscard]] bool is_paused() const { return simplex_.is_paused(); }

  /// What the asserted atoms say of a form.
  [[nodiscard]] Interval bounds(detail::FormId form) const { return simplex_.bounds(form); }

  /// @{
  /// The truth of an atom, or the value of a variable, at the simplex's point: a good guess for a decision.
  [[nodiscard]] bool suggests(Literal atom) const { return simplex_.satisfies(atom); }
  [[nodiscard]] const Rational& suggestion(Variable x) const { return simplex_.near_value(x); }
  /// @}

  /// Rule A for all real variables at once, after the simplex found no conflict and every clause has a true literal.
  /// Declines once rational decisions have been made one by one.
  bool assign_witness(TrailPart auto& trail) {
    if (narrowing_) return false;
    std::vector<Rational> values = simplex_.witness();
    trail.open_level();
    witness_level_ = trail.level();
    for (std::size_t i = 0; i < values.size(); ++i) trail.push(Variable::real(i), std::move(values[i]));
    return true;
  }

  /// A new check starts with little room for learnt clauses, so that memory does not grow with the number of checks.
  void begin_check();

  /// An estimate of the memory that the clauses hold.
  [[nodiscard]] std::size_t bytes() const { return clauses_.bytes(); }

  /// Whether so many clauses have been learnt that it is time to `forget` some.
  [[nodiscard]] bool is_crowded() const { return added_ > room_ && pending_.empty(); }

  /// At level 0 and without a conflict: drops the less used half of the learnt clauses, and perhaps of the lemmas,
  /// and then the atoms that nothing mentions.
  void forget(TrailPart auto& trail, bool lemmas_too) {
    const std::uint64_t stale = std::exchange(last_forgetting_, now_);
    const std::uint64_t recent = stale + (now_ - stale) / 2;
    detail::WatchedClauses kept;
    kept.reserve(atoms_.booleans(), atoms_.budget());
    std::vector<bool> used(atoms_.booleans());
    for (std::uint32_t clause = 0; clause < clauses_.size(); ++clause) {
      atoms_.budget().spend(5);
      const auto [first, size, glue, source, last_used] = clauses_.header(clause);
      const bool is_idle = last_used < (glue <= detail::tuning::good_glue ? stale : recent);
      if (source == Source::learnt && is_idle && glue > detail::tuning::lasting_glue) continue;
      if (source == Source::lemma && lemmas_too && last_used < stale) continue;
      Literals literals(clauses_.literals(clause).begin(), clauses_.literals(clause).end());
      if (std::any_of(literals.begin(), literals.end(), [&](Literal l) { return trail.is_true(l); })) continue;
      std::erase_if(literals, [&](Literal l) { return trail.is_false(l); });
      for (const Literal l : literals) used[l.number()] = true;
      kept.add(literals, source, glue, last_used);
    }
    clauses_ = std::move(kept);
    const Literals facts = facts_to_keep(trail, lemmas_too ? stale : 0);
    rewind(0);
    trail.clear();
    for (const Literal l : facts) {
      used[l.number()] = true;
      trail.push(l, {Cause::Type::fact}, 0);
    }
    atoms_.release_unused(used, [&](detail::FormId form) { return simplex_.holds(form); });
    simplex_.forget_forms();
    narrowing_.reset();
    added_ = 0;
    room_ += detail::tuning::more_room;
  }

 private:
  struct Pending {
    Literals literals;
    Source source;
  };

  void grow(TrailPart auto& trail) {
    clauses_.reserve(atoms_.booleans(), atoms_.budget());
    last_used_.resize(atoms_.booleans());
    simplex_.grow();
    for (const Literal l : atoms_.take_created()) {
      last_used_[l.number()] = now_;
      if (!atoms_.is_linear(l)) continue;
      if (narrowing_) narrowing_->introduce(l, trail);
      inherit_truth(l, trail);
    }
  }

  /// Narrowing is idle until a single real variable is about to be decided.
  detail::Narrowing& start_narrowing(TrailPart auto& trail) {
    if (narrowing_) return *narrowing_;
    narrowing_.emplace(atoms_);
    for (detail::FormId id = 0; id < atoms_.forms(); ++id) {
      if (!atoms_.form(id).atoms.empty()) narrowing_->introduce(atoms_.form(id).atoms.front(), trail);
    }
    for (std::size_t i = 0; i < head_ && witness_level_ == 0; ++i) {
      const Literal l(trail[i], trail.is_true(Literal(trail[i])));
      if (atoms_.is_linear(l)) narrowing_->on_assert(l, i, trail, {});
    }
    return *narrowing_;
  }

  void rewind(std::size_t position);

  std::optional<LinearConflict> propagate(TrailPart auto& trail, const Resolving& how) {
    for (; head_ < trail.size(); ++head_) {
      atoms_.budget().spend(3);
      const Variable x = trail[head_];
      if (x.is_real()) {
        if (auto found = start_narrowing(trail).on_assign(head_, trail, how)) return grown(std::move(found), trail);
        continue;
      }
      const Literal l(x, trail.is_true(Literal(x)));
      if (const std::uint32_t clause = clauses_.propagate(!l, trail, atoms_.budget()); clause != detail::absent) {
        clauses_.header(clause).last_used = now_;
        return LinearConflict{{clauses_.literals(clause).begin(), clauses_.literals(clause).end()}, {}};
      }
      const Cause::Type cause = trail.cause(x).type;
      if (!atoms_.is_linear(l) || cause == Cause::Type::evaluation) continue;
      if (auto found = cause == Cause::Type::literal ? std::nullopt : imply_weaker(l, trail, how)) return found;
      simplex_.assert_literal(l, head_);
      if (auto found = narrowing_ ? narrowing_->on_assert(l, head_, trail, how) : std::nullopt) {
        return grown(std::move(found), trail);
      }
    }
    return std::nullopt;
  }

  /// A resolvent may bring a new atom.
  std::optional<LinearConflict> grown(std::optional<LinearConflict> conflict, TrailPart auto& trail) {
    grow(trail);
    return conflict;
  }

  /// The atoms of one form imply each other by their borders.
  std::optional<LinearConflict> imply_weaker(Literal l, TrailPart auto& trail, const Resolving& how) {
    const Literals& row = atoms_.form(atoms_.atom(l).form).atoms;
    const std::size_t step = l.positive() ? 1 : ~std::size_t{0};
    for (std::size_t i = rank(l) + step; i < row.size(); i += step) {
      const Literal weaker = l.positive() ? row[i] : !row[i];
      if (trail.is_true(weaker)) break;
      if (trail.is_false(weaker)) {
        LinearConflict conflict{{!l, weaker}, {}};
        if (how.explain) conflict.steps.push_back({{{atoms_.constraint(l), 1}, {atoms_.constraint(!weaker), 1}}, {}});
        return conflict;
      }
      trail.push(weaker, {Cause::Type::literal, l.index()}, trail.level());
    }
    return std::nullopt;
  }

  [[nodiscard]] std::size_t rank(Literal l) const;

  /// A new atom may already follow from the nearest assigned atom of its form.
  void inherit_truth(Literal l, TrailPart auto& trail) {
    if (trail.is_assigned(l.variable())) return;
    for (const Literal end : simplex_.ends(atoms_.atom(l).form)) {
      if (!atoms_.is_linear(end) || (rank(end) < rank(l)) != end.positive()) continue;
      return trail.push(end.positive() ? l : !l, {Cause::Type::literal, end.index()}, trail.level(end.variable()));
    }
  }

  /// Watches a pending clause wherever the search stands; it may be false, or imply a literal at a lower level.
  std::optional<LinearConflict> attach_next(TrailPart auto& trail) {
    atoms_.budget().spend(30);
    auto [literals, source] = std::move(pending_.front());
    pending_.pop_front();
    added_ += source == Source::lemma ? 1 : 0;
    const auto level = [&](Literal l) { return trail.is_false(l) ? trail.level(l.variable()) : detail::absent; };
    const auto is_fact = [&](Literal l) { return trail.is_true(l) && trail.level(l.variable()) == 0; };
    if (std::any_of(literals.begin(), literals.end(), is_fact)) return std::nullopt;
    if (std::all_of(literals.begin(), literals.end(), [&](Literal l) { return level(l) == 0; })) {
      return LinearConflict{literals, {}};
    }
    std::erase_if(literals, [&](Literal l) { return level(l) == 0; });
    std::stable_sort(literals.begin(), literals.end(), [&](Literal a, Literal b) { return level(a) > level(b); });
    const Literal first = literals[0];
    if (literals.size() == 1 && trail.is_true(first)) retract(trail.level(first.variable()) - 1, trail);
    const std::uint32_t clause = literals.size() > 1 ? clauses_.add(literals, source, 0, now_) : detail::absent;
    if (trail.is_false(first)) return LinearConflict{literals, {}};
    if (clause == detail::absent) {
      trail.push(first, {Cause::Type::fact}, 0);
    } else if (trail.is_false(literals[1]) && trail.is_true(first)) {
      atoms_.make_decidable(first);  // a backjump may undo it and leave the clause unit unnoticed
    } else if (trail.is_false(literals[1])) {
      trail.push(first, {Cause::Type::clause, clause}, level(literals[1]));
    }
    return std::nullopt;
  }

  bool split(TrailPart auto& trail) {
    const std::optional<Literal> l = std::exchange(split_, std::nullopt);
    if (!l || trail.is_assigned(l->variable())) return false;
    trail.open_level();
    trail.push(*l, {Cause::Type::decision}, trail.level());
    return true;
  }

  /// Only a new clause can be false at the simplex's point.
  std::optional<LinearConflict> falsified_lemma(const TrailPart auto& trail) const {
    const auto fails = [&](Literal l) { return !detail::truth_of(l, atoms_, trail).value_or(true); };
    for (const Pending& clause : pending_) {
      if (std::all_of(clause.literals.begin(), clause.literals.end(), fails))
        return LinearConflict{clause.literals, {}};
    }
    return std::nullopt;
  }

  void involve_reals(std::vector<Variable>& involved) const;

  /// The literals of level 0, less the lemmas' atoms that are unused since `stale`, or implied by a tighter bound.
  Literals facts_to_keep(const TrailPart auto& trail, std::uint64_t stale) const {
    Literals facts;
    for (std::size_t i = 0; i < trail.size(); ++i) {
      const Literal l(trail[i], trail.is_true(Literal(trail[i])));
      const detail::Atom& atom = atoms_.atom(l);
      if (!atom.pinned && atoms_.is_linear(l)) {
        if (simplex_.ends(atom.form)[l.positive() ? 1 : 0] != l) continue;
        if (!atoms_.form(atom.form).is_variable() && last_used_[l.number()] < stale) continue;
      }
      facts.push_back(l);
    }
    return facts;
  }

  Atoms& atoms_;
  detail::WatchedClauses clauses_;
  detail::Analysis analysis_;
  detail::Simplex simplex_;
  std::optional<detail::Narrowing> narrowing_;
  std::deque<Pending> pending_;
  std::size_t head_ = 0;             // the trail before it has been propagated
  std::uint32_t witness_level_ = 0;  // at which all real variables took the simplex's values, if they have
  std::optional<Literal> split_;

  std::uint64_t now_ = 0;  // counts conflicts
  std::uint64_t last_forgetting_ = 0;
  std::vector<std::uint64_t> last_used_;  // by Boolean variable
  std::size_t added_ = 0;
  std::size_t room_ = detail::tuning::first_room;
  std::uint64_t pause_at_ = detail::never;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/calculus/linear_clauses.ipp"
#endif
