// Proves the sign of a term over a box by its series at one end of a variable's range, which may be infinite.
#pragma once

#include <numeric>
#include <optional>
#include <vector>

#include "ksmt/algebra/series.hpp"
#include "ksmt/algebra/symbolic.hpp"

namespace ksmt::detail {

/// The sign that a polynomial keeps on [0, h], or 0. It halves pieces until each one's constant term outweighs the
/// rest.
[[gnu::cold]] inline int sign_up_to(const Series& s, const Rational& h, std::size_t& pieces, Effort& effort) {
  constexpr std::size_t most_pieces = 512;
  const int sign = s.coefficients[0].near.sign();
  std::vector<std::pair<Rational, std::size_t>> open{{h / 2, 1}};  // centres, and how many such pieces make the whole
  for (int steps = 0; sign != 0 && !open.empty(); ++steps) {
    const auto [centre, count] = open.back();
    open.pop_back();
    pieces = std::max(pieces, count);
    if (count > most_pieces || steps > 300) return 0;
    std::vector<Ball> p;
    for (const Series::Coefficient& c : s.coefficients) p.push_back(c.near);
    effort.spend(10 * p.size() * p.size());
    const Ball shift(centre, SeriesArithmetic::bits);
    for (std::size_t i = 0; i < p.size(); ++i) {
      for (std::size_t k = p.size() - 1; k > i; --k) p[k - 1] = p[k - 1] + shift * p[k];
    }
    if (p[0].sign() != sign) return 0;
    const Rational radius = h / (2 * count);
    const Ball move(Interval::closed(-radius, radius), SeriesArithmetic::bits);
    Ball total;
    for (auto c = p.rbegin(); c != p.rend(); ++c) total = total * move + *c;
    if (total.sign() != sign)
      open.insert(open.end(), {{centre - radius / 2, 2 * count}, {centre + radius / 2, 2 * count}});
  }
  return sign;
}

struct SeriesProof {
  Term start;
  std::size_t length;
  std::size_t pieces = 1;
  bool is_plain = false;  ///< a Taylor series, with no pole and no root at its start
};

class SeriesProver {
 public:
  /// The evaluator has the ranges of the variables, and `range` is that of x.
  SeriesProver(Symbolic& symbolic, Evaluator evaluator, Effort& effort, Term g, Term x, Interval range)
      : symbolic_(symbolic),
        evaluator_(std::move(evaluator)),
        effort_(effort),
        g_(g),
        x_(x),
        range_(std::move(range)) {}

  /// From the lower end if `direction` is 1, and from the upper end if it is -1.
  [[gnu::cold]] std::optional<SeriesProof> proves(Relation relation, int direction, std::size_t length) {
    long roots = 1;
    bool has_logarithm = false;
    for (const Term t : symbolic_.outline(g_).applications) {
      const bool is_root =
          builtin_of(t) == Builtin::pow && is_constant(t.child(1)) && t.child(1).value().denominator() < 7;
      roots = std::lcm(roots, is_root                          ? t.child(1).value().denominator().to_long().value_or(1)
                              : builtin_of(t) == Builtin::sqrt ? 2
                                                               : 1);
      has_logarithm = has_logarithm || builtin_of(t) == Builtin::log;
    }
    std::optional<SeriesProof> proof = attempt(relation, direction, length, 1);
    if (proof || !may_branch_ || (roots == 1 && !has_logarithm)) return proof;
    return attempt(relation, direction, length, std::max(roots, 2L));
  }

 private:
  /// The variable is t^m away from a finite end, and t^-m in size at an infinite one.
  std::optional<SeriesProof> attempt(Relation relation, int direction, std::size_t length, long m) {
    const Interval ahead = direction * range_;
    const bool is_finite = ahead.lower.finite;
    if (is_finite ? !ahead.bounded() || ahead.is_point() : !ahead.is_below(0) || ahead.upper.value.is_zero())
      return std::nullopt;
    Bound reach = Bound::at(is_finite ? ahead.width() : -1 / ahead.upper.value);
    if (m > 1) reach = pow(Ball(reach.value, 32), Ball(Rational(1, m), 32)).to_interval().upper;
    if (!reach.finite) return std::nullopt;
    const Rational& h = reach.value;
    SeriesProof proof{x_.context().constant(is_finite ? direction * ahead.lower.value : 0), length};
    const bool is_simple = proof.start.value().bits() <= 16;
    SeriesArithmetic arithmetic(symbolic_.canonical(), evaluator_, x_.context(), effort_,
                                {length, Ball(Interval::closed(0, h), SeriesArithmetic::bits), is_simple, m > 1});
    const std::optional<Series> s =
        arithmetic(g_, x_, proof.start, is_finite ? direction : -direction, is_finite ? m : -m);
    may_branch_ = is_simple && (!s || arithmetic.is_singular() || !is_finite);
    if (!s) return std::nullopt;
    const bool reaches_start = !ahead.lower.open && !arithmetic.is_singular();
    const int sign = s->coefficients.empty() ? 0 : sign_up_to(*s, h, proof.pieces, effort_);
    if (reaches_start && (arithmetic.skips_zero() || (s->order > 0 && !holds(relation, 0)))) return std::nullopt;
    proof.is_plain = is_finite && m == 1 && !arithmetic.is_singular() && !arithmetic.skips_zero();
    return (sign != 0 || s->coefficients.empty()) && holds(relation, sign) ? std::optional(proof) : std::nullopt;
  }

  Symbolic& symbolic_;
  Evaluator evaluator_;
  Effort& effort_;
  Term g_;
  Term x_;
  Interval range_;
  bool may_branch_ = false;  // a root or a logarithm may be in the way
};

}  // namespace ksmt::detail
