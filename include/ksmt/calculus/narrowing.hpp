// Follows rational decisions. Each form watches two of its variables: with one left free, its asserted atoms bound
// that variable, and with none, its atoms are evaluated.
#pragma once

#include "ksmt/calculus/conflict.hpp"

namespace ksmt::detail {

class Narrowing {
 public:
  explicit Narrowing(Atoms& atoms) : atoms_(atoms) {}

  /// Watches the form of a new atom, and evaluates the atom if it can.
  void introduce(Literal l, TrailPart auto& trail) {
    reals_.resize(atoms_.reals());
    watches_.resize(atoms_.forms());
    const FormId id = atoms_.atom(l).form;
    const Linear& linear = atoms_.form(id).linear;
    if (!watches_[id]) {
      std::vector<Variable> latest;
      for (const auto& entry : linear.entries()) latest.push_back(entry.variable);
      const auto level = [&](Variable x) { return trail.is_assigned(x) ? trail.level(x) : absent; };
      std::stable_sort(latest.begin(), latest.end(), [&](Variable x, Variable y) { return level(x) > level(y); });
      latest.resize(std::min<std::size_t>(latest.size(), 2));
      watches_[id] = {latest.front(), latest.back()};
      for (const Variable x : latest) reals_[x.number()].watchers.push_back(id);
    }
    if (trail.is_assigned(l.variable())) return;
    if (const std::optional<bool> truth = truth_of(l, atoms_, trail)) {
      trail.push(*truth ? l : !l, {Cause::Type::evaluation}, top_level(linear, trail));
    }
  }

  [[nodiscard]] Interval feasible(Variable z) const {
    if (z.number() >= reals_.size()) return Interval::all();
    const auto& [lower, upper] = reals_[z.number()].limits;
    return {lower.empty() ? Bound() : lower.back().bound, upper.empty() ? Bound() : upper.back().bound};
  }

  /// Takes in the literal at this position of the trail.
  std::optional<LinearConflict> on_assert(Literal l, std::size_t position, TrailPart auto& trail,
                                          const Resolving& how) {
    const auto [count, z] = free_variables(atoms_.form(atoms_.atom(l).form).linear, trail);
    if (count != 1) return std::nullopt;
    const Interval allowed = allowed_values(atoms_.constraint(l), z, trail);
    const std::size_t side = allowed.upper.finite ? 1 : 0;
    const Bound& bound = side == 1 ? allowed.upper : allowed.lower;
    std::vector<Limit>& limits = reals_[z.number()].limits[side];
    atoms_.budget().record(60);
    if (!limits.empty() && !tighter(bound, limits.back().bound, side == 1 ? -1 : 1)) return std::nullopt;
    if (intersect(allowed, feasible(z)).empty()) return clash(l, z, allowed, trail, how);
    limits.push_back({l, bound, trail.level()});
    log_.push_back({z, side, position});
    return std::nullopt;
  }

  /// Takes in the rational decision at this position of the trail.
  std::optional<LinearConflict> on_assign(std::size_t position, TrailPart auto& trail, const Resolving& how) {
    const Variable x = trail[position];
    reals_.resize(atoms_.reals());
    std::vector<FormId>& watchers = reals_[x.number()].watchers;
    atoms_.budget().record(4 * watchers.size());
    std::erase_if(watchers, [&](FormId id) { return move_watch(id, x, trail); });
    const std::vector<FormId> stuck = watchers;
    for (const FormId id : stuck) {
      if (trail.is_assigned((*watches_[id])[1])) evaluate(id, trail);
    }
    for (const FormId id : stuck) {
      for (const Literal l : tightest_asserted(id, trail)) {
        if (auto conflict = on_assert(l, position, trail, how)) return conflict;
      }
    }
    return std::nullopt;
  }

  void retract(std::size_t position) {
    for (; !log_.empty() && log_.back().position >= position; log_.pop_back()) {
      reals_[log_.back().variable.number()].limits[log_.back().side].pop_back();
    }
  }

