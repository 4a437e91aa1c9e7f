// A system as the searches over boxes see it: a first box from its bounds, and a tape for its other constraints.
#pragma once

#include "ksmt/algebra/horner.hpp"
#include "ksmt/function/tape.hpp"
#include "ksmt/method/concept.hpp"

namespace ksmt::detail {

using ExactBox = std::vector<Interval>;

/// The system must outlive it. Conditions are the constraints other than bounds, numbered like the tape's outputs.
class BoxProblem {
 public:
  struct Constraint {
    Term term;
    Relation relation;
    std::uint32_t index;  ///< in the system
  };

  /// Unless it `narrows`, its first box is that of the system's bounds.
  explicit BoxProblem(const System& system, bool narrows = true)
      : workspace_(system.effort(), system.context()),
        variables_(system.variables()),
        bounds_(variables_.size()),
        sources_(variables_.size()),
        tape_(sort_constraints(system), variables_, &workspace_.effort),
        used_(conditions_.size(), false) {
    for (std::size_t i = 0; i < variables_.size() && narrows; ++i) keep_one_period(i);
    for (std::size_t k = 0; k < conditions_.size() && narrows; ++k) follow_order(k);
  }

  [[nodiscard]] Workspace& workspace() const { return workspace_; }
  [[nodiscard]] const std::vector<Term>& variables() const { return variables_; }
  [[nodiscard]] const ExactBox& bounds() const { return bounds_; }
  [[nodiscard]] const Tape& tape() const { return tape_; }
  [[nodiscard]] const Constraint& condition(std::size_t k) const { return conditions_[k]; }

  /// Also of a twin.
  [[nodiscard]] std::size_t index_of(Term variable) const {
    if (const Expression* integer = originals_.find(variable)) variable = integer->as_term();
    const auto found = std::lower_bound(variables_.begin(), variables_.end(), variable, Less());
    return static_cast<std::size_t>(found - variables_.begin());
  }

  /// With a real twin for each integer, so that no normal form takes it for whole between two values, or in a new
  /// meaning.
  [[nodiscard, gnu::cold]] Constraint over_reals(std::size_t k) {
    Constraint c = conditions_[k];
    Images twins;
    for (const Tape::Index i : tape_.support(k)) {
      const Term x = variables_[i];
      if (!x.is_integer()) continue;
      if (!twins_.contains(x)) originals_.emplace(twins_.emplace(x, x.context().fresh_real()), x);
      twins.emplace(x, twins_.at(x));
    }
    if (twins.size() > 0) c.term = transform(c.term.context(), c.term, twins).as_term();
    return c;
  }

  [[nodiscard]] Term without_twins(Term t) const {
    Images images = originals_;
    return images.size() == 0 ? t : transform(t.context(), t, images).as_term();
  }

  /// Notes that the refutation rests on a condition.
  void use(std::size_t k) { used_[k] = true; }

  /// The indices in the system of the conditions used and the bounds of their variables, or of two bounds that leave
  /// nothing between them.
  [[nodiscard, gnu::cold]] Premises premises() const {
    Premises all;
    std::vector<bool> needed(variables_.size(), false);
    for (std::size_t k = 0; k < conditions_.size(); ++k) {
      if (!used_[k]) continue;
      all = join(all, {conditions_[k].index});
      for (const Tape::Index i : tape_.support(k)) needed[i] = true;
    }
    for (std::size_t i = 0; i < variables_.size(); ++i) {
      if (bounds_[i].empty()) return join(sources_[i][0], sources_[i][1]);
      if (needed[i]) all = join(all, join(sources_[i][0], sources_[i][1]));
    }
    return all;
  }

 private:
  /// Takes the bounds, and returns the terms of the conditions.
  std::vector<Term> sort_constraints(const System& system) {
    HornerForm nested(workspace_);
    std::vector<Term> terms;
    for (std::uint32_t k = 0; k < system.constraints().size(); ++k) {
      const auto [term, relation] = system.constraints()[k];
      const std::optional<VariableBound> bound = bound_in(term, relation);
      if (!bound) {
        conditions_.push_back({term, relation, k});
        terms.push_back(nested(term));
        continue;
      }
      const std::size_t i = index_of(bound->variable);
      if (tighter(bound->allowed.lower, bounds_[i].lower, 1)) sources_[i][0] = {k};
      if (tighter(bound->allowed.upper, bounds_[i].upper, -1)) sources_[i][1] = {k};
      bounds_[i] = intersect(bounds_[i], bound->allowed);
    }
    return terms;
  }

