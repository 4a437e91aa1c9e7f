// The definitions for separator.hpp.
#pragma once

#include "ksmt/separate/separator.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE Literal Separator::literal(Formula formula) {
  builder_of(context_).require_own(formula);
  const Literal l = encode(formula);
  for (; defined_ < circuit_.wires.size(); ++defined_) define(Variable::real(defined_));
  return l;
}

[[gnu::cold]] KSMT_INLINE std::vector<Formula> Separator::conjuncts(Formula formula) {
  std::vector<Formula> found;
  TermSet seen;
  for (std::vector<Formula> open{formula}; !open.empty();) {
    const Formula f = open.back();
    open.pop_back();
    if (f.kind() != Kind::conjunction) {
      found.push_back(f);
    } else if (!Builder::is_shared(f) || seen.insert(f)) {
      for (std::size_t i = f.size(); i-- > 0;) open.push_back(f.formula(i));
    }
  }
  return found;
}

KSMT_INLINE std::optional<Variable> Separator::find(Term monomial) const {
  const Variable* found = variables_.find(monomial);
  return found == nullptr ? std::nullopt : std::optional(*found);
}

KSMT_INLINE std::optional<Literal> Separator::find(Formula formula) const {
  const Literal* found = literals_.find(formula);
  return found == nullptr ? std::nullopt : std::optional(*found);
}

[[gnu::cold]] KSMT_INLINE Formula Separator::without_extremum(Formula f) {
  const bool left = is_constant(f.child(1));
  const Term t = f.term(left ? 0 : 1);
  const Term c = f.term(left ? 1 : 0);
  const Builtin builtin = builtin_of(t);
  if (!is_constant(c)) return {};
  if (left ? builtin != Builtin::abs && builtin != Builtin::max : builtin != Builtin::min) return {};
  const auto compared = [&](Term part) { return make(f.kind(), {left ? part : c, left ? c : part}).as_formula(); };
  return compared(t.term(0)) && compared(builtin == Builtin::abs ? -t.term(0) : t.term(1));
}

[[gnu::cold]] KSMT_INLINE Formula Separator::without_choice(Formula f) {
  const Term t = f.term(is_constant(f.child(1)) ? 0 : 1);
  const Term c = f.term(is_constant(f.child(1)) ? 1 : 0);
  const auto is_listed = [](Expression e) { return is_constant(e) || e.kind() == Kind::ite; };
  if (f.kind() != Kind::equal || !is_constant(c) || t.kind() != Kind::ite || !t.is_integer() ||
      (!is_listed(t.child(1)) && !is_listed(t.child(2))))
    return {};
  return ite(t.formula(0), t.term(1) == c, t.term(2) == c);
}

[[gnu::cold]] KSMT_INLINE std::vector<Formula> Separator::operands(Formula root) {
  std::vector<Formula> found;
  if (root.kind() == Kind::forall) return found;
  if (is_comparison(root)) {
    if (const Formula simpler = root.kind() == Kind::equal ? without_choice(root) : without_extremum(root);
        !simpler.is_null())
      found.push_back(simpler);
    return found;
  }
  const bool chains = root.kind() == Kind::conjunction || root.kind() == Kind::disjunction;
  for (std::vector<Formula> open{root}; !open.empty();) {
    const Formula f = open.back();
    open.pop_back();
    if (same(f, root) || (chains && f.kind() == root.kind() && !Builder::is_shared(f))) {
      for (std::size_t i = f.size(); i-- > 0;) open.push_back(f.formula(i));
    } else {
      found.push_back(f);
    }
  }
  return found;
}

[[gnu::cold]] KSMT_INLINE Literal Separator::encode(Formula root) {
  for (std::vector<Formula> stack{root}; !stack.empty();) {
    const Formula f = stack.back();
    const std::size_t height = stack.size();
    if (!literals_.contains(f)) {
      const std::vector<Formula> parts = operands(f);
      atoms_.budget().spend(40 + 10 * parts.size());
      Literals inputs;
      for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
        if (!literals_.contains(*part)) stack.push_back(*part);
      }
      if (stack.size() > height) continue;
      for (const Formula part : parts) inputs.push_back(literals_.at(part));
      literals_.emplace(f, connect(f, std::move(inputs)));
    }
    stack.pop_back();
  }
  return literals_.at(root);
}

