// Finds the minimal polynomial of a closed term that is plainly algebraic, operation by operation.
#pragma once

#include "ksmt/model/reals.hpp"
#include "ksmt/model/value.hpp"
#include "ksmt/number/resultant.hpp"

namespace ksmt::detail {

class MinimalPolynomials {
 public:
  explicit MinimalPolynomials(Reals& reals) : reals_(reals) {}

  /// Empty if the term is not plainly algebraic, or the degree of a step is too high.
  [[gnu::cold]] std::optional<RootIndex> operator()(Term root) try {
    post_order(
        root, [&](Expression e) { return known_.contains(e) || note_leaf(e.as_term()); },
        [&](Expression e) { known_.emplace(e, of_operation(e.as_term())); });
    const std::vector<RealRoot> roots = real_roots(known_.at(root), reals_.effort());
    return RootIndex{known_.at(root).coefficients(), position_among(roots, root) + 1};
  } catch (const TooHard&) {
    return std::nullopt;
  }

 private:
  static constexpr long highest_degree = 128;  // before factoring

  /// Of one of the roots, which the term is.
  std::size_t position_among(std::span<const RealRoot> roots, Term t) {
    for (int bits = Reals::first_bits; bits <= limits::precision; bits *= 2) {
      const Interval near = reals_.enclose(t, bits);
      const auto meets = [&](const RealRoot& root) { return !intersect(root.interval(), near).empty(); };
      if (std::count_if(roots.begin(), roots.end(), meets) == 1)
        return size_of(std::find_if(roots.begin(), roots.end(), meets) - roots.begin());
    }
    throw TooHard();
  }

  /// The factor of a polynomial in x that vanishes at the term.
  Univariate factor_at(const Multivariate& p, Term t) {
    if (p.degree() < 1) throw TooHard();
    const std::vector<RealRoot> roots = real_roots(Univariate(p, 0), reals_.effort());
    return roots[position_among(roots, t)].minimal_polynomial();
  }

  bool note_leaf(Term t) {
    if (is_constant(t)) {
      known_.emplace(t, RealRoot(t.value()).minimal_polynomial());
    } else if (t.kind() == Kind::real && reals_.unknowns().of(t).root() != nullptr) {
      known_.emplace(t, reals_.unknowns().of(t).root()->minimal_polynomial());
    } else if (const Builtin f = builtin_of(t); f == Builtin::sin || f == Builtin::cos || f == Builtin::tan) {
      known_.emplace(t, factor_at(of_wave(f, t.term(0)), t));
    }
    return known_.contains(t);
  }

  /// At p/q pi, the cosine is a root of T(2q) - 1 and the sine one of T(4q) - 1, where T(n) is Chebyshev's polynomial.
  /// The tangent is a root of the imaginary part of (1 + ix)^q.
  Multivariate of_wave(Builtin f, Term angle) {
    const bool is_part_of_pi = angle.kind() == Kind::product && angle.size() == 2 && is_constant(angle.child(0)) &&
                               builtin_of(angle.child(1)) == Builtin::pi;
    if (!is_part_of_pi || 4 * angle.child(0).value().denominator() > highest_degree) throw TooHard();
    const long q = angle.child(0).value().denominator().to_long().value_or(1);
    std::array<Multivariate, 2> p{one_, f == Builtin::tan ? one_ - one_ : x_};
    for (long n = f == Builtin::tan ? q : f == Builtin::cos ? 2 * q : 4 * q; n > 0; --n) {
      p = f == Builtin::tan ? std::array{p[0] - x_ * p[1], p[1] + x_ * p[0]}
                            : std::array{p[1], (x_ + x_) * p[1] - p[0]};
    }
    return f == Builtin::tan ? p[1] : p[0] - one_;
  }

  Univariate of_operation(Term t) {
    if (t.kind() == Kind::sum || t.kind() == Kind::product) {
      const bool adds = t.kind() == Kind::sum;
      Univariate total = known_.at(t.child(0));
      Term so_far = t.term(0);
      for (std::size_t i = 1; i < t.size(); ++i) {
        so_far = adds ? so_far + t.term(i) : so_far * t.term(i);
        total =
            factor_at(without(2, known_.at(t.child(i)), without(1, total, x_ - (adds ? a_ + b_ : a_ * b_))), so_far);
      }
      return total;
    }
    const Builtin f = builtin_of(t);
    if (f == Builtin::divide)
      return factor_at(without(2, known_.at(t.child(1)), without(1, known_.at(t.child(0)), x_ * b_ - a_)), t);
    const bool is_power = t.kind() == Kind::power || (f == Builtin::pow && is_constant(t.child(1)));
    if (!is_power && f != Builtin::sqrt) throw TooHard();
    const Rational exponent = is_power ? t.child(1).value() : Rational(1, 2);
    const Multivariate left = power(x_, exponent.denominator());
    const Multivariate right = power(a_, abs(exponent.numerator()));
    return factor_at(without(1, known_.at(t.child(0)), exponent > 0 ? left - right : left * right - one_), t);
  }

  [[nodiscard]] Multivariate power(const Multivariate& base, const Rational& n) const {
    if (n > highest_degree) throw TooHard();
    Multivariate total = one_;
    for (long i = 0; i < n; ++i) total = total * base;
    return total;
  }

  /// What a relation says of its other variables, if variable i is a root of the polynomial.
  Multivariate without(std::size_t i, const Univariate& minimal, const Multivariate& relation) {
    if (relation.degree(0) * minimal.degree() > highest_degree) throw TooHard();
    Multivariate p(ring_);
    for (long k = minimal.degree(); k >= 0; --k) p = p * (i == 1 ? a_ : b_) + Multivariate(ring_, minimal[k]);
    return resultant(relation, p, i, reals_.effort());
  }

  Reals& reals_;
  Ring ring_{3};
  Multivariate one_{ring_, 1};
  Multivariate x_ = Multivariate::variable(ring_, 0);  // the result
  Multivariate a_ = Multivariate::variable(ring_, 1);  // the operands
  Multivariate b_ = Multivariate::variable(ring_, 2);
  TermMap<Univariate> known_;
};

}  // namespace ksmt::detail
