// Guesses that enough factors are small integers to make every product linear, as they often are in synthesis problems.
#pragma once

#include <map>

#include "ksmt/calculus/state.hpp"
#include "ksmt/policy/restart.hpp"
#include "ksmt/policy/share.hpp"
#include "ksmt/policy/value/proposing.hpp"
#include "ksmt/policy/value/simple.hpp"
#include "ksmt/policy/variable/activity.hpp"

namespace ksmt {
namespace detail {

/// Which variables multiply which, in the products of two of the user's variables.
class FactorGraph {
 public:
  static bool covers(const Unit& unit) {
    const Term t = unit.term();
    return t.kind() == Kind::product && t.size() == 2 && t.child(0).kind() == Kind::real &&
           t.child(1).kind() == Kind::real;
  }

  /// It covers all units of the search.
  explicit FactorGraph(const Search& search) : search_(search) {
    for (const Unit& unit : search.units()) {
      partners_[unit.term().term(0)].push_back(unit.term().term(1));
      partners_[unit.term().term(1)].push_back(unit.term().term(0));
    }
  }

  /// A guess for each variable of a set that meets every product. The set starts from the variables that have a
  /// sign, which tend to be multipliers, or from those that have none.
  [[nodiscard]] std::vector<Formula> guesses(bool signed_first, std::span<const Rational> values) const {
    std::vector<std::tuple<bool, std::size_t, Term>> order;
    for (const auto& [x, partners] : partners_)
      order.emplace_back(range(x).is_at_least(0) == signed_first, partners.size(), x);
    std::stable_sort(order.begin(), order.end(), [](const auto& a, const auto& b) {
      return std::tie(std::get<0>(a), std::get<1>(a)) > std::tie(std::get<0>(b), std::get<1>(b));
    });
    TermSet chosen;
    std::vector<Formula> found;
    for (const auto& [preferred, degree, x] : order) {
      const auto is_fixed = [&](Term y) { return chosen.contains(y) || range(y).is_point(); };
      if (range(x).is_point() || std::all_of(partners_.at(x).begin(), partners_.at(x).end(), is_fixed)) continue;
      chosen.insert(x);
      found.push_back(one_of(x, values));
    }
    return found;
  }

 private:
  [[nodiscard]] Interval range(Term x) const { return search_.bounds(search_.variable(x).value()); }

  /// Each case states what it makes of the products, which saves finding that out by conflicts.
  [[nodiscard]] Formula one_of(Term x, std::span<const Rational> values) const {
    std::vector<Formula> cases;
    for (const Rational& c : values) {
      if (!range(x).contains(c)) continue;
      std::vector<Formula> equations{x == c};
      for (const Term y : partners_.at(x)) equations.push_back(x * y == c * y);
      cases.push_back(x.context().all_of(equations));
    }
    return x.context().any_of(cases);
  }

  const Search& search_;
  std::map<Term, std::vector<Term>, Less> partners_;
};

/// The assertions under one set of guesses: a linear problem, in a state of its own that no lemma burdens.
class GuessedProblem {
 public:
  GuessedProblem(const Search& search, std::size_t variant) : state_(search.context()) {
    shared_of(state_).budget.follow(shared_of(search).budget);
    state_.resolving().simplex = true;
    for (const Formula assertion : search.assertions()) state_.add(assertion);
    const std::array<Rational, 7> values{0, 1, -1, 2, -2, Rational(1, 2), Rational(-1, 2)};
    if (state_.linear_conflict()) return;
    const std::span<const Rational> allowed = std::span(values).first(3 + variant / 2 * 2);
    for (const Formula guess : FactorGraph(state_).guesses(variant % 2 == 0, allowed)) state_.add(guess);
  }

  static constexpr std::size_t variants = 6;

  [[nodiscard]] std::uint64_t work() const { return state_.work(); }
  [[nodiscard]] bool is_finished() const { return finished_; }

