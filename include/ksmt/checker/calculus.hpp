// Derivatives, and where they exist.
#pragma once

#include "ksmt/checker/facts.hpp"

namespace ksmt::detail::checker {

/// Of an application, by its i-th argument, where it is smooth.
inline Term partial_derivative(Store& s, Term f, std::size_t i) {
  const Term x = f->operands.front();
  const Term y = f->operands.back();
  const auto over = [&](int top, Term bottom) { return s.apply(Op::divide, {s.number(top), bottom}); };
  const auto quadratic = [&](int c, int k, Term t) { return s.sum({s.number(c), s.product({s.number(k), t, t})}); };
  const auto root = [&](Term t) { return s.apply(Op::power, {t, s.number(Number(1, 2))}); };
  switch (f->op) {
    case Op::raise:
      return s.product({s.number(f->number), s.product({x}, std::max(0L, f->number.get_num().get_si() - 1))});
    case Op::divide: return i == 0 ? over(1, y) : s.product({s.minus(x), over(1, y), over(1, y)});
    case Op::power:
      return i == 0 ? s.product({y, s.apply(Op::power, {x, s.sum({y, s.number(-1)})})})
                    : s.product({f, s.apply(Op::log, {x})});
    case Op::exp: return f;
    case Op::log: return over(1, x);
    case Op::log_base: return s.product({over(1, x), over(1, s.apply(Op::log, {y}))});
    case Op::sin: return s.apply(Op::cos, {x});
    case Op::cos: return s.minus(s.apply(Op::sin, {x}));
    case Op::tan: return quadratic(1, 1, f);
    case Op::asin: return over(1, root(quadratic(1, -1, x)));
    case Op::acos: return over(-1, root(quadratic(1, -1, x)));
    case Op::atan: return over(1, quadratic(1, 1, x));
    case Op::atan2:
      return s.apply(Op::divide, {i == 0 ? y : s.minus(x), s.sum({s.product({x, x}), s.product({y, y})})});
    case Op::sinh: return s.apply(Op::cosh, {x});
    case Op::cosh: return s.apply(Op::sinh, {x});
    case Op::tanh: return quadratic(1, -1, f);
    case Op::asinh: return over(1, root(quadratic(1, 1, x)));
    case Op::acosh: return over(1, root(quadratic(-1, 1, x)));
    case Op::atanh: return over(1, quadratic(1, -1, x));
    default: throw Failure{"a function has no derivative"};
  }
}

/// Of a term that is smooth in the variable.
inline Term derivative(Store& s, Term root, Term variable) {
  const Term zero = s.number(0);
  std::unordered_map<Term, Term> slopes{{variable, s.number(1)}};
  return fold(root, slopes, [&](Term t) {
    Terms parts;
    for (std::size_t i = 0; i < t->operands.size(); ++i) {
      const Term inner = slopes.at(t->at(i));
      if (inner == zero) continue;
      Terms factors{inner};
      if (t->op == Op::product) (factors = t->operands)[i] = inner;
      if (t->op != Op::product && t->op != Op::sum) factors.push_back(partial_derivative(s, t, i));
      parts.push_back(s.product(factors));
    }
    s.meter.spend(1 + t->operands.size());
    return s.sum(parts);
  });
}

/// Whether an operation is continuous all over the ranges of its operands, or even smooth round them.
inline bool is_regular(Facts& facts, Term t, bool smooth) {
  if (t->op == Op::sum || t->op == Op::product || t->op == Op::raise) return true;
  if (!is_function(t->op) || t->op == Op::floor || t->op >= Op::given || facts.is_inside(t) != true) return false;
  const Interval x = facts.range(t->at(0));
  const Interval y = facts.range(t->operands.back());
  const auto has_one_sign = [](const Interval& values) { return values.above(0) || values.below(0); };
  switch (t->op) {
    case Op::divide: return has_one_sign(y);
    case Op::tan: return has_one_sign(Functions(facts.bits(), facts.store().meter)(Op::cos, x, x));
    case Op::atan2: return has_one_sign(x) || y.above(0);
    case Op::power: return x.above(0) || (!smooth && x.at_least(0) && t->at(1)->is_number());
    default: return !smooth || x.is_within(interior(domain_of(t->op)));
  }
}

/// The same for each operation in the term that has one of the variables under it.
inline bool is_regular_in(Facts& facts, Term root, const Terms& variables, bool smooth) {
  std::unordered_map<Term, bool> moves;
  for (const Term x : variables) moves.emplace(x, true);
  bool regular = true;
  fold(root, moves, [&](Term t) {
    const bool moved = any_of(t->operands, [&](Term operand) { return moves.at(operand); });
    facts.store().meter.spend(1);
    regular = regular && (!moved || is_regular(facts, t, smooth));
    return moved;
  });
  return regular;
}

/// The roots and their parts, but for those that it `skips` and what is below them. Under an `ite` whose condition is
/// open it takes both branches or neither.
inline Terms parts_of(Facts& facts, Terms open, bool both_branches, const std::function<bool(Term)>& skips) {
  Terms found;
  for (std::unordered_set<Term> seen; !open.empty();) {
    const Term t = open.back();
    open.pop_back();
    facts.store().meter.spend(1);
    if (skips(t) || !seen.insert(t).second) continue;
    found.push_back(t);
    const std::optional<bool> taken = t->op == Op::ite ? facts.truth(t->at(0)) : std::nullopt;
    for (std::size_t i = 0; i < t->operands.size(); ++i)
      if (t->op != Op::ite || i == 0 || (taken ? *taken == (i == 1) : both_branches)) open.push_back(t->at(i));
  }
  return found;
}

}  // namespace ksmt::detail::checker
