// Closes goals by the rule `combine`, with weights from linear programming over the checker's own normal forms.
#pragma once

#include "ksmt/algebra/horner.hpp"
#include "ksmt/calculus/linear_program.hpp"
#include "ksmt/proof/write/step_writer.hpp"
#include "ksmt/term/domain.hpp"

namespace ksmt::detail::proof {

inline Formula compared(Term t, Relation relation, const Rational& border = 0) {
  if (relation == Relation::equal || relation == Relation::not_equal)
    return relation == Relation::equal ? t == border : t != border;
  if (holds(relation, -1)) return holds(relation, 0) ? t <= border : t < border;
  return holds(relation, 0) ? t >= border : t > border;
}

/// The comparisons that put a term in an interval.
inline std::vector<Formula> ends_of(Term t, const Interval& x) {
  std::vector<Formula> ends;
  if (x.lower.finite) ends.push_back(x.lower.open ? t > x.lower.value : t >= x.lower.value);
  if (x.upper.finite) ends.push_back(x.upper.open ? t < x.upper.value : t <= x.upper.value);
  return ends;
}

/// `term relation 0`, which the checker's range for that very term shows.
struct Fact {
  Term term;
  Relation relation;
  Formula formula;  ///< from which it comes

  /// Of a comparison or its negation. The sides are subtracted as the checker does it when it assumes one.
  static Fact of(Formula f) {
    const Formula atom = f.kind() == Kind::negation ? f.formula(0) : f;
    const bool weak = atom.kind() == Kind::less_equal;
    const Term a = atom.term(weak ? 1 : 0);
    const Term b = atom.term(weak ? 0 : 1);
    Relation relation = weak ? Relation::greater_equal : atom.kind() == Kind::less ? Relation::less : Relation::equal;
    if (!same(atom, f)) relation = !relation;
    const bool turned = is_constant(a) && !is_constant(b) && (relation != Relation::not_equal || a.value().is_zero());
    return turned ? Fact{b - a, mirrored(relation), f} : Fact{a - b, relation, f};
  }
};

/// What is known inside one goal.
struct Branch {
  std::vector<Fact> facts{};
  std::vector<Fact> domains{};     ///< of the applications met so far
  std::vector<Formula> choices{};  ///< true, and not yet taken apart
  Substitution definitions{};      ///< no value mentions a variable that comes earlier
  TermSet handled{};     ///< formulas that have been entered or tried, and applications that have their axioms
  TermSet split_on{};    ///< applications, on their domains
  TermSet listed{};      ///< the formulas of the domains
  bool is_whole = true;  ///< no term has been taken apart yet
};

class LinearProver {
 public:
  using Products = std::vector<std::vector<Term>>;

  explicit LinearProver(StepWriter& writer)
      : writer_(writer),
        workspace_(std::make_shared<Workspace>(writer.effort(), writer.context())),
        plain_(writer.context(), writer.effort()),
        horner_(*workspace_) {}

  [[nodiscard]] StepWriter& writer() const { return writer_; }
  [[nodiscard]] const std::shared_ptr<Workspace>& workspace() const { return workspace_; }
  Polynomial polynomial(Term t) { return plain_(t); }
  Term nested(Term t) { return horner_(t); }

  // Each of these tries to close the goal.

  bool combine(const Products& products, const Substitution& definitions = {}) {
    Line line("combine");
    line << "(";
    for (const auto& [x, value] : used_in(products, definitions)) line << "(" << x << value << ")";
    line << ")";
    for (const std::vector<Term>& factors : products) {
      line << "(";
      for (const Term t : factors) line << t;
      line << ")";
    }
    return writer_.say(line);
  }

  /// A term is a multiple of a product, though their signs differ.
  bool by_proportion(Term t, std::vector<Term> factors, const Substitution& definitions = {}) {
    const Products both{{t}, factors};
    const Substitution used = used_in(both, definitions);
    std::vector<checker::Polynomial> p = writer_.forms(both, &used, false);
    const auto is_alike = [&](const auto& a, const auto& b) {
      return a.first == b.first && a.second * p[1].begin()->second == b.second * p[0].begin()->second;
    };
    if (!std::equal(p[0].begin(), p[0].end(), p[1].begin(), p[1].end(), is_alike)) p = writer_.forms(both, &used, true);
    if (p[0].empty() || p[1].empty()) return combine({both[p[0].empty() ? 0 : 1]}, used);
    factors.push_back(writer_.context().constant(-imported(p[0].begin()->second / p[1].begin()->second)));
    return combine({{t}, factors}, used);
  }

