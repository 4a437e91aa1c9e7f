// What one check is asked, and what it answers.
#pragma once

#include "ksmt/model/model.hpp"
#include "ksmt/solver/options.hpp"
#include "ksmt/support/effort.hpp"
#include "ksmt/support/result.hpp"
#include "ksmt/term/objective.hpp"
#include "ksmt/term/quantifiers.hpp"

namespace ksmt {

/// What `minimize` or `maximize` has found.
struct Optimum {
  /// `sat` if the gap is closed or there is no bound, `unsat` if there is no solution, and else `unknown`.
  Result result = Result::unknown;

  /// Is proved to hold the infimum, or the supremum, if there is any solution. The end away from the solutions is open
  /// if none has that value.
  Interval bounds{};

  bool unbounded = false;  ///< whether the objective is proved to have no bound
};

}  // namespace ksmt

namespace ksmt::detail {

struct Query {
  std::span<const Formula> permanent;  ///< the assertions outside all scopes; later queries only add to them
  std::span<const Formula> scoped;
  std::span<const Formula> assumptions;
  const Options& options;
  std::span<const Formula> lemmas{};          ///< hold too, but may leave their domains
  std::uint64_t work = never / 4;             ///< after so much, the answer is `unknown` for no reason
  const Model* hint = nullptr;                ///< may be near a solution
  std::optional<Model>* candidate = nullptr;  ///< where to keep the last model of the instances so far
  std::size_t depth = 0;                      ///< how many searches it serves on the side, each inside the last

  [[nodiscard]] std::vector<Formula> formulas() const {
    std::vector<Formula> all;
    for (const std::span<const Formula> some : {permanent, scoped, assumptions})
      all.insert(all.end(), some.begin(), some.end());
    return all;
  }
};

struct Answer {
  Result result = Result::unknown;
  Reason reason = Reason::none;
  std::optional<Model> model{};
  std::vector<Formula> core{};

  // For certificates:
  std::vector<Instance> instances{};  ///< behind the model, and then those behind the last refutation
  std::optional<Objective> objective{};
  Interval bounds{};  ///< of that. The last refutation is of the values beyond, if those have an end

  [[nodiscard]] bool is_paused() const { return result == Result::unknown && reason == Reason::none; }
};

/// Answers a query in some solver.
using Decide = std::function<Answer(const Query&)>;

}  // namespace ksmt::detail
