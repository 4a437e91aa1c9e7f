// Writes the refutation of a method on the assertions: their conjuncts as facts, the method's splits, and at each leaf
// the rule `linear`.
#pragma once

#include "ksmt/graph/definitions.hpp"
#include "ksmt/proof/reprove/lemma_prover.hpp"
#include "ksmt/proof/write/translation.hpp"

namespace ksmt::detail::proof {

class BoundsProof {
 public:
  /// The checker has assumed the formulas, which are the solver's own.
  BoundsProof(LinearProver& linear, Translation& translate, std::span<const Formula> formulas)
      : linear_(linear), writer_(linear.writer()), translate_(translate), read_(formulas, scratch_, writer_.effort()) {
    for (const Formula f : formulas) take_apart(translate(f));
    for (const graph::Definitions::Conjunct& c : read_.conjuncts()) {
      const Expression x = c.defined.is_null() ? c.bounded : c.defined;
      if (!x.is_null()) about_[x].push_back(translate(c.formula));
    }
  }

  bool refute(const Justification& splits) {
    for (std::size_t i = 0; i < read_.inputs().size(); ++i) {
      const Term x = read_.inputs().value(i);
      const Interval& range = read_.bounds().at(x);
      inputs_.emplace_back(translate_(x), range.width());
      if (range.contains(writer_.range(translate_(x)))) continue;
      show(translate_(x >= range.lower.value), x);
      show(translate_(x <= range.upper.value), x);
    }
    leaf_ << "(";
    for (const auto& [x, value] : read_.in_order()) {
      const Formula equation = translate_(equal(x, value));
      if (writer_.is_assumed(equation) || writer_.is_assumed(translate_(equal(value, x))) || show(equation, x))
        leaf_ << "(" << translate_(x) << translate_(value) << ")";
    }
    leaf_ << ")";
    for (const auto& condition : read_.conditions()) leaf_ << translate_(read_.conjuncts()[condition.conjunct].formula);
    return follow(splits);
  }

 private:
  /// The checker's bounds are weaker than the method's, so a leaf may be halved again, so many times for each input.
  static constexpr std::size_t further_splits = 3;
  static constexpr std::size_t most_further_splits = 24;
  static constexpr std::uint64_t work_of_an_equation = 5'000'000;

  static Formula equal(Expression a, Expression b) {
    return a.is_term() ? a.as_term() == b.as_term() : a.as_formula() == b.as_formula();
  }

  void take_apart(Formula root) {
    for (std::vector<Formula> open{root}; !open.empty();) {
      const Formula f = open.back();
      open.pop_back();
      for (std::size_t i = 0; f.kind() == Kind::conjunction && i < f.size(); ++i) {
        if (!writer_.is_assumed(f.formula(i)) &&
            writer_.suppose(!f.formula(i), [&] { return writer_.say(Line("logic", {f})); }))
          open.push_back(f.formula(i));
      }
    }
  }

  /// From the conjuncts that bound or define the variable.
  bool show(Formula f, Expression x) {
    std::vector<Formula> hypotheses = about_.at(x);
    hypotheses.push_back(!f);
    return writer_.within(work_of_an_equation, [&] {
      return writer_.suppose(!f, [&] { return LemmaProver(linear_, {}).refute(hypotheses); });
    });
  }

  bool follow(const Justification& why) {
    if (why.rule() != Justification::Rule::split)
      return close(std::min(further_splits * inputs_.size(), most_further_splits));
    const Formula condition = translate_(operands_of(why)[0][0].as_formula());
    return writer_.suppose(condition, [&] { return follow(case_of(why, true)); }) && follow(case_of(why, false));
  }

  bool close(std::size_t splits) {
    if (!writer_.earns_its_work()) return false;
    if (writer_.say(leaf_)) return true;
    std::pair<Rational, Formula> widest;
    for (const auto& [x, width] : inputs_) {
      const Interval range = writer_.range(x);
      if (range.bounded() && range.width() > widest.first * width)
        widest = {range.width() / width, x <= range.midpoint()};
    }
    return splits > 0 && writer_.has_time() && !widest.second.is_null() &&
           writer_.suppose(widest.second, [&] { return close(splits - 1); }) && close(splits - 1);
  }

  LinearProver& linear_;
  StepWriter& writer_;
  Translation& translate_;
  Context scratch_;
  graph::Definitions read_;
  TermMap<std::vector<Formula>> about_;
  std::vector<std::pair<Term, Rational>> inputs_;  // with their widths
  Line leaf_{"linear"};
};

}  // namespace ksmt::detail::proof
