// Functions and predicates of which nothing is known but that equal arguments give equal values.
#pragma once

#include "ksmt/term/integers.hpp"

namespace ksmt {
namespace detail {

/// The expression for a place of that sort. A real may be any number.
Expression as_sort(Expression e, const Sort& wanted, std::string_view place);

/// A formula if the function is a predicate.
Expression apply_uninterpreted(Context& context, const std::shared_ptr<const Symbol>& f,
                               std::span<const Expression> given);

/// What functions and predicates share.
template <class Result>
class Applicable {
 public:
  Applicable(Context& context, const Symbol& wanted) : context_(&context) {
    if (wanted.arity() == 0) throw Error(wanted.name() + " takes no argument: make it a variable");
    if (std::same_as<Result, Term> == (wanted.result() == Sort::boolean()))
      throw Error(wanted.name() + " gives truth values: make it a predicate");
    symbol_ = builder_of(context).function(wanted);
  }

  /// Moving copies, so that none is ever empty.
  Applicable(const Applicable&) = default;
  Applicable& operator=(const Applicable&) = default;

  [[nodiscard]] const Symbol& symbol() const { return *symbol_; }

  /// Throws if the number or the sort of the arguments is wrong.
  Result operator()(std::span<const Expression> arguments) const {
    const Expression e = apply_uninterpreted(*context_, symbol_, arguments);
    if constexpr (std::same_as<Result, Term>) {
      return e.as_term();
    } else {
      return e.as_formula();
    }
  }

  Result operator()(std::span<const Term> arguments) const {
    return (*this)(std::vector<Expression>(arguments.begin(), arguments.end()));
  }

  /// Terms, formulas and numbers.
  template <class... Arguments>
    requires((std::derived_from<Arguments, Expression> || Operand<Arguments>) && ...)
  Result operator()(const Arguments&... arguments) const {
    return (*this)(std::vector<Expression>{argument(arguments)...});
  }

 private:
  static Expression argument(Expression e) { return e; }
  [[nodiscard]] Expression argument(const Rational& q) const { return context_->constant(q); }

  Context* context_;
  std::shared_ptr<const Symbol> symbol_;
};

}  // namespace detail

/// A function from `Context::function`. `f(x, 1)` builds an application, as a `Term`, from terms, formulas and numbers,
/// or from a span of expressions; it throws if their number or a sort is wrong. `f.symbol()` gives the `Symbol` that
/// `Model::table` takes. Copies are the same function.
class Uninterpreted : public detail::Applicable<Term> {
  using Applicable::Applicable;
};

/// A predicate from `Context::predicate`. It has the members of `Uninterpreted`, and an application is a `Formula`.
class Predicate : public detail::Applicable<Formula> {
  using Applicable::Applicable;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/term/uninterpreted.ipp"
#endif
