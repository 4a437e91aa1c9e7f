// The paper read literally: no propagation and no watches, and every step looks at every clause.
// It is the reference that `LinearClauses` is tested against, and the model to copy for a part of one's own.
#pragma once

#include "ksmt/calculus/conflict.hpp"

namespace ksmt {

/// The simplest `LinearClausesPart`: a list of clauses that each call scans in full. It is slow, and easy to check.
class RescanningClauses {
  using Literals = std::vector<Literal>;

 public:
  /// Starts without clauses. The atoms must outlive it.
  explicit RescanningClauses(Atoms& atoms) : atoms_(atoms) {}

  /// Keeps the clause for ever, whatever its role.
  void add(Literals clause, Role /*role*/) { clauses_.push_back(std::move(clause)); }

  /// A false clause, or else the resolvent on a variable that has no value left.
  std::optional<LinearConflict> conflict(const TrailPart auto& trail, const Resolving& resolving) {
    atoms_.take_created();
    for (const Literals& clause : clauses_) {
      atoms_.budget().spend(20 * clause.size());
      if (undecided(clause, trail).empty()) return LinearConflict{clause, {}};
    }
    for (std::size_t i = 0; i < atoms_.reals(); ++i) {
      const Variable z = Variable::real(i);
      if (!trail.is_assigned(z) && feasible(z, trail).empty()) return resolve_gaps(z, trail, resolving);
    }
    for (const Literals& clause : clauses_) {
      const Literals rest = undecided(clause, trail);
      if (rest.size() != 1 || atoms_.is_linear(rest[0]) || trail.is_true(rest[0])) continue;
      if (const Literals* other = forcing(!rest[0], trail)) {
        LinearConflict conflict{clause, {}};
        conflict.literals.insert(conflict.literals.end(), other->begin(), other->end());
        std::erase_if(conflict.literals, [&](Literal l) { return l.number() == rest[0].number(); });
        return conflict;
      }
    }
    return std::nullopt;
  }

  /// Adds nothing to what `conflict` found, but drops what is false at level 0.
  Resolvent resolve(const LinearConflict& conflict, const TrailPart auto& trail) const {
    Resolvent resolvent{conflict.literals, {}};
    Literals& literals = resolvent.literals;
    std::erase_if(literals, [&](Literal l) { return level(l, trail) == 0; });
    std::sort(literals.begin(), literals.end());
    literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
    return resolvent;
  }

  /// Learns the resolvent, and keeps the longest prefix of the trail that does not falsify it.
  void backjump(const Resolvent& resolvent, TrailPart auto& trail) {
    std::uint32_t top = 1;
    for (const Literal l : resolvent.literals) top = std::max(top, level(l, trail));
    if (std::find(clauses_.begin(), clauses_.end(), resolvent.literals) == clauses_.end()) {
      clauses_.push_back(resolvent.literals);
    }
    trail.retract(top - 1);
  }

  /// Undoes the decisions above the level. This part keeps nothing that depends on them.
  static void retract(std::uint32_t level, TrailPart auto& trail) { trail.retract(level); }

  /// The values of a real variable at which no clause is false under the trail.
  FeasibleSet feasible(Variable z, const TrailPart auto& trail) const {
    FeasibleSet set;
    for (const Gap& gap : gaps(z, trail)) set.remove(gap.values);
    return set;
  }

  /// Whether the literal may be made true.
  bool allows(Literal l, const TrailPart auto& trail) const { return !trail.is_false(l) && !forcing(!l, trail); }

  /// The decisions that rule out a literal which is not allowed.
  Literals blame(Literal l, const TrailPart auto& trail) const {
    if (trail.is_false(l)) return {!l};
    Literals decisions;
    for (const Literal other : *forcing(!l, trail)) {
      if (other != !l) decisions.push_back(!other);
    }
    return decisions;
  }

 private:
  /// The values of a variable at which one clause is false.
  struct Gap {
    const Literals* clause;
    Interval values;
  };

  /// The literals of the clause that are not false.
  Literals undecided(const Literals& clause, const TrailPart auto& trail) const {
    Literals rest = clause;
    std::erase_if(rest, [&](Literal l) { return !detail::truth_of(l, atoms_, trail).value_or(true); });
    return rest;
  }

  const Literals* forcing(Literal l, const TrailPart auto& trail) const {
    const auto found = std::find_if(clauses_.begin(), clauses_.end(), [&](const Literals& clause) {
      return std::find(clause.begin(), clause.end(), l) != clause.end() && undecided(clause, trail) == Literals{l};
    });
    return found == clauses_.end() ? nullptr : &*found;
  }

  std::uint32_t level(Literal l, const TrailPart auto& trail) const {
    return detail::top_level(atoms_.constraint(l).expression, trail);
  }

  std::vector<Gap> gaps(Variable z, const TrailPart auto& trail) const {
    std::vector<Gap> found;
    for (const Literals& clause : clauses_) {
      atoms_.budget().spend(30 * clause.size());
      Interval values;
      for (const Constraint& c : atoms_.clause(undecided(clause, trail))) {
        const auto [count, first] = detail::free_variables(c.expression, trail);
        values =
            count == 1 && same(first, z) ? intersect(values, detail::allowed_values(!c, z, trail)) : Interval::none();
      }
      if (!values.empty()) found.push_back({&clause, values});
    }
    return found;
  }

  /// The gaps cover the line. Going right, resolves each lower bound on `z` with each upper bound of the next clause.
  LinearConflict resolve_gaps(Variable z, const TrailPart auto& trail, const Resolving& resolving) {
    const std::vector<Gap> all = gaps(z, trail);
    LinearConflict conflict;
    Clause lower_bounds;
    for (FeasibleSet left; !left.empty();) {
      const Bound start = left.hull().lower;
      const Gap& next = *std::find_if(all.begin(), all.end(), [&](const Gap& gap) {
        return !detail::tighter(gap.values.lower, start, 1) && !Interval(start, gap.values.upper).empty();
      });
      left.remove({{}, next.values.upper});
      const Clause previous = std::exchange(lower_bounds, {});
      for (const Literal l : *next.clause) {
        const Constraint c = atoms_.constraint(l);
        const int side = detail::negative_side(c).coefficient(z).sign();
        if (side == 0) conflict.literals.push_back(l);
        if (side < 0) lower_bounds.push_back(c);
        for (std::size_t i = 0; side > 0 && i < previous.size(); ++i) {
          Combination step = detail::resolve_on(z, previous[i], c);
          if (step.conclusion) conflict.literals.push_back(atoms_.literal(*step.conclusion));
          if (resolving.explain) conflict.steps.push_back(std::move(step));
        }
      }
    }
    return conflict;
  }

  Atoms& atoms_;
  std::vector<Literals> clauses_;
};

}  // namespace ksmt
