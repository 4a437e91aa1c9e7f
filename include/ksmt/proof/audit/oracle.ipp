// The definitions for oracle.hpp.
#pragma once

#include "ksmt/proof/audit/oracle.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail::audit {

KSMT_INLINE const Interval& Oracle::operator()(Expression root) {
  post_order(
      root, [&](Expression e) { return is_known(e); },
      [&](Expression e) {
        std::vector<Interval> x;
        for (const Expression child : e.children()) x.push_back(known_.at(child));
        known_.emplace(e, apply(e, x));
      });
  return known_.at(root);
}

KSMT_INLINE Interval Oracle::apply(Expression e, std::span<const Interval> x) const {
  const auto compare = [&](Relation relation) {
    return number(same(e.child(0), e.child(1)) ? holds(relation, 0) : decide(x[0] - x[1], relation));
  };
  switch (e.kind()) {
    case Kind::constant: return Interval::point(e.value());
    case Kind::sum: return fold(x, [](const Interval& a, const Interval& b) { return a + b; });
    case Kind::product:
    case Kind::conjunction: return fold(x, [](const Interval& a, const Interval& b) { return a * b; });
    case Kind::disjunction: return fold(x, [](const Interval& a, const Interval& b) { return larger(a, b); });
    case Kind::power: return power(x[0], size_of(e.child(1).value().to_long().value_or(0)), bits_);
    case Kind::application: {
      const std::optional<bool> inside = is_defined(e.symbol(), x);
      if (!inside) return Interval::all();
      return *inside ? shortened(function(e.symbol(), x))
                     : Interval::point(e.is_integer() ? floor(sample_.unspecified) : sample_.unspecified);
    }
    case Kind::ite:
    case Kind::branch: return x[0].is_point() ? x[x[0].contains(1) ? 1 : 2] : hull(x[1], x[2]);
    case Kind::truth: return Interval::point(1);
    case Kind::forall: return number(std::nullopt);
    case Kind::negation: return Interval::point(1) - x[0];
    case Kind::less: return compare(Relation::less);
    case Kind::less_equal: return compare(Relation::less_equal);
    case Kind::equivalence:
    case Kind::equal: return compare(Relation::equal);
    default: return Interval::point(0);
  }
}

KSMT_INLINE std::optional<bool> Oracle::is_defined(const Symbol& f, std::span<const Interval> x) const {
  const Interval one = Interval::point(1);
  switch (f.builtin()) {
    case Builtin::none: return inside_domain(f, x, bits_);
    case Builtin::divide: return decide(x[1], Relation::not_equal);
    case Builtin::sqrt: return decide(x[0], Relation::greater_equal);
    case Builtin::log:
    case Builtin::log_base: return decide(x[0], Relation::greater);
    case Builtin::asin:
    case Builtin::acos: return decide(abs(x[0]) - one, Relation::less_equal);
    case Builtin::atanh: return decide(abs(x[0]) - one, Relation::less);
    case Builtin::acosh: return decide(x[0] - one, Relation::greater_equal);
    case Builtin::atan2: return decide(abs(x[0]) + abs(x[1]), Relation::greater);
    case Builtin::tan: return cos(Ball(x[0], bits_)).sign() != 0 ? std::optional(true) : std::nullopt;
    case Builtin::pow:
      if (x[0].is_above(0)) return true;
      if (x[0] == Interval::point(0)) return decide(x[1], Relation::greater_equal);
      if (x[0].is_below(0) && x[1].is_point()) return x[1].lower.value.is_integer();
      return std::nullopt;
    default: return true;
  }
}

KSMT_INLINE bool Oracle::is_known(Expression e) {
  if (known_.contains(e)) return true;
  const auto given = sample_.values.find(e);
  if (given == sample_.values.end()) return false;
  known_.emplace(e, e.is_term() ? Interval::point(e.is_integer() ? floor(given->second) : given->second)
                                : number(given->second.sign() > 0));
  return true;
}

KSMT_INLINE Interval Oracle::number(std::optional<bool> truth) {
  return truth ? Interval::point(*truth ? 1 : 0) : Interval::closed(0, 1);
}

KSMT_INLINE Interval Oracle::larger(const Interval& a, const Interval& b) {
  if (!a.bounded() || !b.bounded()) return Interval::all();
  return Interval::closed(std::max(a.lower.value, b.lower.value), std::max(a.upper.value, b.upper.value));
}

KSMT_INLINE Interval Oracle::shortened(Interval x) const {
  return x.is_point() && x.lower.value.bits() < 16 * size_of(bits_) ? std::move(x) : rounded(x, bits_);
}

KSMT_INLINE Interval Oracle::fold(std::span<const Interval> x,
                                  Interval (*combine)(const Interval&, const Interval&)) const {
  Interval total = x[0];
  for (const Interval& next : x.subspan(1)) total = shortened(combine(total, next));
  return total;
}

KSMT_INLINE Interval Oracle::function(const Symbol& f, std::span<const Interval> x) const {
  switch (f.builtin()) {
    case Builtin::none: return enclose(f, x, bits_);
    case Builtin::pi: return Ball::pi(bits_).to_interval();
    case Builtin::divide: return x[0] * reciprocal(x[1]);
    case Builtin::abs: return abs(x[0]);
    case Builtin::max: return larger(x[0], x[1]);
    case Builtin::min: return -larger(-x[0], -x[1]);
    case Builtin::floor:
      return x[0].bounded() ? Interval::closed(floor(x[0].lower.value), floor(x[0].upper.value)) : Interval::all();
    default: return transcendental(f.builtin(), Ball(x.front(), bits_), Ball(x.back(), bits_)).to_interval();
  }
}

KSMT_INLINE Ball Oracle::transcendental(Builtin f, const Ball& x, const Ball& y) {
  switch (f) {
    case Builtin::sqrt: return sqrt(x);
    case Builtin::pow: return pow(x, y);
    case Builtin::exp: return exp(x);
    case Builtin::log: return log(x);
    case Builtin::log_base: return log(x) / log(y);
    case Builtin::sin: return sin(x);
    case Builtin::cos: return cos(x);
    case Builtin::tan: return tan(x);
    case Builtin::asin: return asin(x);
    case Builtin::acos: return acos(x);
    case Builtin::atan: return atan(x);
    case Builtin::atan2: return atan2(x, y);
    case Builtin::sinh: return sinh(x);
    case Builtin::cosh: return cosh(x);
    case Builtin::tanh: return tanh(x);
    case Builtin::asinh: return asinh(x);
    case Builtin::acosh: return acosh(x);
    case Builtin::atanh: return atanh(x);
    default: return Ball::all();
  }
}

}  // namespace ksmt::detail::audit
