// The definitions for probe.hpp.
#pragma once

#include "ksmt/proof/audit/probe.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail::audit {

KSMT_INLINE std::optional<Sample> Probe::refute(const Claim& claim, Sample start, int bits, int steps,
                                                std::size_t effort) {
  bits_ = bits;
  spent_ = 0;
  sample_ = {{}, any_number()};
  for (const std::vector<Expression>& some : claim.leaves) {
    for (const Expression leaf : some) sample_.values.try_emplace(leaf);
  }
  if (Oracle at_origin(sample_, bits_); claim.goals(at_origin).empty()) return sample_;
  sample_ = std::move(start);
  previous_.clear();
  for (int step = 0; step < steps && (spent_ < effort || step < 3); ++step) {
    const bool afresh = step % (12 + 4 * static_cast<int>(claim.leaves.size())) == 0;
    if (afresh) scatter(claim, step == 0);
    Oracle oracle(sample_, bits_);
    const std::vector<Claim::Goal> goals = claim.goals(oracle);
    if (goals.empty()) return sample_;
    // A lemma's conclusion comes last, and matters only once its premises hold.
    const bool skip_last = goals.size() > 1 && random_.below(8) != 0;
    move(claim, goals[random_.below(goals.size() - (skip_last ? 1 : 0))], oracle);
  }
  return std::nullopt;
}

KSMT_INLINE void Probe::scatter(const Claim& claim, bool keep_given) {
  sample_.unspecified = any_number();
  if (!keep_given) sample_.values.clear();
  for (const std::vector<Expression>& some : claim.leaves) {
    for (const Expression leaf : some) sample_.values.try_emplace(leaf, any_number());
  }
}

KSMT_INLINE Rational Probe::any_number() {
  if (random_.below(3) == 0) return Rational(static_cast<long>(random_.below(9)) - 4, 2);
  const long reach = random_.below(4) == 0 ? 24 : 3;
  const long exponent = static_cast<long>(random_.below(2 * size_of(reach))) - reach;
  return any_sign() * Rational(random_.below(256) + 256, 256) * power_of_two(exponent);
}

KSMT_INLINE void Probe::move(const Claim& claim, const Claim::Goal& goal, Oracle& oracle) {
  const std::vector<Expression>& leaves = claim.leaves[goal.comparison];
  const Interval here = claim.gap(goal.comparison, oracle);
  spent_ += oracle.size();
  if (leaves.empty()) return;
  const Expression leaf = leaves[random_.below(leaves.size())];
  Rational& x = sample_.values.at(leaf);
  const Rational from = x;
  const Rational earlier = std::exchange(previous_.try_emplace(leaf, from).first->second, from);
  if (earlier != from && random_.below(4) == 0) {
    x = shortened(from + (earlier - from) * Rational(random_.below(15) + 1, 16));
    return;
  }
  const Rational scale = power_of_two(magnitude(abs(from) + Rational(1, 16)));
  const Rational nudge = any_sign() * scale * power_of_two(-40);
  x += nudge;
  Oracle nearby(sample_, bits_);
  const Interval there = claim.gap(goal.comparison, nearby);
  spent_ += nearby.size();
  if (!here.bounded() || !there.bounded() || (there - here).contains(0) || there.lower.value == here.lower.value) {
    x = random_.below(2) == 0 ? any_number() : shortened(from + any_number());
    return;
  }
  const Rational slope = (there.lower.value - here.lower.value) / nudge;
  x = shortened(from - here.lower.value / slope);
  if (random_.below(6) == 0) x = simplest_rational(hull(Interval::point(from), Interval::point(3 * x - 2 * from)));
  if (random_.below(2) == 0) return;
  const long depth = static_cast<long>(random_.below(random_.below(2) == 0 ? 6 : 60));
  x += (goal.sign == 0 ? any_sign() : goal.sign * slope.sign()) * scale * power_of_two(1 - depth);
}

KSMT_INLINE Rational Probe::shortened(const Rational& q) const {
  if (!q.is_zero() && size_of(magnitude(q)) > size_of(bits_)) return q.sign();
  return rounded(Bound::at(q), 1, bits_ / 2).value;
}

}  // namespace ksmt::detail::audit
