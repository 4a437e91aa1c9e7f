// The definitions for propagation_checker.hpp.
#pragma once

#include "ksmt/proof/log/propagation_checker.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE Constraint PropagationChecker::constraint(Lit l) const {
  const Atom& atom = atoms_[l / 2];
  const Constraint c = !atom.linear ? atom.variable == 1
                                    : Constraint{Linear(*atom.linear, -atom.border.first),
                                                 atom.border.second ? Relation::less_equal : Relation::less};
  return l % 2 == 0 ? c : !c;
}

KSMT_INLINE void PropagationChecker::add(const Clause& clause, std::size_t source) {
  for (Literals& literals : translate(clause)) store({std::move(literals), {}, source});
}

KSMT_INLINE void PropagationChecker::add_step(const Clause& clause, std::size_t source) {
  for (Literals& literals : translate(clause)) steps_.push_back(store({std::move(literals), {}, source}));
}

KSMT_INLINE PropagationChecker::Id PropagationChecker::derive(const Clause& clause) {
  Id last = none;
  for (const Literals& literals : translate(clause)) {
    splits_left_ = 100'000;
    if ((last = derive(literals)) == none) break;
  }
  steps_.clear();
  return last;
}

KSMT_INLINE std::vector<PropagationChecker::Literals> PropagationChecker::translate(const Clause& clause) {
  std::vector<Literals> parts(1);
  for (const Constraint& c : clause) {
    const std::size_t count = parts.size();
    if (c.expression.is_constant() || c.is_boolean()) {
      for (Literals& part : parts) part.push_back(propositional(c));
    } else if (c.relation == Relation::equal) {
      for (std::size_t i = 0; i < count; ++i) {
        parts.push_back(parts[i]);
        parts.back().push_back(bound(c.expression, -1, true));
        parts[i].push_back(bound(c.expression, 1, true));
      }
    } else {
      for (const int side : {-1, 1}) {
        if (!holds(c.relation, side)) continue;
        for (Literals& part : parts) part.push_back(bound(c.expression, side, holds(c.relation, 0)));
      }
    }
  }
  return parts;
}

KSMT_INLINE PropagationChecker::Lit PropagationChecker::new_atom(Atom atom) {
  atoms_.push_back(std::move(atom));
  slots_.resize(slots_.size() + 2);
  return static_cast<Lit>(slots_.size() - 2);
}

KSMT_INLINE PropagationChecker::Lit PropagationChecker::propositional(const Constraint& c) {
  const bool at_zero = c.holds_at([](Variable) { return Rational(0); });
  if (at_zero == c.holds_at([](Variable) { return Rational(1); })) return at_zero ? truth : truth ^ 1U;
  const auto [entry, added] = booleans_.try_emplace(c.expression.entries().front().variable);
  if (added) entry->second = new_atom({entry->first});
  return at_zero ? entry->second ^ 1U : entry->second;
}

KSMT_INLINE PropagationChecker::Lit PropagationChecker::bound(const Linear& expression, int side, bool weak) {
  const Rational& lead = expression.entries().front().coefficient;
  const bool upper = side * lead.sign() < 0;
  Row& row = row_of(expression);
  auto& atoms = row.atoms;
  const auto [entry, added] = atoms.try_emplace({-expression.constant() / lead, weak == upper});
  if (added) {
    const Lit l = entry->second = new_atom({{}, row.linear, entry->first});
    if (entry != atoms.begin()) link(std::prev(entry)->second, l);
    if (std::next(entry) != atoms.end()) link(l, std::next(entry)->second);
  }
  return upper ? entry->second : entry->second ^ 1U;
}

KSMT_INLINE PropagationChecker::Row& PropagationChecker::row_of(const Linear& expression) {
  std::vector<Linear::Entry> linear = expression.entries();
  std::size_t hash = 0;
  for (auto& [x, coefficient] : linear) {
    coefficient /= expression.entries().front().coefficient;
    hash = (hash * 31 + x.index()) * 31 + coefficient.hash();
  }
  for (;; ++hash) {
    Row& row = rows_[hash];
    if (!row.linear) row.linear = std::make_shared<std::vector<Linear::Entry>>(linear);
    if (*row.linear == linear) return row;
  }
}

KSMT_INLINE void PropagationChecker::link(Lit stronger, Lit weaker) {
  slots_[stronger].weaker = weaker;
  slots_[weaker ^ 1U].weaker = stronger ^ 1U;
  if (is_true(stronger) && !is_true(weaker)) assign(weaker, implication(stronger, weaker));
  if (is_false(weaker) && !is_false(stronger)) assign(stronger ^ 1U, implication(stronger, weaker));
}

KSMT_INLINE PropagationChecker::Id PropagationChecker::enter(Entry entry) {
  entries_.push_back(std::move(entry));
  return static_cast<Id>(entries_.size() - 1);
}

KSMT_INLINE PropagationChecker::Id PropagationChecker::implication(Lit stronger, Lit weaker) {
  const auto [known, added] = implications_.try_emplace(std::minmax<Lit>({stronger ^ 1U, weaker}));
  if (added) known->second = enter({{stronger ^ 1U, weaker}});
  return known->second;
}

