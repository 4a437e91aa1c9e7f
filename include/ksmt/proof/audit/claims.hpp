// Lemmas and facts as claims to probe. Each can be cut off below its top operations, whose operands then range freely:
// that is quick and reaches borders exactly, but only a point for the user's own variables is a counterexample.
#pragma once

#include <unordered_set>

#include "ksmt/calculus/search.hpp"
#include "ksmt/proof/audit/probe.hpp"

namespace ksmt::detail::audit {

using Cut = std::unordered_set<Expression>;

inline bool is_variable(Expression e) { return e.kind() == Kind::real || e.kind() == Kind::boolean; }

/// The variables and the members of the cut that lie below the roots, and not below the cut.
std::vector<Expression> leaves_below(std::vector<Expression> open, const Cut& cut);

class LemmaClaim : public Claim {
 public:
  LemmaClaim(const Search& search, const Clause& lemma, bool cut_off);

  /// Whether the cut leaves a lemma on one or two operations, as most schemes make them.
  [[nodiscard]] bool is_local() const { return !top_.empty() && top_.size() <= 2; }

  std::vector<Goal> goals(Oracle& oracle) const override;
  Interval gap(std::size_t comparison, Oracle& oracle) const override;

 private:
  static std::vector<Variable> operands(const Unit& unit);

  /// The top units are those of the lemma that are no operand of another.
  void find_top();

  [[nodiscard]] const Unit* top(Variable x) const;

  [[nodiscard]] Expression named(Variable x) const;
  Interval evaluate(const Linear& linear, Oracle& oracle) const;

  const Search& search_;
  const Clause& lemma_;
  std::vector<const Unit*> top_;
  Cut cut_;
};

class FactClaim : public Claim {
 public:
  FactClaim(Formula fact, bool cut_off);
  std::vector<Goal> goals(Oracle& oracle) const override;
  Interval gap(std::size_t comparison, Oracle& oracle) const override;

 private:
  Formula fact_;
  std::vector<Expression> comparisons_;
};

}  // namespace ksmt::detail::audit

#ifndef KSMT_COMPILED
#include "ksmt/proof/audit/claims.ipp"
#endif
