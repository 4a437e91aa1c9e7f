// The work of `method::Chain`.
#pragma once

#include "ksmt/method/chain/chain.hpp"

#include "ksmt/calculus/linear_program.hpp"
#include "ksmt/method/boxes/box_search.hpp"
#include "ksmt/method/chain/peak.hpp"

namespace ksmt {
namespace detail {

/// Passes over the constraints a few times, with more work each time. Every bound is guessed, then proved.
class ChainSearch {
  using Constraint = Conjunction::Constraint;

 public:
  /// The system's equalities have not been solved.
  [[gnu::cold]] explicit ChainSearch(const System& system)
      : workspace_(std::make_shared<Workspace>(system.effort(), system.context())), effort_(system.effort()) {
    for (std::uint32_t k = 0; k < system.constraints().size(); ++k) {
      const auto [term, relation] = system.constraints()[k];
      effort_.spend(20);
      if (const std::optional<VariableBound> bound = bound_in(term, relation)) {
        narrow(bound->variable, bound->allowed, {k});
        continue;
      }
      Link& link = links_.emplace_back(Link{{term, relation, {k}, variables_of(term)}, {}});
      if (relation == Relation::equal) link.defines = Conjunction::isolated_variables(polynomial(link.constraint));
    }
    const auto defines = [](const Link& link) { return !link.defines.empty(); };
    if (std::count_if(links_.begin(), links_.end(), defines) < 2) pass_ = passes;
  }

  [[gnu::cold]] Progress step() {
    if (!premises_ && pass_ < passes && next_ < links_.size()) {
      const Link& link = links_[next_];
      for (const Term x : link.defines) {
        for (const int side : {-1, 1}) tighten(link.constraint, x, side);
      }
      if (link.defines.empty() && !premises_) premises_ = refute(neighbourhood(link.constraint, 1 + pass_));
      if (++next_ == links_.size()) {
        next_ = 0;
        ++pass_;
        if (!premises_) premises_ = refute_linearly();
      }
      return premises_ ? Progress::refuted : Progress::going;
    }
    return premises_ ? Progress::refuted : Progress::stuck;
  }

  [[nodiscard]] const Premises& premises() const { return premises_.value(); }

 private:
  static constexpr unsigned passes = 4;

  struct Link {
    Constraint constraint;
    std::vector<Term> defines;  // the variables for which it can be solved
  };

  struct Range {
    Interval values;
    Premises below;
    Premises above;
  };

  [[nodiscard]] Polynomial polynomial(const Constraint& c) const { return workspace_->normaliser(c.term); }

  void narrow(Term x, const Interval& allowed, const Premises& premises) {
    Range& range = ranges_[x];
    if (tighter(allowed.lower, range.values.lower, 1)) range.below = premises;
    if (tighter(allowed.upper, range.values.upper, -1)) range.above = premises;
    range.values = intersect(range.values, allowed);
    if (range.values.empty()) premises_ = join(range.below, range.above);
  }

  /// All that is known of the variables of a constraint, and of those that define them within so many links.
  /// It may lack a domain condition whose premises it keeps, so it is fit only for refuting.
  Conjunction neighbourhood(const Constraint& centre, unsigned radius) {
    TermSet inside;
    std::vector<Term> reached = centre.variables;
    const auto is_inside = [&](Term x) { return inside.contains(x); };
    Conjunction part(workspace_);
    for (unsigned distance = 0; distance <= radius; ++distance) {
      for (const Term x : std::exchange(reached, {})) {
        if (!inside.insert(x)) continue;
        const auto& [values, below, above] = ranges_[x];
        const auto& [lower, upper] = values;
        if (lower.finite) part.add(x - lower.value, lower.open ? Relation::greater : Relation::greater_equal, below);
        if (upper.finite) part.add(x - upper.value, upper.open ? Relation::less : Relation::less_equal, above);
      }
      for (const auto& [c, defines] : links_) {
        effort_.spend(2 + c.variables.size());
        if (distance == radius && std::all_of(c.variables.begin(), c.variables.end(), is_inside)) {
          part.add(c.term, c.relation, c.premises);
        }
        if (std::any_of(defines.begin(), defines.end(), is_inside)) {
          reached.insert(reached.end(), c.variables.begin(), c.variables.end());
        }
      }
    }
    return part;
  }

