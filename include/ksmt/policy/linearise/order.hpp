// Lemmas that relate two units, where the trail puts their results in the wrong order.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt {
namespace detail {

/// Says that the expression has the sign that it has on the trail.
inline Constraint present_sign(const Search& search, const Linear& x) {
  const int sign = search.value(x).sign();
  return {x, sign == 0 ? Relation::equal : sign > 0 ? Relation::greater : Relation::less};
}

inline Constraint with_sign(const Linear& x, int sign) { return sign == 0 ? x == 0 : sign * x > 0; }

/// Equal arguments give equal values, inside the domain and outside it.
inline Clause congruence(const Unit& a, const Unit& b) {
  std::vector<Constraint> premises;
  for (std::size_t i = 0; i < a.arguments().size(); ++i) premises.push_back(a.arguments()[i] == b.arguments()[i]);
  Clause lemma = implies(std::move(premises), a.result() == b.result());
  lemma.scheme = "congruence";
  return lemma;
}

}  // namespace detail

namespace linearise {

/// Two products with a common factor, and two uses of one function.
struct Order {
  Lemmas operator()(const Violation& conflict) const {
    const Search& search = conflict.search();
    const auto known = [&](const Linear& x) { return search.has_value(x); };
    const auto& boolean_case = detail::shared_of(search).boolean_case;
    for (const Unit* other : search.relatives(conflict.unit())) {
      if (boolean_case && !boolean_case->with_facts().contains(other->result())) continue;
      if (other->operation() != conflict.unit().operation() || !known(other->result()) ||
          !std::all_of(other->arguments().begin(), other->arguments().end(), known)) {
        continue;
      }
      detail::shared_of(search).budget.spend(60);
      Lemmas lemmas =
          other->operation() == Unit::Operation::product ? products(conflict, *other) : uses(conflict, *other);
      if (!lemmas.empty()) return lemmas;
    }
    return {};
  }

 private:
  /// s x - s y has the sign of s times that of x - y.
  static Lemmas products(const Violation& conflict, const Unit& other) {
    const Search& search = conflict.search();
    const Unit& unit = conflict.unit();
    for (const std::size_t i : {0U, 1U, 2U, 3U}) {
      const Linear& shared = unit.arguments()[i / 2];
      if (!same(shared, other.arguments()[i % 2]) || conflict.point()[i / 2].is_zero()) continue;
      const Linear& y = other.arguments()[1 - i % 2];
      const int sign = conflict.point()[i / 2].sign() * (conflict.point()[1 - i / 2] - search.value(y)).sign();
      if ((conflict.value() - search.value(other.result())).sign() == sign) continue;
      std::vector<Constraint> premises{detail::present_sign(search, unit.arguments()[1 - i / 2] - y)};
      if (sign != 0) premises.push_back(detail::present_sign(search, shared));
      return {implies(std::move(premises), detail::with_sign(unit.result() - other.result(), sign))};
    }
    return {};
  }

  /// On a strictly monotone piece, f(x) - f(y) has the sign of x - y, or the opposite one.
  static Lemmas uses(const Violation& conflict, const Unit& other) {
    const Search& search = conflict.search();
    const Unit& unit = conflict.unit();
    const bool is_power = unit.operation() == Unit::Operation::power;
    if (unit.arguments().empty() || (is_power ? unit.exponent() != other.exponent()
                                              : !detail::same_function(unit.term().symbol(), other.term().symbol()))) {
      return {};
    }
    const int found = (conflict.value() - search.value(other.result())).sign();
    std::vector<Rational> there;
    for (const Linear& argument : other.arguments()) there.push_back(search.value(argument));
    if (there == conflict.point()) return found == 0 ? Lemmas() : Lemmas{detail::congruence(unit, other)};
    const auto identical = [](const Linear& a, const Linear& b) { return same(a, b); };
    if (!std::equal(unit.arguments().begin() + 1, unit.arguments().end(), other.arguments().begin() + 1, identical))
      return {};
    const std::optional<Shape> shape = unit.shape(conflict.point(), 64);
    if (!shape || shape->direction == 0 || !shape->monotone_on.contains(there[0])) return {};
    const int sign = shape->direction * (conflict.point()[0] - there[0]).sign();
    if (sign == found) return {};
    std::vector<Constraint> premises = within(unit.arguments()[0], shape->monotone_on);
    detail::append(premises, within(other.arguments()[0], shape->monotone_on));
    premises.push_back(detail::present_sign(search, unit.arguments()[0] - other.arguments()[0]));
    return {implies(std::move(premises), detail::with_sign(unit.result() - other.result(), sign))};
  }
};

}  // namespace linearise
}  // namespace ksmt
