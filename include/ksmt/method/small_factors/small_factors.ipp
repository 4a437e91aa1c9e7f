// The work of `method::SmallFactors`.
#pragma once

#include "ksmt/method/small_factors/small_factors.hpp"

#include <map>
#include "ksmt/method/concept.hpp"

#include "ksmt/calculus/state.hpp"
#include "ksmt/policy/restart.hpp"
#include "ksmt/policy/variable/activity.hpp"

namespace ksmt {
namespace detail {

/// Which of the user's variables multiply what.
class FactorGraph {
 public:
  /// A product of two of the user's variables, or any monomial in integer ones.
  static bool covers(const Unit& unit) {
    const Term t = unit.term();
    if (unit.operation() == Unit::Operation::application) return false;
    const std::vector<Factor> factors = factors_of(t);
    const bool plain =
        std::all_of(factors.begin(), factors.end(), [](const Factor& f) { return f.base.kind() == Kind::real; });
    return plain && (t.is_integer() || (factors.size() == 2 && factors[0].exponent + factors[1].exponent == 2));
  }

  /// It covers all units of the search.
  explicit FactorGraph(const Search& search) : search_(search) {
    for (const Unit& unit : search.units()) {
      for (std::size_t i = 0; i < unit.arguments().size(); ++i) {
        const Term operand = search.term(unit.arguments()[i]);
        const bool is_power = unit.operation() == Unit::Operation::power;
        if (operand.kind() == Kind::product) continue;
        const Factor factor = factors_of(is_power ? unit.term() : operand).front();
        partners_[factor.base].push_back(
            {is_power ? search.context().constant(1) : search.term(unit.arguments()[1 - i]), factor.exponent,
             unit.term()});
      }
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
      const auto is_fixed = [&](const Partner& y) {
        return y.other.kind() == Kind::real && (chosen.contains(y.other) || range(y.other).is_point());
      };
      if (range(x).is_point() || std::all_of(partners_.at(x).begin(), partners_.at(x).end(), is_fixed)) continue;
      chosen.insert(x);
      found.push_back(one_of(x, values));
    }
    return found;
  }

 private:
  /// The product is the other factor times that power of the variable.
  struct Partner {
    Term other;
    long exponent;
    Term product;
  };

  [[nodiscard]] Interval range(Term x) const { return search_.bounds(search_.variable(x).value()); }

  /// Each case states what it makes of the products, which saves finding that out by conflicts.
  [[nodiscard]] Formula one_of(Term x, std::span<const Rational> values) const {
    std::vector<Formula> cases;
    for (const Rational& c : values) {
      if (!range(x).contains(c) || (x.is_integer() && !c.is_integer())) continue;
      std::vector<Formula> equations{x == c};
      for (const auto& [y, exponent, product] : partners_.at(x)) equations.push_back(product == pow(c, exponent) * y);
      cases.push_back(x.context().all_of(equations));
    }
    return x.context().any_of(cases);
  }

  const Search& search_;
  std::map<Term, std::vector<Partner>, Less> partners_;
};

/// The assertions under one set of guesses: a linear problem, in a state of its own that no lemma burdens.
class GuessedProblem {
 public:
  GuessedProblem(const Search& search, std::size_t variant) : state_(search.context(), &search.effort()) {
    state_.resolving().simplex = true;
    for (const Formula assertion : search.assertions()) state_.add(assertion);
    const bool whole = std::all_of(state_.units().begin(), state_.units().end(),
                                   [](const Unit& unit) { return unit.term().is_integer(); });
    const std::array<Rational, 7> values{0, 1, -1, 2, -2, whole ? 3 : Rational(1, 2), whole ? 4 : Rational(-1, 2)};
    if (state_.linear_conflict() || (needless_ = !whole && offers_values())) return;
    const std::span<const Rational> allowed = std::span(values).first(3 + variant / 2 * 2);
    for (const Formula guess : FactorGraph(state_).guesses(variant % 2 == 0, allowed)) state_.add(guess);
  }

  static constexpr std::size_t variants = 6;

  [[nodiscard]] bool is_needless() const { return needless_; }
  [[nodiscard]] bool is_finished() const { return finished_; }

  std::optional<Proposal> run(const Effort& effort) {
    while (!finished_ && !effort.spent()) {
      if (const std::optional<LinearConflict>& conflict = state_.linear_conflict()) {
        const Resolvent resolvent = state_.resolve(*conflict);
        choose_.on_conflict(state_, resolvent.involved);
        finished_ = !state_.backjump(resolvent);
        if (!finished_ && restart_(state_)) state_.retract(0);
      } else if (state_.assign_witness()) {
        if (branch()) continue;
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
  /// On an integer whose value is not whole, if there is one.
  bool branch() {
    const std::size_t count = state_.atoms().reals();
    for (std::size_t tried = 0; tried < count; ++tried) {
      const Variable x = Variable::real(turn_++ % count);
      if (!state_.is_input(x) || !state_.term(x).is_integer() || state_.value(x).is_integer()) continue;
      state_.learn({integer_split(x, state_.value(x))});
      return true;
    }
    return false;
  }

  /// Whether the input itself compares most factors with numbers other than 0: the search proper tries those.
  [[nodiscard]] bool offers_values() const {
    const auto has_values = [&](const Linear& factor) {
      const std::vector<Rational> borders = state_.borders(factor, Interval::all());
      return std::any_of(borders.begin(), borders.end(), [](const Rational& q) { return !q.is_zero(); });
    };
    const auto is_open = [&](const Unit& unit) {
      return !has_values(unit.arguments()[0]) && !has_values(unit.arguments()[1]);
    };
    return 4 * std::count_if(state_.units().begin(), state_.units().end(), is_open) <= std::ssize(state_.units());
  }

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
  bool needless_ = false;
  std::size_t turn_ = 0;
};

}  // namespace detail

namespace method {

class SmallFactors::Work {
  using Problem = detail::GuessedProblem;

 public:
  explicit Work(const Search& search) : search_(search) {
    if (search.units().empty() ||
        !std::all_of(search.units().begin(), search.units().end(), detail::FactorGraph::covers))
      next_variant_ = Problem::variants;
  }

  Step operator()(Effort& effort) {
    const auto is_over = [&](const Run& run) { return next_variant_ == Problem::variants && !run.problem; };
    if (is_over(runs_[0]) && is_over(runs_[1])) return Step::gave_up();
    const bool first_is_ahead = runs_[0].work > 2 * runs_[1].work + lead_of_the_first;
    Run& run = runs_.at(is_over(runs_[0]) || (first_is_ahead && !is_over(runs_[1])) ? 1 : 0);
    const std::uint64_t before = effort.work();
    if (!run.problem) run.problem = std::make_unique<Problem>(search_, next_variant_++);
    if (run.problem->is_needless()) return Step::gave_up();
    std::optional<Proposal> proposal = run.problem->run(effort);
    run.work += effort.work() - before;
    if (run.problem->is_finished()) run = {};
    return proposal ? Step::propose(*std::move(proposal)) : Step::going();
  }

 private:
  static constexpr std::uint64_t lead_of_the_first = 1'000'000;

  struct Run {
    std::unique_ptr<Problem> problem;
    std::uint64_t work = 0;
  };

  const Search& search_;
  std::array<Run, 2> runs_;
  std::size_t next_variant_ = 0;
};

KSMT_INLINE SmallFactors::SmallFactors(const Search& search) : work_(std::make_shared<Work>(search)) {}

KSMT_INLINE Step SmallFactors::operator()(Effort& effort) { return (*work_)(effort); }

}  // namespace method
}  // namespace ksmt
