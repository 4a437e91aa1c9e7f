// Tells recursive definitions that plainly end. Their equations have a solution whatever else holds, by induction on
// one parameter, the measure: each call moves it on, and far enough on no body depends on a call.
#pragma once

#include "ksmt/checker/calculus.hpp"
#include "ksmt/checker/normaliser.hpp"

namespace ksmt::detail::checker {

/// The bodies of functions by their heads. A head is the call on the parameters, or a variable if there are none.
using Recursions = std::vector<std::pair<Term, Term>>;

/// The calls on which the values of the roots may depend, given the facts.
inline Terms calls_in(Facts& facts, const Terms& roots, const Recursions& group) {
  Terms calls = parts_of(facts, roots, true, [&](Term t) { return t->is_formula() && facts.truth(t); });
  std::erase_if(calls, [&](Term t) {
    facts.store().meter.spend(group.size());
    const auto is_called = [&](auto f) { return t == f.first || (t->op == Op::call && t->name == f.first->name); };
    return !any_of(group, is_called);
  });
  return calls;
}

/// Each call adds a number of the direction's sign to the measure, or takes floor(n/k) of it. That falls only while n
/// is positive, so then "far enough" must start at 0. `moving` has the calls, and the parameters that they change.
inline bool descends(Facts& none, Term head, Term body, const Recursions& group, std::size_t position, int direction,
                     const std::unordered_set<Term>& moving) {
  Store& s = none.store();
  const Term n = head->at(position);
  Normaliser form(none, false);
  const auto rest = [&](Term t) { return form(s.substitute(t, {{n, s.number(0)}})); };
  const auto slope = [&](Term t) -> Number {  // 0 unless t is a multiple of n plus what no call changes
    for (const Term part : parts_of(none, {t}, true, [&](Term x) { return x == n; }))
      if (moving.contains(part) || Store::is_bound(part)) return 0;
    const Polynomial p = form.algebra().sum(form(t), rest(t), -1);
    return p.size() == 1 && p.begin()->first == form(n).begin()->first ? p.begin()->second : 0;
  };
  bool from_zero = false;
  if (n->op != Op::variable || n->sort > Sort::integer) return false;
  for (const Term call : calls_in(none, {body}, group)) {
    const Term x = call->at(position);
    if (slope(x) == 1 && is_constant(rest(x)) && sgn(constant_of(rest(x))) == direction) continue;
    from_zero = direction < 0 && x->op == Op::floor && slope(x->at(0)) > 0 && slope(x->at(0)) < 1;
    if (!from_zero || !rest(x->at(0)).empty()) return false;
  }
  Facts far(s, none.given());
  for (const Term f : parts_of(none, {body}, true, [](Term t) { return t->is_closed; })) {
    const Term gap = f->op == Op::less || f->op == Op::equal ? s.minus(f->at(0), f->at(1)) : s.number(0);
    const auto holds = [&](int sign) { return f->op == Op::less ? sign < 0 : sign == 0; };
    const int side = direction * sgn(slope(gap));
    const int start = !from_zero || side == 0 ? side : is_constant(rest(gap)) ? sgn(constant_of(rest(gap))) : -side;
    if (start != -side && holds(start) == holds(side)) far.assume_truth(holds(side) ? f : s.negation(f));
  }
  return calls_in(far, {body}, group).empty();
}

/// The functions may call each other. Their measures stand at the same position.
inline bool plainly_ends(Facts& none, Recursions group) {
  for (std::size_t before = 0; std::exchange(before, group.size()) != group.size();)
    std::erase_if(group, [&, all = group](auto f) { return calls_in(none, {f.second}, all).empty(); });
  std::size_t fewest = many;
  for (const auto& [head, body] : group) fewest = std::min(fewest, head->operands.size());
  std::unordered_set<Term> moving;
  std::vector<bool> is_fixed(group.empty() ? 0 : fewest, true);
  for (const auto& [head, body] : group) {
    for (const Term call : calls_in(none, {body}, group)) {
      moving.insert(call);
      for (std::size_t i = 0; i < fewest; ++i) is_fixed[i] = is_fixed[i] && call->at(i) == head->at(i);
    }
  }
  for (const auto& [head, body] : group) {
    for (std::size_t i = 0; i < head->operands.size(); ++i)
      if (i >= fewest || !is_fixed[i]) moving.insert(head->at(i)->op == Op::ite ? head->at(i)->at(0) : head->at(i));
  }
  for (std::size_t k = 0; k < 2 * is_fixed.size(); ++k) {
    const auto ends = [&](auto f) { return descends(none, f.first, f.second, group, k / 2, k % 2 ? 1 : -1, moving); };
    if (all_of(group, ends)) return true;
  }
  return group.empty();
}

}  // namespace ksmt::detail::checker
