// Draws terms and formulas round a planted point, which tends to lie on their borders and on those of the domains.
#pragma once

#include "ksmt/proof/audit/oracle.hpp"
#include "ksmt/support/random.hpp"
#include "ksmt/term.hpp"

namespace generators {

using namespace ksmt;
using detail::audit::Oracle;
using detail::audit::Sample;

/// Whether every function in `e` is inside its domain at the oracle's point. Of an `ite`, only the branch taken counts.
inline bool surely_defined(Expression e, Oracle& oracle) {
  if (e.is_total()) return true;
  if (e.kind() == Kind::ite || e.kind() == Kind::branch) {
    const std::optional<bool> taken = oracle.truth(e.formula(0));
    return taken && surely_defined(e.child(0), oracle) && surely_defined(e.child(*taken ? 1 : 2), oracle);
  }
  std::vector<Interval> box;
  for (const Expression child : e.children()) {
    if (!surely_defined(child, oracle)) return false;
    box.push_back(oracle(child));
  }
  return e.kind() != Kind::application || oracle.is_defined(e.symbol(), box) == true;
}

/// A closed term or a truth value for each variable.
struct Plant {
  Substitution point;
  Sample outside;  ///< holds the unspecified value

  [[nodiscard]] bool surely_satisfies(Formula f, bool strict) const {
    Oracle oracle(outside, 192);
    try {
      return oracle.truth(substitute(strict ? f && defined(f) : f, point)) == true;
    } catch (const LimitError&) {
      return false;
    }
  }
};

/// The functions that terms may have.
enum class Repertoire : std::uint8_t {
  polynomials,  ///< with division and `ite`
  standard,     ///< also those that a script can state in standard SMT-LIB, over names that need care
  everything,
};

class Maker {
 public:
  Maker(Context& context, std::uint64_t seed, Repertoire repertoire)
      : context_(context),
        random_(detail::scramble(seed)),
        polynomial_(repertoire != Repertoire::everything),
        standard_(repertoire == Repertoire::standard) {
    const std::array<const char*, 4> odd_names{"as", "and", "a|b", "abs"};
    plant_.outside.unspecified = number();
    for (std::size_t i = 0, count = 1 + below(3) + below(2); i < count; ++i) {
      variables_.push_back(context.real(standard_ ? odd_names.at(i) : std::string(1, "xyzw"[i])));
      plant_.point.emplace_back(variables_.back(),
                                !polynomial_ && one_in(6) ? irrational() : context.constant(number()));
    }
    for (const char* name : {"p", "q"}) plant_.point.emplace_back(context.boolean(name), context.truth(one_in(2)));
    if (!polynomial_) favourites_ = {below(kinds), below(kinds)};
  }

  [[nodiscard]] const Plant& plant() const { return plant_; }
  std::size_t below(std::size_t bound) { return random_.below(bound); }
  bool one_in(std::size_t n) { return below(n) == 0; }

  Rational number() {
    const Rational sign = one_in(3) ? -1 : 1;
    if (one_in(2)) return sign * below(3);
    if (!one_in(12)) return sign * Rational(below(12), 1 + below(4));
    return sign * (below(2) + pow(Rational(10), static_cast<long>(below(19)) - 12));
  }

  /// A formula that the planted point satisfies, or if `twisted` one that it only just fails.
  Formula formula(bool strict, bool twisted) {
    for (int attempt = 0; attempt < 20; ++attempt) {
      try {
        const Formula f = compound(one_in(3) ? 1 + below(2) : 0, !twisted);
        if (twisted || plant_.surely_satisfies(f, strict)) return f;
      } catch (const LimitError&) {  // an exponent is huge at the planted point
        continue;
      }
    }
    return context_.truth(true);
  }

  /// Bounds on some of the variables, or on all, which hold at the planted point.
  std::vector<Formula> box(bool is_whole = false) {
    std::vector<Formula> bounds;
    for (const Term x : variables_) {
      for (const int side : {-1, 1}) {
        if (is_whole || !one_in(3)) bounds.push_back(bound(x, side, one_in(4) ? 0 : Rational(1 + below(16), 4)));
      }
    }
    return bounds;
  }

 private:
  static constexpr std::size_t kinds = 26;

  template <class T>
  T any_of(const std::vector<T>& all) {
    return all[below(all.size())];
  }

  Term irrational() {
    const Term n = context_.constant(2 + below(2));
    return any_of<Term>({context_.pi() * Rational(static_cast<long>(below(25)) - 12, 6), sqrt(n), log(n), -sqrt(n)});
  }

  /// Reuses earlier terms, so that units share factors and functions meet their inverses.
  Term term(std::size_t depth) {
    if (depth == 0 || one_in(8)) return one_in(8) ? context_.constant(number()) : any_of(variables_);
    if (!made_.empty() && one_in(5)) return any_of(made_);
    const Term a = term(depth - 1);
    const Term b = term(below(depth));
    if (standard_ && one_in(3)) return made_.emplace_back(standard_function(a, b));
    return made_.emplace_back(polynomial_ || one_in(2) ? arithmetic(a, b) : function(a, b));
  }

