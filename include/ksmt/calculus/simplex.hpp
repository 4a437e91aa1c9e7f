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
  void grow();

  /// Tightens a bound by the literal at this position of the trail.
  void assert_literal(Literal l, std::size_t position);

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
  std::optional<LinearConflict> check(bool explain, std::uint64_t pause_at);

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
  [[nodiscard]] std::vector<Rational> witness() const;

  /// Forms that must not be released.
  [[nodiscard]] bool holds(FormId id) const { return tableau_.is_column(id); }

  /// Forgets the forms that are not columns, until they are bounded again. There must be no bounds.
  void forget_forms();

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

  void enrol(FormId id);

  FormId take_first() {
    const FormId id = suspects_.top();
    suspects_.pop();
    cells_[id].suspected = false;
    return id;
  }

  /// Of the first few suspects that are out of bounds, the one furthest from the point.
  FormId take_worst();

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

  [[nodiscard]] Estimate estimate(FormId id) const;

  /// 1 if the literal clearly holds, -1 if it clearly fails, 0 if doubles cannot tell.
  [[nodiscard]] int rough_margin(Literal l, const Estimate& at) const {
    const double border = atoms_.atom(l).approximate;
    const double margin = l.positive() ? border - at.value : at.value - border;
    const double noise = 1e-11 * (at.size + std::abs(border)) + 1e-100;
    return static_cast<int>(margin > noise) - static_cast<int>(margin < -noise);
  }

  [[nodiscard]] Perturbed value_of(FormId id) const;
  [[nodiscard]] Literal broken_end(FormId id) const;

  /// Records that the value of a real variable or a column has changed.
  void refresh(FormId id);

  /// NaN where a double would lose the number, which sends every comparison to exact arithmetic.
  static double near(const Rational& q) {
    const double value = q.to_double();
    return std::isnormal(value) || q.is_zero() ? value : std::numeric_limits<double>::quiet_NaN();
  }

  void move(FormId column, const Perturbed& step);

  /// The bound in the way of a column that would have to move to mend the broken literal.
  [[nodiscard]] Literal opposing_end(const Row::Entry& entry, Literal broken) const {
    return cells_[entry.column].ends[(entry.coefficient.sign() > 0) == broken.positive() ? 0 : 1];
  }

  /// A column with room to move: one that is cheap to pivot on, or by Bland's rule the first, which cannot cycle.
  [[nodiscard]] FormId choose_column(const Row& row, Literal broken, bool bland) const;

  /// The bounds of the row's columns leave its owner no way to satisfy the broken literal.
  [[nodiscard]] LinearConflict contradiction(Literal broken, const Row& row, bool explain) const;

  /// A power of two so small that it takes no form more than half way to one of its bounds.
  [[nodiscard]] Rational safe_epsilon() const;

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

#ifndef KSMT_COMPILED
#include "ksmt/calculus/simplex.ipp"
#endif
