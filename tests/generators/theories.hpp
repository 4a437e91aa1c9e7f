// Draws formulas with integers, quantifiers and uninterpreted functions. Where all ranges are small, enumeration gives
// the answer.
#pragma once

#include "maker.hpp"

namespace generators {

class TheoryMaker {
 public:
  static constexpr int reach = 3;  ///< of every variable, in a finite problem

  TheoryMaker(Context& context, Maker& draw, bool is_finite) : context_(context), draw_(draw), is_finite_(is_finite) {
    variables_ = {context.integer("m"), context.integer("n"), is_finite ? context.integer("k") : context.real("r")};
  }

  Formula ranges() {
    std::vector<Formula> all;
    for (const Term x : variables_) all.push_back(is_finite_ ? abs(x) <= reach : context_.truth(true));
    return context_.all_of(all);
  }

  Formula formula(int depth) {
    switch (depth == 0 ? 0 : draw_.below(is_finite_ ? 8 : 9)) {
      case 1: return formula(depth - 1) && formula(depth - 1);
      case 2: return formula(depth - 1) || formula(depth - 1);
      case 3: return iff(formula(depth - 1), formula(0));
      case 4:
      case 5:
      case 6: return quantified(depth);
      case 8: return context_.predicate("p", {Sort::real(), Sort::boolean()})(term(1), formula(0));
      default: break;
    }
    const Term a = term(2);
    const Term b = term(1);
    return draw_.one_in(3) ? (draw_.one_in(2) ? a == b : a != b) : draw_.one_in(2) ? a < b : a <= b;
  }

  /// Of a finite problem.
  [[nodiscard]] bool has_solution(Formula f) const {
    Values values;
    return holds_somewhere(f, {variables_.begin(), variables_.end()}, values, true);
  }

 private:
  using Values = std::map<Expression, Rational, Less>;

  Formula quantified(int depth) {
    const Term x =
        variables_.emplace_back(is_finite_ || draw_.one_in(2) ? context_.fresh_integer() : context_.fresh_real());
    const Formula body = formula(depth - 1);
    variables_.pop_back();
    const Formula range = is_finite_ || draw_.one_in(2) ? abs(x) <= reach : context_.truth(true);
    return draw_.one_in(2) ? forall({x}, implies(range, body)) : exists({x}, range && body);
  }

  Term term(int depth) {
    const long small = static_cast<long>(draw_.below(9)) - 4;
    if (depth == 0)
      return draw_.one_in(4) ? context_.constant(small)
                             : variables_[variables_.size() - 1 -
                                          std::min(draw_.below(variables_.size()), draw_.below(variables_.size()))];
    const Term a = term(depth - 1);
    const Term b = term(depth - 1);
    const Term divisor = is_finite_ && draw_.one_in(3) ? 2 * to_int(b) + 1 : context_.constant(small == 0 ? 5 : small);
    switch (draw_.below(is_finite_ ? 10 : 12)) {
      case 0: return is_finite_ || draw_.one_in(4) ? a * b : a;
      case 1: return div(to_int(a), divisor);
      case 2: return mod(to_int(a), divisor);
      case 3: return draw_.one_in(2) ? abs(a) : ite(a < small, b, a);
      case 4: return to_int(a / 2 + b / 3);
      case 10: return context_.function("f", 1)(a);
      case 11: return context_.function("g", {Sort::integer()}, Sort::integer())(to_int(a));
      default: return a + small * b;
    }
  }

  static bool holds_somewhere(Expression f, std::vector<Expression> open, Values& values, bool truth) {
    if (open.empty()) return (value(f, values) == 1) == truth;
    const Expression x = open.back();
    open.pop_back();
    for (int k = -reach; k <= reach; ++k) {
      values[x] = k;
      if (holds_somewhere(f, open, values, truth)) return true;
    }
    return false;
  }

  /// Truth values are 0 and 1.
  static Rational value(Expression e, Values& values) {
    const auto at = [&](std::size_t i) { return value(e.child(i), values); };
    const auto of = [](bool truth) { return Rational(truth ? 1 : 0); };
    Rational total = of(e.kind() == Kind::product || e.kind() == Kind::conjunction || e.kind() == Kind::truth);
    switch (e.kind()) {
      case Kind::constant: return e.value();
      case Kind::real: return values.at(e);
      case Kind::ite: return at(at(0) == 1 ? 1 : 2);
      case Kind::negation: return 1 - at(0);
      case Kind::less: return of(at(0) < at(1));
      case Kind::less_equal: return of(at(0) <= at(1));
      case Kind::equivalence:
      case Kind::equal: return of(at(0) == at(1));
      case Kind::forall: return of(!holds_somewhere(e.child(1), {e.child(0)}, values, false));
      case Kind::application:
        return e.size() == 2 ? at(0) / at(1) : e.symbol().builtin() == Builtin::abs ? abs(at(0)) : floor(at(0));
      default:
        for (std::size_t i = 0; i < e.size() && (e.kind() != Kind::conjunction || total == 1); ++i)
          total = e.kind() == Kind::sum           ? total + at(i)
                  : e.kind() == Kind::disjunction ? std::max(total, at(i))
                                                  : total * at(i);
        return total;
    }
  }

  Context& context_;
  Maker& draw_;
  bool is_finite_;
  std::vector<Term> variables_;  // those in scope
};

}  // namespace generators
