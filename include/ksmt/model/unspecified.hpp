// Finds the unspecified values that a valuation needs in order to give some formulas their truth values.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ksmt/model/valuation.hpp"

namespace ksmt::detail {

class UnspecifiedUses {
 public:
  explicit UnspecifiedUses(Valuation& valuation) : valuation_(valuation) {}

  /// The applications outside their domains, inner ones first.
  [[gnu::cold]] std::vector<Term> under(std::span<const Formula> roots) {
    const auto is_known = [&](Expression e) { return e.is_total() || e.kind() == Kind::forall || needs_.contains(e); };
    for (const Formula root : roots) {
      post_order(root, is_known, [&](Expression e) { note_needs(e); });
    }
    std::vector<Term> found;
    TermSet seen;
    for (std::vector<Expression> open(roots.begin(), roots.end()); !open.empty();) {
      const Expression e = open.back();
      open.pop_back();
      if (!needs_some(e) || !seen.insert(e)) continue;
      if (valuation_.is_outside(e)) found.push_back(e.as_term());
      for (const Expression part : deciding_children(e)) open.push_back(part);
    }
    for (const Term owner : valuation_.specified()) {  // the model would give these too, if it were asked
      if (!seen.contains(owner)) found.push_back(owner);
    }
    std::sort(found.begin(), found.end(), Less());
    return found;
  }

 private:
  [[nodiscard]] bool needs_some(Expression e) const {
    return !e.is_total() && e.kind() != Kind::forall && needs_.at(e);
  }

  void note_needs(Expression e) {
    const std::vector<Expression> parts = deciding_children(e);
    needs_.emplace(e, valuation_.is_outside(e) ||
                          std::any_of(parts.begin(), parts.end(), [&](Expression part) { return needs_some(part); }));
  }

  /// The condition and the branch taken; or one operand that settles a connective, if possible without such a value.
  [[gnu::cold]] std::vector<Expression> deciding_children(Expression e) {
    if (e.kind() == Kind::ite || e.kind() == Kind::branch) {
      if (const std::optional<bool> first = valuation_(e.formula(0))) return {e.child(0), e.child(*first ? 1 : 2)};
    }
    const bool junction = e.kind() == Kind::conjunction || e.kind() == Kind::disjunction;
    std::vector<Expression> all;
    Expression decisive;
    for (const Expression child : e.children()) {
      all.push_back(child);
      const bool wanted = junction && (decisive.is_null() || (needs_some(decisive) && !needs_some(child)));
      if (wanted && valuation_(child.as_formula()) == (e.kind() == Kind::disjunction)) decisive = child;
    }
    return decisive.is_null() ? all : std::vector{decisive};
  }

  Valuation& valuation_;
  TermMap<bool> needs_;
};

}  // namespace ksmt::detail
