// Restates the arguments of the sign prover in the rules of certificates.
#pragma once

#include "ksmt/algebra/symbolic.hpp"
#include "ksmt/method/signs/argument.hpp"
#include "ksmt/proof/reprove/linear_prover.hpp"

namespace ksmt::detail::proof {

class SignProof {
  using Type = SignArgument::Type;

 public:
  /// The checker's bounds on the variables lie within the box of the argument.
  SignProof(LinearProver& linear_prover, Branch branch)
      : linear_(linear_prover), writer_(linear_prover.writer()), branch_(std::move(branch)) {}

  /// Establishes the claim.
  [[gnu::cold]] bool show(const SignArgument& claim) {
    const Term g = image(claim.term);
    linear_.show_inside(g, branch_);
    if (decide(writer_.range(g), claim.relation) == true) return true;
    const Branch outer = branch_;
    const Substitution renamed = renamed_;
    const bool shown = writer_.suppose(!compared(g, claim.relation), [&] { return refute(claim, g); });
    branch_ = outer;
    renamed_ = renamed;
    return shown;
  }

 private:
  [[nodiscard]] Term image(Term t) const { return renamed_.empty() ? t : detail::replace(t, renamed_); }

  /// The first entry for a variable is the one that counts.
  Term rename_anew(Term x) {
    renamed_.insert(renamed_.begin(), {x, writer_.context().fresh_real()});
    return image(x);
  }

  Term defined_image(Term t) {
    linear_.show_inside(image(t), branch_);
    return image(t);
  }

  Term number(const Rational& q) { return writer_.context().constant(q); }

  bool refute(const SignArgument& claim, Term g) {
    if (claim.type == Type::slope) return by_slope(claim, g);
    if (claim.type == Type::change) return by_change(claim, g);
    if (!std::all_of(claim.parts.begin(), claim.parts.end(), [&](const SignArgument& part) { return show(part); }))
      return false;
    std::vector<Term> x;
    for (const Term operand : claim.operands) x.push_back(defined_image(operand));
    switch (claim.type) {
      case Type::roots: return by_roots(g);
      case Type::series:
        return writer_.say(Line("precision") << "192") &&
               writer_.say(Line("series", {g, x[0], x[1]}) << x[2].value().to_string() << x[3].value().to_string());
      case Type::product: return linear_.by_proportion(g, x);
      case Type::squaring: return by_squaring(claim, g, x);
      case Type::inverse: return by_inverse(claim, g, x);
      default:
        return linear_.by_proportion(g, {defined_image(linear_.nested(claim.term))}) ||
               (writer_.say(Line("precision") << "512") && writer_.say(Line("enclose", {g})));
    }
  }

  /// A root in the way is a multiple one, so the factors are then taken one by one.
  bool by_roots(Term g) {
    const Term x = variables_of(g).at(0);
    if (writer_.say(Line("roots", {g, x}))) return true;
    Symbolic symbolic(*linear_.workspace());
    std::vector<Term> factors;
    for (const auto& [base, exponent] : symbolic.factored(g).powers) {
      factors.push_back(pow(base, exponent));
      for (const Formula wrong : {base <= 0, base >= 0, base<0, base> 0}) {
        if (writer_.suppose(wrong, [&, base = base] {
              return writer_.say(Line("roots", {base, x})) || writer_.say(Line("enclose", {base}));
            }))
          break;
      }
    }
    return linear_.by_proportion(g, factors);
  }

  /// With g = a r + b, (a r)^2 - b^2 is both g (2 a r - g) and g (g - 2 b).
  bool by_squaring(const SignArgument& claim, Term g, const std::vector<Term>& x) {
    const Term excess = image(claim.parts[1].term);
    if (holds(claim.parts[1].relation, 1)) return linear_.combine({{excess}, {g, g}, {number(-2), g, x[1], x[0]}});
    return linear_.combine({{number(-1), excess}, {g, g}, {number(-2), g, x[2]}});
  }

  bool by_slope(const SignArgument& claim, Term g) {
    if (!show(claim.parts[0])) return false;
    const Term x = image(claim.operands[0]);
    const Term end = claim.operands[1];
    const Term face = image(claim.parts[0].term);
    if (writer_.range(x) == Interval::point(end.value())) return linear_.combine({{number(-1), g}, {face}}, {{x, end}});
    Term zero;
    for (const Term form : {linear_.nested(claim.term), claim.term}) {
      if (!zero.is_null()) break;
      const Term between = rename_anew(claim.operands[0]);
      zero = writer_.slope(between, image(form), x, end);
    }
    return !zero.is_null() && show(claim.parts[1]) &&
           linear_.combine({{zero}, {number(-1), g}, {face}, {x - end, image(claim.parts[1].term)}});
  }

  bool by_change(const SignArgument& claim, Term g) {
    const Term value = defined_image(claim.operands[1]);
    const Term u = writer_.let(rename_anew(claim.operands[0]), value);
    if (u.is_null()) return false;
    branch_.definitions.insert(branch_.definitions.begin(), {u, value});
    for (const Formula end : ends_of(u, claim.range)) {
      if (writer_.truth(end) != true) linear_.show(end, branch_.facts, {{u, value}});
    }
    return show(claim.parts[0]) && linear_.by_proportion(g, {image(claim.parts[0].term)}, {{u, value}});
  }

  /// exp(p) - exp(q) is p - q times the exponential of something between them.
  bool by_inverse(const SignArgument& claim, Term g, const std::vector<Term>& x) {
    const auto [f, a, c] = std::tuple(x[0], x[1], x[2]);
    const Term size = image(claim.parts[0].term);
    const Term other = image(claim.parts.back().term);
    const Term between = writer_.context().fresh_real();
    if (builtin_of(f) == Builtin::log) {
      const Term zero = writer_.slope(between, exp(between), f, c);
      return !zero.is_null() && linear_.combine({{a, zero}, {number(-1), size, other}, {g, exp(between)}});
    }
    for (const SignArgument& part : claim.parts)
      branch_.domains.push_back(Fact::of(compared(image(part.term), part.relation)));
    const Term p = builtin_of(f) == Builtin::exp ? f.term(0) : f.term(1) * log(f.term(0));
    linear_.show_inside(p + log(c), branch_);
    const Term zero = writer_.slope(between, exp(between), p, log(c));
    return !zero.is_null() && linear_.combine({{a, zero}, {number(-1), g}, {size, other, exp(between)}});
  }

  LinearProver& linear_;
  StepWriter& writer_;
  Branch branch_;
  Substitution renamed_;  // the variables that stand in for those of the argument
};

}  // namespace ksmt::detail::proof
