// Tests the asserted atoms together. A row without room to move is a chain of arithmetical resolutions, so it serves
// rule R; a point inside all bounds serves rule A. Doubles only pass over bounds that clearly hold.
#pragma once

#include <numeric>
#include <queue>

#include "ksmt/calculus/conflict.hpp"
#include "ksmt/calculus/tableau.hpp"

namespace ksmt::detail {

/// `real + tiny * epsilon` for an infinitesimal epsilon, which makes strict bounds weak ones.
struct Perturbed {
  Rational real;
  Rational tiny;

  void add(const Rational& factor, const Perturbed& other) {
    if (!other.real.is_zero()) real += factor * other.real;
    if (!other.tiny.is_zero()) tiny += factor * other.tiny;
  }
};

class Simplex {
 public:
  explicit Simplex(const Atoms& atoms) : atoms_(atoms), tableau_(atoms) {}

  /// Notices new real variables.
  void grow() {
    while (cells_.size() < atoms_.forms()) {
      atoms_.budget().spend(4);
      cells_.push_back({});
      tableau_.grow();
    }
    for (; reals_ < atoms_.reals(); ++reals_) enrol(atoms_.form_of(Variable::real(reals_)));
  }

  /// Tightens a bound by the literal at this position of the trail.
  void assert_literal(Literal l, std::size_t position) {
    const FormId id = atoms_.atom(l).form;
    Literal& end = cells_[id].ends[side_of(l)];
    if (end != none() && !violates(l, target(end))) return;
    if (!cells_[id].enrolled) enrol(id);
    log_.push_back({std::exchange(end, l), l, position});
    suspect(id);
  }

  /// Drops the bounds from this position on. The point stays, as the next one is usually near.
  void retract(std::size_t position) {
    for (; !log_.empty() && log_.back().position >= position; log_.pop_back()) {
      const Literal l = log_.back().literal;
      cells_[atoms_.atom(l).form].ends[side_of(l)] = log_.back().previous;
    }
  }

  /// Mending the worst bound first saves pivots among many nearly parallel lemmas, and costs some among input atoms.
  void expect_lemmas() { worst_first_ = true; }

