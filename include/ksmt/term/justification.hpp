// Why a lemma or a refutation holds, in the rules of certificates. docs/certificates.md gives the rules.
#pragma once

#include "ksmt/term/context.hpp"

namespace ksmt {

/// The proof of a lemma or of a method's refutation, for certificates.
/// It derives a contradiction from the hypotheses: that no literal of the lemma holds, or that all refuted constraints
/// do. It is checked when a certificate is written, and the step is marked as trusted if it fails.
class Justification {
 public:
  /// Which of the functions below made it; `none` for the default constructor.
  enum class Rule : std::uint8_t { none, automatic, enclose, combine, taylor, roots, split };

  /// The arguments of a rule, in groups: for `combine`, the factors of each product.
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

  /// By cases: one justification may also assume the condition, and the other its negation.
  static Justification split(Formula condition, Justification if_true, Justification if_false);

  /// `Rule::none` if there is no justification.
  [[nodiscard]] Rule rule() const { return rule_; }

  /// For the writer of certificates. The rule must be neither `none` nor `automatic`.
  friend const Operands& operands_of(const Justification& j) { return j.details_->operands; }

  /// For the writer of certificates: one of the two cases of a `split`.
  friend const Justification& case_of(const Justification& j, bool truth) { return j.details_->cases[truth ? 0 : 1]; }

  /// A copy in which each term and formula is replaced by its image.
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