[[gnu::cold]] KSMT_INLINE Literal Separator::connect(Formula f, Literals in) {
  switch (f.kind()) {
    case Kind::truth: return Literal::constant(true);
    case Kind::falsity: return Literal::constant(false);
    case Kind::forall:
    case Kind::boolean: return gate(f, Kind::boolean, {});
    case Kind::negation: return !in[0];
    case Kind::conjunction: return conjoin(f, std::move(in));
    case Kind::disjunction:
      for (Literal& l : in) l = !l;
      return !conjoin(!f, std::move(in));
    case Kind::equivalence: return select(f, {in[0], in[1], !in[1]});
    case Kind::branch: return select(f, in);
    default: return in.empty() ? circuit_.comparisons.emplace_back(f, compare(f)).second : in[0];
  }
}

[[gnu::cold]] KSMT_INLINE Literal Separator::gate(Formula f, Kind kind, Literals inputs) {
  const Literal g(atoms_.new_boolean());
  atoms_.pin(g);
  atoms_.make_decidable(g);
  if (circuit_.gates.size() <= g.number()) circuit_.gates.resize(g.number() + 1);
  circuit_.gates[g.number()] = {f, kind, std::move(inputs)};
  return g;
}

[[gnu::cold]] KSMT_INLINE Literal Separator::conjoin(Formula f, Literals in) {
  std::erase(in, Literal::constant(true));
  if (in.size() < 2) return in.empty() ? Literal::constant(true) : in[0];
  if (std::find(in.begin(), in.end(), Literal::constant(false)) != in.end()) return Literal::constant(false);
  const Literal g = gate(f, Kind::conjunction, in);
  for (Literal& l : in) clauses_.push_back({!g, std::exchange(l, !l)});
  in.push_back(g);
  clauses_.push_back(std::move(in));
  return g;
}

[[gnu::cold]] KSMT_INLINE Literal Separator::select(Formula f, const Literals& in) {
  if (in[1] == in[2]) return in[1];
  const Literal g = gate(f, Kind::branch, in);
  for (const auto& [unless, value] : {std::pair(!in[0], in[1]), std::pair(in[0], in[2])}) {
    clauses_.push_back({unless, !g, value});
    clauses_.push_back({unless, g, !value});
  }
  return g;
}

KSMT_INLINE Literal Separator::atom(Linear expression, Relation relation) {
  const Literal l = atoms_.literal({std::move(expression), relation});
  atoms_.pin(l);
  return l;
}

[[gnu::cold]] KSMT_INLINE Literal Separator::compare(Formula f) {
  const Linear gap = linear(simplest(normaliser_(f.term(0)) - normaliser_(f.term(1))));
  const Literal at_most = atom(gap, f.kind() == Kind::less ? Relation::less : Relation::less_equal);
  if (!gap.is_constant()) atoms_.make_decidable(at_most);
  skip_fractions(at_most);
  if (f.kind() != Kind::equal) return at_most;
  const Literal at_least = atom(gap, Relation::greater_equal);
  if (gap.is_constant()) return conjoin(f, {at_most, at_least});
  atoms_.make_decidable(at_least);
  skip_fractions(at_least);
  const auto [entry, added] = equations_.try_emplace(std::min(at_most, at_least).index());
  if (added) entry->second = conjoin(f, {at_most, at_least});
  return entry->second;
}

KSMT_INLINE void Separator::skip_fractions(Literal l) {
  if (!atoms_.is_linear(l)) return;
  const Atom& given = atoms_.atom(l);
  const Linear& form = atoms_.form(given.form).linear;
  const auto is_whole = [&](const Linear::Entry& e) { return circuit_.wire(e.variable).term.is_integer(); };
  if (!std::all_of(form.entries().begin(), form.entries().end(), is_whole)) return;
  const Rational last = given.strict ? ceil(given.border) - 1 : floor(given.border);
  clauses_.push_back({atom(form - last, Relation::less_equal), atom(form - (last + 1), Relation::greater_equal)});
}

[[gnu::cold]] KSMT_INLINE Polynomial Separator::simplest(Polynomial p) {
  const auto is_variable = [](const Summand& s) { return s.monomial.kind() == Kind::real; };
  const auto is_compound = [](const Summand& s) {
    const std::vector<Factor> factors = factors_of(s.monomial);
    return std::any_of(factors.begin(), factors.end(), [](const Factor& factor) {
      return factor.base.kind() != Kind::real && factor.base.kind() != Kind::ite;
    });
  };
  const std::vector<Summand>& parts = p.summands();
  if (parts.size() > 16 || std::none_of(parts.begin(), parts.end(), is_compound)) return p;
  const Term t = p.term(context_);
  if (!is_small(t)) return p;
  if (!canonical_) canonical_.emplace(context_, atoms_.budget(), Rewriting{.canonical = true});
  Polynomial other = (*canonical_)(t);
  return std::all_of(other.summands().begin(), other.summands().end(), is_variable) ? other : p;
}

