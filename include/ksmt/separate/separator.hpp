// Brings formulas to separated linear form: linear clauses, and one unit for each non-linear operation.
// Everything that it emits defines a fresh variable, so it holds whatever is asserted later or taken back.
#pragma once

#include <map>

#include "ksmt/algebra/normaliser.hpp"
#include "ksmt/separate/circuit.hpp"
#include "ksmt/separate/unit.hpp"
#include "ksmt/term/domain.hpp"

namespace ksmt::detail {

class Separator {
  using Literals = std::vector<Literal>;

 public:
  Separator(Context& context, Atoms& atoms) : context_(context), atoms_(atoms), normaliser_(context, atoms.budget()) {}

  /// A literal that is equivalent to the formula, given the emitted clauses and units. If the budget stops it, the
  /// next call finishes the definitions that it began.
  Literal literal(Formula formula);

  /// The formulas whose conjunction this one is.
  static std::vector<Formula> conjuncts(Formula formula);

  [[nodiscard]] std::optional<Variable> find(Term monomial) const;
  [[nodiscard]] std::optional<Literal> find(Formula formula) const;

  /// The number of formulas and terms that have been given a name.
  [[nodiscard]] std::size_t size() const { return literals_.size() + variables_.size(); }

  Polynomial polynomial(Term t) { return normaliser_(t); }
  [[nodiscard]] const Circuit& circuit() const { return circuit_; }
  void attach_fact(Variable about, Literal fact) { circuit_.wires[about.number()].facts.push_back(fact); }

  /// Hands over what has been emitted and not yet handed over.
  template <class TakeClause, class TakeUnit>
  [[gnu::cold]] void flush(TakeClause take_clause, TakeUnit take_unit) {
    for (; !clauses_.empty(); clauses_.pop_front()) {
      atoms_.budget().spend(2 * clauses_.front().size());
      take_clause(std::move(clauses_.front()));
    }
    for (; !units_.empty(); units_.pop_front()) {
      atoms_.budget().spend(20);
      take_unit(std::move(units_.front()));
    }
  }

 private:
  static bool is_comparison(Expression e) { return e.kind() >= Kind::less; }

  /// max(a, b) < c says a < c and b < c, with no case split; likewise abs, and min on the other side. Else null.
  static Formula without_extremum(Formula f);

  /// Whether a choice among whole numbers equals one is a matter of its conditions alone. Else null.
  static Formula without_choice(Formula f);

  /// Chains of one connective that nothing else uses count as one gate.
  static std::vector<Formula> operands(Formula root);

  Literal encode(Formula root);

  Literal connect(Formula f, Literals in);
  Literal gate(Formula f, Kind kind, Literals inputs);
  Literal conjoin(Formula f, Literals in);
  Literal select(Formula f, const Literals& in);
  Literal atom(Linear expression, Relation relation);
  Literal compare(Formula f);

  /// A form of integers has no value between the last whole one that an atom allows and the next.
  void skip_fractions(Literal l);

  /// Linearisation never proves an identity, so a polynomial whose canonical form is linear is replaced by that.
  Polynomial simplest(Polynomial p);

  static bool is_small(Expression root);

  Linear linear(const Polynomial& p);

  /// Its definition follows later, which keeps deep terms off the call stack.
  Variable variable(Term monomial);

  /// An operand of a normal form is one itself.
  Linear operand(Term t) { return linear(normaliser_(t)); }

  void define(Variable x);

  /// A choice of the greater of two terms is at least both, in either case; likewise of the lesser.
  void bound_extremum(Variable x, const Wire& wire);

  Unit::Operation define_operation(Wire& wire);

  void equate(Variable x, const Linear& value, Literal condition);

  Context& context_;
  Atoms& atoms_;
  Normaliser normaliser_;
  std::optional<Normaliser> canonical_;
  Circuit circuit_;
  TermMap<Literal> literals_;
  TermMap<Variable> variables_;
  std::map<std::uint32_t, Literal> equations_;  // by the lesser of their two literals
  std::size_t defined_ = 0;
  std::deque<Literals> clauses_;
  std::deque<Unit> units_;
};

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/separate/separator.ipp"
#endif
