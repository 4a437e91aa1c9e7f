// The definitions for simplex.hpp.
#pragma once

#include "ksmt/calculus/simplex.hpp"

#include "ksmt/support/compiled.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt::detail {

KSMT_INLINE void Simplex::grow() {
  while (cells_.size() < atoms_.forms()) {
    atoms_.budget().spend(4);
    cells_.push_back({});
    tableau_.grow();
  }
  for (; reals_ < atoms_.reals(); ++reals_) enrol(atoms_.form_of(Variable::real(reals_)));
}

KSMT_INLINE void Simplex::assert_literal(Literal l, std::size_t position) {
  const FormId id = atoms_.atom(l).form;
  Literal& end = cells_[id].ends[side_of(l)];
  if (end != none() && !violates(l, target(end))) return;
  if (!cells_[id].enrolled) enrol(id);
  log_.push_back({std::exchange(end, l), l, position});
  suspect(id);
}

KSMT_INLINE std::optional<LinearConflict> Simplex::check(bool explain, std::uint64_t pause_at) {
  tableau_.finish_pivot();
  if (!std::exchange(paused_, false)) pivots_ = 0;
  while (!suspects_.empty()) {
    if ((paused_ = atoms_.budget().work() >= pause_at)) break;
    atoms_.budget().spend(4);
    const bool bland = pivots_ > tuning::free_pivots + tuning::free_pivots_for_a_variable * reals_;
    const FormId id = worst_first_ && !bland ? take_worst() : take_first();
    const Literal broken = broken_end(id);
    if (broken == none()) continue;
    suspect(id);
    if (const Literal other = cells_[id].ends[side_of(!broken)]; other != none() && violates(other, target(broken))) {
      return contradiction(broken, {1, {{id, 1}}}, explain);
    }
    if (tableau_.is_column(id)) {
      move(id, distance(broken, cells_[id].value));
      continue;
    }
    Row row = tableau_.row_of(id);
    atoms_.budget().spend(2 * (row.entries.size() - std::min(row.entries.size(), short_row)));
    const FormId entering = choose_column(row, broken, bland);
    ++pivots_;
    if (entering == absent) return contradiction(broken, row, explain);
    Perturbed step;
    step.add(row.denominator / row.at(entering), distance(broken, value_of(id)));
    move(entering, step);
    cells_[id].value = target(broken);
    tableau_.pivot(id, std::move(row), entering);
  }
  return std::nullopt;
}

KSMT_INLINE std::vector<Rational> Simplex::witness() const {
  const Rational epsilon = safe_epsilon();
  std::vector<Rational> values;
  values.reserve(reals_);
  for (std::size_t i = 0; i < reals_; ++i) {
    const Perturbed& value = cells_[atoms_.form_of(Variable::real(i))].value;
    values.push_back(value.tiny.is_zero() ? value.real : value.real + epsilon * value.tiny);
    atoms_.budget().spend(Tableau::cost(value.real));
  }
  return values;
}

KSMT_INLINE void Simplex::forget_forms() {
  suspects_ = {};
  for (FormId id = 0; id < cells_.size(); ++id) {
    cells_[id].users.clear();
    cells_[id].suspected = false;
    cells_[id].enrolled = atoms_.form(id).is_variable();
  }
}

KSMT_INLINE void Simplex::enrol(FormId id) {
  cells_[id].enrolled = true;
  tableau_.add(id);
  if (atoms_.form(id).is_variable()) return;
  for (const auto& entry : atoms_.form(id).linear.entries()) cells_[atoms_.form_of(entry.variable)].users.push_back(id);
}

KSMT_INLINE FormId Simplex::take_worst() {
  std::array<std::pair<double, FormId>, tuning::bounds_compared> broken;
  std::size_t count = 0;
  FormId id = absent;
  while (!suspects_.empty() && count < broken.size()) {
    id = take_first();
    const Estimate rough = estimate(id);
    const auto [lower, upper] = cells_[id].ends;
    const auto is_far_off = [&](Literal l) { return l != none() && rough_margin(l, rough) < 0; };
    const Literal end = is_far_off(lower) ? lower : is_far_off(upper) ? upper : broken_end(id);
    if (end == none()) continue;
    const std::vector<double>& normal = atoms_.form(id).approximate;
    const double length = std::sqrt(std::inner_product(normal.begin(), normal.end(), normal.begin(), 0.0));
    broken.at(count++) = {
        tableau_.is_column(id) ? HUGE_VAL : std::abs(rough.value - atoms_.atom(end).approximate) / length, id};
  }
  if (count > 0) id = std::max_element(broken.begin(), broken.begin() + count)->second;
  for (std::size_t i = 0; i < count; ++i) {
    if (broken.at(i).second != id) suspect(broken.at(i).second);
  }
  return id;
}

