// Runs methods on a conjunction without a solver round them.
#pragma once

#include "test.hpp"

#include "ksmt/method/default.hpp"

namespace fixtures {

using namespace ksmt;

/// A system with all that it refers to.
struct Posed {
  explicit Posed(detail::Conjunction given, std::uint64_t seed = 1)
      : conjunction(std::move(given)), hints{seed}, system(conjunction, hints) {}

  detail::Conjunction conjunction;
  detail::MethodHints hints;
  System system;
};

/// What the method says after a slice of this length.
inline detail::StepContent slice(auto& method, detail::Budget& budget, std::uint64_t length) {
  budget.begin_slice(length);
  Step step = method(budget);
  return std::move(content_of(step));
}

/// The premises of a refutation by that method, if it finds one within the work.
template <class Method>
std::optional<detail::Premises> refute_by(const detail::Conjunction& conjunction, detail::Budget& budget,
                                          std::uint64_t work) {
  if (conjunction.contradiction()) return conjunction.contradiction();
  const Posed posed(conjunction);
  try {
    Method method(posed.system);
    for (const std::uint64_t end = budget.work() + work; budget.work() < end;) {
      const detail::StepContent step = slice(method, budget, end - budget.work());
      if (std::holds_alternative<detail::GaveUp>(step)) break;
      if (const auto* used = std::get_if<detail::Refuted>(&step)) {
        detail::Premises positions(used->indices.begin(), used->indices.end());
        for (const System::Constraint& c : used->constraints) positions.push_back(*conjunction.find(c.term));
        return conjunction.premises_of(positions);
      }
    }
  } catch (const detail::TooHard&) {
  }
  return std::nullopt;
}

}  // namespace fixtures
