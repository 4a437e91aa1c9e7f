// The handles `Term` and `Formula`, and the hash-consed store of nodes that they point into.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ksmt/number/rational.hpp"
#include "ksmt/support/table.hpp"
#include "ksmt/term/sort.hpp"

namespace ksmt {

class Context;
class Term;
class Formula;
class Symbol;
class Variable;

/// What the root of an expression is, and so which children it has.
enum class Kind : std::uint8_t {
  // Terms
  constant,     ///< `value()`
  real,         ///< a variable, also an integer one or one of a declared sort: `name()`
  sum,          ///< two or more terms
  product,      ///< two or more terms
  power,        ///< a term, then a constant natural number
  application,  ///< `symbol()` applied to terms; division is one
  ite,          ///< a formula, then two terms
  // Formulas
  truth,        ///< the formula `true`
  falsity,      ///< the formula `false`
  boolean,      ///< a variable: `name()`
  negation,     ///< one formula
  conjunction,  ///< two or more formulas
  disjunction,  ///< two or more formulas
  equivalence,  ///< two formulas
  branch,       ///< if-then-else on three formulas
  forall,       ///< its variables, then a formula; `exists` is the negation of one
  less,         ///< two terms; `a > b` is stored as `b < a`
  less_equal,   ///< two terms
  equal,        ///< two terms
};

namespace detail {

class Builder;

/// Every distinct expression is one node, which comes after its children.
struct Node {
  Kind kind;
  std::uint8_t parents;  // saturates at 2
  bool partial : 1;      // contains a function that is not defined everywhere, or an uninterpreted one
  bool non_linear : 1;
  bool whole : 1;
  bool element : 1;                // of a declared sort
  bool ill_sorted : 1;             // computes with such an element somewhere
  bool bound : 1;                  // contains a variable that a quantifier round it binds
  std::uint16_t quantifiers : 10;  // how deep they nest in it; saturates
  std::uint32_t payload;           // index of the constant, name or symbol
  std::uint32_t first;             // of its children in `Store::children`
  std::uint32_t count;
};

struct Name {
  std::string text;
  std::shared_ptr<const char> token;  ///< of a fresh variable, which is known by this address in every context
  Sort sort = Sort::real();
  bool is_bound = false;
};

struct Store {
  Context* owner = nullptr;
  Table<Node> nodes;
  std::vector<std::uint32_t> children;
  Table<Rational, 16> constants;
  Table<Name, 16> names;
  std::vector<std::shared_ptr<const Symbol>> symbols;
};

}  // namespace detail

/// What terms and formulas share: a small handle on a node of a `Context`.
class Expression {
 public:
  class Children;

  /// A null handle. Using it throws.
  Expression() = default;

  /// Whether it is default-constructed, and so names no expression.
  [[nodiscard]] bool is_null() const { return store_ == nullptr; }

  /// The context that owns it.
  [[nodiscard]] Context& context() const { return *store().owner; }

  /// What its root is.
  [[nodiscard]] Kind kind() const { return node().kind; }

  /// False for a formula.
  [[nodiscard]] bool is_term() const { return kind() < Kind::truth; }

  /// Unique within the context, and greater than that of any child.
  [[nodiscard]] std::uint32_t id() const { return id_; }

  /// The number of its children.
  [[nodiscard]] std::size_t size() const { return node().count; }

  /// The i-th operand, counting from 0. Throws unless `i < size()`.
  [[nodiscard]] Expression child(std::size_t i) const {
    if (i >= size()) detail::fail("child: the index is out of range");
    return {store_, store_->children[node().first + i]};
  }

  /// All operands, as a range.
  [[nodiscard]] Children children() const;

  /// @{
  /// The same handle with its sort. Throws if the expression is of the other sort.
  [[nodiscard]] Term as_term() const;
  [[nodiscard]] Formula as_formula() const;
  /// @}

  /// @{
  /// The i-th child, as a term or as a formula. Throws if there is none, or it is of the other sort.
  [[nodiscard]] Term term(std::size_t i) const;
  [[nodiscard]] Formula formula(std::size_t i) const;
  /// @}

  /// The number of a constant. Throws for any other kind.
  [[nodiscard]] const Rational& value() const {
    if (kind() != Kind::constant) detail::fail("value: the expression is not a constant");
    return store_->constants[node().payload];
  }

  /// The name of a variable. Throws for any other kind.
  [[nodiscard]] const std::string& name() const {
    if (kind() != Kind::real && kind() != Kind::boolean) detail::fail("name: the expression is not a variable");
    return store_->names[node().payload].text;
  }

  /// The function of an application. Throws for any other kind.
  [[nodiscard]] const Symbol& symbol() const {
    if (kind() != Kind::application) detail::fail("symbol: the expression is not an application");
    return *store_->symbols[node().payload];
  }

  /// Whether every function in it is defined everywhere.
  [[nodiscard]] bool is_total() const { return !node().partial; }

