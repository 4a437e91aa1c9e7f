// What rules R and B pass along, and arithmetical resolution itself.
#pragma once

#include <functional>

#include "ksmt/calculus/feasible_set.hpp"
#include "ksmt/calculus/trail.hpp"

namespace ksmt {

/// How long a clause is needed.
enum class Role : std::uint8_t {
  input,  ///< for ever
  lemma,  ///< a linearisation, which may be forgotten since it can be found again
};

/// A chain of arithmetical resolutions. Write each premise as `e < 0` or `e <= 0`, negating the expression of
/// `>` and `>=`. The sum of these, each times its positive weight, is a positive multiple of the conclusion;

/// without a conclusion, it has no variables and is false.
struct Combination {
  /// One of the inequalities that are added up.
  struct Premise {
    Constraint constraint;  ///< an inequality: never `==` or `!=`
    Rational weight;        ///< positive
  };
  std::vector<Premise> premises;         ///< two for one resolution, and any number for a conflict of the simplex
  std::optional<Constraint> conclusion;  ///< empty if the premises contradict each other
};

/// A clause that follows from the linear clauses, and that the trail falsifies.
struct LinearConflict {
  std::vector<Literal> literals;   ///< the clause, all of whose literals are false
  std::vector<Combination> steps;  ///< the arithmetic behind it, if `Resolving::explain` is set
};

/// What rule R learns.
struct Resolvent {
  std::vector<Literal> literals;   ///< the clause to learn; empty if the clauses have no solution
  std::vector<Variable> involved;  ///< the variables met on the way
  bool known = false;              ///< it is a lemma that is among the clauses already
};

/// What a resolution policy chooses from. A new bound has emptied the feasible set of a variable, and each candidate is
/// an older bound that contradicts it.
class Clash {
 public:
  /// An older bound, which may be resolved with the new one.
  struct Candidate {
    Constraint constraint;  ///< the true atom that gives the bound
    Rational bound;         ///< on the variable, under the trail
    std::uint32_t level;    ///< at which it became a bound
  };

  /// For the linear part. The candidates are in the order in which they became bounds.
  Clash(Variable variable, std::vector<Candidate> candidates)
      : variable_(variable), candidates_(std::move(candidates)) {}

  /// The real variable that has no value left.
  [[nodiscard]] Variable variable() const { return variable_; }

  /// From the earliest, which is the loosest, to the latest.
  [[nodiscard]] const std::vector<Candidate>& candidates() const { return candidates_; }

 private:
  Variable variable_;
  std::vector<Candidate> candidates_;
};

/// How conflicts are found. A `Solver` fills this in from its policies.
struct Resolving {
  bool simplex = false;                             ///< test all asserted atoms together
  bool explain = false;                             ///< fill in `LinearConflict::steps`
  std::function<std::size_t(const Clash&)> choose;  ///< an index into the candidates; without it, the last
};

namespace detail {

/// The expression `e` for which an inequality says `e < 0` or `e <= 0`.
inline Linear negative_side(const Constraint& c) { return holds(c.relation, -1) ? c.expression : -c.expression; }

/// Eliminates `z` from two inequalities that bound it on opposite sides.
inline Combination resolve_on(Variable z, const Constraint& a, const Constraint& b) {
  const Rational weight_a = abs(b.expression.coefficient(z));
  const Rational weight_b = abs(a.expression.coefficient(z));
  const bool weak = holds(a.relation, 0) && holds(b.relation, 0);
  Combination result{{{a, weight_a}, {b, weight_b}}, std::nullopt};
  if (Linear sum = weight_a * negative_side(a) + weight_b * negative_side(b); !sum.is_constant()) {
    result.conclusion = {std::move(sum), weak ? Relation::less_equal : Relation::less};
  }
  return result;
}

/// The variables of an expression that have no value: how many, counting up to 2, and the first.
inline std::pair<int, Variable> free_variables(const Linear& linear, const TrailPart auto& trail) {
  std::pair<int, Variable> found;
  for (const auto& entry : linear.entries()) {
    if (trail.is_assigned(entry.variable)) continue;
    if (++found.first == 2) break;
    found.second = entry.variable;
  }
  return found;
}

/// The value of the expression, with 0 for each variable that has none.
inline Rational assigned_part(const Linear& linear, const TrailPart auto& trail) {
  return linear.evaluate([&](Variable x) { return trail.is_assigned(x) ? trail.value(x) : Rational(); });
}

/// The highest level among the variables of the expression that have values.
inline std::uint32_t top_level(const Linear& linear, const TrailPart auto& trail) {
  std::uint32_t level = 0;
  for (const auto& [x, factor] : linear.entries()) level = std::max(level, trail.is_assigned(x) ? trail.level(x) : 0);
  return level;
}

/// The values of `z`, the only free variable of the constraint, that satisfy it.
inline Interval allowed_values(const Constraint& c, Variable z, const TrailPart auto& trail) {
  const Rational factor = c.expression.coefficient(z);
  return solutions(factor.sign() < 0 ? mirrored(c.relation) : c.relation, -assigned_part(c.expression, trail) / factor);
}

/// The literal's value on the trail, or else by evaluation.
inline std::optional<bool> truth_of(Literal l, const Atoms& atoms, const TrailPart auto& trail) {
  if (trail.is_assigned(l.variable())) return trail.is_true(l);
  if (!atoms.is_linear(l)) return std::nullopt;
  const Atom& atom = atoms.atom(l);
  const Linear& linear = atoms.form(atom.form).linear;
  if (free_variables(linear, trail).first > 0) return std::nullopt;
  const Rational value = assigned_part(linear, trail);
  return (atom.strict ? value < atom.border : value <= atom.border) == l.positive();
}

}  // namespace detail

/// What may stand in for `LinearClauses`. `RescanningClauses` is the short model to learn from.
template <class T, class Trail>
concept LinearClausesPart =
    std::constructible_from<T, Atoms&> &&
    requires(T part, Trail trail, Variable x, Literal l, const LinearConflict conflict, const Resolvent resolvent) {
      part.add(std::vector<Literal>{}, Role::input);
      { part.conflict(trail, Resolving{}) } -> std::same_as<std::optional<LinearConflict>>;
      { part.resolve(conflict, trail) } -> std::same_as<Resolvent>;
      part.backjump(resolvent, trail);
      part.retract(0U, trail);
      { part.feasible(x, trail) } -> std::same_as<FeasibleSet>;
      { part.allows(l, trail) } -> std::same_as<bool>;
      { part.blame(l, trail) } -> std::same_as<std::vector<Literal>>;
    };

}  // namespace ksmt