  std::optional<Premises> refute(Conjunction part) {
    const std::uint64_t work = std::uint64_t{200'000} << (2 * pass_);
    part.solve_equalities(work);
    if (part.contradiction()) return part.contradiction();
    const MethodHints none;
    const System system(part, none);
    BoxSearch search(system);
    Progress progress = Progress::going;
    for (const std::uint64_t end = effort_.work() + work; progress == Progress::going && effort_.work() < end;)
      progress = search.step();
    return progress == Progress::refuted ? std::optional(part.premises_of(search.premises())) : std::nullopt;
  }

  /// With the bounds found so far, a sum of many links may contradict the goal. Each monomial counts as a variable.
  [[gnu::cold]] std::optional<Premises> refute_linearly() {
    TermSet columns;
    std::vector<ksmt::Constraint> rows;
    std::vector<Premises> reasons;
    for (const Link& link : links_) {
      const Polynomial p = polynomial(link.constraint);
      std::vector<Linear::Entry> entries;
      for (const auto& [monomial, coefficient] : p.summands()) {
        const bool is_new = columns.insert(monomial);
        const Variable column =
            entries.emplace_back(Linear::Entry{Variable::real(columns.position(monomial)), coefficient}).variable;
        if (!is_new) continue;
        Evaluator evaluator(32, &effort_);
        Premises bounds;
        for (const Term x : variables_of(monomial)) {
          evaluator.set(x, ranges_[x].values);
          bounds = join(bounds, join(ranges_[x].below, ranges_[x].above));
        }
        append(rows, within(column, evaluator(monomial)));
        reasons.resize(rows.size(), bounds);
      }
      rows.push_back({Linear(std::move(entries), p.constant()), link.constraint.relation});
      reasons.push_back(link.constraint.premises);
    }
    const auto [is_feasible, weights] = solve_linear(rows, effort_);
    Premises used;
    for (std::size_t i = 0; !is_feasible && i < rows.size(); ++i)
      used = weights[i].is_zero() ? used : join(used, reasons[i]);
    return is_feasible ? std::nullopt : std::optional(used);
  }

  /// Looks for a better bound on side * x from above, where the equation gives x.
  void tighten(const Constraint& equation, Term x, int side) {
    if (premises_) return;
    const Polynomial p = polynomial(equation);
    std::vector<FloatInterval> box;
    for (const Term v : equation.variables) box.push_back(FloatInterval::of(ranges_[v].values));
    const Term value = (Polynomial(x) - (1 / p.coefficient(x)) * p).term(x.context());
    const double peak = guess_peak(side * value, equation.variables, box, effort_);
    const double known = FloatInterval::of(side * ranges_[x].values).upper;
    if (!(std::abs(peak) < 1e5) || known - peak <= 1e-2 * std::abs(peak) + 1e-5) return;
    const Rational top = exact(peak);
    const Rational tolerance = (abs(top) + 1) / 100'000;
    const Rational round = simplest_rational(Interval::closed(top - tolerance / 1000, top + tolerance));
    const auto prove = [&](const Rational& border, Relation relation) {
      Conjunction part = neighbourhood(equation, 0);
      part.add(side * x - border, !relation);
      const std::optional<Premises> premises = refute(std::move(part));
      if (premises) narrow(x, side * solutions(relation, border), *premises);
      return premises.has_value();
    };
    if (round.is_zero() && prove(round, Relation::less)) return;
    if (round.denominator() <= 100 && prove(round, Relation::less_equal)) return;
    const Rational margin = abs(top) / 1000 + tolerance;
    prove(simplest_rational(Interval::closed(top + margin, top + 3 * margin)), Relation::less_equal);
  }

  std::shared_ptr<Workspace> workspace_;
  Effort& effort_;
  std::vector<Link> links_;
  TermMap<Range> ranges_;
  unsigned pass_ = 0;
  std::size_t next_ = 0;
  std::optional<Premises> premises_;
};

}  // namespace detail

namespace method {

class Chain::Work {
 public:
  explicit Work(const System& system) : original_(system.original()), search_(original_) {}

  Step operator()(Effort& effort) {
    detail::Progress progress = search_.step();
    while (progress == detail::Progress::going && !effort.spent()) progress = search_.step();
    if (progress != detail::Progress::refuted)
      return progress == detail::Progress::going ? Step::going() : Step::gave_up();
    std::vector<System::Constraint> used;
    for (const std::uint32_t k : search_.premises()) used.push_back(original_.constraints()[k]);
    return Step::refuted(std::move(used), Justification::automatic());
  }

 private:
  const System& original_;
  detail::ChainSearch search_;
};

KSMT_INLINE Chain::Chain(const System& system) : work_(std::make_shared<Work>(system)) {}

KSMT_INLINE Step Chain::operator()(Effort& effort) { return (*work_)(effort); }

}  // namespace method
}  // namespace ksmt