KSMT_INLINE PropagationChecker::Id PropagationChecker::store(Entry entry) {
  std::sort(entry.literals.begin(), entry.literals.end());
  entry.literals.erase(std::unique(entry.literals.begin(), entry.literals.end()), entry.literals.end());
  const auto open = std::partition(entry.literals.begin(), entry.literals.end(), [&](Lit l) { return !is_false(l); }) -
                    entry.literals.begin();
  const Id id = enter(std::move(entry));
  const Literals& literals = entries_[id].literals;
  if (empty_ != none || std::any_of(literals.begin(), literals.end(), [&](Lit l) { return is_true(l); })) return id;
  if (open > 1) {
    slots_[literals[0]].watches.push_back({id, literals[1]});
    slots_[literals[1]].watches.push_back({id, literals[0]});
    return id;
  }
  conflict_ = id;
  if (open == 0 || !assign(literals[0], id) || !propagate()) empty_ = enter({{}, explanation(conflict_)});
  return id;
}

KSMT_INLINE PropagationChecker::Id PropagationChecker::reason(Lit l) {
  const Atom& atom = atoms_[l / 2];
  return atom.stronger == none ? atom.reason : implication(atom.stronger, is_true(l) ? l : l ^ 1U);
}

KSMT_INLINE bool PropagationChecker::assign(Lit first, Id why) {
  for (Lit l = first; l != none && !is_true(l); l = slots_[l].weaker) {
    if (is_false(l)) {
      conflict_ = l != first ? implication(first, l) : why != none ? why : reason(l);
      return false;
    }
    Id unit = none;
    if (!is_probing_) unit = enter({{l}, explanation(l == first ? why : implication(first, l))});
    Atom& atom = atoms_[l / 2];
    atom.position = trail_.size();
    atom.reason = is_probing_ ? why : unit;
    atom.stronger = is_probing_ && l != first ? first : none;
    slots_[l].is_true = true;
    trail_.push_back(l);
  }
  return true;
}

KSMT_INLINE std::vector<PropagationChecker::Id> PropagationChecker::explanation(Id clause) {
  if (clause == none) return {};
  std::vector<std::pair<std::size_t, Id>> reasons{{trail_.size(), clause}};
  Literals met;
  for (std::size_t i = 0; i < reasons.size(); ++i) {
    for (const Lit l : Literals(entries_[reasons[i].second].literals)) {
      if ((!is_true(l) && !is_false(l)) || std::exchange(atoms_[l / 2].is_explained, true)) continue;
      met.push_back(l);
      if (const Id why = reason(l); why != none) reasons.emplace_back(atoms_[l / 2].position, why);
    }
  }
  for (const Lit l : met) atoms_[l / 2].is_explained = false;
  std::sort(reasons.begin(), reasons.end());
  std::vector<Id> hints;
  for (const auto& [position, id] : reasons) hints.push_back(id);
  return hints;
}

KSMT_INLINE bool PropagationChecker::propagate() {
  bool consistent = true;
  for (; consistent && head_ < trail_.size(); ++head_) {
    const Lit failed = trail_[head_] ^ 1U;
    std::erase_if(slots_[failed].watches, [&](const Watch& watch) {
      if (!consistent || is_true(watch.other)) return false;
      Literals& literals = entries_[watch.clause].literals;
      if (literals[0] == failed) std::swap(literals[0], literals[1]);
      const auto next = std::find_if(literals.begin() + 2, literals.end(), [&](Lit l) { return !is_false(l); });
      if (next == literals.end()) {
        consistent = assign(literals[0], watch.clause);
        return false;
      }
      std::swap(literals[1], *next);
      slots_[literals[1]].watches.push_back({watch.clause, literals[0]});
      return true;
    });
  }
  return consistent;
}

KSMT_INLINE PropagationChecker::Id PropagationChecker::derive(const Literals& literals) {
  while (empty_ == none) {
    const std::size_t facts = trail_.size();
    is_probing_ = true;
    const bool refuted =
        !std::all_of(literals.begin(), literals.end(), [&](Lit l) { return assign(l ^ 1U, none); }) || !propagate();
    std::vector<Id> hints = refuted ? explanation(conflict_) : std::vector<Id>();
    const Lit open = refuted ? none : undecided_literal();
    for (; trail_.size() > facts; trail_.pop_back()) slots_[trail_.back()].is_true = false;
    head_ = std::min(head_, facts);
    is_probing_ = false;
    if (refuted) return store({literals, std::move(hints)});
    Literals longer = literals;
    longer.push_back(open);
    if (open == none || --splits_left_ < 0 || derive(longer) == none) return none;
  }
  return empty_;
}

KSMT_INLINE PropagationChecker::Lit PropagationChecker::undecided_literal() const {
  for (const Id step : steps_) {
    const Literals& literals = entries_[step].literals;
    const auto open = std::find_if(literals.begin(), literals.end(), [&](Lit l) { return !is_false(l); });
    if (open != literals.end() && std::none_of(open, literals.end(), [&](Lit l) { return is_true(l); })) return *open;
  }
  return none;
}

}  // namespace ksmt::detail