  Term arithmetic(Term a, Term b) {
    switch (below(12)) {
      case 0: return a + b;
      case 1: return a - b;
      case 2: return a + number();
      case 3: return number() * a + b;
      case 4: return a / b;
      case 5: return pow(a, 2);
      case 6: return pow(a, 2 + below(3));
      case 7: return one_in(2) ? ite(atom(0, one_in(2)), a, b) : a * a - b;
      case 8: return a - at_plant(a);
      default: return a * b;
    }
  }

  Term standard_function(Term a, Term b) {
    const Term power = pow(a, Rational(static_cast<long>(below(9)) - 4, 1 + below(3)));
    return any_of<Term>({sqrt(a), sqrt(a), abs(a), min(a, b), max(a, b), floor(a), power, power});
  }

  Term function(Term a, Term b) {
    const std::vector<Term (*)(Term)> unary{sqrt, exp,  log,  sin,   cos,   tan,   asin, acos, atan,
                                            sinh, cosh, tanh, asinh, acosh, atanh, abs,  floor};
    const std::size_t kind = one_in(2) ? any_of(favourites_) : below(kinds);
    if (kind < unary.size()) return unary[kind](a);
    switch (kind - unary.size()) {
      case 0: return pow(a, b);
      case 1: return pow(a, Rational(static_cast<long>(below(11)) - 5, 1 + below(3)));
      case 2: return pow(Rational(below(6), 2), a);
      case 3: return log(a, any_of<Rational>({2, 4, 10, {1, 2}}));
      case 4: return atan2(a, b);
      case 5: return one_in(2) ? min(a, b) : max(a, b);
      case 6: return a + context_.pi() * Rational(static_cast<long>(below(9)) - 4, 2);
      case 7: return sin(a) * cos(one_in(2) ? a : b);
      default: return step(a, {0, 1}, {number(), number(), number()});
    }
  }

  [[nodiscard]] Interval value(Term t) const { return Oracle(plant_.outside, 192)(substitute(t, plant_.point)); }

  /// A closed term with the same value as `t` at the planted point.
  [[nodiscard]] Term at_plant(Term t) const {
    const Interval v = value(t);
    if (v.is_point() && v.lower.value.bits() < 200) return context_.constant(v.lower.value);
    return polynomial_ ? context_.constant(0) : substitute(t, plant_.point);
  }

  /// An upper bound on `t` if `side` is 1, and else a lower one, about `slack` from its planted value.
  Formula bound(Term t, int side, const Rational& slack) {
    const Bound end = detail::rounded(side * value(t), any_of<int>({6, 12, 30, 90})).upper;
    const bool exact = !end.finite || end.value.bits() > 200 || (slack.is_zero() && one_in(3));
    const Term border = (exact ? at_plant(t) : context_.constant(side * end.value)) + side * slack;
    if (!slack.is_zero() && one_in(2)) return side > 0 ? t < border : t > border;
    return side > 0 ? t <= border : t >= border;
  }

  Formula atom(std::size_t depth, bool truth) {
    const Term t = term(depth);
    Formula f;
    if (one_in(5)) {
      f = t == at_plant(t);
    } else if (one_in(4)) {
      const Term other = term(below(depth + 1));
      f = any_of<Formula>({t < other, t <= other, t == other});
      if (!plant_.surely_satisfies(f, false)) f = !f;
    } else {
      const Rational slack = one_in(2) ? 0 : detail::power_of_two(1 - static_cast<long>(below(one_in(4) ? 40 : 5)));
      f = bound(t, one_in(2) ? 1 : -1, slack);
    }
    return truth ? f : !f;
  }

  Formula compound(std::size_t depth, bool truth) {
    if (depth == 0) return atom(1 + below(3), truth);
    const bool first = one_in(2);
    const auto& [p, planted] = plant_.point[variables_.size() + below(2)];
    const Formula literal = first == (planted.kind() == Kind::truth) ? p.as_formula() : !p.as_formula();
    const Formula a = one_in(4) ? literal : compound(depth - 1, first);
    const std::size_t kind = below(4);
    const Formula b = compound(depth - 1, kind == 0 ? first == truth : truth);
    if (kind == 0) return iff(a, b);
    if (kind > 1) return truth ? a || b : a && b;
    const Formula other = compound(depth - 1, !truth);
    return first ? ite(a, b, other) : ite(a, other, b);
  }

  Context& context_;
  detail::Random random_;
  bool polynomial_;
  bool standard_;
  Plant plant_;
  std::vector<Term> variables_;
  std::vector<Term> made_;
  std::vector<std::size_t> favourites_;
};

}  // namespace generators
