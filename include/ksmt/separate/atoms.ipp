// The definitions for atoms.hpp.
#pragma once

#include "ksmt/separate/atoms.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE Scaled::Scaled(const Linear& expression) {
  for (const auto& entry : expression.entries()) scale = common_measure(scale, entry.coefficient);
  if (expression.entries().front().coefficient.sign() < 0) scale = -scale;
  std::vector<Linear::Entry> entries = expression.entries();
  for (auto& [variable, coefficient] : entries) {
    coefficient /= scale;
    hash = hash_step(hash_step(hash, variable.index()), coefficient.hash());
  }
  linear = Linear(std::move(entries), 0);
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE Literal Atoms::literal(const Constraint& c) {
  if (c.expression.is_constant()) return Literal::constant(holds(c.relation, c.expression.constant().sign()));
  require_known(c);
  if (c.is_boolean()) {
    const auto at = [&](int value) { return c.holds_at([&](Variable) { return Rational(value); }); };
    return at(0) == at(1) ? Literal::constant(at(0)) : Literal(c.expression.entries().front().variable, at(1));
  }
  if (holds(c.relation, -1) == holds(c.relation, 1)) throw Error("an equation is two literals, not one");
  budget_.record(40 + 10 * c.expression.entries().size());
  detail::Scaled scaled(c.expression);
  const Relation relation = scaled.scale.sign() < 0 ? mirrored(c.relation) : c.relation;
  const bool upper = holds(relation, -1);
  const Rational border = -c.expression.constant() / scaled.scale;
  const Literal l = intern(intern(std::move(scaled)), border, holds(relation, 0) != upper);
  return upper ? l : !l;
}

KSMT_INLINE detail::FormId Atoms::find(const detail::Scaled& scaled) const {
  const auto hash = static_cast<std::uint32_t>(scaled.hash);
  detail::FormId id = buckets_[hash & (buckets_.size() - 1)];
  while (id != detail::absent && (forms_[id].hash != hash || !same(forms_[id].linear, scaled.linear)))
    id = forms_[id].next;
  return id;
}

KSMT_INLINE std::size_t Atoms::rank(detail::FormId id, const Rational& border, bool strict) const {
  budget_.record(border.bits() / 32);
  const std::vector<Literal>& row = forms_[id].atoms;
  const auto found = std::partition_point(row.begin(), row.end(), [&](Literal l) {
    const auto order = atom(l).border <=> border;
    return std::is_lt(order) || (std::is_eq(order) && atom(l).strict && !strict);
  });
  return static_cast<std::size_t>(found - row.begin());
}

KSMT_INLINE detail::FormId Atoms::intern(detail::Scaled scaled) {
  if (const detail::FormId found = find(scaled); found != detail::absent) return found;
  const detail::FormId id = take_slot(forms_, free_forms_);
  for (const auto& entry : scaled.linear.entries()) forms_[id].approximate.push_back(entry.coefficient.to_double());
  forms_[id].linear = std::move(scaled.linear);
  forms_[id].hash = static_cast<std::uint32_t>(scaled.hash);
  const bool crowded = forms_.size() > buckets_.size();  // only while no slot is free
  if (crowded) buckets_.assign(4 * buckets_.size(), detail::absent);
  for (detail::FormId i = crowded ? 0 : id; i <= id; ++i) forms_[i].next = std::exchange(bucket_of(i), i);
  return id;
}

KSMT_INLINE Literal Atoms::intern(detail::FormId id, const Rational& border, bool strict) {
  std::vector<Literal>& row = forms_[id].atoms;
  const auto place = row.begin() + static_cast<std::ptrdiff_t>(rank(id, border, strict));
  if (place != row.end() && atom(*place).strict == strict && atom(*place).border == border) return *place;
  const Literal l(new_boolean());
  atoms_[l.number()] = {.form = id, .strict = strict, .approximate = border.to_double(), .border = border};
  row.insert(place, l);
  return l;
}

}  // namespace ksmt
