// A store of clauses apart from the search's, which decides whether a new one follows by propagation, and from which.
#pragma once

#include <map>
#include <unordered_map>

#include "ksmt/separate/linear.hpp"

namespace ksmt::detail {

/// Knows of arithmetic only that two bounds on one linear form may imply each other.
class PropagationChecker {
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

  PropagationChecker() { add(Clause{Variable::boolean(0) == 1}); }

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  [[nodiscard]] Constraint constraint(Lit l) const;
  void add(const Clause& clause, std::size_t source = 0);

  /// The next call of `derive` may also take cases on its literals.
  void add_step(const Clause& clause, std::size_t source = 0);

  /// Adds the clause if assuming its negation leads to a false clause. Returns its last entry, or else `none`.
  Id derive(const Clause& clause);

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

  std::vector<Literals> translate(const Clause& clause);
  Lit new_atom(Atom atom);
  Lit propositional(const Constraint& c);

  /// The literal which says that the expression has this sign, or is zero if `weak`.
  Lit bound(const Linear& expression, int side, bool weak);

  Row& row_of(const Linear& expression);

  /// One of the two is new, and has no watches yet.
  void link(Lit stronger, Lit weaker);

  Id enter(Entry entry);

  Id implication(Lit stronger, Lit weaker);
  Id store(Entry entry);

  [[nodiscard]] bool is_true(Lit l) const { return slots_[l].is_true; }
  [[nodiscard]] bool is_false(Lit l) const { return slots_[l ^ 1U].is_true; }

  Id reason(Lit l);

  /// Also assigns the weaker bounds. Returns false if one of them is false. What holds for good gets a unit clause.
  bool assign(Lit first, Id why);

  /// The reasons for the assigned literals of a clause, in the order in which they came, and then the clause.
  std::vector<Id> explanation(Id clause);

  /// Returns false at a false clause.
  bool propagate();

  /// A resolvent of clauses with several bounds each needs cases on their premises.
  Id derive(const Literals& literals);

  [[nodiscard]] Lit undecided_literal() const;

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

#ifndef KSMT_COMPILED
#include "ksmt/proof/log/propagation_checker.ipp"
#endif
