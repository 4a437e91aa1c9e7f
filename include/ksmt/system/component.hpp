// An independent part of one Boolean case of the assertions, put back together into whole constraints.
#pragma once

#include "ksmt/separate/circuit.hpp"
#include "ksmt/system/conjunction.hpp"
#include "ksmt/term/domain.hpp"

namespace ksmt::detail {

class Component {
 public:
  /// The sorted literals are true atoms, and the conditions that hold of the choices and partial units under them.
  Component(const Atoms& atoms, const Circuit& circuit, std::vector<Literal> literals)
      : atoms_(atoms), circuit_(circuit), literals_(std::move(literals)) {}

  [[nodiscard]] const std::vector<Literal>& literals() const { return literals_; }

  /// Its premises are indices of literals. Null if its numbers or its nesting are past what whole terms can bear.
  const Conjunction* conjunction() {
    if (!system_ && !too_large_) {
      try {
        system_ = build();
      } catch (const LimitError&) {
        too_large_ = true;
      }
    }
    return system_ ? &*system_ : nullptr;
  }

  /// The system as it was before its equalities were solved, if it had several; else null.
  [[nodiscard]] const Conjunction* unsolved() const { return unsolved_.get(); }

  /// The variable of the search behind each variable of the system.
  [[nodiscard]] const std::vector<std::pair<Term, Variable>>& variables() const { return variables_; }

  /// The conditions of the choices and partial units that the system was built under, each with its truth value.
  [[nodiscard]] const std::vector<std::pair<Formula, bool>>& conditions() const { return conditions_; }

 private:
  struct Image {
    Term term;
    Premises premises;
  };
  struct Known : TermMap<Image> {  // by the term that a variable names
    TermMap<Term> over_zero;       // by the dividend: divisions by zero share their value if they share that
  };

  [[nodiscard]] Term term_of(Variable x) const { return circuit_.wire(x).term; }

  [[nodiscard]] bool holds(Literal l) const {
    return l == Literal::constant(true) || std::binary_search(literals_.begin(), literals_.end(), l);
  }

  Conjunction build() {
    Conjunction system(std::make_shared<Workspace>(atoms_.budget()));
    variables_.clear();
    conditions_.clear();
    Known known;
    for (const Literal l : literals_) {
      if (!atoms_.is_linear(l)) continue;
      const Constraint c = atoms_.constraint(l);
      translate(c.expression, system, known);
      Premises premises{l.index()};
      const Term term = combine(c.expression, system.context(), known, premises);
      system.add(term, c.relation, std::move(premises));
    }
    const auto is_equation = [](const Conjunction::Constraint& c) { return c.relation == Relation::equal; };
    if (std::count_if(system.constraints().begin(), system.constraints().end(), is_equation) > 1) {
      unsolved_ = std::make_unique<Conjunction>(system);
    }
    system.solve_equalities(std::min<std::uint64_t>(4'000'000, 200'000 + 30'000 * literals_.size()));
    return system;
  }

  /// The operands on which the value of a wire depends in this case.
  [[nodiscard]] std::span<const Linear> live_operands(const Wire& wire) const {
    const std::span<const Linear> all(wire.operands);
    if (wire.type == Wire::Type::choice) return holds(wire.condition) ? all.first(1) : all.last(1);
    return holds(wire.condition) ? all : all.first(0);
  }

  void translate(const Linear& root, Conjunction& system, Known& known) {
    std::vector<Variable> stack;
    const auto push_missing = [&](const Linear& linear) {
      for (auto e = linear.entries().rbegin(); e != linear.entries().rend(); ++e) {
        if (!known.contains(term_of(e->variable))) stack.push_back(e->variable);
      }
    };
    for (push_missing(root); !stack.empty();) {
      const Variable x = stack.back();
      const std::size_t height = stack.size();
      atoms_.budget().spend(2);
      if (known.size() > 100'000) throw LimitError("too many operations for a whole constraint");
      for (const Linear& operand : live_operands(circuit_.wire(x))) push_missing(operand);
      if (stack.size() > height) continue;
      stack.pop_back();
      if (!known.contains(term_of(x))) known.emplace(term_of(x), image(x, system, known));
    }
  }

  Image image(Variable x, Conjunction& system, Known& known) {
    Context& context = system.context();
    const Wire& wire = circuit_.wire(x);
    Image result;
    const auto free_variable = [&] {
      const Term made = builder_of(context)
                            .fresh(wire.term.is_integer() ? Sort::integer() : Sort::real(),
                                   wire.type == Wire::Type::input ? wire.term.name() : "unspecified")
                            .as_term();
      system.workspace().origins.emplace(made, wire.term);
      return variables_.emplace_back(made, x).first;
    };
    if (wire.condition != Literal::constant(true) || wire.type == Wire::Type::choice) {
      const Formula condition = wire.type == Wire::Type::choice ? wire.term.formula(0) : domain_of(wire.term);
      conditions_.emplace_back(condition, holds(wire.condition));
    }
    const bool unspecified = wire.type == Wire::Type::unit && !holds(wire.condition);
    if (wire.type == Wire::Type::input || (unspecified && builtin_of(wire.term) != Builtin::divide)) {
      return {free_variable(), {}};
    }
    const Literal condition = holds(wire.condition) ? wire.condition : !wire.condition;
    if (condition != Literal::constant(true)) result.premises = {condition.index()};
    if (unspecified) {
      const Term own = free_variable();
      result.term = known.over_zero.emplace(wire.term.term(0), own);
      if (!same(own, result.term)) system.define(own, result.term);
      return result;
    }
    std::vector<Expression> operands;
    for (const Linear& operand : live_operands(wire))
      operands.push_back(combine(operand, context, known, result.premises));
    if (result.premises.size() > 500) throw LimitError("too many conditions for a whole constraint");
    if (wire.term.kind() == Kind::power) operands.push_back(context.constant(wire.term.child(1).value()));
    result.term = (wire.type == Wire::Type::unit ? rebuild(context, wire.term, operands) : operands[0]).as_term();
    return result;
  }

  Term combine(const Linear& linear, Context& context, const Known& known, Premises& premises) const {
    std::vector<Term> parts{context.constant(linear.constant())};
    for (const auto& [x, factor] : linear.entries()) {
      const Image& part = known.at(term_of(x));
      parts.push_back(factor == 1 ? part.term : factor * part.term);
      if (!part.premises.empty()) premises = join(premises, part.premises);
      atoms_.budget().spend(30 + premises.size());
    }
    return context.sum(parts);
  }

  const Atoms& atoms_;
  const Circuit& circuit_;
  std::vector<Literal> literals_;
  std::optional<Conjunction> system_;
  std::unique_ptr<Conjunction> unsolved_;
  bool too_large_ = false;
  std::vector<std::pair<Term, Variable>> variables_;
  std::vector<std::pair<Formula, bool>> conditions_;
};

}  // namespace ksmt::detail
