// Encloses terms by their tangent planes over the box of their variables. The error shrinks with the square of the
// box, where that of intervals shrinks only with the box.
#pragma once

#include "ksmt/checker/calculus.hpp"

namespace ksmt::detail::checker {

/// Variable k is its centre plus its radius times e_k, with e_k in [-1, 1]. At each point of the box the term is
/// c + sum of s_k e_k, for some c in `offset` and s_k in `slopes[k]`.
struct Plane {
  Ball offset;
  std::vector<Ball> slopes{};
};

/// The first and second derivatives of an operation, on stand-ins for its operands.
struct Expansion {
  Term value;
  Terms stand_ins;  ///< null for a number
  Terms slopes;
  std::vector<Terms> bends;

  Expansion(Store& s, Term t) {
    Terms x = t->operands;
    for (std::size_t i = 0; i < x.size(); ++i)
      stand_ins.push_back(x[i]->is_number() ? nullptr : x[i] = s.variable("", Sort::real, ~i));
    value = s.rebuilt(t, x);
    const auto by = [&](Term f, Term y) { return y != nullptr ? derivative(s, f, y) : s.number(0); };
    for (const Term first : stand_ins) {
      slopes.push_back(by(value, first));
      bends.emplace_back();
      for (const Term second : stand_ins) bends.back().push_back(by(slopes.back(), second));
    }
  }
};

using Expansions = std::unordered_map<Term, Expansion>;

/// f(x) = f(m) + f'(m) (x - m) + (x - m) f''(t) (x - m) / 2 for a t between the centre m of a box and x.
struct Tangent {
  Facts over_box;
  std::vector<Number> centres;
  std::vector<Interval> slopes;  ///< none unless the box is bounded, and f is smooth on it
  Interval rest;                 ///< f(m) and the last summand; else the whole line

  Tangent(const Facts& facts, const Expansion& f, const std::vector<Interval>& box, long bits)
      : over_box(facts.store(), facts.given()) {
    Store& s = facts.store();
    s.meter.spend(200);
    Facts at_centre(s, facts.given());
    at_centre.set_bits(bits);
    over_box.set_bits(bits);
    std::vector<Interval> moves;
    for (std::size_t i = 0; i < box.size(); ++i) {
      moves.push_back(box[i] - point(centres.emplace_back((box[i].lower.value + box[i].upper.value) / 2)));
      if (f.stand_ins[i] == nullptr) continue;
      at_centre.bound(f.stand_ins[i], point(centres[i]));
      over_box.bound(f.stand_ins[i], {box[i].lower, box[i].upper});
    }
    if (!all_of(box, std::mem_fn(&Interval::is_bounded)) || !is_regular(over_box, f.value, true)) return;
    rest = at_centre.range(f.value);
    for (std::size_t i = 0; i < moves.size(); ++i) {
      slopes.push_back(at_centre.range(f.slopes[i]));
      for (std::size_t k = 0; k < moves.size(); ++k) {
        const Interval move = i == k ? raised(moves[i], 2, bits, s.meter) : moves[i] * moves[k];
        rest = rest + point(Number(1, 2)) * over_box.range(f.bends[i][k]) * move;
      }
    }
  }
};

/// The facts must stay as they are while it lives.
class TangentPlanes {
 public:
  TangentPlanes(Facts& facts, Expansions& expansions) : facts_(facts), expansions_(expansions), bits_(facts.bits()) {}

  const Plane& operator()(Term root) {
    return fold(root, planes_, [&](Term t) {
      facts_.store().meter.spend((2 + variables_) * facts_.cost_of_product() + cost_of(t->number));
      holding_.add((2 + variables_) * static_cast<std::size_t>(48 + (bits_ > 128 ? bits_ / 8 : 0)));
      return of(t);
    });
  }

  /// total += factor * p.
  void add(Plane& total, const Ball& factor, const Plane& p) const {
    facts_.store().meter.spend((2 + variables_) * facts_.cost_of_product());
    arb_addmul(total.offset, factor, p.offset, bits_);
    total.slopes.resize(std::max(total.slopes.size(), p.slopes.size()));
    for (std::size_t k = 0; k < p.slopes.size(); ++k) arb_addmul(total.slopes[k], factor, p.slopes[k], bits_);
  }

