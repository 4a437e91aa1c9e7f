// Proves the sign of a term where no subdivision can: up to a point where it touches zero, next to a pole, or on a
// half-line. A product has the sign of its factors, and a term keeps the sign of an end if its slope leads away
// from zero; both arguments recur.
#pragma once

#include "ksmt/algebra/crossing.hpp"
#include "ksmt/algebra/symbolic.hpp"
#include "ksmt/function/evaluate.hpp"
#include "ksmt/method/boxes/box_problem.hpp"
#include "ksmt/method/signs/argument.hpp"
#include "ksmt/method/signs/by_series.hpp"

namespace ksmt::detail {

/// The relation of the numbers on the given side of zero, with or without zero.
inline Relation on_side(int side, bool strict) {
  const Relation relation = strict ? Relation::greater : Relation::greater_equal;
  return side > 0 ? relation : mirrored(relation);
}

class SignProver {
  using Type = SignArgument::Type;

 public:
  static constexpr int bits = 96;
  static constexpr int deepest = 12;

  SignProver(const BoxProblem& problem, Symbolic& symbolic)
      : problem_(problem), symbolic_(symbolic), effort_(problem.workspace().effort) {}

  /// Proofs fail at once when this much more work is done.
  void allow(std::uint64_t work) { end_ = effort_.work() + work; }
  [[nodiscard]] bool has_time() const { return effort_.work() < end_; }

  /// From now on, each proof leaves its argument.
  void keep_arguments() { keeps_arguments_ = true; }
  [[nodiscard]] bool keeps_arguments() const { return keeps_arguments_; }

  /// Notes that a proof has succeeded, from the last so many. Returns true.
  bool conclude(SignArgument argument, std::ptrdiff_t parts = 0) {
    if (!keeps_arguments_) return true;
    std::move(arguments_.end() - parts, arguments_.end(), std::back_inserter(argument.parts));
    arguments_.erase(arguments_.end() - parts, arguments_.end());
    arguments_.push_back(std::move(argument));
    return true;
  }

  /// Of the last proof.
  SignArgument take_argument() { return std::move(std::exchange(arguments_, {}).back()); }

  /// Whether `g relation 0` at every point of the box at which g is defined.
  [[gnu::cold]] bool proves(Term g, Relation relation, const ExactBox& box, int depth) {
    const auto earlier = std::ssize(arguments_);
    const bool proved = finds_proof(g, relation, box, depth);
    if (keeps_arguments_) arguments_.erase(arguments_.begin() + earlier, arguments_.end() - (proved ? 1 : 0));
    return proved;
  }

  /// As `proves`, after taking the exponential or the logarithm of both sides: a f + b has the sign of a times that
  /// of f - c for c = -b/a, and both functions increase.
  [[gnu::cold]] bool proves_by_inverse(Term g, Relation relation, const ExactBox& box) {
    const auto invertible = [](Builtin f) { return f == Builtin::exp || f == Builtin::log || f == Builtin::pow; };
    const auto parts = has_time() && symbolic_.outline(g).tractable ? symbolic_.linear_in(g, invertible) : std::nullopt;
    if (!parts) return false;
    const auto& [f, a, b] = *parts;
    const auto normal = [&](Term t) { return problem_.workspace().normaliser.normal(t); };
    const auto is_positive = [&](Term t) { return proves(normal(t), Relation::greater, box, deepest); };
    const int side = likely_side(a, box);
    if (!is_positive(side * a)) return false;
    const Term u = f.term(0);
    const Term c = -b / a;
    const Builtin builtin = builtin_of(f);
    if ((builtin != Builtin::log && !is_positive(c)) || (builtin == Builtin::pow && !is_positive(u))) return false;
    const Term other =
        builtin == Builtin::log ? u - exp(c) : (builtin == Builtin::exp ? u : f.term(1) * log(u)) - log(c);
    const int parts_used = builtin == Builtin::log ? 2 : builtin == Builtin::exp ? 3 : 4;
    return proves(normal(side * other), relation, box, deepest) &&
           conclude({Type::inverse, g, relation, {f, a, c}}, parts_used);
  }

