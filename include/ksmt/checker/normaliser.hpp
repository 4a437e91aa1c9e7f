// Brings terms to a normal form in which identities are plain: circular and hyperbolic functions become exponentials,
// and a function is rewritten only where it is known to be inside its domain.
#pragma once

#include "ksmt/checker/facts.hpp"
#include "ksmt/checker/polynomial.hpp"

namespace ksmt::detail::checker {

/// The facts must stay as they are while it lives.
class Normaliser {
 public:
  /// Unless it is `informed`, it asks the facts about closed terms only.
  Normaliser(Facts& facts, bool informed) : facts_(facts), informed_(informed), a_(facts.store().meter) {}

  Algebra& algebra() { return a_; }

  /// From now on the variable stands for the term, which the caller knows to be equal to it.
  void replace(Term variable, Term value) {
    replaced_[variable] = a_.keep((*this)(value));
    for (const auto& entry : replaced_) facts_.store().meter.spend(1 + bytes_of(entry.second) / 64);
    forms_ = replaced_;
  }

  const Polynomial& operator()(Term root) {
    return fold(root, forms_, [&](Term t) { return a_.keep(t->is_formula() ? Polynomial() : of(t)); });
  }

 private:
  using Type = Atom::Type;

  [[nodiscard]] bool may_ask(Term t) const { return informed_ || t->is_closed; }

  Polynomial of(Term t) {
    if (t->op == Op::number) return constant(t->number);
    if (t->op == Op::variable)
      return a_.atom({.type = Type::opaque,
                      .term = t,
                      .is_positive = informed_ && facts_.range(t).above(0),
                      .is_whole = t->sort == Sort::integer});
    if (t->op == Op::sum || t->op == Op::product) {
      Polynomial total = constant(t->op == Op::sum ? 0 : 1);
      for (const Term part : t->operands)
        t->op == Op::sum ? a_.add(total, forms_.at(part)) : void(total = a_.multiply(total, forms_.at(part)));
      return total;
    }
    if (t->op == Op::raise) return a_.power(forms_.at(t->at(0)), t->number);
    if (t->op == Op::ite) return choice(t);
    std::vector<Polynomial> x;
    for (const Term operand : t->operands) x.push_back(a_.scaled(forms_.at(operand), 1));
    if (t->op >= Op::given)
      return a_.atom({Type::opaque, std::move(x), t->op, facts_.store().variable(t->name, t->sort)});
    const bool by_number = x.size() == 2 && is_constant(x[1]);
    if (t->op == Op::divide && by_number && !x[1].empty()) return a_.scaled(x[0], 1 / constant_of(x[1]));
    if (t->op == Op::power && by_number && is_integer(constant_of(x[1])) && constant_of(x[1]) >= 0)
      return a_.power(x[0], constant_of(x[1]));
    const bool inside = !is_partial(t->op) || (may_ask(t) && facts_.is_inside(t) == true);
    return inside ? function(t, x) : a_.atom({Type::opaque, std::move(x), t->op});
  }

  /// Where the branches differ by k times the gap g of the comparison, the choice is the second plus k (g - |g|) / 2.
  Polynomial choice(Term t) {
    const Polynomial& yes = forms_.at(t->at(1));
    const Polynomial& no = forms_.at(t->at(2));
    if (const std::optional<bool> taken = may_ask(t->at(0)) ? facts_.truth(t->at(0)) : std::nullopt)
      return *taken ? yes : no;
    const Polynomial step = a_.sum(yes, no, -1);
    if (step.empty()) return yes;
    const bool negated = t->at(0)->op == Op::negation;
    if (const Term comparison = negated ? t->at(0)->at(0) : t->at(0); comparison->op == Op::less) {
      const Polynomial gap =
          a_.sum(forms_.at(comparison->at(negated ? 1 : 0)), forms_.at(comparison->at(negated ? 0 : 1)), -1);
      const Number k = gap.empty() ? Number(0) : step.begin()->second / gap.begin()->second;
      if (a_.sum(step, gap, -k).empty()) return a_.sum(no, a_.sum(gap, magnitude(gap), -1), k / 2);
    }
    return a_.atom({Type::opaque, {yes, no}, Op::ite, t->at(0)});
  }

  Polynomial magnitude(const Polynomial& p) {
    const Number scale = p.begin()->second;
    return a_.scaled(is_constant(p) ? constant(1) : a_.atom({Type::opaque, {a_.scaled(p, 1 / scale)}, Op::less}),
                     abs(scale));
  }

  /// Inside the domain.
  Polynomial function(Term t, const std::vector<Polynomial>& arguments) {
    if (t->op == Op::pi) return a_.pi();
    const Polynomial& x = arguments.front();
    const Polynomial& y = arguments.back();
    const Number half(1, 2);
    switch (t->op) {
      case Op::divide: return quotient(x, y);
      case Op::power:
        if (is_constant(y)) return a_.power(x, constant_of(y));
        return facts_.range(t->at(0)).above(0) ? exp(a_.multiply(y, log(x)))
                                               : a_.atom({Type::opaque, arguments, t->op});
      case Op::exp: return exp(x);
      case Op::log: return log(x);
      case Op::log_base: return quotient(log(x), log(y));
      case Op::sin: return sin(x);
      case Op::cos: return parity_part(a_.multiply(Algebra::i(), x), 1);
      case Op::tan: return quotient(sin(x), parity_part(a_.multiply(Algebra::i(), x), 1));
      case Op::sinh: return parity_part(x, -1);
      case Op::cosh: return parity_part(x, 1);
      case Op::tanh: return quotient(parity_part(x, -1), parity_part(x, 1));
      case Op::asinh: return log(a_.sum(x, root(1, x, 1)));
      case Op::acosh: return log(a_.sum(x, root(-1, x, 1)));
      case Op::atanh: return a_.scaled(a_.sum(log(a_.sum(constant(1), x)), log(a_.sum(constant(1), x, -1)), -1), half);
      case Op::asin: return inverse_angle(Op::asin, x);
      case Op::acos: return a_.sum(a_.scaled(a_.pi(), half), inverse_angle(Op::asin, x), -1);
      case Op::atan: return inverse_angle(Op::atan, x);
      case Op::atan2: return polar_angle(t, x, y);
      default:
        return is_constant(x) ? constant(floor_of(constant_of(x)))
                              : a_.atom({.type = Type::opaque, .arguments = arguments, .op = t->op, .is_whole = true});
    }
  }

