// The solvers under test, behind one interface so that they are compiled once and apart from the generators.
#pragma once

#include <array>
#include <functional>

#include "ksmt/number/interval.hpp"
#include "ksmt/solver/options.hpp"
#include "ksmt/support/result.hpp"
#include "ksmt/term.hpp"

namespace generators {

enum class PolicySet : std::uint8_t {
  standard,    ///< the defaults
  stepwise,    ///< rational decisions one by one, no simplex, lemmas on single operations only
  rescanning,  ///< the paper read literally
  refuting,    ///< the defaults without the descent, so that whole constraints are attacked in earnest
};
inline constexpr std::array<std::string_view, 4> policy_names{"standard", "stepwise", "rescanning", "refuting"};

class Subject {
 public:
  virtual ~Subject() = default;

  virtual ksmt::Options& options() = 0;
  virtual void add(ksmt::Formula formula) = 0;
  virtual void push() = 0;
  virtual void pop() = 0;
  virtual void reset() = 0;
  virtual void interrupt() = 0;
  virtual ksmt::Result check(const std::vector<ksmt::Formula>& assumptions) = 0;
  [[nodiscard]] virtual std::vector<ksmt::Formula> unsat_core() const = 0;
  [[nodiscard]] virtual ksmt::Reason reason_unknown() const = 0;

  /// The last model's value of a variable: a point if that is rational, and else a narrow enclosure.
  [[nodiscard]] virtual ksmt::Interval value(ksmt::Term variable) const = 0;
  [[nodiscard]] virtual bool value(ksmt::Formula variable) const = 0;

  /// What the checker says of a certificate for the last answer.
  virtual std::string verdict() = 0;

  /// Is called from inside the search after each backjump, with the work that this check has done.
  std::function<void(std::uint64_t)> on_backjump;

  /// Is told each fact, and each lemma on whole constraints.
  std::function<void(ksmt::Formula)> on_claim;
};

std::unique_ptr<Subject> make_subject(ksmt::Context& context, PolicySet policies, bool audited);

}  // namespace generators
