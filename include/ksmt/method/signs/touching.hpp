// Refutes a box exactly, with special care for its simplest point, since that is where users' constraints touch.
#pragma once

#include "ksmt/method/signs/sign_prover.hpp"

namespace ksmt::detail {

/// Gaussian elimination on a symmetric matrix of intervals, of which the lower triangle is given. Returns the
/// pivots if none can be negative: then every symmetric member is positive semidefinite.
[[gnu::cold]] inline std::optional<std::vector<Interval>> semidefinite_pivots(std::vector<std::vector<Interval>> m,
                                                                              Effort& effort) {
  std::vector<Interval> pivots;
  for (std::size_t k = 0; k < m.size(); ++k) {
    pivots.push_back(m[k][k]);
    if (!m[k][k].is_at_least(0)) return std::nullopt;
    for (std::size_t i = k + 1; i < m.size(); ++i) {
      if (m[i][k] == Interval::point(0)) continue;
      if (!m[k][k].is_above(0)) return std::nullopt;
      for (std::size_t j = k + 1; j <= i; ++j) {
        const Interval product = j == i ? abs(m[i][k]) * abs(m[i][k]) : m[i][k] * m[j][k];
        const Interval rest = m[i][j] - product * reciprocal(m[k][k]);
        m[i][j] = rounded(rest, rest.is_point() ? limits::precision : SignProver::bits);
        effort.spend(200 + m[i][j].lower.value.bits());
      }
    }
  }
  return pivots;
}

class TouchingProver {
  using Conditions = std::span<const Tape::Index>;

 public:
  explicit TouchingProver(BoxProblem& problem)
      : problem_(problem), symbolic_(problem.workspace()), signs_(problem, symbolic_) {}

  /// From now on, each refutation leaves arguments for boxes that cover its own.
  void keep_arguments() { signs_.keep_arguments(); }
  [[nodiscard]] const std::vector<Closure>& closures() const { return closures_; }

