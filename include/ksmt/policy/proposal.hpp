// Proposals of a whole point, which a value selection policy may make when a complete trail violates some units.
#pragma once

#include "ksmt/calculus/violation.hpp"

namespace ksmt {

/// A complete trail that satisfies the linear clauses.
class Candidate {
 public:
  /// For the solver. The search and the violations must outlive it.
  Candidate(const Search& search, std::span<const Violation> violations) : search_(search), violations_(violations) {}

  /// The state, whose trail has the candidate's values.
  [[nodiscard]] const Search& search() const { return search_; }

  /// The violated units that keep the trail from being a solution.
  [[nodiscard]] std::span<const Violation> violations() const { return violations_; }

 private:
  const Search& search_;
  std::span<const Violation> violations_;
};

/// Values that replace those of the trail. The solver checks them against the assertions, so a wrong one costs time
/// only.
struct Proposal {
  std::vector<std::pair<Term, Rational>> values{};  ///< of the user's real variables
  std::vector<std::pair<Formula, bool>> truths{};   ///< of the user's Boolean variables

  /// Variables that then take the values of terms or formulas, one after the other. So a value may be irrational.
  std::vector<std::pair<Expression, Expression>> definitions{};
};

}  // namespace ksmt
