// The definitions for order.hpp.
#pragma once

#include "ksmt/policy/linearise/order.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

/// Says that the expression has the sign that it has on the trail.
inline Constraint present_sign(const Search& search, const Linear& x) {
  const int sign = search.value(x).sign();
  return {x, sign == 0 ? Relation::equal : sign > 0 ? Relation::greater : Relation::less};
}

[[gnu::cold]] KSMT_INLINE Clause congruence(const Unit& a, const Unit& b) {
  std::vector<Constraint> premises;
  for (std::size_t i = 0; i < a.arguments().size(); ++i) premises.push_back(a.arguments()[i] == b.arguments()[i]);
  Clause lemma = implies(std::move(premises), a.result() == b.result());
  lemma.scheme = "congruence";
  lemma.justification = Justification::automatic();
  return lemma;
}

/// Finds a lemma that the trail falsifies, on two units of one operation whose variables all have values.
class OrderOf {
 public:
  OrderOf(const Search& search, const Unit& a, const Unit& b)
      : search_(search), a_(a), b_(b), x_(a.arguments()), y_(b.arguments()), found_(sign(a.result() - b.result())) {}

  [[nodiscard, gnu::cold]] Lemmas lemma() const {
    if (a_.operation() == Unit::Operation::product) return products();
    const bool alike = a_.operation() == Unit::Operation::power ? a_.exponent() == b_.exponent()
                                                                : same_function(a_.term().symbol(), b_.term().symbol());
    if (!alike || x_.empty()) return {};
    if (point(x_) == point(y_)) return found_ == 0 ? Lemmas() : Lemmas{congruence(a_, b_)};
    if (a_.builtin() == Builtin::pow && !x_[1].is_constant()) return powers();
    const auto identical = [](const Linear& x, const Linear& y) { return same(x, y); };
    if (!std::equal(x_.begin() + 1, x_.end(), y_.begin() + 1, identical)) return {};
    const Lemmas lemmas = on_half_turn();
    return lemmas.empty() ? on_monotone_piece() : lemmas;
  }

 private:
  [[nodiscard]] int sign(const Linear& x) const { return search_.value(x).sign(); }

  [[nodiscard]] std::vector<Rational> point(std::span<const Linear> arguments) const {
    std::vector<Rational> values;
    for (const Linear& argument : arguments) values.push_back(search_.value(argument));
    return values;
  }

  /// Under the premises, the results differ as `direction` times `apart` does.
  [[nodiscard]] Lemmas conclude(std::vector<Constraint> premises, int direction, const Linear& apart) const {
    const int right = direction * sign(apart);
    if (right == found_) return {};
    premises.push_back(present_sign(search_, apart));
    return {implies(std::move(premises), with_sign(a_.result() - b_.result(), right))};
  }

  /// s x - s y has the sign of s times that of x - y.
  [[nodiscard, gnu::cold]] Lemmas products() const {
    for (const std::size_t i : {0U, 1U, 2U, 3U}) {
      const Linear& shared = x_[i / 2];
      if (!same(shared, y_[i % 2]) || sign(shared) == 0) continue;
      const Linear apart = x_[1 - i / 2] - y_[1 - i % 2];
      std::vector<Constraint> premises;
      if (sign(apart) != 0) premises.push_back(present_sign(search_, shared));
      if (Lemmas lemmas = conclude(std::move(premises), sign(shared), apart); !lemmas.empty()) return lemmas;
    }
    return {};
  }

  /// For positive bases, x^a - y^a has the sign of a (x - y), and x^a - x^b that of (x - 1)(a - b).
  [[nodiscard, gnu::cold]] Lemmas powers() const {
    const std::size_t shared = same(x_[0], y_[0]) ? 0 : 1;
    if (!same(x_[shared], y_[shared]) || sign(x_[0]) <= 0 || sign(y_[0]) <= 0) return {};
    const Linear steepness = x_[shared] - (shared == 0 ? 1 : 0);
    return conclude({x_[0] > 0, y_[0] > 0, present_sign(search_, steepness)}, sign(steepness),
                    x_[1 - shared] - y_[1 - shared]);
  }

  /// Where pi has a variable, the monotone pieces of sin, cos and tan can be given with their true ends.
  [[nodiscard, gnu::cold]] Lemmas on_half_turn() const {
    const Builtin f = a_.builtin();
    if (f != Builtin::sin && f != Builtin::cos && f != Builtin::tan) return {};
    const std::optional<Variable> pi = search_.variable(search_.context().pi());
    if (!pi || !search_.has_value(*pi) || sign(*pi) <= 0) return {};
    const Rational shift = f == Builtin::cos ? 0 : Rational(1, 2);
    const Rational k = floor(search_.value(x_[0] + y_[0]) / (2 * search_.value(*pi)) + shift);
    std::vector<Constraint> premises;
    for (const Linear& angle : {x_[0], y_[0]}) {
      for (const Linear& room : {angle - (k - shift) * *pi, (k + 1 - shift) * *pi - angle}) {
        if (sign(room) < (f == Builtin::tan ? 1 : 0)) return {};
        premises.push_back(f == Builtin::tan ? room > 0 : room >= 0);
      }
    }
    const bool rises = f == Builtin::tan || (k / 2).is_integer() == (f == Builtin::sin);
    return conclude(std::move(premises), rises ? 1 : -1, x_[0] - y_[0]);
  }

  [[nodiscard, gnu::cold]] Lemmas on_monotone_piece() const {
    const std::optional<Shape> shape = a_.shape(point(x_), 64);
    if (!shape || shape->direction == 0 || !shape->monotone_on.contains(search_.value(y_[0]))) return {};
    std::vector<Constraint> premises = within(x_[0], shape->monotone_on);
    append(premises, within(y_[0], shape->monotone_on));
    return conclude(std::move(premises), shape->direction, x_[0] - y_[0]);
  }

  const Search& search_;
  const Unit& a_;
  const Unit& b_;
  std::span<const Linear> x_;
  std::span<const Linear> y_;
  int found_;  // the sign of the difference of the results
};

}  // namespace ksmt::detail

namespace ksmt::linearise {

[[gnu::cold]] KSMT_INLINE Lemmas Order::operator()(const Violation& conflict) {
  const Search& search = conflict.search();

  Lemmas lemmas = for_unit(search, conflict.unit());
  if (!lemmas.empty()) return lemmas;
  const std::span<const Variable> reals = search.relevant_variables();
  for (std::size_t tried = 0; tried < reals.size(); ++tried) {
    if (const Unit* next = search.unit_of(reals[turn_++ % reals.size()])) return for_unit(search, *next);
  }
  return {};
}

[[gnu::cold]] KSMT_INLINE Lemmas Order::for_unit(const Search& search, const Unit& unit) {
  const auto known = [&](const Linear& x) { return search.has_value(x); };
  const auto has_values = [&](const Unit& u) {
    return known(u.result()) && std::all_of(u.arguments().begin(), u.arguments().end(), known);
  };
  if (!has_values(unit)) return {};
  for (const Unit* other : search.relatives(unit)) {
    if (!search.is_relevant(other->result())) continue;
    if (other->operation() != unit.operation() || !has_values(*other)) continue;
    search.effort().spend(60);
    if (Lemmas lemmas = detail::OrderOf(search, unit, *other).lemma(); !lemmas.empty()) return lemmas;
  }
  return {};
}

}  // namespace ksmt::linearise
