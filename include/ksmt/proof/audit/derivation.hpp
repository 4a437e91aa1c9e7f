// The auditor's own store of clauses, which decides whether a new clause follows from them by propagation.
#pragma once

#include <map>
#include <unordered_map>

#include "ksmt/separate/linear.hpp"

namespace ksmt::detail::audit {

/// Knows of arithmetic only that two bounds on one linear form may imply each other.
class Derivation {
 public:
  Derivation() { add(Clause{Variable::boolean(0) == 1}); }

  /// For ever.
  void add(const Clause& clause) {
    for (Literals& literals : translate(clause)) store(std::move(literals));
  }

  /// Until the next call of `derive`.
  void add_step(const Clause& clause) {
    for (Literals& literals : translate(clause)) steps_.push_back(std::move(literals));
  }

  /// Adds the clause if assuming its negation leads to a false clause, and says whether it did.
  bool derive(const Clause& clause) {
    std::vector<Literals> parts = translate(clause);
    const std::size_t facts = trail_.size();
    const bool follows = std::all_of(parts.begin(), parts.end(), [&](const Literals& literals) {
      splits_left_ = 100'000;
      const auto denied = [&](Lit l) { return assign(l ^ 1U); };
      const bool refuted = inconsistent_ || !std::all_of(literals.begin(), literals.end(), denied) || refute();
      undo(facts);
      return refuted;
    });
    steps_.clear();
    for (std::size_t i = 0; follows && i < parts.size(); ++i) store(std::move(parts[i]));
    return follows;
  }

 private:
  using Lit = std::uint32_t;  // twice the number of an atom, plus 1 for its negation
  using Literals = std::vector<Lit>;
  static constexpr Lit truth = 0;  // Boolean variable 0, which the constructor meets first
  static constexpr Lit none = ~Lit{0};

  struct Watch {
    std::size_t clause;
    Lit other;  // while this is true, the clause needs no visit
  };
  struct Slot {
    bool is_true = false;
    Lit weaker = none;  // the next bound on the same form
    std::vector<Watch> watches;
  };

  /// The atoms `linear < border` (flag false) and `linear <= border` (true), so that each implies the next.
  struct Row {
    std::vector<Linear::Entry> linear;
    std::map<std::pair<Rational, bool>, Lit> atoms;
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

  Lit new_atom() {
    slots_.resize(slots_.size() + 2);
    return static_cast<Lit>(slots_.size() - 2);
  }

  Lit propositional(const Constraint& c) {
    const bool at_zero = c.holds_at([](Variable) { return Rational(0); });
    if (at_zero == c.holds_at([](Variable) { return Rational(1); })) return at_zero ? truth : truth ^ 1U;
    const auto [entry, added] = booleans_.try_emplace(c.expression.entries().front().variable);
    if (added) entry->second = new_atom();
    return at_zero ? entry->second ^ 1U : entry->second;
  }

  /// The literal which says that the expression has this sign, or is zero if `weak`.
  Lit bound(const Linear& expression, int side, bool weak) {
    const Rational& lead = expression.entries().front().coefficient;
    const bool upper = side * lead.sign() < 0;
    auto& atoms = row_of(expression).atoms;
    const auto [entry, added] = atoms.try_emplace({-expression.constant() / lead, weak == upper});
    if (added) {
      const Lit l = entry->second = new_atom();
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
      if (row.linear.empty()) row.linear = linear;
      if (row.linear == linear) return row;
    }
  }

  /// One of the two is new, and has no watches yet.
  void link(Lit stronger, Lit weaker) {
    slots_[stronger].weaker = weaker;
    slots_[weaker ^ 1U].weaker = stronger ^ 1U;
    if (is_true(stronger)) assign(weaker);
    if (is_false(weaker)) assign(stronger ^ 1U);
  }

  void store(Literals literals) {
    std::sort(literals.begin(), literals.end());
    literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
    if (std::any_of(literals.begin(), literals.end(), [&](Lit l) { return is_true(l); })) return;
    std::erase_if(literals, [&](Lit l) { return is_false(l); });
    if (literals.size() < 2) {
      inconsistent_ = inconsistent_ || literals.empty() || !assign(literals[0]) || !propagate();
      return;
    }
    slots_[literals[0]].watches.push_back({clauses_.size(), literals[1]});
    slots_[literals[1]].watches.push_back({clauses_.size(), literals[0]});
    clauses_.push_back(std::move(literals));
  }

  [[nodiscard]] bool is_true(Lit l) const { return slots_[l].is_true; }
  [[nodiscard]] bool is_false(Lit l) const { return slots_[l ^ 1U].is_true; }

  /// Also assigns the weaker bounds. Returns false if one of them is false.
  bool assign(Lit l) {
    for (; l != none && !is_true(l); l = slots_[l].weaker) {
      if (is_false(l)) return false;
      slots_[l].is_true = true;
      trail_.push_back(l);
    }
    return true;
  }

  void undo(std::size_t size) {
    for (; trail_.size() > size; trail_.pop_back()) slots_[trail_.back()].is_true = false;
    head_ = std::min(head_, size);
  }

  /// Returns false at a false clause.
  bool propagate() {
    bool consistent = true;
    for (; consistent && head_ < trail_.size(); ++head_) {
      const Lit failed = trail_[head_] ^ 1U;
      std::erase_if(slots_[failed].watches, [&](const Watch& watch) {
        if (!consistent || is_true(watch.other)) return false;
        Literals& literals = clauses_[watch.clause];
        if (literals[0] == failed) std::swap(literals[0], literals[1]);
        const auto next = std::find_if(literals.begin() + 2, literals.end(), [&](Lit l) { return !is_false(l); });
        if (next == literals.end()) {
          consistent = assign(literals[0]);
          return false;
        }
        std::swap(literals[1], *next);
        slots_[literals[1]].watches.push_back({watch.clause, literals[0]});
        return true;
      });
    }
    return consistent;
  }

  /// Propagates through the steps too. A resolvent of clauses with several bounds each needs cases on their premises.
  bool refute() {
    Lit undecided = none;
    for (std::size_t seen = none; seen != trail_.size();) {
      if (!propagate()) return true;
      seen = trail_.size();
      undecided = none;
      for (const Literals& step : steps_) {
        if (std::any_of(step.begin(), step.end(), [&](Lit l) { return is_true(l); })) continue;
        const auto open = std::find_if(step.begin(), step.end(), [&](Lit l) { return !is_false(l); });
        if (open == step.end()) return true;
        if (std::any_of(open + 1, step.end(), [&](Lit l) { return !is_false(l) && l != *open; })) {
          undecided = *open;
        } else if (!assign(*open)) {
          return true;
        }
      }
    }
    if (undecided == none || --splits_left_ < 0) return false;
    const std::size_t size = trail_.size();
    if (assign(undecided ^ 1U) && !refute()) return false;
    undo(size);
    return !assign(undecided) || refute();
  }

  std::unordered_map<Variable, Lit> booleans_;
  std::unordered_map<std::size_t, Row> rows_;  // by hash, or the next free key
  std::vector<Slot> slots_;                    // by literal
  std::vector<Literals> clauses_;
  std::vector<Literals> steps_;
  Literals trail_;
  std::size_t head_ = 0;
  long splits_left_ = 0;
  bool inconsistent_ = false;
};

}  // namespace ksmt::detail::audit