  std::optional<Proposal> run(std::uint64_t slice) {
    for (const std::uint64_t end = work() + slice; !finished_ && work() < end;) {
      if (const std::optional<LinearConflict>& conflict = state_.linear_conflict()) {
        const Resolvent resolvent = state_.resolve(*conflict);
        choose_.on_conflict(state_, resolvent.involved);
        finished_ = !state_.backjump(resolvent);
        if (!finished_ && restart_(state_)) state_.retract(0);
      } else if (state_.assign_witness()) {
        finished_ = true;
        return solution();
      } else if (!state_.forget(false)) {
        choose_.on_release(state_, std::exchange(state_.released(), {}));
        state_.assign(state_.preferred(choose_(state_)));
      }
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] Proposal solution() const {
    Proposal proposal;
    for (std::size_t i = 0; i < state_.trail().size(); ++i) {
      const Variable x = state_.trail()[i];
      if (!state_.is_input(x)) continue;
      if (x.is_real()) {
        proposal.values.emplace_back(state_.term(x), state_.value(x));
      } else {
        proposal.truths.emplace_back(state_.formula(x), state_.value(x) == 1);
      }
    }
    return proposal;
  }

  State<> state_;
  variable::BooleansFirst choose_;
  restart::Luby restart_;
  bool finished_ = false;
};

/// Takes turns at two guessed problems, and replaces each that is refuted by one with more values.
class FactorSearch {
 public:
  void begin(const Search& search) {
    share_.begin(search);
    problems_ = {};
    next_variant_ = 0;
  }

  std::optional<Proposal> propose(const Candidate& candidate) {
    const Search& search = candidate.search();
    if (next_variant_ == 0 && share_.due(search) >= least_slice && !is_worth_it(search))
      next_variant_ = GuessedProblem::variants;
    if (share_.due(search) < least_slice) return std::nullopt;
    return share_.charge(search, 1, [&, slice = share_.due(search)]() -> std::optional<Proposal> {
      const auto effort = [&](std::size_t i) { return problems_.at(i) ? problems_.at(i)->work() : 0; };
      const auto is_over = [&](std::size_t i) {
        return next_variant_ == GuessedProblem::variants && (!problems_.at(i) || problems_.at(i)->is_finished());
      };
      const bool second = is_over(0) == is_over(1) ? effort(0) > 2 * effort(1) + 1'000'000 : is_over(0);
      std::shared_ptr<GuessedProblem>& problem = problems_.at(second ? 1 : 0);
      std::uint64_t before = problem ? problem->work() : 0;
      if (!problem || problem->is_finished()) {
        if (next_variant_ == GuessedProblem::variants) return std::nullopt;
        problem = std::make_shared<GuessedProblem>(search, next_variant_++);
        before = 0;
      }
      std::optional<Proposal> proposal = problem->run(slice);
      shared_of(search).budget.spend(problem->work() - before);
      return proposal;
    });
  }

 private:
  static constexpr std::uint64_t least_slice = 100'000;

  /// Not where the input itself offers values for most factors: the search proper tries those.
  static bool is_worth_it(const Search& search) {
    const Atoms& atoms = search.atoms();
    const auto has_values = [&](const Linear& factor) {
      const std::vector<Literal>& row = atoms.form(atoms.form_of(factor.entries().front().variable)).atoms;
      return std::any_of(row.begin(), row.end(),
                         [&](Literal l) { return atoms.atom(l).pinned && !atoms.atom(l).border.is_zero(); });
    };
    const auto is_open = [&](const Unit& unit) {
      return !has_values(unit.arguments()[0]) && !has_values(unit.arguments()[1]);
    };
    const std::deque<Unit>& units = search.units();
    return std::all_of(units.begin(), units.end(), FactorGraph::covers) &&
           4 * std::count_if(units.begin(), units.end(), is_open) > std::ssize(units);
  }

  Share share_{8, 0};
  std::array<std::shared_ptr<GuessedProblem>, 2> problems_;
  std::size_t next_variant_ = 0;
};

}  // namespace detail

namespace value {

/// Adds that search to another value selection. It acts where every unit is a product of two of the user's variables.
template <class Inner = SmallestDyadic>
class SmallFactors : public detail::Proposing<Inner, detail::FactorSearch> {};

}  // namespace value
}  // namespace ksmt
