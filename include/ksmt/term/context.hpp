// The owner of terms and formulas, with the builders that take no operand or a range of them.
#pragma once

#include <initializer_list>

#include "ksmt/term/builder.hpp"

namespace ksmt {

class Uninterpreted;
class Predicate;

/// Makes and owns terms and formulas, and stores equal ones once. It must outlive its terms, solvers and models, and
/// belongs to one thread at a time. It can be neither copied nor moved.
class Context {
  using Terms = std::initializer_list<Term>;
  using Formulas = std::initializer_list<Formula>;

 public:
  Context() : builder_(this) {}
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  /// @{
  /// The variable of that name, made on first use. Throws if the name has another sort already.
  Term real(std::string_view name) { return builder_.variable(Sort::real(), name).as_term(); }
  Term integer(std::string_view name) { return builder_.variable(Sort::integer(), name).as_term(); }
  Formula boolean(std::string_view name) { return builder_.variable(Sort::boolean(), name).as_formula(); }
  /// @}

  /// The same for any sort but Bool. A variable of a declared sort can only be compared for equality, chosen by `ite`,
  /// and passed to functions.
  Term variable(std::string_view name, const Sort& sort) { return builder_.variable(sort, name).as_term(); }

  /// @{
  /// The uninterpreted function or predicate of that name, made on first use. With an arity, it takes so many reals and
  /// gives a real. Throws if it has no parameter.
  Uninterpreted function(std::string name, std::size_t arity);
  Uninterpreted function(std::string name, std::vector<Sort> parameters, Sort result);
  Predicate predicate(std::string name, std::vector<Sort> parameters);
  /// @}

  /// @{
  /// A variable unlike all others, in every context. It prints as the prefix, `!` and a number, but no name finds it.
  Term fresh_real(std::string_view prefix = "r") { return builder_.fresh(Sort::real(), prefix).as_term(); }
  Term fresh_integer(std::string_view prefix = "n") { return builder_.fresh(Sort::integer(), prefix).as_term(); }
  Formula fresh_boolean(std::string_view prefix = "b") { return builder_.fresh(Sort::boolean(), prefix).as_formula(); }
  /// @}

  /// The number as a term. Operators do this themselves for an operand that is a number.
  Term constant(const Rational& value) { return builder_.constant(value); }

  /// The formula `true` or `false`.
  Formula truth(bool value) { return builder_.truth(value); }

  /// The exact number pi.
  Term pi() { return builder_.apply(Builtin::pi, {}); }

  /// @{
  /// Joins a range or a braced list by `+`, `*`, `&&` or `||`. An empty one gives 0, 1, true or false.
  template <class Range = Terms>
  Term sum(Range&& terms) {
    return fold<Term>(Kind::sum, terms).as_term();
  }

  template <class Range = Terms>
  Term product(Range&& terms) {
    return fold<Term>(Kind::product, terms).as_term();
  }

  template <class Range = Formulas>
  Formula all_of(Range&& formulas) {
    return fold<Formula>(Kind::conjunction, formulas).as_formula();
  }

  template <class Range = Formulas>
  Formula any_of(Range&& formulas) {
    return fold<Formula>(Kind::disjunction, formulas).as_formula();
  }
  /// @}

  /// No two of the terms are equal.
  template <class Range = Terms>
  Formula distinct(Range&& terms) {
    std::vector<Term> earlier;
    std::vector<Expression> pairs;
    for (const Term term : terms) {
      for (const Term other : earlier) {
        pairs.push_back(builder_.make(Kind::negation, {builder_.make(Kind::equal, {other, term})}));
      }
      earlier.push_back(term);
    }
    return builder_.make(Kind::conjunction, pairs).as_formula();
  }

  /// @{
  /// Copies an expression of another context. Variables are matched by name, and fresh ones by identity.
  Term import(Term term);
  Formula import(Formula formula);
  /// @}

  /// The number of distinct expressions made so far.
  [[nodiscard]] std::size_t size() const { return builder_.size(); }

  /// For the library, which makes nodes through it.
  friend detail::Builder& builder_of(Context& context) { return context.builder_; }

 private:
  template <class Element, class Range>
  Expression fold(Kind kind, Range& range) {
    std::vector<Expression> children;
    for (const Element element : range) children.push_back(element);
    return builder_.make(kind, children);
  }

  detail::Builder builder_;
};

}  // namespace ksmt
