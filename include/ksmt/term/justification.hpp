// Why a lemma or a refutation holds, in the rules of certificates. docs/certificates.md gives the rules.
#pragma once

#include "ksmt/term/context.hpp"

namespace ksmt {

/// It argues against the hypotheses: that no literal of the lemma holds, or that all refuted constraints do. It is
/// checked when a certificate is written, and the step is marked as trusted if it fails.
class Justification {
 public:
  enum class Rule : std::uint8_t { none, automatic, enclose, combine, taylor, roots, split };
  using Operands = std::vector<std::vector<Expression>>;

  /// None: the step is trusted.
  Justification() = default;

  /// The writer of the certificate looks for a proof itself.
  static Justification automatic();

  /// Over the bounds of its variables, the term's enclosure has a sign that the hypotheses rule out.
  static Justification enclose(Term term) { return {Rule::enclose, {{term}}}; }

  /// The products add up to zero identically, though the signs of their factors say otherwise.
  static Justification combine(const std::vector<std::vector<Term>>& products);

  /// As `enclose`, by the tangent plane of a weighted sum.
  static Justification taylor(const std::vector<std::pair<Rational, Term>>& parts);

  /// The polynomial has no root between the bounds of its variable, and there a sign that the hypotheses rule out.
  static Justification roots(Term polynomial, Term variable) { return {Rule::roots, {{polynomial, variable}}}; }

  static Justification split(Formula condition, Justification if_true, Justification if_false);

  [[nodiscard]] Rule rule() const { return rule_; }

  friend const Operands& operands_of(const Justification& j) { return j.details_->operands; }
  friend const Justification& case_of(const Justification& j, bool truth) { return j.details_->cases[truth ? 0 : 1]; }

  /// With the image of each term and formula.
  friend Justification mapped(const Justification& j, const std::function<Expression(Expression)>& image) {
    if (!j.details_) return j;
    Details details = *j.details_;
    for (std::vector<Expression>& some : details.operands)
      std::transform(some.begin(), some.end(), some.begin(), image);
    for (Justification& part : details.cases) part = mapped(part, image);
    return {j.rule_, std::move(details.operands), std::move(details.cases)};
  }

 private:
  struct Details {
    Operands operands;
    std::vector<Justification> cases;
  };

  Justification(Rule rule, Operands operands, std::vector<Justification> cases = {});

  Rule rule_ = Rule::none;
  std::shared_ptr<const Details> details_;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/term/justification.ipp"
#endif
