// The definitions for uninterpreted.hpp.
#pragma once

#include "ksmt/term/uninterpreted.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

[[gnu::cold]] KSMT_INLINE Expression as_sort(Expression e, const Sort& wanted, std::string_view place) {
  const Sort given = Builder::sort_of(e);
  if (given == Sort::real() && wanted == Sort::integer()) return as_integer(e.as_term(), place);
  if (given == wanted || (given == Sort::integer() && wanted == Sort::real())) return e;
  throw Error(std::string(place) + ": the sort " + wanted.name() + " is needed, but " + to_string(e).substr(0, 80) +
              " has the sort " + given.name());
}

[[gnu::cold]] KSMT_INLINE Expression apply_uninterpreted(Context& context, const std::shared_ptr<const Symbol>& f,
                                                         std::span<const Expression> given) {
  std::vector<Expression> x(given.begin(), given.end());
  for (std::size_t i = 0; i < x.size() && x.size() == f->arity(); ++i) {
    x[i] = as_sort(x[i], f->parameters()[i], f->name());
    if (!x[i].is_term()) x[i] = ite(x[i].as_formula(), 1, 0);
  }
  const Term value = builder_of(context).apply(f, x);
  if (f->result() == Sort::boolean()) return value > 0;
  return value;
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE Uninterpreted Context::function(std::string name, std::vector<Sort> parameters, Sort result) {
  return {*this, Symbol(std::move(name), std::move(parameters), std::move(result))};
}

KSMT_INLINE Uninterpreted Context::function(std::string name, std::size_t arity) {
  return function(std::move(name), std::vector(arity, Sort::real()), Sort::real());
}

KSMT_INLINE Predicate Context::predicate(std::string name, std::vector<Sort> parameters) {
  return {*this, Symbol(std::move(name), std::move(parameters), Sort::boolean())};
}

}  // namespace ksmt