  /// By a linear combination of the facts, by their enclosures, or by both.
  bool quickly(std::span<const Fact> facts, const Substitution& definitions) {
    std::vector<Row> rows = rows_of(facts);
    if (definitions.empty() && by_rows(rows, nullptr)) return true;
    const bool is_plain =
        std::all_of(facts.begin(), facts.end(), [](const Fact& f) { return f.term.is_total() && f.term.is_linear(); });
    if ((!is_plain || !definitions.empty()) && by_rows(rows, &definitions)) return true;
    if (const Formula all = conjunction(facts); writer_.is_absurd(all)) {
      return std::any_of(facts.begin(), facts.end(),
                         [&](const Fact& f) { return writer_.say(Line("enclose", {f.formula})); });
    }
    add_ranges(facts, rows);
    return by_rows(rows, &definitions);
  }

  /// With the products of each two facts too.
  bool by_products(std::span<const Fact> facts, const Substitution& definitions) {
    std::vector<Row> rows = rows_of(facts);
    for (std::size_t i = 0; i < facts.size(); ++i) {
      for (std::size_t k = 0; k <= i; ++k) {
        const Relation a = facts[i].relation;
        const Relation b = facts[k].relation;
        if (i == k && a != Relation::equal) {
          rows.push_back({{pow(facts[i].term, 2)}, holds(a, 0) ? Relation::greater_equal : Relation::greater});
        } else if (a == Relation::equal || b == Relation::equal) {
          rows.push_back({{facts[i].term, facts[k].term}, Relation::equal});
        } else if (a != Relation::not_equal && b != Relation::not_equal) {
          const Relation positive = holds(a, 0) || holds(b, 0) ? Relation::greater_equal : Relation::greater;
          rows.push_back({{facts[i].term, facts[k].term}, holds(a, 1) == holds(b, 1) ? positive : mirrored(positive)});
        }
      }
    }
    return by_rows(rows, &definitions);
  }

  // Each of these tries to establish something, and leaves the goal open.

  /// A comparison that follows quickly from the facts.
  bool show(Formula f, std::vector<Fact> facts, const Substitution& definitions = {}) {
    if (writer_.is_assumed(f)) return true;
    facts.push_back(Fact::of(!f));
    return writer_.suppose(!f, [&] { return quickly(facts, definitions); });
  }

  /// That the applications in a term are inside their domains, as far as that follows quickly.
  void show_inside(Term root, Branch& branch) {
    TermSet seen;
    post_order(
        root, [&](Expression e) { return e.is_total() || seen.contains(e); },
        [&](Expression e) {
          seen.insert(e);
          if (e.kind() != Kind::application || e.symbol().is_total()) return;
          for (const Formula part : domain_parts(e.as_term())) {
            const Fact fact = Fact::of(part);
            const bool holds =
                writer_.is_inside(e.as_term()) == true ? writer_.truth(part) == true : show_domain(fact, branch);
            if (holds && branch.listed.insert(part)) branch.domains.push_back(fact);
          }
        });
  }

 private:
  static constexpr std::uint64_t work_of_clearing = 2'000'000;

  struct Row {
    std::vector<Term> factors;
    Relation relation;
  };

  static std::vector<Row> rows_of(std::span<const Fact> facts) {
    std::vector<Row> rows{{{}, Relation::greater}};  // the empty product
    for (const Fact& fact : facts) rows.push_back({{fact.term}, fact.relation});
    return rows;
  }

  Formula conjunction(std::span<const Fact> facts) {
    std::vector<Formula> all;
    for (const Fact& fact : facts) all.push_back(fact.formula);
    return writer_.context().all_of(all);
  }

  /// Comparisons, of which some or all put an application inside its domain.
  static std::vector<Formula> domain_parts(Term application) {
    const Builtin f = builtin_of(application);
    if (f == Builtin::none) return {};
    if (f == Builtin::pow && !is_constant(application.child(1))) return {application.term(0) > 0};
    const Formula domain = domain_of(application);
    if (domain.kind() != Kind::conjunction && domain.kind() != Kind::disjunction) return {domain};
    return {domain.formula(0), domain.formula(1)};
  }

  bool show_domain(const Fact& fact, const Branch& branch) {
    return writer_.suppose(!fact.formula, [&] {
      if (const Term other = nested(fact.term); !same(other, fact.term) && by_proportion(fact.term, {other}))
        return true;
      std::vector<Fact> facts = branch.domains;
      facts.push_back(Fact::of(!fact.formula));
      if (quickly(facts, branch.definitions)) return true;
      facts.insert(facts.end(), branch.facts.begin(), branch.facts.end());
      return quickly(facts, branch.definitions);
    });
  }

