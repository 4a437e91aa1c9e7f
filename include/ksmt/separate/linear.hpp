// The language of lemmas: variables of the search, linear expressions over them, constraints and clauses.
#pragma once

#include <algorithm>
#include <vector>

#include "ksmt/number/relation.hpp"
#include "ksmt/term/justification.hpp"

namespace ksmt {

/// A variable of the search. It names a term or a formula: ask a view which.
class Variable {
 public:
  Variable() = default;

  /// @{
  /// The variable of that sort with this `number()`. It does not make one in any search.
  static Variable real(std::size_t number) { return Variable(2 * number + 1); }
  static Variable boolean(std::size_t number) { return Variable(2 * number); }
  /// @}

  /// False for a Boolean variable.
  [[nodiscard]] bool is_real() const { return (index_ & 1U) != 0; }

  /// Counts the variables of its sort from 0.
  [[nodiscard]] std::uint32_t number() const { return index_ >> 1U; }

  /// Small and unique over both sorts, for tables.
  [[nodiscard]] std::uint32_t index() const { return index_; }

  /// Identity; `==` builds a constraint.
  friend bool same(Variable a, Variable b) { return a.index_ == b.index_; }

 private:
  explicit Variable(std::size_t index) : index_(static_cast<std::uint32_t>(index)) {}
  std::uint32_t index_ = 0;
};

/// A sum of multiples of variables, in the order of their indices and none with factor zero, plus a constant.
class Linear {
 public:
  /// One summand, `coefficient * variable`.
  struct Entry {
    Variable variable;     ///< occurs in no other entry of the expression
    Rational coefficient;  ///< never zero in an expression

    /// Whether both the variables and the coefficients are the same.
    friend bool operator==(const Entry& a, const Entry& b) {
      return same(a.variable, b.variable) && a.coefficient == b.coefficient;
    }
  };

  /// The constant 0.
  Linear() = default;

  /// The expression `1 * variable`.
  Linear(Variable variable) : entries_{{variable, 1}} {}

  /// An expression without variables.
  template <std::convertible_to<Rational> Number>
  Linear(Number constant) : constant_(std::move(constant)) {}

  /// The entries may come in any order and repeat.
  Linear(std::vector<Entry> entries, Rational constant) : entries_(std::move(entries)), constant_(std::move(constant)) {
    std::sort(entries_.begin(), entries_.end(), before);
    merge_neighbours();
  }

  /// The summands with variables, in the order of their indices.
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  /// The summand without a variable.
  [[nodiscard]] const Rational& constant() const { return constant_; }

  /// Whether it has no variable.
  [[nodiscard]] bool is_constant() const { return entries_.empty(); }

  /// Zero if the variable does not occur.
  [[nodiscard]] Rational coefficient(Variable variable) const {
    const auto found = std::lower_bound(entries_.begin(), entries_.end(), Entry{variable, 0}, before);
    return found != entries_.end() && same(found->variable, variable) ? found->coefficient : 0;
  }

  /// `value_of` maps a `Variable` to a `Rational`.
  template <class Values>
  [[nodiscard]] Rational evaluate(const Values& value_of) const {
    Rational total = constant_;
    for (const auto& [variable, factor] : entries_) total += factor * value_of(variable);
    return total;
  }

  /// @{
  /// Adds or scales in place, and drops the entries that become zero.
  Linear& operator+=(const Linear& other);
  Linear& operator*=(const Rational& factor) {
    if (factor.is_zero()) entries_.clear();
    for (Entry& entry : entries_) entry.coefficient *= factor;
    constant_ *= factor;
    return *this;
  }
  /// @}

  /// Identity; `==` builds a constraint.
  friend bool same(const Linear& a, const Linear& b) { return a.entries_ == b.entries_ && a.constant_ == b.constant_; }

 private:
  static bool before(const Entry& a, const Entry& b) { return a.variable.index() < b.variable.index(); }

  void merge_neighbours();

  std::vector<Entry> entries_;
  Rational constant_;
};

/// `expression relation 0`. A Boolean variable counts as 0 or 1, and stands alone: `b == 1` or `b == 0`.
struct Constraint {
  Linear expression;  ///< the left side
  Relation relation;  ///< how it compares with zero

  /// Whether it speaks of a Boolean variable.
  [[nodiscard]] bool is_boolean() const {
    return expression.entries().size() == 1 && !expression.entries().front().variable.is_real();
  }

