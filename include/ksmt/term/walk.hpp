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

/// Like `e`, but in `target` and over the given children.
Expression rebuild(Context& target, Expression e, std::span<const Expression> children);

using Images = TermMap<Expression>;

/// Rebuilds `root` in `target`. Entries of `images` replace their keys, and the rest are added to it.
Expression transform(Context& target, Expression root, Images& images);

/// The universal formula, over new variables in place of these.
Formula bind(std::span<const Expression> variables, Formula body);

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

void require_whole_arguments(Expression e);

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
/// Throws if a replacement has the wrong sort, or is of another context.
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

/// Replaces one term by a term or a number.
template <std::derived_from<Expression> Handle>
Handle substitute(Handle root, Term from, const detail::Operand auto& to) {
  return substitute(root, {{from, detail::lift(root.context(), to)}});
}

/// Replaces one formula by another.
template <std::derived_from<Expression> Handle>
Handle substitute(Handle root, Formula from, Formula to) {
  return substitute(root, {{from, to}});
}

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/term/walk.ipp"
#endif