  /// As `proves`, for the points at which x is on this side of a curve: g is at least what it is there.
  [[gnu::cold]] bool proves_beside(Term g, Relation relation, ExactBox box, Term x, Term curve, int direction) {
    if (keeps_arguments_ || holds(relation, 1) == holds(relation, -1) || !reaches(g, box, x, curve)) return false;
    return proves(symbolic_.substituted(g, x, curve), relation, box, deepest) &&
           proves(symbolic_.derivative(g, x), on_side(holds(relation, 1) ? direction : -direction, false), box,
                  deepest);
  }

  /// Over the points of the box at which g is defined.
  Interval value(Term g, const ExactBox& box) {
    Evaluator evaluator = over(g, box);
    return evaluator(symbolic_.nested(g));
  }

  /// With `on_border`, continuity is enough.
  [[gnu::cold]] bool is_regular(Term g, const ExactBox& box, bool on_border = false) {
    const std::vector<Term>& applications = symbolic_.outline(g).applications;
    Evaluator evaluator = over(g, box);
    return std::all_of(applications.begin(), applications.end(),
                       [&](Term e) { return is_regular(e, evaluator, on_border); });
  }

 private:
  [[gnu::cold]] bool finds_proof(Term g, Relation relation, const ExactBox& box, int depth) {
    if (const std::optional<bool> plain = decide(value(g, box), relation))
      return *plain && conclude({Type::enclosure, g, relation});
    if (depth == 0 || !has_time() || !symbolic_.outline(g).tractable) return false;
    effort_.spend(8 * box.size());  // for the copies of the box
    const Interval sample = value(g, sample_of(box));
    if (decide(sample, relation) == false) return false;
    const bool has_functions = !symbolic_.outline(g).applications.empty();
    if (has_functions && sample.contains(0) && symbolic_.factored(g).sign == 0)
      return by_factors(g, relation, box, depth);
    const bool seems_zero = sample.contains(0) && sample.bounded() && sample.width() < power_of_two(-80);
    if (seems_zero) {
      if (!holds(relation, 0)) return false;
      if (relation != Relation::equal && !keeps_arguments_ && by_constancy(g, box, depth)) return true;
    }
    if (relation == Relation::not_equal) relation = on_side(sample.is_above(0) ? 1 : -1, true);
    const Symbolic::Outline& outline = symbolic_.outline(g);
    if (relation == Relation::equal) return by_constancy(g, box, depth) || from_both_sides(g, box, depth);
    if (!has_functions && outline.variables.size() == 1 && !sample.contains(0))
      return by_roots(g, relation, box) && conclude({Type::roots, g, relation});
    if (has_functions && !seems_zero && depth >= deepest - 1 &&
        (by_series(g, relation, box) || by_valley(g, relation, box, depth)))
      return true;
    const std::optional<Symbolic::Linear> inverse = symbolic_.linear_in(g, has_algebraic_slope);
    const bool isolated = inverse && is_constant(inverse->coefficient);
    if (inverse && !isolated && by_isolation(g, *inverse, relation, box, depth)) return true;
    if (!isolated && by_factors(g, relation, box, depth)) return true;
    if (!inverse && by_squaring(g, relation, box, depth)) return true;
    return std::any_of(outline.variables.begin(), outline.variables.end(), [&](Term x) {
      return by_slope(g, relation, box, x, 1, depth) || by_slope(g, relation, box, x, -1, depth) ||
             by_inversion(g, relation, box, x, depth);
    });
  }

  bool is_regular(Term application, Evaluator& evaluator, bool on_border) {
    std::vector<Interval> x;
    for (const Term argument : arguments_of(application)) x.push_back(evaluator(symbolic_.nested(argument)));
    return is_smooth(application.symbol(), x, bits) ||
           (on_border && is_continuous(application) && inside_domain(application.symbol(), x, bits) == true);
  }