 private:
  struct Limit {
    Literal literal;
    Bound bound;
    std::uint32_t level;
  };
  struct Real {
    std::array<std::vector<Limit>, 2> limits;  // lower and upper, each tighter than the one before
    std::vector<FormId> watchers;
  };
  struct Change {
    Variable variable;
    std::size_t side;
    std::size_t position;
  };

  /// Replaces the watch on `x` by one on a free variable. If there is none, the other watch is left second.
  bool move_watch(FormId id, Variable x, const TrailPart auto& trail) {
    auto& [own, other] = *watches_[id];
    if (!same(own, x)) std::swap(own, other);
    for (const auto& entry : atoms_.form(id).linear.entries()) {
      if (trail.is_assigned(entry.variable) || same(entry.variable, other)) continue;
      own = entry.variable;
      reals_[own.number()].watchers.push_back(id);
      return true;
    }
    return false;
  }

  void evaluate(FormId id, TrailPart auto& trail) {
    const Form& form = atoms_.form(id);
    const std::size_t first_true = atoms_.rank(id, assigned_part(form.linear, trail), false);
    atoms_.budget().record(10 * form.approximate.size() + form.atoms.size());
    for (std::size_t i = 0; i < form.atoms.size(); ++i) {
      const Literal l = form.atoms[i];
      if (!trail.is_assigned(l.variable()))
        trail.push(i >= first_true ? l : !l, {Cause::Type::evaluation}, trail.level());
    }
  }

  std::vector<Literal> tightest_asserted(FormId id, const TrailPart auto& trail) const {
    std::vector<Literal> ends;
    if (trail.is_assigned((*watches_[id])[1])) return ends;
    const std::vector<Literal>& row = atoms_.form(id).atoms;
    const auto upper = std::find_if(row.begin(), row.end(), [&](Literal l) { return trail.is_true(l); });
    const auto lower = std::find_if(row.rbegin(), row.rend(), [&](Literal l) { return trail.is_false(l); });
    if (upper != row.end()) ends.push_back(*upper);
    if (lower != row.rend()) ends.push_back(!*lower);
    return ends;
  }

  /// Rule R on two bounds: the literal, which allows `z` only these values, and one that excludes them.
  LinearConflict clash(Literal l, Variable z, const Interval& allowed, TrailPart auto& trail, const Resolving& how) {
    const bool upper = allowed.upper.finite;
    std::vector<Literal> literals;
    std::vector<Clash::Candidate> candidates;
    for (const Limit& limit : reals_[z.number()].limits[upper ? 0 : 1]) {
      if (!(upper ? Interval(limit.bound, allowed.upper) : Interval(allowed.lower, limit.bound)).empty()) continue;
      literals.push_back(limit.literal);
      candidates.push_back({atoms_.constraint(limit.literal), limit.bound.value, limit.level});
    }
    const std::size_t chosen = how.choose ? how.choose(Clash(z, std::move(candidates))) : literals.size() - 1;
    if (chosen >= literals.size()) throw RuleError("rule R: the resolution policy chose no candidate of the clash");
    Combination step = resolve_on(z, atoms_.constraint(l), atoms_.constraint(literals[chosen]));
    LinearConflict conflict{{!l, !literals[chosen]}, {}};
    if (step.conclusion) {
      conflict.literals.push_back(atoms_.literal(*step.conclusion));
      trail.reserve(atoms_.booleans(), atoms_.reals());
      introduce(conflict.literals.back(), trail);
    }
    if (how.explain) conflict.steps.push_back(std::move(step));
    return conflict;
  }

  Atoms& atoms_;
  std::vector<Real> reals_;
  std::vector<std::optional<std::array<Variable, 2>>> watches_;  // by form
  std::vector<Change> log_;
};

}  // namespace ksmt::detail