  /// From x < y and y < 1 it takes x < 1, exactly: doubles would lose that the end is open.
  void follow_order(std::size_t k) {
    const auto& [term, relation, index] = conditions_[k];
    if (tape_.support(k).size() != 2 || !term.is_linear() || relation == Relation::not_equal) return;
    const Polynomial p = workspace_.normaliser(term);
    for (std::size_t own = 0; own < 2 && p.summands().size() == 2; ++own) {
      const auto& [x, a] = p.summands()[own];
      const auto& [y, b] = p.summands()[1 - own];
      const std::size_t i = index_of(x);
      const std::size_t j = index_of(y);
      if (bounds_[j].empty()) return;
      const Interval allowed = (1 / a) * (solutions(relation) - b * bounds_[j] - Interval::point(p.constant()));
      const Premises reasons = join({index}, join(sources_[j][0], sources_[j][1]));
      if (tighter(allowed.lower, bounds_[i].lower, 1)) sources_[i][0] = reasons;
      if (tighter(allowed.upper, bounds_[i].upper, -1)) sources_[i][1] = reasons;
      bounds_[i] = intersect(bounds_[i], allowed);
    }
  }

  /// Conditions that repeat in a variable and fail over one period fail everywhere, whatever its bounds.
  [[gnu::cold]] void keep_one_period(std::size_t i) {
    if (const Interval& x = bounds_[i]; (x.bounded() && x.width() < 7) || variables_[i].is_integer()) return;
    const std::optional<Rational> length = period_in(i);
    if (!length || (bounds_[i].bounded() && bounds_[i].width() <= *length + 3)) return;
    const auto& [lower, upper] = bounds_[i];
    const Rational start = lower.finite   ? floor(lower.value) + 1
                           : upper.finite ? ceil(upper.value - *length) - 2
                                          : -floor(*length / 2);
    bounds_[i] = Interval::closed(start, start + ceil(*length));
    sources_[i] = {};
  }

  /// At least a common period, if the variable occurs only in sums under periodic functions of one kind.
  [[gnu::cold]] std::optional<Rational> period_in(std::size_t i) {
    if (!has_periodic_function()) return std::nullopt;
    TermMap<Rational> rate;             // of the terms that are linear in it
    std::array<Rational, 2> frequency;  // in turns of 2 pi, and in whole periods
    rate.emplace(variables_[i], 1);
    bool periodic = true;
    const auto visit = [&](Expression e) {
      Rational total;
      for (const Expression child : e.children()) total += rate.at(child);
      const auto moves = [&](Expression child) { return !rate.at(child).is_zero(); };
      const bool linear =
          e.kind() == Kind::sum || (e.kind() == Kind::product && e.size() == 2 && is_constant(e.child(0)));
      if (!linear && std::any_of(e.children().begin(), e.children().end(), moves)) {
        if (is_circular(builtin_of(e))) {
          frequency[0] = common_measure(frequency[0], abs(total));
        } else if (const auto own =
                       e.kind() == Kind::application && e.size() == 1 ? period(e.symbol()) : std::nullopt) {
          frequency[1] = common_measure(frequency[1], abs(total) / *own);
        } else {
          periodic = false;
        }
      }
      rate.emplace(e, !linear ? 0 : e.kind() == Kind::sum ? total : total * e.child(0).value());
      workspace_.effort.spend(20 + 5 * e.size());
    };
    for (const Constraint& c : conditions_) {
      post_order(
          c.term, [&](Expression e) { return rate.contains(e); }, visit);
      if (!periodic || !rate.at(c.term).is_zero()) return std::nullopt;
    }
    if (frequency[0].is_zero() == frequency[1].is_zero()) return std::nullopt;
    return frequency[1].is_zero() ? Rational(44, 7) / frequency[0] : 1 / frequency[1];
  }

  static bool is_circular(Builtin f) { return f == Builtin::sin || f == Builtin::cos || f == Builtin::tan; }

  [[nodiscard]] bool has_periodic_function() const {
    if (variables_.size() > 64) return false;  // no search over boxes gets far with so many
    for (Tape::Index s = 0; s < tape_.value_steps(); ++s) {
      const Symbol* f = tape_[s].symbol;
      if (f != nullptr && (is_circular(f->builtin()) || period(*f))) return true;
    }
    return false;
  }

  mutable Workspace workspace_;
  std::vector<Term> variables_;
  ExactBox bounds_;
  std::vector<std::array<Premises, 2>> sources_;  // of the lower and the upper bounds
  std::vector<Constraint> conditions_;
  Images twins_;
  Images originals_;  // by twin
  Tape tape_;
  std::vector<bool> used_;
};

}  // namespace ksmt::detail