  /// Whether g is smooth all the way from each point at which it is defined to a curve, along x. The box grows to hold
  /// those ways. An affine argument is positive between two points at which it is.
  [[gnu::cold]] bool reaches(Term g, ExactBox& box, Term x, Term curve) {
    if (!symbolic_.outline(g).tractable || !is_regular(curve, box)) return false;
    box[problem_.index_of(x)] = hull(box[problem_.index_of(x)], value(curve, box));
    Evaluator evaluator = over(g, box);
    const std::vector<Term>& applications = symbolic_.outline(g).applications;
    return std::all_of(applications.begin(), applications.end(), [&](Term e) {
      return !mentions(e, x) || is_regular(e, evaluator, false) ||
             (builtin_of(e) == Builtin::log && e.term(0).is_linear() &&
              value(symbolic_.substituted(e.term(0), x, curve), box).is_above(0));
    });
  }

  /// Where a factor of the slope in x changes its sign once, along a curve, and the others keep theirs, g is least
  /// there.
  [[gnu::cold]] bool by_valley(Term g, Relation relation, const ExactBox& box, int depth) {
    const std::vector<Term>& variables = symbolic_.outline(g).variables;
    if (keeps_arguments_ || variables.size() > 4) return false;
    for (const Term x : variables) {
      const Term slope = symbolic_.derivative(g, x);
      if (!has_time() || !symbolic_.outline(slope).tractable) return false;
      const Symbolic::Factored& factors = symbolic_.factored(slope);
      for (const auto& [base, exponent] : factors.powers) {
        const Term curve = exponent == 1 ? crossing(base, x, problem_.workspace()) : Term();
        if (curve.is_null() || intersect(value(curve, box), box[problem_.index_of(x)]).empty()) continue;
        ExactBox wider = box;
        if (!reaches(g, wider, x, curve) || !reaches(base, wider, x, curve)) continue;
        int total = factors.sign;
        const auto keeps_sign = [&, base = base](const Factor& f) {
          const Term t = same(f.base, base) ? symbolic_.derivative(base, x) : f.base;
          const int side = likely_side(t, wider);
          if (f.exponent % 2 != 0) total *= side;
          return f.exponent % 2 == 0 || proves(t, on_side(side, false), wider, depth / 2);
        };
        if (std::all_of(factors.powers.begin(), factors.powers.end(), keeps_sign) && holds(relation, total) &&
            proves(symbolic_.substituted(base, x, curve), Relation::equal, box, depth / 2) &&
            proves(symbolic_.substituted(g, x, curve), relation, box, depth))
          return true;
      }
    }
    return false;
  }

  [[gnu::cold]] bool by_series(Term g, Relation relation, const ExactBox& box) {
    const std::vector<Term>& variables = symbolic_.outline(g).variables;
    const auto is_free = [&](Term x) { return !box[problem_.index_of(x)].is_point(); };
    if (std::count_if(variables.begin(), variables.end(), is_free) != 1) return false;
    const Term x = *std::find_if(variables.begin(), variables.end(), is_free);
    const Interval& range = box[problem_.index_of(x)];
    Term h = g;
    for (const Term y : variables)
      h = same(x, y) ? h : symbolic_.substituted(h, y, y.context().constant(box[problem_.index_of(y)].lower.value));
    SeriesProver series(symbolic_, over(g, box), effort_, h, x, range);
    const int first = !range.upper.finite || (range.lower.finite && range.upper.value.bits() < range.lower.value.bits())
                          ? -1
                          : 1;  // the simpler end
    for (const auto& [direction, length] : {std::pair(first, 8), std::pair(-first, 8), std::pair(first, 20)}) {
      const std::optional<SeriesProof> proof =
          has_time() ? series.proves(relation, direction, size_of(length)) : std::nullopt;
      if (!proof) continue;
      return (proof->is_plain || !keeps_arguments_) &&
             conclude({Type::series,
                       g,
                       relation,
                       {x, proof->start, x.context().constant(length), x.context().constant(proof->pieces)}});
    }
    return false;
  }

  /// All over its domain, though it is not smooth on the border.
  static bool is_continuous(Term e) {
    const Builtin f = builtin_of(e);
    return f == Builtin::sqrt || f == Builtin::asin || f == Builtin::acos || f == Builtin::acosh ||
           (f == Builtin::pow && is_constant(e.child(1)));
  }

