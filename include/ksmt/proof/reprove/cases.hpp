// Takes formulas apart: connectives by the rule `logic`, and choices by cases.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/proof/reprove/linear_prover.hpp"

namespace ksmt::detail::proof {

/// Each member says whether it has closed the goal, has failed to, or leaves a branch to go on with.
class Cases {
 public:
  using Refuter = std::function<bool(Branch&)>;

  /// `quick` is tried on each case before `full` is.
  Cases(StepWriter& writer, Refuter quick, Refuter full)
      : writer_(writer), quick_(std::move(quick)), full_(std::move(full)) {}

  /// Enters a formula that the checker has assumed.
  Progress enter(Formula root, Branch& branch) {
    for (std::vector<Formula> open{root}; !open.empty();) {
      const Formula f = open.back();
      open.pop_back();
      if (writer_.is_assumed(!f)) return writer_.say(Line("logic", {f})) ? Progress::refuted : Progress::stuck;
      const auto [g, truth] = without_negation(f);
      if (g.size() == 0 || g.kind() == Kind::forall || !branch.handled.insert(f)) continue;
      if (g.kind() >= Kind::less) {
        branch.facts.push_back(Fact::of(f));
      } else if (g.kind() != (truth ? Kind::conjunction : Kind::disjunction)) {
        branch.choices.push_back(f);
      } else {
        for (const Expression part : g.children()) {
          if (!derive(open.emplace_back(truth ? part.as_formula() : !part.as_formula()), f)) return Progress::stuck;
        }
      }
    }
    return Progress::going;
  }

  /// Refutes a formula or its negation, and goes on with the other.
  Progress split(Formula f, Branch& branch) {
    for (const Formula wrong : {f, !f}) {
      if (refutes(wrong, branch, quick_)) return enter(!wrong, branch);
    }
    return refutes(f, branch, full_) ? enter(!f, branch) : Progress::stuck;
  }

  bool refutes(Formula f, const Branch& branch, const Refuter& refuter) {
    return writer_.suppose(f, [&] {
      Branch inner = branch;
      const Progress progress = enter(f, inner);
      return progress == Progress::going ? refuter(inner) : progress == Progress::refuted;
    });
  }

  /// Takes a step with the last choice of the branch.
  Progress choose(Branch& branch) {
    const Formula f = branch.choices.back();
    const auto [g, truth] = without_negation(f);
    const auto with_sign = [truth = truth](Formula part) { return truth ? part : !part; };
    Formula next;
    if (g.kind() == Kind::equivalence || g.kind() == Kind::branch) {
      const bool first = writer_.is_assumed(g.formula(0));
      if (!first && !writer_.is_assumed(!g.formula(0))) return split(g.formula(0), branch);
      next = with_sign(first ? g.formula(1) : g.kind() == Kind::branch ? g.formula(2) : !g.formula(1));
      branch.choices.pop_back();
    } else {
      branch.choices.pop_back();
      std::vector<Formula> open;
      for (const Expression part : g.children()) {
        const Formula option = with_sign(part.as_formula());
        if (writer_.is_assumed(option)) return Progress::going;
        if (!writer_.is_assumed(!option) && !refutes(option, branch, quick_)) open.push_back(option);
      }
      if (open.empty()) return writer_.say(Line("logic", {f})) ? Progress::refuted : Progress::stuck;
      for (std::size_t i = 1; i < open.size(); ++i) {
        if (!refutes(open[i], branch, full_)) return Progress::stuck;
      }
      next = open[0];
    }
    return derive(next, f) ? enter(next, branch) : Progress::stuck;
  }

 private:
  static std::pair<Formula, bool> without_negation(Formula f) {
    return f.kind() == Kind::negation ? std::pair(f.formula(0), false) : std::pair(f, true);
  }

  bool derive(Formula part, Formula whole) {
    return writer_.is_assumed(part) || writer_.suppose(!part, [&] { return writer_.say(Line("logic", {whole})); });
  }

  StepWriter& writer_;
  Refuter quick_;
  Refuter full_;
};

}  // namespace ksmt::detail::proof