  Polynomial quotient(const Polynomial& a, const Polynomial& b) { return a_.multiply(a, a_.power(b, -1)); }

  /// sqrt(c + k x^2).
  Polynomial root(int c, const Polynomial& x, int k) {
    return a_.power(a_.sum(constant(c), a_.multiply(x, x), k), Number(1, 2));
  }

  /// (exp(x) + sign exp(-x)) / 2.
  Polynomial parity_part(const Polynomial& x, int sign) {
    return a_.scaled(a_.sum(exp(x), exp(a_.scaled(x, -1)), sign), Number(1, 2));
  }

  Polynomial sin(const Polynomial& x) {
    return a_.multiply(a_.scaled(Algebra::i(), -1), parity_part(a_.multiply(Algebra::i(), x), -1));
  }

  /// Undoes logarithms, and whole multiples of i asin and i atan.
  Polynomial exp(const Polynomial& x) {
    Polynomial total = constant(1);
    for (const auto& [m, c] : x) {
      const bool imaginary = !m.empty() && m[0].first == 0;
      const bool single = m.size() == (imaginary ? 2 : 1) && m.back().second == 1 && bits_of(c) < 10;
      const Atom& inner = a_[single ? m.back().first : 0];
      Polynomial factor;
      if (inner.term == known_inside() && inner.op == Op::log && !imaginary) {
        factor = a_.power(Polynomial(inner.arguments[0]), c);
      } else if (inner.term == known_inside() && inner.op != Op::log && imaginary && is_integer(c)) {
        const Polynomial t = a_.scaled(inner.arguments[0], sgn(c));
        const Polynomial rise = a_.multiply(Algebra::i(), t);
        factor = a_.power(
            inner.op == Op::asin ? a_.sum(root(1, t, -1), rise) : quotient(a_.sum(constant(1), rise), root(1, t, 1)),
            abs(c));
      } else {
        factor = a_.exponential(m, c);
      }
      total = a_.multiply(total, factor);
    }
    return total;
  }

  /// Marks the atoms of log, asin and atan whose arguments are in the domain.
  Term known_inside() { return facts_.store().truth(true); }

  /// Of a positive number, which is a product of positive atoms.
  Polynomial log(const Polynomial& x) {
    require(!x.empty(), "a logarithm of zero");
    Polynomial total;
    for (const auto& [k, exponent] : a_.positive_factors(x)) {
      const Atom& factor = a_[k];
      const Polynomial argument = factor.type == Type::opaque ? Polynomial{{{{k, 1}}, 1}} : factor.arguments[0];
      a_.add(total,
             factor.type == Type::exponential ? argument : a_.atom({Type::opaque, {argument}, Op::log, known_inside()}),
             exponent);
    }
    return total;
  }

  /// asin and atan are odd, and known at the sines and tangents of the multiples of pi/12.
  Polynomial inverse_angle(Op op, const Polynomial& x) {
    if (x.empty()) return {};
    const auto is_radical = [&](const auto& factor) {
      return a_[factor.first].type == Type::base && is_constant(a_[factor.first].arguments[0]);
    };
    const bool is_algebraic =
        x.size() <= 2 && all_of(x, [&](const auto& part) { return all_of(part.first, is_radical); });
    for (int k = -6; is_algebraic && k <= 6; ++k) {
      const Polynomial angle = a_.scaled(a_.pi(), Number(k) / 12);
      const Polynomial cosine = op == Op::asin ? constant(1) : parity_part(a_.multiply(Algebra::i(), angle), 1);
      if (a_.sum(a_.multiply(x, cosine), sin(angle), -1).empty()) return angle;
    }
    const int sign = sgn(x.begin()->second);
    return a_.scaled(a_.atom({Type::opaque, {a_.scaled(x, sign)}, op, known_inside()}), sign);
  }

  /// atan2(y, x) is atan(y/x) on the right, +-pi/2 - atan(x/y) above and below, and pi on the negative axis.
  Polynomial polar_angle(Term t, const Polynomial& y, const Polynomial& x) {
    if (t->is_closed) {
      const Interval height = facts_.range(t->at(0));
      if (facts_.range(t->at(1)).above(0)) return inverse_angle(Op::atan, quotient(y, x));
      if (height.is_zero() && facts_.range(t->at(1)).below(0)) return a_.pi();
      if (const int side = height.above(0) ? 1 : -1; side > 0 || height.below(0))
        return a_.sum(a_.scaled(a_.pi(), Number(side, 2)), inverse_angle(Op::atan, quotient(x, y)), -1);
    }
    return a_.atom({Type::opaque, {y, x}, Op::atan2});
  }

  Facts& facts_;
  bool informed_;
  Algebra a_;
  std::unordered_map<Term, Polynomial> forms_;
  std::unordered_map<Term, Polynomial> replaced_;
};

}  // namespace ksmt::detail::checker
