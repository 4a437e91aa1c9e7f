// A store of clauses apart from the search's, which decides whether a new one follows by propagation, and from which.
#pragma once

#include <map>
#include <unordered_map>

#include "ksmt/separate/linear.hpp"

namespace ksmt::detail {

/// Knows of arithmetic only that two bounds on one linear form may imply each other.
class Derivation {
 public:
  using Id = std::uint32_t;
  using Lit = std::uint32_t;  ///< twice the number of an atom, plus 1 for its negation
  using Literals = std::vector<Lit>;

  static constexpr Id none = ~Id{0};

  /// A clause. It follows by propagation through its hints, or else is as true as its source.
  struct Entry {
    Literals literals;
    std::vector<Id> hints{};
    std::size_t source = 0;  ///< the caller's number; 0 for a tautology, or for an implication between bounds
  };

  Derivation() { add(Clause{Variable::boolean(0) == 1}); }

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  [[nodiscard]] Constraint constraint(Lit l) const {
    const Atom& atom = atoms_[l / 2];
    const Constraint c = !atom.linear ? atom.variable == 1
                                      : Constraint{Linear(*atom.linear, -atom.border.first),
                                                   atom.border.second ? Relation::less_equal : Relation::less};
    return l % 2 == 0 ? c : !c;
  }

  void add(const Clause& clause, std::size_t source = 0) {
    for (Literals& literals : translate(clause)) store({std::move(literals), {}, source});
  }

  /// The next call of `derive` may also take cases on its literals.
  void add_step(const Clause& clause, std::size_t source = 0) {
    for (Literals& literals : translate(clause)) steps_.push_back(store({std::move(literals), {}, source}));
  }

  /// Adds the clause if assuming its negation leads to a false clause. Returns its last entry, or else `none`.
  Id derive(const Clause& clause) {
    Id last = none;
    for (const Literals& literals : translate(clause)) {
      splits_left_ = 100'000;
      if ((last = derive(literals)) == none) break;
    }
    steps_.clear();
    return last;
  }

 private:
  static constexpr Lit truth = 0;  // Boolean variable 0, which the constructor meets first

  struct Watch {
    Id clause;
    Lit other;  // while this is true, the clause needs no visit
  };

  struct Slot {
    bool is_true = false;
    Lit weaker = none;  // the next bound on the same form
    std::vector<Watch> watches;
  };

  /// The atoms `linear < border` (flag false) and `linear <= border` (true), so that each implies the next.
  struct Row {
    std::shared_ptr<const std::vector<Linear::Entry>> linear;
    std::map<std::pair<Rational, bool>, Lit> atoms;
  };

  struct Atom {
    Variable variable;
    std::shared_ptr<const std::vector<Linear::Entry>> linear{};
    std::pair<Rational, bool> border{};

    // While it has a truth value:
    std::size_t position = 0;  // on the trail
    Id reason = none;
    Lit stronger = none;  // the bound that implied it
    bool is_explained = false;
  };

  std::vector<Literals> translate(const Clause& clause) {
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

  Lit new_atom(Atom atom) {
    atoms_.push_back(std::move(atom));
    slots_.resize(slots_.size() + 2);
    return static_cast<Lit>(slots_.size() - 2);
  }

  Lit propositional(const Constraint& c) {
    const bool at_zero = c.holds_at([](Variable) { return Rational(0); });
    if (at_zero == c.holds_at([](Variable) { return Rational(1); })) return at_zero ? truth : truth ^ 1U;
    const auto [entry, added] = booleans_.try_emplace(c.expression.entries().front().variable);
    if (added) entry->second = new_atom({entry->first});
    return at_zero ? entry->second ^ 1U : entry->second;
  }

  /// The literal which says that the expression has this sign, or is zero if `weak`.
  Lit bound(const Linear& expression, int side, bool weak) {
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

  Row& row_of(const Linear& expression) {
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

  /// One of the two is new, and has no watches yet.
  void link(Lit stronger, Lit weaker) {
    slots_[stronger].weaker = weaker;
    slots_[weaker ^ 1U].weaker = stronger ^ 1U;
    if (is_true(stronger) && !is_true(weaker)) assign(weaker, implication(stronger, weaker));
    if (is_false(weaker) && !is_false(stronger)) assign(stronger ^ 1U, implication(stronger, weaker));
  }

  Id enter(Entry entry) {
    entries_.push_back(std::move(entry));
    return static_cast<Id>(entries_.size() - 1);
  }

  Id implication(Lit stronger, Lit weaker) {
    const auto [known, added] = implications_.try_emplace(std::minmax<Lit>({stronger ^ 1U, weaker}));
    if (added) known->second = enter({{stronger ^ 1U, weaker}});
    return known->second;
  }

  Id store(Entry entry) {
    std::sort(entry.literals.begin(), entry.literals.end());
    entry.literals.erase(std::unique(entry.literals.begin(), entry.literals.end()), entry.literals.end());
    const auto open =
        std::partition(entry.literals.begin(), entry.literals.end(), [&](Lit l) { return !is_false(l); }) -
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

  [[nodiscard]] bool is_true(Lit l) const { return slots_[l].is_true; }
  [[nodiscard]] bool is_false(Lit l) const { return slots_[l ^ 1U].is_true; }

  Id reason(Lit l) {
    const Atom& atom = atoms_[l / 2];
    return atom.stronger == none ? atom.reason : implication(atom.stronger, is_true(l) ? l : l ^ 1U);
  }

  /// Also assigns the weaker bounds. Returns false if one of them is false. What holds for good gets a unit clause.
  bool assign(Lit first, Id why) {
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

  /// The reasons for the assigned literals of a clause, in the order in which they came, and then the clause.
  std::vector<Id> explanation(Id clause) {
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

  /// Returns false at a false clause.
  bool propagate() {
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

  /// A resolvent of clauses with several bounds each needs cases on their premises.
  Id derive(const Literals& literals) {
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

  [[nodiscard]] Lit undecided_literal() const {
    for (const Id step : steps_) {
      const Literals& literals = entries_[step].literals;
      const auto open = std::find_if(literals.begin(), literals.end(), [&](Lit l) { return !is_false(l); });
      if (open != literals.end() && std::none_of(open, literals.end(), [&](Lit l) { return is_true(l); })) return *open;
    }
    return none;
  }

  std::unordered_map<Variable, Lit> booleans_;
  std::unordered_map<std::size_t, Row> rows_;  // by hash, or the next free key
  std::vector<Atom> atoms_;
  std::vector<Slot> slots_;  // by literal
  std::vector<Entry> entries_;
  std::map<std::pair<Lit, Lit>, Id> implications_;
  std::vector<Id> steps_;
  Literals trail_;
  std::size_t head_ = 0;
  long splits_left_ = 0;
  bool is_probing_ = false;
  Id conflict_ = none;
  Id empty_ = none;  // the empty clause
};

}  // namespace ksmt::detail