  /// Marks the conditions that it used, if it succeeds.
  [[gnu::cold]] bool refutes(const ExactBox& box, Conditions conditions) {
    used_.clear();
    closures_.clear();
    ExactBox anchor;
    for (const Interval& x : box) anchor.push_back(Interval::point(simplest_rational(closure(x))));
    bool done = false;
    for (int method = 0; method < methods && !done; ++method) {
      signs_.allow(allowance_);
      for (const Tape::Index k : conditions) done = done || attempt(method, k, box, anchor, conditions);
    }
    allowance_ = std::min<std::uint64_t>(allowance_ + allowance_ / 8, 500'000);
    for (std::size_t i = 0; done && i < used_.size(); ++i) problem_.use(used_[i]);
    return done;
  }

 private:
  static constexpr int methods = 7;

  static Interval closure(Interval x) {
    x.lower.open = !x.lower.finite;
    x.upper.open = !x.upper.finite;
    return x;
  }

  /// The cheapest first. The anchor lies in the box or on an open end of it.
  bool attempt(int method, Tape::Index k, const ExactBox& box, const ExactBox& anchor, Conditions conditions) {
    switch (method) {
      case 0: return by_signs(box, {&k, 1}, 0);
      case 1: return !signs_.keeps_arguments() && by_curvature(k, box, anchor, conditions);
      case 2: return by_signs(box, {&k, 1}, SignProver::deepest);
      case 3: return in_parts(k, box, anchor, conditions);
      case 4: return by_inverse(k, box);
      case 5: return by_radical(k, box, conditions);
      default: return from_border(k, box, conditions);
    }
  }

  /// Notes that the sign prover has just refuted a condition. Returns true.
  bool close(const ExactBox& box, Tape::Index k) {
    used_.push_back(k);
    if (signs_.keeps_arguments()) closures_.push_back({box, without_twins(signs_.take_argument())});
    return true;
  }

  [[gnu::cold]] SignArgument without_twins(SignArgument argument) const {
    argument.term = problem_.without_twins(argument.term);
    for (Term& operand : argument.operands) operand = problem_.without_twins(operand);
    for (SignArgument& part : argument.parts) part = without_twins(std::move(part));
    return argument;
  }

  bool by_signs(const ExactBox& box, Conditions conditions, int depth) {
    const auto failing = std::find_if(conditions.begin(), conditions.end(), [&](Tape::Index k) {
      return signs_.has_time() &&
             signs_.proves(problem_.over_reals(k).term, !problem_.condition(k).relation, box, depth);
    });
    return failing != conditions.end() && close(box, *failing);
  }

  bool by_inverse(Tape::Index k, const ExactBox& box) {
    return signs_.proves_by_inverse(problem_.over_reals(k).term, !problem_.condition(k).relation, box) && close(box, k);
  }

  /// If the condition bounds a variable by a term without it, such as pi/2 or another variable, measures the
  /// variable from there: the border is then at zero, where the other conditions can be expanded.
  [[gnu::cold]] bool from_border(Tape::Index k, const ExactBox& whole, Conditions conditions) {
    const BoxProblem::Constraint border = problem_.over_reals(k);
    if (problem_.tape().support(k).size() > 2 || !signs_.has_time()) return false;
    const Polynomial p = problem_.workspace().normaliser(border.term);
    return std::any_of(p.summands().begin(), p.summands().end(), [&](const Summand& s) {
      return s.monomial.kind() == Kind::real && from_border(k, p, &s, whole, conditions);
    });
  }

  [[gnu::cold]] bool from_border(Tape::Index k, const Polynomial& p, const Summand* own, const ExactBox& whole,
                                 Conditions conditions) {
    const BoxProblem::Constraint border = problem_.over_reals(k);
    const Term x = own->monomial;
    const Term start = (Polynomial(x) - (1 / own->coefficient) * p).term(x.context());
    const std::vector<Term>& others = symbolic_.outline(start).variables;
    if (std::any_of(others.begin(), others.end(), [&](Term y) { return same(x, y); })) return false;
    const Interval ahead = solutions(own->coefficient.sign() > 0 ? border.relation : mirrored(border.relation));
    ExactBox box = whole;
    Interval& range = box[problem_.index_of(x)];

    range = intersect(range - signs_.value(start, box), ahead);
    for (const Tape::Index j : conditions) {
      const BoxProblem::Constraint c = problem_.over_reals(j);
      if (j == k || range.empty() || !signs_.has_time() || !symbolic_.outline(c.term).tractable) continue;
      const bool is_one_sided = ahead.is_at_least(0) || ahead.is_at_most(0);
      if (!(is_one_sided && !others.empty() &&
            signs_.proves_beside(c.term, !c.relation, whole, x, start, ahead.is_at_least(0) ? 1 : -1)) &&
          !signs_.proves(symbolic_.substituted(c.term, x, x + start), !c.relation, box, SignProver::deepest))
        continue;
      used_.push_back(k);
      signs_.conclude({SignArgument::Type::change, c.term, !c.relation, {x, x - start}, range}, 1);
      return close(whole, j);
    }
    return false;
  }

  /// If the condition says that y^2 is a sum of other terms, and the box gives y a sign, puts the root for y.
  [[gnu::cold]] bool by_radical(Tape::Index k, const ExactBox& box, Conditions conditions) {
    if (signs_.keeps_arguments() || problem_.condition(k).relation == Relation::equal || !signs_.has_time())
      return false;
    Term g = problem_.over_reals(k).term;
    std::vector<Tape::Index> equations;
    for (const Tape::Index j : conditions) {
      if (problem_.condition(j).relation != Relation::equal || problem_.tape().support(j).size() > 3) continue;
      const Polynomial p = problem_.workspace().normaliser(problem_.over_reals(j).term);
      for (auto s = p.summands().rbegin(); s != p.summands().rend(); ++s) {
        const auto [y, exponent] = factors_of(s->monomial).front();
        if (s->monomial.kind() != Kind::power || exponent != 2 || y.kind() != Kind::real || !mentions(g, y)) continue;
        const Term square = (Polynomial(s->monomial) - (1 / s->coefficient) * p).term(y.context());
        const Interval& range = box[problem_.index_of(y)];
        const auto is_negative = [&](const Summand& other) {
          return &other != &*s && other.coefficient.sign() == s->coefficient.sign();
        };
        const bool is_plain = std::none_of(p.summands().begin(), p.summands().end(), is_negative) &&
                              p.constant().sign() != s->coefficient.sign();
        if (!is_plain || mentions(square, y) || (!range.is_at_least(0) && !range.is_at_most(0))) continue;
        g = symbolic_.substituted(g, y, range.is_at_least(0) ? sqrt(square) : -sqrt(square));
        equations.push_back(j);
        break;
      }
    }
    if (equations.empty() || !signs_.proves(g, !problem_.condition(k).relation, box, SignProver::deepest)) return false;
    used_.insert(used_.end(), equations.begin(), equations.end());
    return close(box, k);
  }

  /// If the condition's term seems zero at the anchor, or may jump there, cuts the box so that the anchor is a corner
  /// of each part.
  [[gnu::cold]] bool in_parts(Tape::Index k, const ExactBox& box, const ExactBox& anchor, Conditions conditions) {
    const std::span<const Tape::Index> support = problem_.tape().support(k);
    if (support.size() > 3 || !signs_.has_time()) return false;
    const Term g = problem_.over_reals(k).term;
    if (!signs_.value(g, anchor).contains(0) && signs_.is_regular(g, anchor)) return false;
    std::vector<ExactBox> parts{box};
    for (const Tape::Index i : support) {
      std::vector<ExactBox> finer;
      const Rational& at = anchor[i].lower.value;
      for (const Interval& side : {anchor[i], Interval::below(at), Interval::above(at)}) {
        for (ExactBox part : parts) {
          if (!(part[i] = intersect(part[i], side)).empty()) finer.push_back(std::move(part));
        }
      }
      parts = std::move(finer);
    }
    return std::all_of(parts.begin(), parts.end(), [&](const ExactBox& part) {
      return by_signs(part, conditions, 0) || by_signs(part, conditions, SignProver::deepest);
    });
  }

  /// By Taylor's theorem 2 g(a + d) = (d, 1) M (d, 1), where M is the Hessian at some point of the box, bordered by
  /// the gradient and twice the value at a. So g is not negative if M is semidefinite, and positive if its last
  /// pivot is; if the Hessian is definite and the gradient zero, g can be zero only at a.
  [[gnu::cold]] bool by_curvature(Tape::Index k, ExactBox box, const ExactBox& anchor, Conditions conditions) {
    const auto [g, relation, index] = problem_.over_reals(k);
    const std::vector<Term> variables = symbolic_.outline(g).variables;
    if (relation == Relation::not_equal || variables.size() < 2 || variables.size() > 24 || !signs_.has_time())
      return false;
    bool holds_anchor = true;
    for (const Tape::Index i : problem_.tape().support(k)) {
      holds_anchor = holds_anchor && box[i].contains(anchor[i]);
      box[i] = hull(box[i], anchor[i]);
    }
    if (!symbolic_.outline(g).tractable || !signs_.is_regular(g, box)) return false;
    const Interval bend = signs_.value(symbolic_.derivative(symbolic_.derivative(g, variables[0]), variables[0]), box);
    const int side = bend.is_at_least(0) ? 1 : -1;
    if (holds(relation, side)) return false;
    std::vector<std::vector<Interval>> matrix(variables.size() + 1);
    bool flat = true;
    for (std::size_t i = 0; i < variables.size(); ++i) {
      const Term slope = symbolic_.derivative(g, variables[i]);
      if (!signs_.has_time() || !symbolic_.outline(slope).tractable) return false;
      for (std::size_t j = 0; j <= i; ++j) {
        matrix[i].push_back(side * signs_.value(symbolic_.derivative(slope, variables[j]), box));
      }
      if (!matrix[i][i].is_at_least(0)) return false;
      matrix.back().push_back(side * signs_.value(slope, anchor));
      flat = flat && matrix.back().back() == Interval::point(0);
    }
    matrix.back().push_back(2 * side * signs_.value(g, anchor));
    const auto pivots = semidefinite_pivots(std::move(matrix), problem_.workspace().effort);
    if (!pivots) return false;
    used_.push_back(k);
    if (!holds(relation, 0) || pivots->back().is_above(0)) return true;
    if (!flat || !std::all_of(pivots->begin(), pivots->end() - 1, [](const Interval& p) { return p.is_above(0); })) {
      return false;
    }
    for (const Tape::Index i : problem_.tape().support(k)) box[i] = anchor[i];
    return !holds_anchor || by_signs(box, conditions, SignProver::deepest);
  }

  BoxProblem& problem_;
  Symbolic symbolic_;
  SignProver signs_;
  std::vector<Tape::Index> used_;
  std::vector<Closure> closures_;
  std::uint64_t allowance_ = 50'000;  // for each method on each box
};

}  // namespace ksmt::detail