  /// Whether it is written with sums, constant factors and case distinctions alone.
  [[nodiscard]] bool is_linear() const { return !node().non_linear; }

  /// Whether it is a term whose form shows that its value is an integer, such as `2 * n + floor(x)`.
  [[nodiscard]] bool is_integer() const { return node().whole; }

  /// Identity of handles; `==` builds a formula.
  friend bool same(Expression a, Expression b) { return a.store_ == b.store_ && a.id_ == b.id_; }

 private:
  friend class detail::Builder;

  Expression(const detail::Store* store, std::uint32_t id) : store_(store), id_(id) {}

  [[nodiscard]] const detail::Store& store() const {
    if (store_ == nullptr) detail::fail("a default-constructed Term or Formula was used");
    return *store_;
  }
  [[nodiscard]] const detail::Node& node() const { return store().nodes[id_]; }

  const detail::Store* store_ = nullptr;
  std::uint32_t id_ = 0;
};

/// A real-valued expression. Its operators and functions, such as `+`, `<` and `sin`, are free functions.
class Term : public Expression {
 public:
  /// A null handle. Terms come from a `Context`, and from operators on other terms.
  Term() = default;

 private:
  friend class Expression;
  explicit Term(Expression e) : Expression(e) {}
};

/// A truth-valued expression. It never converts to `bool`: ask a model.
class Formula : public Expression {
 public:
  /// A null handle. Formulas come from a `Context`, from comparisons, and from connectives.
  Formula() = default;

 private:
  friend class Expression;
  explicit Formula(Expression e) : Expression(e) {}
};

/// The operands of an expression, as a range that stays valid while the context grows.
class Expression::Children {
 public:
  /// A forward iterator that gives handles by value.
  class Iterator {
   public:
    /// @{
    /// What `std::forward_iterator` asks for. Only iterators over the same parent may be compared.
    using value_type = Expression;
    using difference_type = std::ptrdiff_t;

    Iterator() = default;
    Iterator(Expression parent, std::size_t index) : parent_(parent), index_(index) {}
    Expression operator*() const { return parent_.child(index_); }
    Iterator& operator++() {
      ++index_;
      return *this;
    }
    Iterator operator++(int) { return {parent_, index_++}; }
    bool operator==(const Iterator& other) const { return index_ == other.index_; }
    /// @}

   private:
    Expression parent_;
    std::size_t index_ = 0;
  };

  /// The same as `parent.children()`.
  explicit Children(Expression parent) : parent_(parent) {}

  /// @{
  /// The operands from left to right, and their number.
  [[nodiscard]] Iterator begin() const { return {parent_, 0}; }
  [[nodiscard]] Iterator end() const { return {parent_, parent_.size()}; }
  [[nodiscard]] std::size_t size() const { return parent_.size(); }
  /// @}

 private:
  Expression parent_;
};

inline Expression::Children Expression::children() const { return Children(*this); }

inline Term Expression::as_term() const {
  if (!is_term()) detail::fail("a formula was used where a term is needed");
  return Term(*this);
}

inline Formula Expression::as_formula() const {
  if (is_term()) detail::fail("a term was used where a formula is needed");
  return Formula(*this);
}

inline Term Expression::term(std::size_t i) const { return child(i).as_term(); }
inline Formula Expression::formula(std::size_t i) const { return child(i).as_formula(); }

namespace detail {

struct HashExpression {
  std::size_t operator()(Expression e) const noexcept { return e.id(); }
};
struct SameExpression {
  bool operator()(Expression a, Expression b) const { return same(a, b); }
};

}  // namespace detail

/// Orders terms, formulas or variables of the search by age, for `std::map` and `std::set`: their `<` builds a formula.
struct Less {
  /// By `id()`, and for equal ids by context.
  bool operator()(Expression a, Expression b) const {
    if (a.id() != b.id()) return a.id() < b.id();
    return std::less<>()(a.is_null() ? nullptr : &a.context(), b.is_null() ? nullptr : &b.context());
  }

  /// By `index()`.
  template <std::same_as<Variable> V>
  bool operator()(V a, V b) const {
    return a.index() < b.index();
  }
};

}  // namespace ksmt

/// @cond
// clang-format off
template <> struct std::hash<ksmt::Expression> : ksmt::detail::HashExpression {};
template <> struct std::hash<ksmt::Term> : ksmt::detail::HashExpression {};
template <> struct std::hash<ksmt::Formula> : ksmt::detail::HashExpression {};
template <> struct std::equal_to<ksmt::Expression> : ksmt::detail::SameExpression {};
template <> struct std::equal_to<ksmt::Term> : ksmt::detail::SameExpression {};
template <> struct std::equal_to<ksmt::Formula> : ksmt::detail::SameExpression {};
template <> struct std::less<ksmt::Expression> : ksmt::Less {};
template <> struct std::less<ksmt::Term> : ksmt::Less {};
template <> struct std::less<ksmt::Formula> : ksmt::Less {};
// clang-format on
/// @endcond