  /// Moves the point inside all bounds, or finds some that contradict each other, unless the work reaches `pause_at`.
  std::optional<LinearConflict> check(bool explain, std::uint64_t pause_at) {
    tableau_.finish_pivot();
    if (!std::exchange(paused_, false)) pivots_ = 0;
    while (!suspects_.empty()) {
      if ((paused_ = atoms_.budget().work() >= pause_at)) break;
      atoms_.budget().spend(4);
      const bool bland = pivots_ > 200 + 4 * reals_;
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

  [[nodiscard]] bool is_paused() const { return paused_; }

  /// Whether the literal holds at the current point.
  [[nodiscard]] bool satisfies(Literal l) const {
    const FormId id = atoms_.atom(l).form;
    const int rough = rough_margin(l, estimate(id));
    return rough != 0 ? rough > 0 : !violates(l, value_of(id));
  }

  /// The literals of the lower and the upper bound; the constant true where there is none.
  [[nodiscard]] std::array<Literal, 2> ends(FormId id) const { return cells_[id].ends; }

  [[nodiscard]] Interval bounds(FormId id) const {
    if (id >= cells_.size()) return Interval::all();
    const auto [lower, upper] = cells_[id].ends;
    return {lower == none() ? Bound() : atoms_.bound(lower), upper == none() ? Bound() : atoms_.bound(upper)};
  }

  /// The point without its infinitesimal part.
  [[nodiscard]] const Rational& near_value(Variable x) const { return cells_[atoms_.form_of(x)].value.real; }

  /// After a successful `check`: values for all real variables that satisfy every bound.
  [[nodiscard]] std::vector<Rational> witness() const {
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

  /// Forms that must not be released.
  [[nodiscard]] bool holds(FormId id) const { return tableau_.is_column(id); }

  /// Forgets the forms that are not columns, until they are bounded again. There must be no bounds.
  void forget_forms() {
    suspects_ = {};
    for (FormId id = 0; id < cells_.size(); ++id) {
      cells_[id].users.clear();
      cells_[id].suspected = false;
      cells_[id].enrolled = atoms_.form(id).is_variable();
    }
  }

 private:
  static constexpr std::size_t short_row = 100;  // entries that the fixed cost of a pivot covers

  struct Cell {
    std::array<Literal, 2> ends{none(), none()};  // the lower and the upper bound
    double near = 0;
    double near_tiny = 0;
    bool enrolled = false;
    bool suspected = false;
    Perturbed value;            // kept for real variables and for columns
    std::vector<FormId> users;  // of a real variable: the forms that contain it
  };
  struct Change {
    Literal previous;
    Literal literal;
    std::size_t position;
  };
  struct Estimate {
    double value = 0;
    double tiny = 0;  // bounds the infinitesimal part
    double size = 0;  // of the largest intermediate results
  };

  static Literal none() { return Literal::constant(true); }
  static std::size_t side_of(Literal l) { return l.positive() ? 1 : 0; }

  void enrol(FormId id) {
    cells_[id].enrolled = true;
    tableau_.add(id);
    if (atoms_.form(id).is_variable()) return;
    for (const auto& entry : atoms_.form(id).linear.entries())
      cells_[atoms_.form_of(entry.variable)].users.push_back(id);
  }

  FormId take_first() {
    const FormId id = suspects_.top();
    suspects_.pop();
    cells_[id].suspected = false;
    return id;
  }

  /// Of the first few suspects that are out of bounds, the one furthest from the point.
  FormId take_worst() {
    std::array<std::pair<double, FormId>, 16> broken;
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

  void suspect(FormId id) {
    Cell& cell = cells_[id];
    if (cell.suspected || (cell.ends[0] == none() && cell.ends[1] == none())) return;
    cell.suspected = true;
    suspects_.push(id);
  }

  /// The infinitesimal part of the bound that a literal sets.
  [[nodiscard]] int nudge(Literal l) const {
    if (atoms_.atom(l).strict != l.positive()) return 0;
    return l.positive() ? -1 : 1;
  }
  [[nodiscard]] Perturbed target(Literal l) const { return {atoms_.atom(l).border, nudge(l)}; }
  [[nodiscard]] Perturbed distance(Literal l, const Perturbed& from) const {
    return {atoms_.atom(l).border - from.real, nudge(l) - from.tiny};
  }

  /// Whether the value is past the literal's bound, at it, or short of it.
  [[nodiscard]] std::strong_ordering excess(Literal l, const Perturbed& value) const {
    auto order = value.real <=> atoms_.atom(l).border;
    if (std::is_eq(order)) order = value.tiny <=> nudge(l);
    return l.positive() ? order : 0 <=> order;  // NOLINT(modernize-use-nullptr): the 0 is no pointer
  }
  [[nodiscard]] bool violates(Literal l, const Perturbed& value) const { return std::is_gt(excess(l, value)); }

  [[nodiscard]] Estimate estimate(FormId id) const {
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

  /// 1 if the literal clearly holds, -1 if it clearly fails, 0 if doubles cannot tell.
  [[nodiscard]] int rough_margin(Literal l, const Estimate& at) const {
    const double border = atoms_.atom(l).approximate;
    const double margin = l.positive() ? border - at.value : at.value - border;
    const double noise = 1e-11 * (at.size + std::abs(border)) + 1e-100;
    return static_cast<int>(margin > noise) - static_cast<int>(margin < -noise);
  }

  [[nodiscard]] Perturbed value_of(FormId id) const {
    if (atoms_.form(id).is_variable() || tableau_.is_column(id)) return cells_[id].value;
    Perturbed total;
    for (const auto& [x, factor] : atoms_.form(id).linear.entries()) {
      total.add(factor, cells_[atoms_.form_of(x)].value);
      atoms_.budget().record(2 * Tableau::cost(total.real));
    }
    return total;
  }

  [[nodiscard]] Literal broken_end(FormId id) const {
    const Estimate rough = estimate(id);
    std::optional<Perturbed> value;
    for (const Literal end : cells_[id].ends) {
      if (end == none() || rough_margin(end, rough) > 0) continue;
      if (!value) value = value_of(id);
      if (violates(end, *value)) return end;
    }
    return none();
  }

  /// Records that the value of a real variable or a column has changed.
  void refresh(FormId id) {
    Cell& cell = cells_[id];
    cell.near = near(cell.value.real);
    cell.near_tiny = near(cell.value.tiny);
    suspect(id);
    for (const FormId user : cell.users) {
      if (!tableau_.is_column(user)) suspect(user);
    }
    atoms_.budget().record(4 * Tableau::cost(cell.value.real) + cell.users.size() / 2);
  }

  /// NaN where a double would lose the number, which sends every comparison to exact arithmetic.
  static double near(const Rational& q) {
    const double value = q.to_double();
    return std::isnormal(value) || q.is_zero() ? value : std::numeric_limits<double>::quiet_NaN();
  }

  void move(FormId column, const Perturbed& step) {
    for (const FormId owner : tableau_.owners(column)) {
      const Row& row = tableau_.stored_row(owner);
      cells_[owner].value.add(row.at(column) / row.denominator, step);
      refresh(owner);
    }
    cells_[column].value.add(1, step);
    refresh(column);
  }

  /// The bound in the way of a column that would have to move to mend the broken literal.
  [[nodiscard]] Literal opposing_end(const Row::Entry& entry, Literal broken) const {
    return cells_[entry.column].ends[(entry.coefficient.sign() > 0) == broken.positive() ? 0 : 1];
  }

  /// A column with room to move: one that is cheap to pivot on, or by Bland's rule the first, which cannot cycle.
  [[nodiscard]] FormId choose_column(const Row& row, Literal broken, bool bland) const {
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

  /// The bounds of the row's columns leave its owner no way to satisfy the broken literal.
  [[nodiscard]] LinearConflict contradiction(Literal broken, const Row& row, bool explain) const {
    LinearConflict conflict{{!broken}, {}};
    if (explain) conflict.steps.push_back({{{atoms_.constraint(broken), row.denominator}}, std::nullopt});
    for (const Row::Entry& entry : row.entries) {
      const Literal end = opposing_end(entry, broken);
      conflict.literals.push_back(!end);
      if (explain) conflict.steps[0].premises.push_back({atoms_.constraint(end), abs(entry.coefficient)});
    }
    return conflict;
  }

  /// A power of two so small that it takes no form more than half way to one of its bounds.
  [[nodiscard]] Rational safe_epsilon() const {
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

  const Atoms& atoms_;
  Tableau tableau_;
  Table<Cell> cells_;  // by form
  std::size_t reals_ = 0;
  bool worst_first_ = false;
  bool paused_ = false;
  std::size_t pivots_ = 0;  // of this check
  std::vector<Change> log_;
  std::priority_queue<FormId, std::vector<FormId>, std::greater<>> suspects_;  // every form that may be out of bounds
};

}  // namespace ksmt::detail
