// Decides small polynomial systems exactly, by the cylindrical coverings of Abraham, Davenport, England and Kremer.
// Variables get samples one by one. When cells without solutions cover a variable's line, McCallum's projection of
// their polynomials gives a cell round the previous sample over which they still do.
#pragma once

#include "ksmt/method/coverings/abstraction.hpp"
#include "ksmt/method/coverings/factor_signs.hpp"
#include "ksmt/method/coverings/fibre.hpp"

namespace ksmt::detail {

class Covering {
  using Id = Projection::Id;
  using Ids = Projection::Ids;

 public:
  /// The abstraction must outlive it.
  [[gnu::cold]] Covering(const Abstraction& abstraction, std::vector<Term> order, Effort& effort)
      : abstraction_(abstraction),
        indeterminates_(std::move(order), effort, 4000),
        projection_(indeterminates_.ring(), effort),
        effort_(effort) {}

  [[nodiscard]] const Premises& premises() const { return premises_; }

  /// Near a solution of the facts, once the covering is stuck on one.
  [[nodiscard]] const std::optional<TermMap<Rational>>& solution() const { return solution_; }

  /// Whether that solution shows that the system has one.
  [[nodiscard]] bool satisfiable() const { return solution_ && complete_ && abstraction_.is_exact(); }

  [[gnu::cold]] Progress step() {
    try {
      if (read_ < abstraction_.facts().size()) return read(read_++);
      if (fibres_.empty()) return enter(AlgebraicPoint(effort_));
      if (!fibres_.back().choose_sample()) return retreat();
      if (fibres_.size() < indeterminates_.terms().size()) return enter(fibres_.back().above_sample());
      note_solution();
    } catch (const TooHard&) {
      solution_.reset();
    }
    return Progress::stuck;
  }

 private:
  struct Constraint {
    Projection::Product product;
    std::size_t level;
    std::size_t fact;
  };

  [[gnu::cold]] Progress read(std::size_t k) {
    const Abstraction::Fact& fact = abstraction_.facts()[k];
    const std::optional<Multivariate> p = indeterminates_.polynomial(fact.term);
    complete_ = complete_ && p;
    if (!p) return Progress::going;
    Constraint c{projection_.factor(*p), 0, k};
    for (const auto& [id, exponent] : c.product.powers) c.level = std::max(c.level, projection_.level(id));
    if (std::optional<Premises> premises = signs_.add(c.product, fact.relation, fact.premises, effort_)) {
      premises_ = *std::move(premises);
      return Progress::refuted;
    }
    constraints_.push_back(std::move(c));
    return Progress::going;
  }

  [[gnu::cold]] Progress enter(AlgebraicPoint point) {
    Fibre& fibre = fibres_.emplace_back(std::move(point), projection_);
    for (const Constraint& c : constraints_) {
      if (c.level == fibre.level()) exclude_violations(fibre, c);
    }
    return Progress::going;
  }

  /// Polynomials of lower levels are constants on the fibre.
  [[gnu::cold]] void exclude_violations(Fibre& fibre, const Constraint& c) {
    const Relation relation = abstraction_.facts()[c.fact].relation;
    const auto exclude = [&](std::size_t place, Ids polynomials) {
      Fibre::Cell cell = fibre.cell_at(place, std::move(polynomials));
      cell.reasons = {c.fact};
      fibre.exclude(std::move(cell));
    };
    Ids all;
    for (const auto& [p, exponent] : c.product.powers) {
      all.insert(p);
      if (!fibre.lifted(p).polynomial.empty()) continue;
      if (!holds(relation, 0)) exclude(0, {p});
      return;
    }
    std::set<std::size_t> sectors{0};
    for (const Id p : all) {
      for (const Fibre::Cut* root : fibre.lifted(p).roots) {
        if (sectors.insert(root->place + 1).second && !holds(relation, 0)) exclude(root->place, {p});
      }
    }
    for (const std::size_t place : sectors) {
      int sign = c.product.sign;
      for (const auto& [p, exponent] : c.product.powers) {
        if (exponent % 2 != 0 && holds(relation, 1) != holds(relation, -1)) sign *= fibre.sign(p, place);
      }
      if (!holds(relation, sign)) exclude(place, all);
    }
  }

