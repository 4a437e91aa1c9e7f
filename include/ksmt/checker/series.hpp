// The sign of a term near one end of a variable's range, by its Taylor polynomial of any order.
#pragma once

#include "ksmt/checker/calculus.hpp"

namespace ksmt::detail::checker {

struct PowerSeries : Owned<arb_poly_struct, arb_poly_clear> {
  PowerSeries() { arb_poly_init(&value); }
  PowerSeries(const PowerSeries& other) : PowerSeries() { arb_poly_set(&value, other); }
};

/// The first n Taylor coefficients of a term that is smooth in x, at each point of a ball, in the sign's direction.
inline PowerSeries taylor_series(Facts& facts, Term root, Term x, const Ball& at, int sign, long n) {
  using Function = void (*)(arb_poly_struct*, const arb_poly_struct*, slong, slong);
  static const std::map<Op, Function> functions{{Op::exp, arb_poly_exp_series},   {Op::log, arb_poly_log_series},
                                                {Op::sin, arb_poly_sin_series},   {Op::cos, arb_poly_cos_series},
                                                {Op::tan, arb_poly_tan_series},   {Op::asin, arb_poly_asin_series},
                                                {Op::acos, arb_poly_acos_series}, {Op::atan, arb_poly_atan_series},
                                                {Op::sinh, arb_poly_sinh_series}, {Op::cosh, arb_poly_cosh_series}};
  const long bits = facts.bits();
  std::unordered_map<Term, PowerSeries> known;
  std::unordered_set<Term> moving{x};
  arb_poly_set_coeff_arb(known[x], 0, at);
  arb_poly_set_coeff_si(known[x], 1, sign);
  return fold(root, known, [&](Term t) {
    PowerSeries total;
    facts.store().meter.spend(static_cast<std::size_t>(2 * n * n) * facts.cost_of_product() *
                              (1 + t->operands.size() + bits_of(t->number)));
    if (!any_of(t->operands, [&](Term operand) { return moving.contains(operand); })) {
      arb_poly_set_coeff_arb(total, 0, Ball(facts.range(t), bits));
      return total;
    }
    moving.insert(t);
    arb_poly_set(total, known.at(t->at(0)));
    const PowerSeries& last = known.at(t->operands.back());
    for (std::size_t i = 1; i < t->operands.size() && (t->op == Op::sum || t->op == Op::product); ++i) {
      t->op == Op::sum ? arb_poly_add(total, total, known.at(t->at(i)), bits)
                       : arb_poly_mullow(total, total, known.at(t->at(i)), n, bits);
    }
    if (t->op == Op::raise) arb_poly_pow_ui_trunc_binexp(total, last, t->number.get_num().get_ui(), n, bits);
    if (t->op == Op::divide) arb_poly_div_series(total, total, last, n, bits);
    if (t->op == Op::power) arb_poly_pow_series(total, total, last, n, bits);
    if (functions.contains(t->op)) functions.at(t->op)(total, last, n, bits);
    require(functions.contains(t->op) || t->op == Op::sum || t->op == Op::product || t->op == Op::raise ||
                t->op == Op::divide || t->op == Op::power,
            "a function has no series");
    return total;
  });
}

/// The sign that a polynomial has all over [0, h], by Horner's rule at the middle of each of so many pieces; or 0.
inline int sign_in_pieces(const PowerSeries& p, const Number& h, std::size_t pieces, long bits) {
  int common = 0;
  for (std::size_t k = 0; k < pieces; ++k) {
    const Number radius = h / (2 * pieces);
    PowerSeries moved;
    arb_poly_taylor_shift(moved, p, Ball(Number(radius * (2 * k + 1)), bits), bits);
    Ball values;
    arb_poly_evaluate_horner(values, moved, Ball(between(-radius, radius), bits), bits);
    const int sign = arb_is_positive(values) - arb_is_negative(values);
    if (sign == 0 || sign == -common) return 0;
    common = sign;
  }
  return common;
}

}  // namespace ksmt::detail::checker