  Evaluator over(Term g, const ExactBox& box) {
    Evaluator evaluator(bits, &effort_);
    evaluator.assume_defined();
    for (const Term x : symbolic_.outline(g).variables) evaluator.set(x, box[problem_.index_of(x)]);
    return evaluator;
  }

  /// A point of the box that is unlikely to be special.
  [[gnu::cold]] static ExactBox sample_of(ExactBox box) {
    for (std::size_t i = 0; i < box.size(); ++i) {
      const Interval& x = box[i];
      const Rational part(17 + 6 * (i % 8), 64);
      const Rational& end = x.lower.finite ? x.lower.value : x.upper.value;
      const Rational length = x.bounded() ? x.width() : (x.lower.finite ? 1 : -1) * (abs(end) + 1);
      box[i] = Interval::point(end + part * length);
    }
    return box;
  }

  [[gnu::cold]] bool by_factors(Term g, Relation relation, const ExactBox& box, int depth) {
    const auto& [sign, powers] = symbolic_.factored(g);
    if (sign == 0) return holds(relation, 0) && conclude({Type::enclosure, g, relation});
    const bool trivial = powers.size() == 1 && powers[0].exponent == 1 && is_multiple(powers[0].base, g);
    if (trivial) return false;
    int total = sign;
    std::vector<Term> factors;
    std::ptrdiff_t proved = 0;
    for (const auto& [base, exponent] : powers) {
      if (keeps_arguments_) factors.push_back(pow(exponent > 0 ? base : 1 / base, std::abs(exponent)));
      const bool strict = !holds(relation, 0) && exponent > 0;
      if (exponent % 2 == 0 && !strict) continue;
      const int side = likely_side(base, box);
      if (!proves(base, on_side(side, strict), box, depth - 1)) return false;
      ++proved;
      if (exponent % 2 != 0) total *= side;
    }
    return holds(relation, total) && conclude({Type::product, g, relation, std::move(factors)}, proved);
  }

  int likely_side(Term g, const ExactBox& box) { return value(g, sample_of(box)).is_at_least(0) ? 1 : -1; }

  /// A polynomial that has the right sign somewhere keeps it, unless a root is in the way.
  [[gnu::cold]] bool by_roots(Term g, Relation relation, const ExactBox& box) {
    std::optional<std::vector<RealRoot>> roots = symbolic_.roots(g);
    const Interval& x = box[problem_.index_of(symbolic_.outline(g).variables[0])];
    const bool weak = holds(relation, 0);
    return roots && std::all_of(roots->begin(), roots->end(), [&](RealRoot& root) {
             return (weak && root.multiplicity() % 2 == 0) ||
                    intersect(root.refine(bits), weak ? interior(x) : x).empty();
           });
  }

  static bool has_algebraic_slope(Builtin f) {
    using enum Builtin;
    return f == log || f == atan || f == asin || f == acos || f == asinh || f == acosh || f == atanh;
  }

  /// a f + b has the sign of a times that of f + b/a, whose derivative is rid of f.
  [[gnu::cold]] bool by_isolation(Term g, const Symbolic::Linear& parts, Relation relation, const ExactBox& box,
                                  int depth) {
    const int side = likely_side(parts.coefficient, box);
    if (!proves(parts.coefficient, on_side(side, true), box, depth - 1)) return false;
    const Term isolated = problem_.workspace().normaliser.normal(parts.base + parts.rest / parts.coefficient);
    return proves(isolated, side > 0 ? relation : mirrored(relation), box, depth - 1) &&
           conclude({Type::product, g, relation, {parts.coefficient, isolated}}, 2);
  }