[[gnu::cold]] KSMT_INLINE bool Separator::is_small(Expression root) {
  std::vector<Expression> tree{root};
  for (std::size_t i = 0; i < tree.size() && tree.size() < 100; ++i) {
    if (tree[i].size() > 100) return false;
    for (const Expression child : tree[i].children()) tree.push_back(child);
  }
  return tree.size() < 100;
}

KSMT_INLINE Linear Separator::linear(const Polynomial& p) {
  std::vector<Linear::Entry> entries;
  entries.reserve(p.summands().size());
  for (const auto& [monomial, coefficient] : p.summands()) entries.push_back({variable(monomial), coefficient});
  return {std::move(entries), p.constant()};
}

KSMT_INLINE Variable Separator::variable(Term monomial) {
  if (const Variable* known = variables_.find(monomial)) return *known;
  circuit_.wires.emplace_back().term = monomial;
  return variables_.emplace(monomial, atoms_.new_real());
}

[[gnu::cold]] KSMT_INLINE void Separator::define(Variable x) {
  Wire& wire = circuit_.wires[x.number()];
  const Term t = wire.term;
  atoms_.budget().spend(50);
  wire.operands.clear();
  if (t.kind() == Kind::sum) {
    wire.type = Wire::Type::sum;
    wire.operands = {operand(t)};
    equate(x, wire.operands[0], Literal::constant(true));
  } else if (t.kind() == Kind::ite) {
    wire.type = Wire::Type::choice;
    wire.condition = encode(t.formula(0));
    wire.operands = {operand(t.term(1)), operand(t.term(2))};
    equate(x, wire.operands[0], wire.condition);
    equate(x, wire.operands[1], !wire.condition);
    bound_extremum(x, wire);
  } else if (t.kind() != Kind::real) {
    wire.type = Wire::Type::unit;
    const Unit::Operation operation = define_operation(wire);
    units_.emplace_back(x, t, operation, wire.operands);
  }
}

[[gnu::cold]] KSMT_INLINE void Separator::bound_extremum(Variable x, const Wire& wire) {
  if (!atoms_.is_linear(wire.condition)) return;
  const Linear step = wire.operands[0] - wire.operands[1];
  const Constraint condition = atoms_.constraint(wire.condition);
  if (step.is_constant()) return;
  const Rational ratio = step.entries()[0].coefficient / condition.expression.entries()[0].coefficient;
  const Linear rest = step - ratio * condition.expression;
  if (!rest.is_constant() || !rest.constant().is_zero()) return;
  const Relation relation = holds(condition.relation, ratio.sign()) ? Relation::greater_equal : Relation::less_equal;
  for (const Linear& operand : wire.operands) clauses_.push_back({atom(x - operand, relation)});
}

[[gnu::cold]] KSMT_INLINE Unit::Operation Separator::define_operation(Wire& wire) {
  const Term t = wire.term;
  if (t.kind() == Kind::power) {
    wire.operands = {operand(t.term(0))};
    return Unit::Operation::power;
  }
  if (t.kind() == Kind::product) {
    const std::vector<Term> factors = arguments_of(t);
    const std::span<const Term> all(factors);
    const std::size_t cut = all.size() > 8 ? all.size() / 2 : all.size() - 1;
    for (const auto half : {all.first(cut), all.subspan(cut)}) {
      const Term part = context_.product(half);
      wire.operands.push_back(part.kind() == Kind::sum ? operand(part) : Linear(variable(part)));
    }
    return Unit::Operation::product;
  }
  for (const Term argument : arguments_of(t)) wire.operands.push_back(operand(argument));
  wire.condition = encode(domain_of(t));
  return Unit::Operation::application;
}

KSMT_INLINE void Separator::equate(Variable x, const Linear& value, Literal condition) {
  for (const Relation side : {Relation::less_equal, Relation::greater_equal}) {
    clauses_.push_back({!condition, atom(x - value, side)});
  }
}

}  // namespace ksmt::detail
