// Tells recursive definitions that plainly end. Their equations have a solution whatever else holds, by induction on
// one parameter, the measure: each call moves it on, and far enough on no body depends on a call.
#pragma once

#include <set>

#include "ksmt/checker/terms.hpp"

namespace ksmt::detail::checker {

/// `head` is the call on the parameters, or a variable if there are none.
struct Recursion {
  Term head;
  Term body;
};

/// The calls of the group's functions in some terms.
inline Terms calls_in(Store& s, const Terms& roots, const std::vector<Recursion>& group) {
  Terms calls;
  std::unordered_map<Term, bool> seen;
  const auto visit = [&](Term t) {
    s.meter.spend(4 + t->operands.size() + (t->name.empty() ? 0 : group.size()));
    const auto is_called = [&](const Recursion& f) {
      return t == f.head || (t->op == Op::call && t->name == f.head->name);
    };
    if ((t->op == Op::call || t->op == Op::variable) && std::any_of(group.begin(), group.end(), is_called))
      calls.push_back(t);
    return true;
  };
  for (const Term root : roots) fold(root, seen, visit);
  return calls;
}

/// Of a part of a body, far enough on.
struct Trend {
  bool needs_call = false;
  std::optional<Number> slope{};   ///< it is this multiple of the measure, plus what no call changes
  std::optional<Number> offset{};  ///< that rest, if it is a number
  std::optional<bool> truth{};
};

/// From those of the operands. If `from_zero`, a comparison has its truth value at 0 already.
inline Trend trend_of(Term t, const std::vector<const Trend*>& x, int direction, bool from_zero) {
  if (t->is_number()) return {false, 0, t->number};
  if (t->op == Op::variable && t->number == Store::bound_copy) return {};
  if (t->op == Op::negation && x[0]->truth) return {.truth = !*x[0]->truth};
  if (t->op == Op::ite && x[0]->truth) return *x[*x[0]->truth ? 1 : 2];
  const auto count = [&](bool value) {
    return std::count_if(x.begin(), x.end(), [&](auto* p) { return p->truth == value; });
  };
  if ((t->op == Op::conjunction || t->op == Op::truth) && (count(false) > 0 || count(true) == std::ssize(x)))
    return {.slope = x.empty() ? std::optional<Number>(0) : std::nullopt, .truth = count(false) == 0};
  if ((t->op == Op::less || t->op == Op::equal) && x[0]->slope && x[1]->slope && x[0]->slope != x[1]->slope) {
    const auto holds = [&](int side) { return t->op == Op::less ? side < 0 : side == 0; };
    const int side = direction * sgn(*x[0]->slope - *x[1]->slope);
    const int start = !from_zero ? side : x[0]->offset && x[1]->offset ? sgn(*x[0]->offset - *x[1]->offset) : -side;
    if (start != -side && holds(start) == holds(side)) return {.truth = holds(side)};
  }
  const bool is_scaled = t->op == Op::product && x.size() == 2 && (t->at(0)->is_number() || t->at(1)->is_number());
  const bool is_linear = is_scaled || t->op == Op::sum;
  Trend total{false, 0, is_linear ? std::optional<Number>(0) : std::nullopt};
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (is_scaled && t->at(i)->is_number()) continue;
    const auto add = [&](std::optional<Number>& sum, const std::optional<Number>& part) {
      sum&& part ? void(*sum += *part * (is_scaled ? t->at(1 - i)->number : 1)) : sum.reset();
    };
    total.needs_call = total.needs_call || x[i]->needs_call;
    add(total.slope, is_linear || x[i]->slope == 0 ? x[i]->slope : std::nullopt);
    add(total.offset, x[i]->offset);
  }
  return total;
}

/// Each call adds a number of this sign to the parameter at the position, or else takes floor(n/k) of it. That falls
/// only while n is positive. `trends` has the parameters that some call changes.
inline bool descends(Store& s, const Recursion& f, const Terms& calls, std::size_t position, int direction,
                     std::unordered_map<Term, Trend> trends) {
  const Term measure = f.head->at(position);
  if (measure->op != Op::variable || measure->sort > Sort::integer) return false;
  trends[measure] = {false, 1, 0};
  for (const Term call : calls) trends[call] = {.needs_call = true};
  const auto is_divided = [&](Term call) {
    const Term x = call->at(position)->op == Op::floor ? call->at(position)->at(0) : measure;
    const Number k = x->op == Op::product ? x->at(x->at(0) == measure ? 1 : 0)->number : 0;
    return direction < 0 && k > 0 && k < 1 && x == s.product({s.number(k), measure});
  };
  const bool from_zero = std::any_of(calls.begin(), calls.end(), is_divided);
  const auto trend = [&](Term t) {
    std::vector<const Trend*> x;
    for (const Term operand : t->operands) {
      x.push_back(&trends.at(operand));
      s.meter.spend(4 + cost_of(x.back()->slope.value_or(0)) + cost_of(x.back()->offset.value_or(0)));
    }
    return trend_of(t, x, direction, from_zero);
  };
  return !fold(f.body, trends, trend).needs_call && std::all_of(calls.begin(), calls.end(), [&](Term call) {
    const Trend& next = fold(call->at(position), trends, trend);
    return is_divided(call) || (next.slope == 1 && sgn(next.offset.value_or(0)) == direction);
  });
}

/// The functions may call each other. Their measures stand at the same position.
inline bool plainly_ends(Store& s, std::vector<Recursion> group) {
  for (std::size_t before = 0; std::exchange(before, group.size()) != group.size();) {
    std::erase_if(group, [&, all = group](const Recursion& f) { return calls_in(s, {f.body}, all).empty(); });
  }
  std::size_t fewest = ~std::size_t{0};
  for (const Recursion& f : group) fewest = std::min(fewest, f.head->operands.size());
  std::set<std::size_t> changed;
  std::vector<Terms> calls;
  for (const Recursion& f : group) {
    for (const Term call : calls.emplace_back(calls_in(s, {f.body}, group))) {
      for (std::size_t i = 0; i < fewest; ++i) call->at(i) != f.head->at(i) ? void(changed.insert(i)) : void();
    }
  }
  std::unordered_map<Term, Trend> moving;
  for (const Recursion& f : group) {
    for (std::size_t i = 0; i < f.head->operands.size(); ++i) {
      if (i >= fewest || changed.contains(i))
        moving[f.head->at(i)->op == Op::ite ? f.head->at(i)->at(0) : f.head->at(i)];
    }
  }
  bool ends = group.empty();
  for (std::size_t k = 0; !ends && k < 2 * fewest; ++k) {
    s.meter.spend(4 * moving.size() * group.size());
    ends = true;
    for (std::size_t i = 0; ends && i < group.size(); ++i)
      ends = descends(s, group[i], calls[i], k / 2, k % 2 == 0 ? -1 : 1, moving);
  }
  return ends;
}

}  // namespace ksmt::detail::checker
