// Keeps what a search has used and learnt, as clauses about the user's own terms, for as long as that search lasts.
#pragma once

#include "ksmt/calculus/conflict.hpp"
#include "ksmt/calculus/search.hpp"
#include "ksmt/proof/log/propagation_checker.hpp"

namespace ksmt::detail::proof {

/// Where a clause that is not derived comes from.
struct Source {
  enum class Type : std::uint8_t {
    claim,       ///< true of all numbers
    local,       ///< the same, and true whatever the operands of its outermost operations stand for
    connective,  ///< says what `formula` is, given its operands
    assertion,   ///< is `formula`
  };

  Type type = Type::claim;
  std::string_view author = "search";
  Justification justification = Justification::automatic();
  Formula formula{};
};

/// Listening is cheap: clauses are only derived when a refutation is asked for.
class SearchLog {
 public:
  void add_input(const Search& search, const Clause& clause) { note(search, Event::Type::input, clause, 0); }
  void add_resolvent(const Search& search, const Clause& clause) { note(search, Event::Type::resolvent, clause, 0); }

  void add_combination(const Search& search, const Combination& step) {
    Clause clause;
    for (const Combination::Premise& premise : step.premises) clause.push_back(!premise.constraint);
    if (step.conclusion) clause.push_back(*step.conclusion);
    note(search, Event::Type::step, clause, 0);
  }

  void add_lemma(const Search& search, const Clause& lemma) {
    note(search, Event::Type::given, lemma,
         add({internals_of(search).lemma_source == LemmaSource::method ? Source::Type::claim : Source::Type::local,
              lemma.scheme, lemma.justification}));
  }

  void add_fact(Formula fact) { state(fact, add({Source::Type::local, "facts"})); }

  /// Takes down the meaning of all that has come so far. The search is not needed after this.
  [[gnu::cold]] void catch_up(const Search& search, std::span<const Formula> permanent) {
    const Separator& separator = internals_of(search).separator;
    const Circuit& circuit = separator.circuit();
    for (; asserted_ < permanent.size(); ++asserted_) {
      state(permanent[asserted_], add({Source::Type::assertion, "assertions", {}, permanent[asserted_]}));
    }
    for (const Gate& gate : circuit.gates) {
      if (!gate.formula.is_null()) literal(gate.formula);
    }
    for (const auto& [comparison, l] : circuit.comparisons) literal(comparison);
    while (terms_.size() < circuit.wires.size()) {
      const Variable x = Variable::real(terms_.size());
      const Wire& wire = circuit.wire(x);
      terms_.push_back(wire.term);
      for (std::size_t i = 0; wire.type == Wire::Type::choice && i < 2; ++i) {
        clauses_.add({literal(wire.term.formula(0), i == 1), x == wire.operands[i]});
      }
    }
    for (; explained_ < formulas_.size(); ++explained_) {
      const Formula f = formulas_[explained_].as_formula();
      if (f.kind() < Kind::less) {
        explain_connective(f);
      } else if (const std::optional<Literal> l = separator.find(f)) {
        const Constraint meaning = translated(search, search.atoms().constraint(*l));
        clauses_.add({literal(f, false), meaning}, add({Source::Type::claim, "normal form"}));
        clauses_.add({literal(f), !meaning}, sources_.size() - 1);
      }
    }
  }

  /// The entry of the last resolvent, after `catch_up`.
  PropagationChecker::Id conclusion(Effort& effort) {
    for (; !events_.empty(); events_.pop_front()) {
      const auto& [type, clause, source] = events_.front();
      effort.spend(50 * clause.size());
      if (type == Event::Type::step) {
        clauses_.add_step(clause);
      } else if (type == Event::Type::given) {
        clauses_.add(clause, source);
      } else {
        const PropagationChecker::Id id = clauses_.derive(clause);
        if (id == PropagationChecker::none) clauses_.add(clause);
        if (type == Event::Type::resolvent) conclusion_ = id;
      }
    }
    return conclusion_;
  }

  [[nodiscard]] const PropagationChecker& clauses() const { return clauses_; }
  [[nodiscard]] const Source& source(std::size_t number) const { return sources_[number]; }

  /// What the variables of the clauses name. Boolean variable 0 is true.
  [[nodiscard]] Term term(Variable x) const { return terms_[x.number()]; }
  [[nodiscard]] Formula formula(Variable b) const { return formulas_[b.number() - 1].as_formula(); }

 private:
  struct Event {
    enum class Type : std::uint8_t { given, input, step, resolvent };

    Type type;
    Clause clause;
    std::size_t source;
  };

  std::size_t add(Source source) {
    sources_.push_back(std::move(source));
    return sources_.size() - 1;
  }

  void state(Formula f, std::size_t source) { clauses_.add({literal(f)}, source); }

  void note(const Search& search, Event::Type type, const Clause& clause, std::size_t source) {
    Clause own;
    for (const Constraint& c : clause) own.push_back(translated(search, c));
    events_.push_back({type, std::move(own), source});
  }

  /// A switch stands for what it assumes. One that assumes no formula is in no refutation, and counts as off.
  Constraint translated(const Search& search, const Constraint& c) {
    if (!c.is_boolean()) return c;
    const auto at = [&](int value) { return c.holds_at([&](Variable) { return Rational(value); }); };
    const Variable b = c.expression.entries().front().variable;
    if (at(0) == at(1)) return literal(search.context().truth(at(0)));
    if (search.atoms().is_linear(Literal(b))) return search.atoms().constraint(Literal(b, at(1)));
    const auto assumed = internals_of(search).switches.find(b.number());
    const Formula f = assumed != internals_of(search).switches.end() ? assumed->second : search.formula(b);
    return literal(f.is_null() ? search.context().truth(false) : f, at(1));
  }

  Constraint literal(Formula f, bool truth = true) {
    if (f.kind() == Kind::negation) return literal(f.formula(0), !truth);
    if (f.kind() == Kind::truth || f.kind() == Kind::falsity)
      return Variable::boolean(0) == (truth == (f.kind() == Kind::truth) ? 1 : 0);
    formulas_.insert(f);
    return Variable::boolean(formulas_.position(f) + 1) == (truth ? 1 : 0);
  }

  void explain_connective(Formula f) {
    if (f.size() == 0 || f.kind() == Kind::forall) return;
    const std::size_t source = add({Source::Type::connective, "clause form", {}, f});
    if (f.kind() == Kind::conjunction || f.kind() == Kind::disjunction) {
      const bool all = f.kind() == Kind::conjunction;
      Clause converse{literal(f, all)};
      for (const Expression part : f.children()) {
        clauses_.add({literal(f, !all), literal(part.as_formula(), all)}, source);
        converse.push_back(literal(part.as_formula(), !all));
      }
      return clauses_.add(converse, source);
    }
    for (const bool first : {true, false}) {
      const Constraint value =
          f.kind() == Kind::branch ? literal(f.formula(first ? 1 : 2)) : literal(f.formula(1), first);
      clauses_.add({literal(f.formula(0), !first), literal(f, false), value}, source);
      clauses_.add({literal(f.formula(0), !first), literal(f), !value}, source);
    }
  }

  std::deque<Event> events_;
  std::vector<Source> sources_{Source()};
  TermSet formulas_;
  std::vector<Term> terms_;
  std::size_t asserted_ = 0;
  std::size_t explained_ = 0;  // of the formulas
  PropagationChecker clauses_;
  PropagationChecker::Id conclusion_ = PropagationChecker::none;
};

}  // namespace ksmt::detail::proof
