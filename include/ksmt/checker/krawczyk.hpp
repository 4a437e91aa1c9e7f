// Krawczyk's test: that a square system of equations has a solution in a box.
#pragma once

#include "ksmt/checker/calculus.hpp"

namespace ksmt::detail::checker {

struct Unknown {
  Term variable;
  Number centre;
  Number radius;
  Term equation;  ///< is to be zero
};

struct Matrix : Owned<arb_mat_struct, arb_mat_clear> {
  Matrix(long rows, long columns) { arb_mat_init(&value, rows, columns); }
  arb_ptr operator()(std::size_t row, std::size_t column) { return arb_mat_entry(&value, row, column); }
};

/// Let Y be any matrix, and T(x) = x - Y F(x). If |Y F(c)| + |I - Y F'(box)| r < r in each row, then T maps the box
/// into itself and contracts it. So Y is regular, and the fixed point of T is a zero of F. Nothing is assumed of the
/// variables yet.
inline bool has_solution(Facts& facts, const std::vector<Unknown>& unknowns) {
  Store& s = facts.store();
  const long bits = facts.bits();
  const auto n = static_cast<long>(unknowns.size());
  require(n > 0 && n <= 500, "a system is empty or too large");
  s.meter.spend(unknowns.size() * unknowns.size() * (unknowns.size() / 4 + 1) * facts.cost_of_product() / 2);
  Matrix residuals(n, 1);
  Matrix slopes(n, n);
  Terms variables;
  facts.open();
  for (const Unknown& u : unknowns) facts.bound(variables.emplace_back(u.variable), point(u.centre));
  for (std::size_t i = 0; i < unknowns.size(); ++i)
    arb_set(residuals(i, 0), Ball(facts.range(unknowns[i].equation), bits));
  facts.close();
  facts.open();
  for (const Unknown& u : unknowns) facts.bound(u.variable, between(u.centre - u.radius, u.centre + u.radius));
  bool smooth = true;
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    smooth = smooth && is_regular_in(facts, unknowns[i].equation, variables, true);
    for (std::size_t k = 0; k < unknowns.size() && smooth; ++k)
      arb_set(slopes(i, k), Ball(facts.range(derivative(s, unknowns[i].equation, variables[k])), bits));
  }
  facts.close();
  Matrix inverse(n, n);
  if (!smooth || arb_mat_approx_inv(inverse, slopes, bits) == 0) return false;
  arb_mat_get_mid(inverse, inverse);
  arb_mat_mul(residuals, inverse, residuals, bits);
  arb_mat_mul(slopes, inverse, slopes, bits);
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    Ball reach;
    arb_abs(reach, residuals(i, 0));
    arb_sub_ui(slopes(i, i), slopes(i, i), 1, bits);
    for (std::size_t k = 0; k < unknowns.size(); ++k) {
      arb_abs(slopes(i, k), slopes(i, k));
      arb_addmul(reach, slopes(i, k), Ball(unknowns[k].radius, bits), bits);
    }
    if (!reach.interval(bits).below(unknowns[i].radius)) return false;
  }
  return true;
}

}  // namespace ksmt::detail::checker
