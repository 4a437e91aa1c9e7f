// The rules that close a branch: each says whether the facts contradict each other, for the reason that a step gives.
#pragma once

#include "ksmt/checker/linear.hpp"
#include "ksmt/checker/normaliser.hpp"
#include "ksmt/checker/series.hpp"
#include "ksmt/checker/sturm.hpp"

namespace ksmt::detail::checker {

using Replacements = std::vector<std::pair<Term, Term>>;

class ClosingRules {
 public:
  explicit ClosingRules(Facts& facts) : facts_(facts), no_facts_(facts.store(), facts.given()) {}

  /// The formula is assumed both true and false, or else against what is assumed of its operands.
  [[nodiscard]] bool logic(Term f) const {
    if (f->op == Op::negation) f = f->at(0);
    facts_.store().meter.spend(f->operands.size() / 4);
    const auto is = [&](std::size_t i, bool value) { return facts_.is_assumed(f->at(i), value); };
    const auto follows = [&](bool value) {
      if (facts_.is_assumed(f, value)) return true;
      if (f->op == Op::equivalence) return (is(0, true) && is(1, value)) || (is(0, false) && is(1, !value));
      if (f->op == Op::ite) return (is(0, true) && is(1, value)) || (is(0, false) && is(2, value));
      const auto has_it = [&](Term part) { return facts_.is_assumed(part, value); };
      const Terms& x = f->operands;
      return f->op == Op::conjunction && (value ? all_of(x, has_it) : any_of(x, has_it));
    };
    return f->is_formula() && follows(true) && follows(false);
  }

  /// Each clause in turn has all its literals false but one, which becomes true, until one has none left.
  bool propagate(const std::vector<const Terms*>& clauses) {
    facts_.open();
    bool closed = false;
    for (auto clause = clauses.begin(); clause != clauses.end() && !closed; ++clause) {
      Term open = nullptr;
      bool is_unit = true;
      for (const Term literal : **clause) {
        if (facts_.is_assumed(literal, false)) continue;
        is_unit = is_unit && (open == nullptr || open == literal);
        open = literal;
      }
      closed = open == nullptr;
      if (is_unit && !closed) facts_.assume_truth(open);
    }
    facts_.close();
    return closed;
  }

  /// The term, or a part of it, has no value that both its operands and the facts allow.
  bool enclose(Term t) {
    facts_.range(t);
    return facts_.is_absurd();
  }

  /// The sum of the products is zero by its normal form, and is not by the ranges of their factors.
  bool combine(const Replacements& replacements, const std::vector<Terms>& products) {
    const auto excludes_zero = [&](const auto& range_of) {
      Interval total = point(0);
      for (const Terms& factors : products) {
        Interval product = point(1);
        for (const Term factor : factors) {
          require(!factor->is_formula(), "a factor is a formula");
          const Interval x = range_of(factor);
          if (x.is_empty()) return true;
          product = shortened(product * x, most_bits / 64, facts_.store().meter);
          facts_.store().meter.spend(2 + cost_of(product.lower.value) + cost_of(product.upper.value) +
                                     cost_of(total.lower.value) + cost_of(total.upper.value));
        }
        total = &factors == products.data() ? product
                : product.is_zero()         ? total
                : total.is_zero()           ? product
                                            : total + product;
      }
      return !total.contains(0);
    };
    if (!excludes_zero([&](Term t) { return facts_.assumed_range(t); }) &&
        !excludes_zero([&](Term t) { return facts_.range(t); }))
      return false;
    if (replacements.empty() && expanded(plain_normaliser(), products).empty()) return true;
    Normaliser informed = normaliser(replacements);
    return informed.algebra().is_zero(expanded(informed, products));
  }

  /// The weighted sum has no value that both its tangent plane and the ranges of its terms allow.
  bool taylor(const std::vector<std::pair<Number, Term>>& parts) {
    TangentPlanes planes(facts_, expansions_);
    Plane total;
    Interval allowed = point(0);
    for (const auto& [weight, t] : parts) {
      require(!t->is_formula(), "a term was expected");
      planes.add(total, Ball(weight, facts_.bits()), planes(t));
      if (facts_.assumed_range(t).is_empty()) return true;
      allowed = allowed + point(weight) * facts_.assumed_range(t);
      facts_.store().meter.spend(cost_of(weight) + cost_of(allowed.lower.value) + cost_of(allowed.upper.value));
    }
    return intersect(planes.values(total), allowed).is_empty();
  }

  /// With each variable replaced by a value that it is assumed to have, linear bounds show an assumed formula false.
  bool linear(const Replacements& replacements, const Terms& formulas) {
    const auto is_equal = [&](Term a, Term b) { return facts_.is_assumed(facts_.store().equal(a, b), true); };
    LinearBounds bounds(facts_, expansions_);
    for (const auto& [x, value] : replacements) {
      require(x->op == Op::variable && (is_equal(x, value) || is_equal(value, x)), "a replacement is not assumed");
      bounds.replace(x, value);
    }
    return any_of(formulas,
                  [&](Term f) { return f->is_formula() && facts_.is_assumed(f, true) && bounds.is_false(f); });
  }

