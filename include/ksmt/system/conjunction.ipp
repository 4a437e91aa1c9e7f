// The definitions for conjunction.hpp.
#pragma once

#include "ksmt/system/conjunction.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE Premises join(const Premises& a, const Premises& b) {
  Premises both;
  std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
  return both;
}

KSMT_INLINE std::optional<VariableBound> bound_in(Term term, Relation relation) {
  const bool shifted = term.kind() == Kind::sum && term.size() == 2 && is_constant(term.child(1));
  const Term x = shifted ? term.term(0) : term;
  if (x.kind() != Kind::real || relation == Relation::not_equal) return std::nullopt;
  const Interval allowed = solutions(relation, shifted ? -term.child(1).value() : 0);
  return VariableBound{x, x.is_integer() ? integers_in(allowed) : allowed};
}

KSMT_INLINE Premises Conjunction::premises_of(const Premises& positions) const {
  Premises all;
  for (const std::uint32_t k : positions)
    all.insert(all.end(), constraints_[k].premises.begin(), constraints_[k].premises.end());
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

KSMT_INLINE std::vector<Term> Conjunction::variables() const {
  std::vector<Term> all;
  for (const Constraint& c : constraints_) all.insert(all.end(), c.variables.begin(), c.variables.end());
  std::sort(all.begin(), all.end(), Less());
  all.erase(std::unique(all.begin(), all.end(), std::equal_to<Term>()), all.end());
  return all;
}

KSMT_INLINE void Conjunction::add(Term term, Relation relation, Premises premises) {
  for (std::vector<Term> open{term}; !open.empty();) {
    const Polynomial p = workspace_->normaliser(open.back());
    open.pop_back();
    const Relation upright = p.leading().sign() < 0 ? mirrored(relation) : relation;
    if (p.is_number()) {
      if (!holds(relation, p.constant().sign())) contradict(premises);
    } else if (vanishes_by_parts(p, upright)) {
      relation = Relation::equal;
      for (const Summand& s : p.summands()) open.push_back(without_exponents(s.monomial));
    } else {
      const Term normal = monic(p).term(context());
      insert({normal, upright, premises, variables_of(normal)});
      const std::size_t i = position_.at(normal);
      if (constraints_[i].relation != Relation::equal || !vanishes_by_parts(p, Relation::equal)) continue;
      relation = Relation::equal;
      premises = take(i).premises;
      open.push_back(normal);
    }
  }
}

KSMT_INLINE void Conjunction::define(Term variable, Term value, const Premises& premises) {
  definitions_.push_back({variable, value, premises});
  workspace_->effort.spend(constraints_.size());
  std::vector<Constraint> affected;
  for (std::size_t i = constraints_.size(); i-- > 0;) {
    const std::vector<Term>& used = constraints_[i].variables;
    if (std::any_of(used.begin(), used.end(), [&](Term v) { return same(v, variable); })) affected.push_back(take(i));
  }
  Images images;
  images.emplace(variable, value);
  for (const Constraint& c : affected) {
    const std::size_t before = images.size();
    add(transform(context(), c.term, images).as_term(), c.relation, join(c.premises, premises));
    workspace_->effort.spend(30 * (images.size() - before));
  }
}

KSMT_INLINE void Conjunction::solve_equalities(std::uint64_t work) {
  const std::uint64_t end = workspace_->effort.work() + work;
  const std::size_t longest = longest_product_allowed();
  const bool is_square = is_large_and_square();
  TermSet unsolvable;
  while (!contradiction_ && workspace_->effort.work() < end) {
    const Constraint* shortest = nullptr;
    for (const Constraint& c : constraints_) {
      if (c.relation != Relation::equal || unsolvable.contains(c.term)) continue;
      if (shortest == nullptr || c.variables.size() < shortest->variables.size()) shortest = &c;
    }
    if (shortest == nullptr) return;
    const Polynomial p = workspace_->normaliser(shortest->term);
    const auto value_of = [&](Term x) { return (Polynomial(x) - (1 / p.coefficient(x)) * p).term(context()); };
    std::vector<Term> isolated = isolated_variables(p);
    std::erase_if(isolated, [&](Term x) { return x.is_integer() && !value_of(x).is_integer(); });
    const bool spoils = is_square && shortest->variables.size() > (shortest->term.is_linear() ? 3 : 1);
    const bool is_long =
        longest != std::numeric_limits<std::size_t>::max() && p.size() > 8 && p.size() > 4 * shortest->variables.size();
    if (isolated.empty() || spoils || is_long || longest_product(p) > longest) {
      unsolvable.insert(shortest->term);
      continue;
    }
    const Term x = isolated.back();
    const Constraint used = take(static_cast<std::size_t>(shortest - constraints_.data()));
    define(x, value_of(x), used.premises);
  }
}

KSMT_INLINE std::vector<Term> Conjunction::isolated_variables(const Polynomial& p) {
  TermSet nested;
  for (const Summand& s : p.summands()) {
    if (s.monomial.kind() == Kind::real) continue;
    post_order(
        s.monomial, [&](Expression e) { return nested.contains(e); }, [&](Expression e) { nested.insert(e); });
  }
  std::vector<Term> found;
  for (const Summand& s : p.summands()) {
    if (s.monomial.kind() == Kind::real && !nested.contains(s.monomial)) found.push_back(s.monomial);
  }
  return found;
}

KSMT_INLINE bool Conjunction::is_large_and_square() const {
  const std::size_t equations = size_of(std::count_if(
      constraints_.begin(), constraints_.end(), [](const Constraint& c) { return c.relation == Relation::equal; }));
  return equations > few_equations && equations == variables().size();
}

KSMT_INLINE bool Conjunction::vanishes_by_parts(const Polynomial& p, Relation relation) {
  if (!p.constant().is_zero() || (relation != Relation::equal && relation != Relation::less_equal)) return false;
  return std::all_of(p.summands().begin(), p.summands().end(), [&](const Summand& s) {
    const std::vector<Factor> factors = factors_of(s.monomial);
    if (p.size() == 1 && relation == Relation::equal) {
      return std::any_of(factors.begin(), factors.end(), [](const Factor& f) { return f.exponent > 1; });
    }
    return s.coefficient.sign() == p.leading().sign() &&
           std::all_of(factors.begin(), factors.end(), [](const Factor& f) { return f.exponent % 2 == 0; });
  });
}

KSMT_INLINE Term Conjunction::without_exponents(Term monomial) const {
  std::vector<Factor> factors = factors_of(monomial);
  for (Factor& factor : factors) factor.exponent = 1;
  return monomial_of(context(), factors);
}

KSMT_INLINE void Conjunction::contradict(const Premises& premises) {
  if (!contradiction_ || premises.size() < contradiction_->size()) contradiction_ = premises;
}

KSMT_INLINE void Conjunction::insert(Constraint c) {
  const std::size_t position = position_.emplace(c.term, constraints_.size());
  if (position == constraints_.size()) {
    constraints_.push_back(std::move(c));
    return;
  }
  Constraint& old = constraints_[position];
  const auto both = static_cast<Relation>(static_cast<unsigned>(old.relation) & static_cast<unsigned>(c.relation));
  if (both == old.relation) return;
  if (both == Relation{}) return contradict(join(old.premises, c.premises));
  old.premises = both == c.relation ? c.premises : join(old.premises, c.premises);
  old.relation = both;
}

KSMT_INLINE Conjunction::Constraint Conjunction::take(std::size_t i) {
  std::swap(constraints_[i], constraints_.back());
  position_[constraints_[i].term] = i;
  Constraint taken = std::move(constraints_.back());
  constraints_.pop_back();
  position_.extract(taken.term);
  return taken;
}

KSMT_INLINE std::size_t Conjunction::longest_product(const Polynomial& p) {
  std::size_t longest = 1;
  for (const Summand& s : p.summands()) {
    if (s.monomial.kind() == Kind::product) longest = std::max(longest, s.monomial.size());
  }
  return longest;
}

KSMT_INLINE std::size_t Conjunction::longest_product_allowed() const {
  std::size_t equations = 0;
  std::size_t longest = 2;
  for (const Constraint& c : constraints_) {
    if (c.relation != Relation::equal) continue;
    ++equations;
    longest = std::max(longest, longest_product(workspace_->normaliser(c.term)));
  }
  return equations > few_equations ? longest : std::numeric_limits<std::size_t>::max();
}

}  // namespace ksmt::detail
