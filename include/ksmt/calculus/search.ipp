// The definitions for search.hpp.
#pragma once

#include "ksmt/calculus/search.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE Shared::Shared(Context& owner, Effort* effort)
    : context(owner), budget(effort != nullptr ? static_cast<Budget&>(*effort) : own_budget), separator(owner, atoms) {}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE Term Search::term(Variable x) const {
  if (!x.is_real()) throw Error("term: the variable is Boolean");
  return circuit().wires.at(x.number()).term;
}

KSMT_INLINE Term Search::term(const Linear& linear) const {
  std::vector<Term> parts{context().constant(linear.constant())};
  for (const auto& [x, factor] : linear.entries()) parts.push_back(factor * term(x));
  return context().sum(parts);
}

KSMT_INLINE Formula Search::formula(Variable b) const {
  if (b.is_real()) throw Error("formula: the variable is real");
  const Literal l(b);
  if (l == Literal::constant(true)) return context().truth(true);
  if (!atoms().is_linear(l)) return circuit().gate(l) != nullptr ? circuit().gate(l)->formula : Formula();
  const detail::Atom& atom = atoms().atom(l);
  const Term left = term(atoms().form(atom.form).linear);
  return atom.strict ? left < atom.border : left <= atom.border;
}

KSMT_INLINE std::optional<Variable> Search::variable(Term t) const {
  builder_of(context()).require_own(t);
  if (const std::optional<Variable> found = shared_->separator.find(t)) return found;
  return shared_->separator.find(shared_->separator.polynomial(t).sole_monomial());
}

KSMT_INLINE std::optional<Variable> Search::variable(Formula f) const {
  const std::optional<Literal> l = shared_->separator.find(f);
  return l && l->positive() ? std::optional(l->variable()) : std::nullopt;
}

KSMT_INLINE bool Search::is_input(Variable x) const {
  if (x.is_real()) return term(x).kind() == Kind::real;
  const detail::Gate* gate = circuit().gate(Literal(x));
  return gate != nullptr && gate->formula.kind() == Kind::boolean;
}

KSMT_INLINE Rational Search::value(const Linear& linear) const {
  return linear.evaluate([&](Variable x) { return value(x); });
}

KSMT_INLINE std::span<const Linear> Search::operands(Variable x) const {
  return x.is_real() ? circuit().wires.at(x.number()).operands : std::span<const Linear>();
}

KSMT_INLINE std::vector<Linear> Search::input_sums() const {
  const auto is_pinned = [&](Literal l) { return atoms().atom(l).pinned; };
  std::vector<Linear> found;
  for (detail::FormId id = 0; id < atoms().forms(); ++id) {
    const detail::Form& form = atoms().form(id);
    effort().spend(1);
    if (!form.is_variable() && std::any_of(form.atoms.begin(), form.atoms.end(), is_pinned))
      found.push_back(form.linear);
  }
  return found;
}

KSMT_INLINE std::span<const Variable> Search::relevant_variables() const {
  return shared_->boolean_case ? shared_->boolean_case->reals() : std::span<const Variable>();
}

KSMT_INLINE std::vector<Constraint> Search::relevant_atoms() const {
  std::vector<Constraint> found;
  if (!shared_->boolean_case) return found;
  for (const Literal l : shared_->boolean_case->with_facts().literals()) {
    if (atoms().is_linear(l)) found.push_back(atoms().constraint(l));
  }
  return found;
}

KSMT_INLINE bool Search::is_relevant(Variable x) const {
  return !shared_->boolean_case || shared_->boolean_case->with_facts().contains(x);
}

KSMT_INLINE Interval Search::bounds(const Linear& linear) const {
  Interval total = Interval::point(linear.constant());
  for (const auto& [x, factor] : linear.entries()) total = total + factor * form_bounds(atoms().form_of(x));
  if (linear.entries().size() < 2) return total;
  const detail::Scaled scaled(linear);
  const detail::FormId id = atoms().find(scaled);
  return id == detail::absent ? total
                              : intersect(total, scaled.scale * form_bounds(id) + Interval::point(linear.constant()));
}

KSMT_INLINE std::vector<Rational> Search::borders(const Linear& linear, const Interval& window) const {
  std::vector<Rational> found;
  if (linear.is_constant()) return found;
  const detail::Scaled scaled(linear);
  const detail::FormId id = atoms().find(scaled);
  if (id == detail::absent) return found;
  const Interval range = (1 / scaled.scale) * (window + Interval::point(-linear.constant()));
  const std::vector<Literal>& row = atoms().form(id).atoms;
  for (std::size_t i = range.lower.finite ? atoms().rank(id, range.lower.value, true) : 0; i < row.size(); ++i) {
    const Rational& border = atoms().atom(row[i]).border;
    if (range.is_below(border)) break;
    if (range.contains(border)) found.push_back(scaled.scale * border + linear.constant());
  }
  return found;
}

KSMT_INLINE Search::Search(Context& context, Effort* effort)
    : shared_(std::make_unique<detail::Shared>(context, effort)) {}

KSMT_INLINE std::string to_string(const Search& search, const Constraint& c) {
  std::string text;
  if (c.is_boolean()) {
    const Variable b = c.expression.entries().front().variable;
    text = c.holds_at([](Variable) { return Rational(1); }) ? "" : "not ";
    const Formula named = search.formula(b);
    return text.append(named.is_null() ? "switch!" + std::to_string(b.number()) : to_string(named));
  }
  for (const auto& [x, factor] : c.expression.entries()) {
    text += factor.sign() < 0 ? (text.empty() ? "-" : " - ") : (text.empty() ? "" : " + ");
    if (abs(factor) != 1) text.append(abs(factor).to_string()).append(" ");
    text += to_string(search.term(x));
  }
  text.append(text.empty() ? "0 " : " ").append(to_string(c.relation)).append(" ");
  return text.append((-c.expression.constant()).to_string());
}

KSMT_INLINE std::string to_string(const Search& search, const Clause& clause) {
  std::string text;
  for (const Constraint& c : clause) text.append(text.empty() ? "" : "  or  ").append(to_string(search, c));
  return text.empty() ? "false" : text;
}

}  // namespace ksmt
