// Walks and rebuilds expressions with an explicit stack, since users' terms are deep and their stacks small.
#pragma once

#include "ksmt/term/functions.hpp"
#include "ksmt/term/term_map.hpp"

namespace ksmt {
namespace detail {

/// Calls `visit` on everything below `root` that is not `done`, children first. `visit` must make it done.
template <class Done, class Visit>
void post_order(Expression root, Done done, Visit visit) {
  if (done(root)) return;
  std::vector<std::pair<Expression, std::size_t>> stack{{root, 0}};
  while (!stack.empty()) {
    const auto [e, next] = stack.back();
    if (next == e.size()) {
      stack.pop_back();
      visit(e);
    } else {
      ++stack.back().second;
      if (const Expression child = e.child(next); !done(child)) stack.emplace_back(child, 0);
    }
  }
}

inline Formula bind(std::span<const Expression> variables, Formula body);

/// Like `e`, but in `target` and over the given children.
inline Expression rebuild(Context& target, Expression e, std::span<const Expression> children) {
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

using Images = TermMap<Expression>;

/// Rebuilds `root` in `target`. Entries of `images` replace their keys, and the rest are added to it.
inline Expression transform(Context& target, Expression root, Images& images) {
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

/// The universal formula, over new variables in place of these.
[[gnu::cold]] inline Formula bind(std::span<const Expression> variables, Formula body) {
  if (variables.empty() || body.kind() == Kind::truth || body.kind() == Kind::falsity) return body;
  Builder& builder = builder_of(body.context());
  Images images;
  std::vector<Expression> children;
  for (const Expression x : variables) children.push_back(images.emplace(x, builder.fresh_like(x, true)));
  // What is older than all the variables cannot hold one.
  const std::uint32_t oldest = std::min_element(variables.begin(), variables.end(), Less())->id();
  const auto image = [&](Expression e) { return e.id() < oldest ? e : images.at(e); };
  std::vector<Expression> operands;
  const auto renamed = [&](Expression e) -> Expression {
    operands.clear();
    for (const Expression child : e.children()) operands.push_back(image(child));
    if (std::equal(operands.begin(), operands.end(), e.children().begin(), SameExpression())) return e;
    if (e.kind() == Kind::application) return builder.apply(Builder::shared_symbol(e), operands);
    return e.kind() == Kind::forall ? builder.open_quantifier(operands) : builder.make(e.kind(), operands);
  };
  post_order(
      body, [&](Expression e) { return e.id() < oldest || images.contains(e); },
      [&](Expression e) { images.emplace(e, renamed(e)); });
  children.push_back(image(body));
  return builder.make(Kind::forall, children).as_formula();
}

/// Substitutes without regard to sorts, as where numbers stand for elements.
template <std::derived_from<Expression> Handle>
Handle replace(Handle root, const std::vector<std::pair<Expression, Expression>>& pairs) {
  Images images;
  for (const auto& [from, to] : pairs) images.emplace(from, to);
  const Expression image = transform(root.context(), root, images);
  if constexpr (std::same_as<Handle, Term>) {
    return image.as_term();
  } else if constexpr (std::same_as<Handle, Formula>) {
    return image.as_formula();
  } else {
    return image;
  }
}

[[gnu::cold]] inline void require_whole_arguments(Expression e) {
  for (std::size_t i = 0; is_opaque(e) && i < e.size(); ++i) {
    if (e.symbol().parameters()[i] == Sort::integer() && !e.child(i).is_integer())
      throw Error("substitute: " + e.symbol().name() + " would get an argument that may not be an integer");
  }
}

}  // namespace detail

/// Calls `visit` once on each distinct subexpression, children first.
template <class Visit>
void walk(Expression root, Visit visit) {
  detail::TermSet seen;
  detail::post_order(
      root, [&](Expression e) { return seen.contains(e); },
      [&](Expression e) {
        seen.insert(e);
        visit(e);
      });
}

/// Pairs of what to replace and its replacement, which have the same sort.
using Substitution = std::vector<std::pair<Expression, Expression>>;

/// Replaces all at once: replacements are not searched again. A real may replace an integer where none is needed.
template <std::derived_from<Expression> Handle>
Handle substitute(Handle root, const Substitution& substitution) {
  bool loses_integer = false;
  for (const auto& [from, to] : substitution) {
    builder_of(root.context()).require_own(from);
    builder_of(root.context()).require_own(to);
    if (from.is_term() != to.is_term()) throw Error("substitute: a term and a formula cannot replace each other");
    if ((detail::Builder::is_element(from) || detail::Builder::is_element(to)) &&
        detail::Builder::sort_of(from) != detail::Builder::sort_of(to))
      throw Error("substitute: an element of a declared sort and its replacement must have the same sort");
    loses_integer = loses_integer || (from.is_integer() && !to.is_integer());
  }
  const Handle image = detail::replace(root, substitution);
  if (loses_integer && !image.is_total()) walk(image, detail::require_whole_arguments);
  return image;
}

template <std::derived_from<Expression> Handle>
Handle substitute(Handle root, Term from, const detail::Operand auto& to) {
  return substitute(root, {{from, detail::lift(root.context(), to)}});
}

template <std::derived_from<Expression> Handle>
Handle substitute(Handle root, Formula from, Formula to) {
  return substitute(root, {{from, to}});
}

inline Term Context::import(Term term) {
  detail::Images images;
  return detail::transform(*this, term, images).as_term();
}

inline Formula Context::import(Formula formula) {
  detail::Images images;
  return detail::transform(*this, formula, images).as_formula();
}

}  // namespace ksmt