  /// All values over the box. A ball's radius has few bits, so the two ends are found apart.
  [[nodiscard]] Interval values(const Plane& p) const {
    const End reach = size_of_slopes(p).interval(bits_).upper;
    return p.offset.interval(bits_) + (reach.finite ? between(-reach.value, reach.value) : Interval());
  }

 private:
  [[nodiscard]] Ball size_of_slopes(const Plane& p) const {
    Ball total;
    for (const Ball& slope : p.slopes)
      (arf_sgn(arb_midref(arb_srcptr(slope))) < 0 ? arb_sub : arb_add)(total, total, slope, bits_);
    return total;
  }

  Plane flat(Term t) { return {Ball(facts_.range(t), bits_)}; }

  Plane of(Term t) {
    if (t->is_formula()) return {};
    if (t->is_closed) return t->is_number() ? Plane{Ball(t->number, bits_)} : flat(t);
    if (t->op == Op::variable) return of_variable(t);
    if (t->op == Op::ite) {
      const std::optional<bool> taken = facts_.truth(t->at(0));
      return taken ? planes_.at(t->at(*taken ? 1 : 2)) : flat(t);
    }
    if (t->op != Op::sum && t->op != Op::product) return is_regular(facts_, t, true) ? by_taylor(t) : flat(t);
    Plane total = planes_.at(t->at(0));
    const Ball one(1, bits_);
    for (std::size_t i = 1; i < t->operands.size(); ++i)
      t->op == Op::sum ? add(total, one, planes_.at(t->at(i))) : void(total = multiply(total, planes_.at(t->at(i))));
    return total;
  }

  Plane of_variable(Term x) {
    const Interval& range = facts_.range(x);
    if (!range.is_bounded() || range.is_point()) return flat(x);
    Plane p{Ball((range.lower.value + range.upper.value) / 2, bits_), std::vector<Ball>(++variables_)};
    p.slopes.back() = Ball((range.upper.value - range.lower.value) / 2, bits_);
    return p;
  }

  /// (a + A)(b + B) = a (b + B) + b A + A B. In A B, each e_k^2 is 1/2 plus at most 1/2 in size.
  [[nodiscard]] Plane multiply(const Plane& p, const Plane& q) const {
    Plane total;
    add(total, q.offset, p);
    total.offset = Ball();
    add(total, p.offset, q);
    if (p.slopes.empty() || q.slopes.empty()) return total;
    Plane squares{{}, std::vector<Ball>(std::min(p.slopes.size(), q.slopes.size()))};
    for (std::size_t k = 0; k < squares.slopes.size(); ++k) {
      arb_mul(squares.slopes[k], p.slopes[k], q.slopes[k], bits_);
      arb_mul_2exp_si(squares.slopes[k], squares.slopes[k], -1);
      arb_add(total.offset, total.offset, squares.slopes[k], bits_);
    }
    Ball error;
    arb_mul(error, size_of_slopes(p), size_of_slopes(q), bits_);
    arb_sub(error, error, size_of_slopes(squares), bits_);
    arb_add_error(total.offset, error);
    return total;
  }

  /// Unless intervals do better.
  Plane by_taylor(Term t) {
    const Expansion& expansion = expansions_.try_emplace(t, facts_.store(), t).first->second;
    std::vector<Interval> box;
    for (const Term x : t->operands) box.push_back(intersect(facts_.range(x), values(planes_.at(x))));
    if (any_of(box, [](const Interval& x) { return !x.is_bounded() || x.is_empty(); })) return flat(t);
    const Tangent f(facts_, expansion, box, bits_);
    Plane total;
    for (std::size_t i = 0; i < f.slopes.size(); ++i) {
      Plane shifted = planes_.at(t->at(i));
      arb_sub(shifted.offset, shifted.offset, Ball(f.centres[i], bits_), bits_);
      if (expansion.stand_ins[i] != nullptr) add(total, Ball(f.slopes[i], bits_), shifted);
    }
    arb_add(total.offset, total.offset, Ball(f.rest, bits_), bits_);
    const Plane plain = flat(t);
    const bool is_better = arb_is_finite(total.offset) != 0 &&
                           mag_cmp(arb_radref(arb_srcptr(total.offset)), arb_radref(arb_srcptr(plain.offset))) <= 0;
    return is_better ? total : plain;
  }

  Facts& facts_;
  Holding holding_{facts_.store().meter};
  Expansions& expansions_;
  long bits_;
  std::size_t variables_ = 0;
  std::unordered_map<Term, Plane> planes_;
};

}  // namespace ksmt::detail::checker