KSMT_INLINE Simplex::Estimate Simplex::estimate(FormId id) const {
  const Form& form = atoms_.form(id);
  Estimate total;
  for (std::size_t i = 0; i < form.approximate.size(); ++i) {
    const Cell& cell = cells_[atoms_.form_of(form.linear.entries()[i].variable)];
    total.value += form.approximate[i] * cell.near;
    total.tiny += std::abs(form.approximate[i] * cell.near_tiny);
    total.size += std::abs(form.approximate[i] * cell.near);
  }
  atoms_.budget().record(form.approximate.size() / 2);
  return total;
}

KSMT_INLINE Perturbed Simplex::value_of(FormId id) const {
  if (atoms_.form(id).is_variable() || tableau_.is_column(id)) return cells_[id].value;
  Perturbed total;
  for (const auto& [x, factor] : atoms_.form(id).linear.entries()) {
    total.add(factor, cells_[atoms_.form_of(x)].value);
    atoms_.budget().record(2 * Tableau::cost(total.real));
  }
  return total;
}

KSMT_INLINE Literal Simplex::broken_end(FormId id) const {
  const Estimate rough = estimate(id);
  std::optional<Perturbed> value;
  for (const Literal end : cells_[id].ends) {
    if (end == none() || rough_margin(end, rough) > 0) continue;
    if (!value) value = value_of(id);
    if (violates(end, *value)) return end;
  }
  return none();
}

KSMT_INLINE void Simplex::refresh(FormId id) {
  Cell& cell = cells_[id];
  cell.near = near(cell.value.real);
  cell.near_tiny = near(cell.value.tiny);
  suspect(id);
  for (const FormId user : cell.users) {
    if (!tableau_.is_column(user)) suspect(user);
  }
  atoms_.budget().record(4 * Tableau::cost(cell.value.real) + cell.users.size() / 2);
}

KSMT_INLINE void Simplex::move(FormId column, const Perturbed& step) {
  for (const FormId owner : tableau_.owners(column)) {
    const Row& row = tableau_.stored_row(owner);
    cells_[owner].value.add(row.at(column) / row.denominator, step);
    refresh(owner);
  }
  cells_[column].value.add(1, step);
  refresh(column);
}

KSMT_INLINE FormId Simplex::choose_column(const Row& row, Literal broken, bool bland) const {
  FormId best = absent;
  std::size_t least = 0;
  for (const Row::Entry& entry : row.entries) {
    const Literal end = opposing_end(entry, broken);
    if (end != none() && std::is_gteq(excess(end, cells_[entry.column].value))) continue;
    if (bland) return entry.column;
    const std::size_t price = tableau_.owners(entry.column).size() + (end == none() ? 0 : reals_);
    if (best == absent || price < least) {
      best = entry.column;
      least = price;
    }
  }
  return best;
}

KSMT_INLINE LinearConflict Simplex::contradiction(Literal broken, const Row& row, bool explain) const {
  LinearConflict conflict{{!broken}, {}};
  if (explain) conflict.steps.push_back({{{atoms_.constraint(broken), row.denominator}}, std::nullopt});
  for (const Row::Entry& entry : row.entries) {
    const Literal end = opposing_end(entry, broken);
    conflict.literals.push_back(!end);
    if (explain) conflict.steps[0].premises.push_back({atoms_.constraint(end), abs(entry.coefficient)});
  }
  return conflict;
}

KSMT_INLINE Rational Simplex::safe_epsilon() const {
  long exponent = 0;
  for (const Change& change : log_) {
    const Literal l = change.literal;
    const FormId id = atoms_.atom(l).form;
    if (cells_[id].ends[side_of(l)] != l) continue;
    atoms_.budget().spend(1);
    Estimate rough = estimate(id);
    if (rough.tiny == 0) continue;
    rough.value += std::scalbln(l.positive() ? rough.tiny : -rough.tiny, exponent + 1);
    if (rough_margin(l, rough) > 0) continue;
    const Perturbed value = value_of(id);
    if (value.tiny.sign() != (l.positive() ? 1 : -1)) continue;
    exponent = std::min(exponent, magnitude((atoms_.atom(l).border - value.real) / value.tiny) - 2);
  }
  return power_of_two(exponent);
}

}  // namespace ksmt::detail
