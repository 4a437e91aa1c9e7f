// Lemmas from a function's period.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt::linearise {

struct Periodic {
  static constexpr bool automatic_proofs = true;

  /// sin and cos change no faster than their argument, so |f(a) - f(b)| <= |a - b - 2 pi k| for every integer k.
  [[gnu::cold]] Lemmas operator()(const Violation& conflict) const {
    const Search& search = conflict.search();
    const Unit& unit = conflict.unit();
    if (unit.builtin() != Builtin::sin && unit.builtin() != Builtin::cos) return {};
    for (const Unit* other : search.relatives(unit)) {
      if (other->builtin() != unit.builtin()) continue;
      const Linear offset = unit.arguments()[0] - other->arguments()[0];
      if (!search.has_value(offset) || !search.has_value(other->result())) continue;
      const Rational apart = search.value(offset);
      const Rational step = conflict.value() - search.value(other->result());
      if (abs(apart) < 3 || step.is_zero()) continue;
      const ksmt::Interval turn = 2 * detail::enclose_pi(conflict.bits() + static_cast<int>(detail::magnitude(apart)));
      const ksmt::Interval turns = floor(apart / turn.midpoint() + Rational(1, 2)) * turn;
      const Rational error = detail::coarse(abs(step)) / 16;
      const Rational shift = smallest_dyadic(detail::around(turns.midpoint(), error / 2));
      const int side = apart < shift ? -1 : 1;
      if (turns.width() > error || 2 * (side * (apart - shift) + error) > abs(step)) continue;
      const Linear distance = side * (offset - shift);
      return {implies({distance >= 0}, step.sign() * (unit.result() - other->result()) <= distance + error)};
    }
    return {};
  }

  /// With a rational period p, f(x) = f(x - p floor(x / p)): lemmas on one period then serve the whole line.
  /// Uses whose arguments differ by whole periods are equal.
  [[gnu::cold]] static std::vector<Formula> facts(const Search& search, const Unit& unit) {
    const Term t = unit.term();
    if (unit.operation() != Unit::Operation::application) return {};
    const std::optional<Rational> period = detail::period(t.symbol());
    if (!period) return {};
    const auto is_reduced = [&](const Linear::Entry& e) {
      return detail::builtin_of(search.term(e.variable)) == Builtin::floor;
    };
    const std::vector<Linear::Entry>& parts = unit.arguments()[0].entries();
    if (std::any_of(parts.begin(), parts.end(), is_reduced)) return {};
    const std::array<Expression, 1> reduced{t.term(0) - *period * floor(t.term(0) / *period)};
    std::vector<Term> twins{detail::rebuild(search.context(), t, reduced).as_term()};
    for (const Unit* other : search.relatives(unit)) {
      if (other->term().kind() != Kind::application || &other->term().symbol() != &t.symbol()) continue;
      const Linear offset = unit.arguments()[0] - other->arguments()[0];
      if (offset.is_constant() && (offset.constant() / *period).is_integer()) twins.push_back(other->term());
    }
    std::vector<Formula> facts;
    facts.reserve(twins.size());
    for (const Term twin : twins) facts.push_back(implies(detail::domain_of(t) && detail::domain_of(twin), t == twin));
    return facts;
  }
};

}  // namespace ksmt::linearise