  /// Its truth where `value_of`, which maps a `Variable` to a `Rational`, gives the values.
  template <class Values>
  [[nodiscard]] bool holds_at(const Values& value_of) const {
    return holds(relation, expression.evaluate(value_of).sign());
  }

  /// The constraint that holds exactly where this one fails.
  friend Constraint operator!(Constraint c) { return {std::move(c.expression), !c.relation}; }
};

/// A disjunction: a vector of constraints, of which at least one must hold.
struct Clause : std::vector<Constraint> {
  using std::vector<Constraint>::vector;

  /// The disjunction of these, without a scheme or a justification.
  Clause(std::vector<Constraint> constraints) : std::vector<Constraint>(std::move(constraints)) {}

  /// The linearisation that made it, for traces and audits. The solver fills it in if it is empty.
  std::string_view scheme;

  /// For certificates, in the terms that its variables name. Without one, the lemma is marked as trusted.
  Justification justification;
};

/// What a linearisation returns: clauses that all hold.
using Lemmas = std::vector<Clause>;

namespace detail {

template <class T>
concept LinearLike = std::same_as<T, Linear> || std::same_as<T, Variable>;

template <class A, class B>
concept LinearOperands =
    (LinearLike<A> && std::convertible_to<B, Linear>) || (LinearLike<B> && std::convertible_to<A, Linear>);

}  // namespace detail

/// @name Arithmetic on linear expressions
/// @{

/// Builds a `Linear` from variables, expressions and numbers. Division by zero throws.
Linear operator*(const Rational& factor, const detail::LinearLike auto& x) {
  Linear result(x);
  result *= factor;
  return result;
}
Linear operator*(const detail::LinearLike auto& x, const Rational& factor) { return factor * x; }
Linear operator/(const detail::LinearLike auto& x, const Rational& divisor) { return (1 / divisor) * x; }
Linear operator-(const detail::LinearLike auto& x) { return -1 * x; }

template <class A, class B>
  requires detail::LinearOperands<A, B>
Linear operator+(const A& a, const B& b) {
  Linear result(a);
  result += b;
  return result;
}

template <class A, class B>
  requires detail::LinearOperands<A, B>
Linear operator-(const A& a, const B& b) {
  Linear result(b);
  result *= -1;
  result += a;
  return result;
}
/// @}

/// @name Comparisons of linear expressions
/// @{

/// Builds the constraint `a - b relation 0`. One side may be a number.
// clang-format off
template <class A, class B> requires detail::LinearOperands<A, B>
Constraint operator<(const A& a, const B& b) { return {a - b, Relation::less}; }
template <class A, class B> requires detail::LinearOperands<A, B>
Constraint operator<=(const A& a, const B& b) { return {a - b, Relation::less_equal}; }
template <class A, class B> requires detail::LinearOperands<A, B>
Constraint operator>(const A& a, const B& b) { return {a - b, Relation::greater}; }
template <class A, class B> requires detail::LinearOperands<A, B>
Constraint operator>=(const A& a, const B& b) { return {a - b, Relation::greater_equal}; }
template <class A, class B> requires detail::LinearOperands<A, B>
Constraint operator==(const A& a, const B& b) { return {a - b, Relation::equal}; }
template <class A, class B> requires detail::LinearOperands<A, B>
Constraint operator!=(const A& a, const B& b) { return {a - b, Relation::not_equal}; }
// clang-format on
/// @}

/// The constraints, one for each finite end, whose conjunction says that `x` lies in the interval.
std::vector<Constraint> within(const Linear& x, const Interval& interval);

namespace detail {

/// The branch `form <= floor(value) or form >= ceil(value)`. The side towards zero is tried first.
Clause integer_split(const Linear& form, const Rational& value);

}  // namespace detail

/// The clause "if all the premises hold, so does the conclusion".
inline Clause implies(std::vector<Constraint> premises, Constraint conclusion) {
  for (Constraint& premise : premises) premise.relation = !premise.relation;
  premises.push_back(std::move(conclusion));
  return premises;
}

}  // namespace ksmt

/// @cond
template <>
struct std::hash<ksmt::Variable> {
  std::size_t operator()(ksmt::Variable v) const noexcept { return v.index(); }
};
template <>
struct std::equal_to<ksmt::Variable> {
  bool operator()(ksmt::Variable a, ksmt::Variable b) const { return same(a, b); }
};
template <>
struct std::less<ksmt::Variable> {
  bool operator()(ksmt::Variable a, ksmt::Variable b) const { return a.index() < b.index(); }
};
/// @endcond

#ifndef KSMT_COMPILED
#include "ksmt/separate/linear.ipp"
#endif
