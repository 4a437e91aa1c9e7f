// The conditions under which terms are defined, as formulas.
#pragma once

#include "ksmt/term/walk.hpp"

namespace ksmt {
namespace detail {

/// When the arguments of this application lie in its function's domain.
Formula domain_of(Term application);

/// Builds `defined` for many expressions, sharing the work.
class Definedness {
 public:
  /// `before_each` sees every new expression, and may throw.
  [[gnu::cold]] Formula operator()(Expression root, auto before_each) {
    post_order(
        root, [&](Expression e) { return is_plain(e) || known_.contains(e); },
        [&](Expression e) {
          before_each(e);
          known_.emplace(e, derive(e));
        });
    return known(root);
  }

 private:
  /// A quantifier ranges over the points where its body is defined.
  static bool is_plain(Expression e) { return e.is_total() || e.kind() == Kind::forall; }

  [[nodiscard]] Formula known(Expression e) const { return is_plain(e) ? e.context().truth(true) : known_.at(e); }

  [[nodiscard]] Formula derive(Expression e) const;

  TermMap<Formula> known_;
};

}  // namespace detail

/// Holds where every function in `e` is applied inside its domain. Of an `ite`, only the branch taken counts.
Formula defined(Expression e);

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/term/domain.ipp"
#endif