  /// The term is a polynomial in the variable, and keeps a sign over its range that the facts do not allow.
  bool roots(Term t, Term variable) {
    constexpr long highest_degree = 1000;
    require(variable->op == Op::variable && !variable->is_formula(), "a variable was expected");
    Normaliser& plain = plain_normaliser();
    const std::size_t x = plain(variable).begin()->first[0].first;
    Coefficients p;
    for (const auto& [m, c] : plain(t)) {
      facts_.store().meter.spend(cost_of(c) + highest_degree / 4);
      const Number degree = m.empty() ? Number(0) : m[0].second;
      if (m.size() > 1 || (!m.empty() && m[0].first != x) || degree < 0 || degree > highest_degree ||
          !is_integer(degree))
        return false;
      p.resize(std::max<std::size_t>(p.size(), degree.get_num().get_ui() + 1));
      p[degree.get_num().get_ui()] = c;
    }
    const Interval range = facts_.range(variable);
    return !p.empty() && !range.is_point() &&
           intersect(values_by_sturm(p, range, facts_.store().meter), facts_.range(t)).is_empty();
  }

  /// The term is its Taylor polynomial at one end of the variable's range, with the last coefficient taken over the
  /// whole range. Without its leading zeros, that keeps a sign which the facts do not allow.
  bool series(Term t, Term x, Term start, std::size_t length, std::size_t pieces) {
    require(x->op == Op::variable && !x->is_formula() && start->is_number() && length <= 64 && pieces <= 4096,
            "a series is unfit");
    Store& s = facts_.store();
    const Interval move = facts_.range(x) - point(start->number);
    const int side = move.at_least(0) ? 1 : -1;
    const Interval ahead = point(side) * move;
    const Interval whole = hull(facts_.range(x), point(start->number));
    const Interval allowed = facts_.range(t);
    if (!ahead.is_bounded() || !ahead.at_least(0)) return false;
    const Term near = s.fresh(Sort::real);
    const Term g = s.substitute(t, {{x, near}});
    facts_.bound(near, whole);
    if (!is_regular_in(facts_, g, {near}, true)) return false;
    const auto n = static_cast<long>(length);
    PowerSeries p = taylor_series(facts_, g, near, Ball(start->number, facts_.bits()), side, n + 1);
    Ball c;
    arb_poly_get_coeff_arb(c, taylor_series(facts_, g, near, Ball(whole, facts_.bits()), side, n + 1), n);
    arb_poly_set_coeff_arb(p, n, c);
    long zeros = 0;
    for (Term slope = g; arb_poly_get_coeff_arb(c, p, zeros), arb_contains_zero(c) != 0;
         slope = derivative(s, slope, near)) {
      Normaliser informed(facts_, true);
      if (zeros++ == n || !informed.algebra().is_zero(informed(s.substitute(slope, {{near, start}})))) return false;
    }
    arb_poly_shift_right(p, p, zeros);
    s.meter.spend(pieces * ((length * length + 32) * facts_.cost_of_product() + 4 * cost_of(ahead.upper.value)));
    const int sign = sign_in_pieces(p, ahead.upper.value, pieces, facts_.bits());
    return sign != 0 &&
           intersect(point(sign) * Interval{{0, true, zeros == 0 || ahead.above(0)}, {}}, allowed).is_empty();
  }

  /// Uses no facts, so its forms last until they take much memory.
  Normaliser& plain_normaliser() {
    constexpr std::size_t most_bytes = std::size_t{200} << 20U;
    if (!plain_ || plain_->algebra().bytes() > most_bytes) plain_.emplace(no_facts_, false);
    return *plain_;
  }

  /// Uses the facts, which must say that each variable is equal to its replacement.
  Normaliser normaliser(const Replacements& replacements) {
    Normaliser informed(facts_, true);
    for (const auto& [x, value] : replacements) {
      require(x->op == Op::variable && facts_.are_equal(x, value), "a replacement is not known to be equal");
      informed.replace(x, value);
    }
    return informed;
  }

  static Polynomial expanded(Normaliser& normaliser, const std::vector<Terms>& products) {
    Polynomial total;
    for (const Terms& factors : products) {
      Polynomial product = constant(1);
      for (const Term factor : factors) product = normaliser.algebra().multiply(product, normaliser(factor));
      normaliser.algebra().add(total, product);
    }
    return total;
  }

 private:
  Facts& facts_;
  Facts no_facts_;
  std::optional<Normaliser> plain_;
  Expansions expansions_;
};

}  // namespace ksmt::detail::checker