  [[gnu::cold]] Progress retreat() {
    Ids projected;
    std::set<std::size_t> reasons;
    const Fibre::Cell* previous = nullptr;
    for (const Fibre::Cell* cell : fibres_.back().chain()) {
      reasons.insert(cell->reasons.begin(), cell->reasons.end());
      if (fibres_.size() == 1) continue;
      project(fibres_.back(), *cell, projected);
      if (previous != nullptr) keep_order(previous->upper, cell->lower, projected);
      previous = cell;
    }
    fibres_.pop_back();
    if (fibres_.empty()) {
      for (const std::size_t k : reasons) premises_ = join(premises_, abstraction_.facts()[k].premises);
      return Progress::refuted;
    }
    Fibre& fibre = fibres_.back();
    lift_all(fibre, projected);
    Fibre::Cell cell = fibre.cell_at(fibre.sample().place, std::move(projected));
    cell.reasons = std::move(reasons);
    fibre.exclude(std::move(cell));
    return Progress::going;
  }

  /// McCallum's theorem needs each polynomial to keep its order of vanishing. One that vanishes on a whole fibre
  /// does so if its partial derivatives keep theirs.
  [[gnu::cold]] void lift_all(Fibre& fibre, Ids& polynomials) {
    for (std::vector<Id> open(polynomials.begin(), polynomials.end()); !open.empty();) {
      const Id p = open.back();
      open.pop_back();
      if (!fibre.lifted(p).polynomial.empty() || projection_.level(p) < fibre.level()) continue;
      for (std::size_t i = 0; i <= fibre.level(); ++i) {
        for (const Id q : projection_.derivative(p, i)) {
          if (polynomials.insert(q).second) open.push_back(q);
        }
      }
    }
  }

  /// Each polynomial keeps its degree and its number of roots, and no root crosses an end of the cell.
  [[gnu::cold]] void project(Fibre& fibre, const Fibre::Cell& cell, Ids& projected) {
    const auto add = [&](const Ids& more) { projected.insert(more.begin(), more.end()); };
    for (const Id p : cell.polynomials) {
      if (projection_.level(p) < fibre.level()) {
        projected.insert(p);
        continue;
      }
      const auto& [polynomial, roots] = fibre.lifted(p);
      const bool is_section = cell.lower.cut != nullptr && cell.lower.cut == cell.upper.cut;
      if (is_section && !polynomial.empty() && std::find(roots.begin(), roots.end(), cell.lower.cut) == roots.end()) {
        add(projection_.resultant(p, cell.lower.polynomial));  // that keeps it from vanishing on the section
        continue;
      }
      for (std::size_t n = std::max<std::size_t>(polynomial.size(), 1) - 1; n <= size_of(projection_.degree(p)); ++n) {
        add(projection_.coefficient(p, n));
      }
      if (!polynomial.empty()) add(projection_.resultant(p, p));
      if (roots.empty()) continue;
      const Fibre::End lowest{roots.front(), p};
      const Fibre::End highest{roots.back(), p};
      if (cell.lower.cut != nullptr && lowest.cut->place <= cell.lower.cut->place)
        keep_order(lowest, cell.lower, projected);
      if (cell.upper.cut != nullptr && highest.cut->place >= cell.upper.cut->place)
        keep_order(highest, cell.upper, projected);
    }
    keep_order(cell.lower, cell.upper, projected);
  }

  void keep_order(const Fibre::End& a, const Fibre::End& b, Ids& projected) {
    if (a.cut == nullptr || b.cut == nullptr) return;
    const Ids& factors = projection_.resultant(a.polynomial, b.polynomial);
    projected.insert(factors.begin(), factors.end());
  }

  [[gnu::cold]] void note_solution() {
    solution_.emplace();
    for (Fibre& fibre : fibres_) {
      const Term x = indeterminates_.terms()[fibre.level()];
      if (x.kind() == Kind::real) solution_->emplace(x, fibre.sample().value.refine(200).midpoint());
    }
  }

  const Abstraction& abstraction_;
  Indeterminates indeterminates_;
  Projection projection_;
  Effort& effort_;
  std::vector<Constraint> constraints_;
  FactorSigns signs_;
  std::size_t read_ = 0;
  bool complete_ = true;  // no fact was too large to read
  std::deque<Fibre> fibres_;
  Premises premises_;
  std::optional<TermMap<Rational>> solution_;
};

}  // namespace ksmt::detail