  /// a sqrt(t) + b has the sign of whichever part has the greater square.
  [[gnu::cold]] bool by_squaring(Term g, Relation relation, const ExactBox& box, int depth) {
    const auto parts = symbolic_.linear_in(g, [](Builtin f) { return f == Builtin::sqrt; });
    if (!parts) return false;
    const auto& [root, a, b] = *parts;
    const Term excess = problem_.workspace().normaliser.normal(pow(a, 2) * root.term(0) - pow(b, 2));
    const int side = holds(relation, 1) ? 1 : -1;
    const bool is_tie = symbolic_.outline(excess).tractable && symbolic_.factored(excess).sign == 0;
    const int greater = is_tie ? side * likely_side(a, box) : likely_side(excess, box);
    return proves(greater > 0 ? a : b, on_side(side, false), box, depth - 1) &&
           proves(excess, on_side(greater, !holds(relation, 0)), box, depth - 1) &&
           conclude({Type::squaring, g, relation, {root, a, b}}, 2);
  }

  [[gnu::cold]] bool from_both_sides(Term g, const ExactBox& box, int depth) {
    return !keeps_arguments_ && by_squaring(g, Relation::less_equal, box, depth) &&
           by_squaring(g, Relation::greater_equal, box, depth);
  }

  [[gnu::cold]] bool is_multiple(Term a, Term b) {
    Normaliser& normal = problem_.workspace().normaliser;
    const Polynomial p = normal(a);
    const Polynomial q = normal(b);
    return !p.is_number() && !q.is_number() && (monic(p) - monic(q)).size() == 0;
  }

  /// From the lower end of x if `direction` is 1, and from the upper end if it is -1. By the mean value theorem
  /// g(x) is g(end) plus a positive multiple of `direction` times a slope between them.
  [[gnu::cold]] bool by_slope(Term g, Relation relation, const ExactBox& box, Term x, int direction, int depth) {
    const std::size_t i = problem_.index_of(x);
    const Bound end = direction > 0 ? box[i].lower : box[i].upper;
    if (!end.finite || box[i].is_point() || !has_time()) return false;
    ExactBox closed = box;
    closed[i] = hull(box[i], Interval::point(end.value));
    ExactBox inner = box;
    inner[i] = interior(box[i]);
    if (!is_regular(g, closed, true) || !is_regular(g, inner)) return false;
    const int side = holds(relation, 1) ? 1 : -1;
    const Term face = symbolic_.substituted(g, x, x.context().constant(end.value));
    const bool enough = proves(face, relation, box, depth - 1);
    if (!enough && (holds(relation, 0) || !end.open || !proves(face, on_side(side, false), box, depth - 1)))
      return false;
    return proves(symbolic_.derivative(g, x), on_side(side * direction, !enough), inner, depth - 1) &&
           conclude({Type::slope, g, relation, {x, x.context().constant(end.value)}}, 2);
  }

  /// A smooth term without slope is what it is at any one point.
  [[gnu::cold]] bool by_constancy(Term g, const ExactBox& box, int depth) {
    const std::vector<Term>& variables = symbolic_.outline(g).variables;
    if (variables.empty() || !is_regular(g, box)) return false;
    const Term x = variables.front();
    const Term at = x.context().constant(simplest_rational(box[problem_.index_of(x)]));
    return proves(symbolic_.substituted(g, x, at), Relation::equal, box, depth - 1) &&
           proves(symbolic_.derivative(g, x), Relation::equal, box, depth / 2) &&
           conclude({Type::slope, g, Relation::equal, {x, at}}, 2);
  }

  /// Putting 1/x for x brings the end of a half-line to zero, where the term may have a value.
  [[gnu::cold]] bool by_inversion(Term g, Relation relation, ExactBox box, Term x, int depth) {
    Interval& range = box[problem_.index_of(x)];
    if (range.bounded() || !(abs(range).is_at_least(1)) || !has_time()) return false;
    range = reciprocal(range);
    return proves(symbolic_.substituted(g, x, 1 / x), relation, box, depth - 1) &&
           conclude({Type::change, g, relation, {x, 1 / x}, range}, 1);
  }

  const BoxProblem& problem_;
  Symbolic& symbolic_;
  Effort& effort_;

  std::uint64_t end_ = 0;
  bool keeps_arguments_ = false;
  std::vector<SignArgument> arguments_;
};

}  // namespace ksmt::detail
