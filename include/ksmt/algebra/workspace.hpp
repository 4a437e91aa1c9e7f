// Scratch space for rewriting whole terms inside their domains, so that the user's context never grows by it.
#pragma once

#include <memory>

#include "ksmt/algebra/normaliser.hpp"

namespace ksmt::detail {

/// The real variables of a term.
inline std::vector<Term> variables_of(Term root) {
  std::vector<Term> found;
  walk(root, [&](Expression e) {
    if (e.kind() == Kind::real) found.push_back(e.as_term());
  });
  return found;
}

struct Workspace {
  explicit Workspace(Effort& spent, std::shared_ptr<Context> owner = std::make_shared<Context>())
      : effort(spent), context(std::move(owner)), normaliser(*context, spent, {.inside_domains = true}) {}

  /// In a context that outlives it.
  Workspace(Effort& spent, Context& borrowed) : Workspace(spent, {std::shared_ptr<Context>(), &borrowed}) {}

  Effort& effort;
  std::shared_ptr<Context> context;
  Normaliser normaliser;

  /// The user's term that each variable stands for: a variable, or an application outside its domain.
  TermMap<Term> origins;
};

}  // namespace ksmt::detail