  /// The definitions that the products need, in the order in which the checker must apply them.
  static Substitution used_in(const Products& products, const Substitution& definitions) {
    if (definitions.empty()) return {};
    TermSet seen;
    const auto meet = [&](Expression root) {
      post_order(
          root, [&](Expression e) { return seen.contains(e); }, [&](Expression e) { seen.insert(e); });
    };
    for (const std::vector<Term>& factors : products) std::for_each(factors.begin(), factors.end(), meet);
    Substitution used;
    for (const auto& [x, value] : definitions) {
      if (seen.contains(x)) meet(used.emplace_back(x, value).second);
    }
    std::reverse(used.begin(), used.end());
    return used;
  }

  /// What the checker's enclosures say of the monomials, and of whole sides of comparisons.
  void add_ranges(std::span<const Fact> facts, std::vector<Row>& rows) {
    TermSet seen;
    const auto add = [&](Term t) {
      if (is_constant(t) || !seen.insert(t)) return;
      for (const Formula end : ends_of(t, writer_.range(t)))
        rows.push_back({{Fact::of(end).term}, Fact::of(end).relation});
    };
    for (const Fact& fact : facts) {
      const Polynomial p = plain_(fact.term);
      for (const Summand& s : p.summands()) add(s.monomial);
      for (const Expression side :
           (fact.formula.kind() == Kind::negation ? fact.formula.formula(0) : fact.formula).children()) {
        if (writer_.is_integer(side.as_term())) add(side.as_term());
      }
    }
  }

  /// Clearing denominators can make the forms huge, so it comes second.
  bool by_rows(const std::vector<Row>& rows, const Substitution* definitions) {
    const auto has_quotient = [](const Row& row) {
      return std::any_of(row.factors.begin(), row.factors.end(), [](Term t) { return !t.is_total(); });
    };
    std::vector<checker::Polynomial> last;
    return by_rows(rows, definitions, last) ||
           (definitions != nullptr && std::any_of(rows.begin(), rows.end(), has_quotient) &&
            writer_.within(work_of_clearing, [&] { return by_rows(rows, definitions, last); }));
  }

  /// Each monomial of the normal forms is a variable of the linear program, and so is the constant. It clears
  /// denominators if it has `forms` from an earlier call.
  bool by_rows(const std::vector<Row>& rows, const Substitution* definitions, std::vector<checker::Polynomial>& forms) {
    if (!writer_.has_time()) return false;
    Products products;
    for (const Row& row : rows) products.push_back(row.factors);
    const Substitution used = definitions != nullptr ? used_in(products, *definitions) : Substitution();
    std::map<checker::Monomial, std::size_t> columns;
    std::vector<Constraint> program;
    const std::vector<checker::Polynomial> earlier = std::move(forms);
    forms = writer_.forms(products, definitions != nullptr ? &used : nullptr, !earlier.empty());
    if (forms == earlier) return false;
    for (const checker::Polynomial& p : forms) {
      std::vector<Linear::Entry> entries;
      for (const auto& [monomial, c] : p)
        entries.push_back({Variable::real(columns.emplace(monomial, columns.size()).first->second), imported(c)});
      program.push_back({Linear(std::move(entries), 0), rows[program.size()].relation});
    }
    const auto close = [&] {
      const auto [is_feasible, weights] = solve_linear(program, writer_.effort());
      Products sum;
      for (std::size_t i = 0; !is_feasible && i < rows.size(); ++i) {
        if (weights[i].is_zero()) continue;
        sum.push_back(rows[i].factors);
        if (weights[i] != 1 || i == 0) sum.back().insert(sum.back().begin(), writer_.context().constant(weights[i]));
      }
      return sum;
    };
    const Substitution none;
    const Substitution& all = definitions != nullptr ? *definitions : none;
    if (const Products sum = close(); !sum.empty()) return combine(sum, all);
    for (std::size_t i = 0; i < rows.size(); ++i) {  // a disequality is two cases, unless one sum serves both
      if (rows[i].relation != Relation::not_equal) continue;
      program[i].relation = Relation::less;
      const Products below = close();
      program[i].relation = Relation::greater;
      const Products above = below.empty() ? below : close();
      program[i].relation = Relation::not_equal;
      if (above.empty()) continue;
      return combine(above, all) ||
             (writer_.suppose(rows[i].factors[0] < 0, [&] { return combine(below, all); }) && combine(above, all));
    }
    return false;
  }

  StepWriter& writer_;
  std::shared_ptr<Workspace> workspace_;
  Normaliser plain_;
  HornerForm horner_;
};

}  // namespace ksmt::detail::proof
