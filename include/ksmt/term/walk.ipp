// The definitions for walk.hpp.
#pragma once

#include "ksmt/term/walk.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE Expression rebuild(Context& target, Expression e, std::span<const Expression> children) {
  Builder& builder = builder_of(target);
  switch (e.kind()) {
    case Kind::constant: return builder.constant(e.value());
    case Kind::real:
    case Kind::boolean: return builder.counterpart(e);
    case Kind::truth:
    case Kind::falsity: return builder.truth(e.kind() == Kind::truth);
    case Kind::power: return power(children[0].as_term(), children[1].as_term());
    case Kind::application:
      if (builtin_of(e) == Builtin::divide) return divide(children[0].as_term(), children[1].as_term());
      if (builtin_of(e) == Builtin::pow) return power(children[0].as_term(), children[1].as_term());
      if (builtin_of(e) == Builtin::log_base) return log(children[0].as_term(), children[1].value());
      if (is_uninterpreted(e) && &target != &e.context()) return builder.apply(builder.function(e.symbol()), children);
      return builder.apply(Builder::shared_symbol(e), children);
    case Kind::forall:
      if (&target == &e.context() &&
          std::equal(children.begin(), children.end(), e.children().begin(), SameExpression()))
        return e;
      return bind(children.first(children.size() - 1), children.back().as_formula());
    default: return builder.make(e.kind(), children);
  }
}

KSMT_INLINE Expression transform(Context& target, Expression root, Images& images) {
  std::vector<Expression> children;
  post_order(
      root, [&](Expression e) { return images.contains(e); },
      [&](Expression e) {
        children.clear();
        for (std::size_t i = 0; i < e.size(); ++i) {
          const bool parameter = i == 1 && (e.kind() == Kind::power || builtin_of(e) == Builtin::log_base);
          children.push_back(parameter ? target.constant(e.child(i).value()) : images.at(e.child(i)));
        }
        images.emplace(e, rebuild(target, e, children));
      });
  return images.at(root);
}

[[gnu::cold]] KSMT_INLINE Formula bind(std::span<const Expression> variables, Formula body) {
  if (variables.empty() || body.kind() == Kind::truth || body.kind() == Kind::falsity) return body;
  Builder& builder = builder_of(body.context());
  Images images;
  std::vector<Expression> children;
  for (const Expression x : variables) children.push_back(images.emplace(x, builder.fresh_like(x, true)));
  // What is older than all the variables cannot hold one. Nor does a closed formula hold a free one of those that are
  // bound already; but a substitution may have brought one here that binds the same, and keeps them.
  const std::uint32_t oldest = std::min_element(variables.begin(), variables.end(), Less())->id();
  const bool are_bound = std::all_of(variables.begin(), variables.end(), Builder::has_bound_variable);
  const auto stays = [&](Expression e) { return e.id() < oldest || (are_bound && !Builder::has_bound_variable(e)); };
  const auto image = [&](Expression e) { return stays(e) ? e : images.at(e); };
  std::vector<Expression> operands;
  const auto renamed = [&](Expression e) -> Expression {
    operands.clear();
    for (const Expression child : e.children()) operands.push_back(image(child));
    if (std::equal(operands.begin(), operands.end(), e.children().begin(), SameExpression())) return e;
    if (e.kind() == Kind::application) return builder.apply(Builder::shared_symbol(e), operands);
    return e.kind() == Kind::forall ? builder.open_quantifier(operands) : builder.make(e.kind(), operands);
  };
  post_order(
      body, [&](Expression e) { return stays(e) || images.contains(e); },
      [&](Expression e) { images.emplace(e, renamed(e)); });
  children.push_back(image(body));
  return builder.make(Kind::forall, children).as_formula();
}

[[gnu::cold]] KSMT_INLINE void require_whole_arguments(Expression e) {
  for (std::size_t i = 0; is_opaque(e) && i < e.size(); ++i) {
    if (e.symbol().parameters()[i] == Sort::integer() && !e.child(i).is_integer())
      throw Error("substitute: " + e.symbol().name() + " would get an argument that may not be an integer");
  }
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE Term Context::import(Term term) {
  detail::Images images;
  return detail::transform(*this, term, images).as_term();
}

KSMT_INLINE Formula Context::import(Formula formula) {
  detail::Images images;
  return detail::transform(*this, formula, images).as_formula();
}

}  // namespace ksmt
