// The paper's trail: Boolean and rational assignments in the order in which they were made.
#pragma once

#include <concepts>

#include "ksmt/separate/atoms.hpp"

namespace ksmt {

/// Why a literal is on the trail.
struct Cause {
  /// The kinds of reason.
  enum class Type : std::uint8_t {
    decision,    ///< rule A chose it
    evaluation,  ///< all variables of its atom have values
    fact,        ///< it holds at level 0
    clause,      ///< `index` is the clause's place in the `LinearClauses`
    literal,     ///< `index` is that of a true literal that bounds the same expression more tightly
  };
  Type type = Type::decision;  ///< says how to read `index`
  std::uint32_t index = 0;     ///< used by `clause` and `literal` only
};

/// The default `TrailPart`: the assigned variables in order, with their values, levels and causes.
/// Each decision opens a level. A consequence may belong to a level below the one at which it was found; it then
/// outlives the levels above its own.
class Trail {
 public:
  /// Makes room for that many variables of each sort.
  void reserve(std::size_t booleans, std::size_t reals);

  /// The number of variables that have values.
  [[nodiscard]] std::size_t size() const { return entries_.size(); }

  /// The variable that got its value i-th, counting from 0.
  [[nodiscard]] Variable operator[](std::size_t i) const { return entries_[i]; }

  /// The number of decisions in force.
  [[nodiscard]] std::uint32_t level() const { return static_cast<std::uint32_t>(starts_.size()); }

  /// The size that the trail had before the decision that opened level `level + 1`.
  [[nodiscard]] std::size_t end_of(std::uint32_t level) const {
    return level < starts_.size() ? starts_[level] : size();
  }

  /// Whether it has a value. Like all members, this needs room for the variable: see `reserve`.
  [[nodiscard]] bool is_assigned(Variable x) const { return levels_[x.index()] != detail::absent; }

  /// @{
  /// What the trail says of a literal. Both are false while its variable has no value.
  [[nodiscard]] bool is_true(Literal l) const { return truth_[l.index()] != 0; }
  [[nodiscard]] bool is_false(Literal l) const { return is_true(!l); }
  /// @}

  /// The number of real variables that have values.
  [[nodiscard]] std::size_t assigned_reals() const { return assigned_reals_; }

  /// The level to which the value of an assigned variable belongs.
  [[nodiscard]] std::uint32_t level(Variable x) const { return levels_[x.index()]; }

  /// The value of an assigned real variable.
  [[nodiscard]] const Rational& value(Variable x) const { return values_[x.number()]; }

  /// Why an assigned Boolean variable has its value.
  [[nodiscard]] Cause cause(Variable b) const { return causes_[b.number()]; }

  /// The value that a Boolean variable had last; at first, false.
  [[nodiscard]] bool phase(Variable b) const { return phases_[b.number()] != 0; }

  /// Starts a new level. The next entry is its decision.
  void open_level() { starts_.push_back(size()); }

  /// Gives a real variable its value, at the current level.
  void push(Variable x, Rational value) {
    values_[x.number()] = std::move(value);
    levels_[x.index()] = level();
    entries_.push_back(x);
    ++assigned_reals_;
  }

  /// Makes an unassigned literal true, at a level that may be below the current one.
  void push(Literal l, Cause cause, std::uint32_t level);

  /// Undoes everything above the level.
  void retract(std::uint32_t level);

  /// Undoes level 0 too.
  void clear() {
    for (const Variable x : entries_) unassign(x);
    entries_.clear();
    starts_.clear();
  }

  /// The variables that have lost their values since this list was last emptied.
  std::vector<Variable>& undone() { return undone_; }

 private:
  void unassign(Variable x);

  std::vector<Variable> entries_;
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> levels_;  // by variable index
  std::vector<std::uint8_t> truth_;    // by literal index
  std::vector<Cause> causes_;
  std::vector<std::uint8_t> phases_;
  std::vector<Rational> values_;
  std::size_t assigned_reals_ = 0;
  std::vector<Variable> undone_;
};

/// What may stand in for `Trail`, whose members show the meaning of each operation.
template <class T>
concept TrailPart = std::default_initializable<T> && requires(T trail, const T seen, Variable x, Literal l) {
  trail.reserve(std::size_t{}, std::size_t{});
  trail.open_level();
  trail.push(x, Rational{});
  trail.push(l, Cause{}, 0U);
  trail.retract(0U);
  trail.clear();
  { trail.undone() } -> std::same_as<std::vector<Variable>&>;
  { seen[seen.size() + seen.end_of(seen.level()) + seen.assigned_reals()] } -> std::same_as<Variable>;
  { seen.is_assigned(x) && seen.phase(x) && seen.is_true(l) && seen.is_false(l) } -> std::same_as<bool>;
  { seen.level(x) } -> std::same_as<std::uint32_t>;
  { seen.value(x) } -> std::same_as<const Rational&>;
  { seen.cause(x) } -> std::same_as<Cause>;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/calculus/trail.ipp"
#endif
