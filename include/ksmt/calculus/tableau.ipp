// The definitions for tableau.hpp.
#pragma once

#include "ksmt/calculus/tableau.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE void Row::shorten() {
  Rational common = denominator;
  for (std::size_t i = 0; i < entries.size() && common != 1; ++i) reduce_to_divisor(common, entries[i].coefficient);
  if (common == 1) return;
  divide_exactly(denominator, common);
  for (Entry& entry : entries) divide_exactly(entry.coefficient, common);
}

KSMT_INLINE Row Tableau::row_of(FormId id) {
  if (atoms_.form(id).is_variable()) return slots_[id].row;
  const auto& definition = atoms_.form(id).linear.entries();
  Row row;
  for (const auto& entry : definition) {
    const Rational& own = slots_[atoms_.form_of(entry.variable)].row.denominator;
    if (own != 1) row.denominator *= own / gcd(own, row.denominator);
  }
  for (const FormId column : touched_) slots_[column].total = 0;  // the budget may have stopped the last call
  touched_.clear();
  for (const auto& [x, factor] : definition) {
    const FormId part = atoms_.form_of(x);
    Rational weight = row.denominator;
    divide_exactly(weight, slots_[part].row.denominator);
    weight *= factor;
    if (is_column(part)) accumulate(part, weight, 1);
    for (const auto& [column, coefficient] : slots_[part].row.entries) accumulate(column, weight, coefficient);
    atoms_.budget().spend(cost(weight) * (1 + slots_[part].row.entries.size()));
  }
  std::sort(touched_.begin(), touched_.end());
  for (const FormId column : touched_) {
    if (!slots_[column].total.is_zero()) row.entries.push_back({column, std::exchange(slots_[column].total, 0)});
  }
  touched_.clear();
  row.shorten();
  return row;
}

KSMT_INLINE void Tableau::pivot(FormId leaving, Row row, FormId entering) {
  for (const auto& entry : slots_[leaving].row.entries) unlink(entry.column, leaving);
  slots_[leaving].row = {};
  solve_for(row, leaving, entering);
  slots_[leaving].is_column = true;
  slots_[entering].is_column = false;
  pivot_ = {entering, std::move(row), 0};
  finish_pivot();
}

KSMT_INLINE void Tableau::finish_pivot() {
  if (pivot_.entering == absent) return;
  Slot& slot = slots_[pivot_.entering];
  for (; pivot_.done < slot.owners.size(); ++pivot_.done) {
    atoms_.budget().spend(8);
    substitute(slot.owners[pivot_.done], pivot_.entering, pivot_.row);
  }
  slot.owners.clear();
  if (atoms_.form(pivot_.entering).is_variable()) {
    for (const auto& entry : pivot_.row.entries) slots_[entry.column].owners.push_back(pivot_.entering);
    slot.row = std::move(pivot_.row);
  }
  pivot_.entering = absent;
}

KSMT_INLINE void Tableau::solve_for(Row& row, FormId leaving, FormId entering) {
  const Rational pivot = row.at(entering);
  row.entries.erase(row.find(entering));
  row.entries.insert(row.find(leaving), {leaving, -row.denominator});
  row.denominator = abs(pivot);
  if (pivot.sign() < 0) return;
  for (Row::Entry& entry : row.entries) entry.coefficient = -std::move(entry.coefficient);
}

KSMT_INLINE void Tableau::substitute(FormId owner, FormId column, const Row& source) {
  Row& row = slots_[owner].row;
  Rational weight = row.at(column);
  Rational scale = source.denominator;
  if (const Rational common = gcd(weight, scale); common != 1) {
    divide_exactly(weight, common);
    divide_exactly(scale, common);
  }
  const bool scaled = scale != 1;
  merged_.clear();
  auto own = row.entries.begin();
  const auto copy_until = [&](FormId end) {
    for (; own != row.entries.end() && own->column < end; ++own) {
      if (own->column == column) continue;
      if (scaled) own->coefficient *= scale;
      merged_.push_back(std::move(*own));
    }
  };
  for (const auto& [added, coefficient] : source.entries) {
    copy_until(added + 1);
    if (merged_.empty() || merged_.back().column != added) {
      merged_.push_back({added, 0});
      slots_[added].owners.push_back(owner);
    }
    add_product(merged_.back().coefficient, weight, coefficient);
    if (merged_.back().coefficient.is_zero()) {
      merged_.pop_back();
      unlink(added, owner);
    }
  }
  copy_until(absent);
  row.entries.swap(merged_);
  row.denominator *= scale;
  atoms_.budget().record(cost(row.denominator) * row.entries.size());
  row.shorten();
}

}  // namespace ksmt::detail
