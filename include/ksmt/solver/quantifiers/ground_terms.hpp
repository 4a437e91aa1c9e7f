// The terms without bound variables that a check has met, and the instances that make a quantified formula speak of
// them.
#pragma once

#include <map>
#include <set>

#include "ksmt/algebra/normaliser.hpp"
#include "ksmt/model/model.hpp"
#include "ksmt/support/tuning.hpp"
#include "ksmt/term/quantifiers.hpp"

namespace ksmt::detail {

class GroundTerms {
 public:
  using Point = std::vector<Expression>;

  GroundTerms(Context& context, Effort& effort) : normaliser_(context, effort), effort_(effort) {}

  /// The generation of a term is the length of the chain of instances that brought it.
  void add(Expression e, int generation) {
    if (!e.is_term() || Builder::has_bound_variable(e) || generations_.contains(e)) return;
    generations_.emplace(e, generation);
    if (is_uninterpreted(e)) applications_[&e.symbol()].push_back(e.as_term());
    if (Builder::is_element(e) && e.kind() != Kind::ite) elements_[Builder::sort_of(e).name()].push_back(e.as_term());
  }

  /// The variables and applications of a declared sort, oldest first.
  const std::vector<Term>& elements(const Sort& sort) { return elements_[sort.name()]; }
  const std::vector<Term>& applications(const Symbol& f) { return applications_[&f]; }

  [[nodiscard]] int generation(std::span<const Expression> point) const {
    int latest = 0;
    for (const Expression e : point) latest = std::max(latest, generations_.contains(e) ? generations_.at(e) : 0);
    return latest;
  }

  /// Terms count as equal from now on if this model gives them the same value; or without one, if they are the same.
  void compare_in(const Model* model) {
    model_ = model;
    values_ = {};
  }

  const std::optional<Rational>& value(Term t) {
    if (const std::optional<Rational>* known = values_.find(t)) return *known;
    effort_.spend(100);
    try {
      return values_.emplace(t, is_constant(t)      ? t.value()
                                : model_ != nullptr ? (*model_)[t].rational()
                                                    : std::nullopt);
    } catch (const Undecided&) {
      return values_[t];
    }
  }

  /// The points at which some of the formula's applications become known ones, none of those later than a generation.
  [[gnu::cold]] std::vector<Point> matches(Formula quantified, int latest) {
    quantified_ = quantified;
    latest_ = latest;
    steps_left_ = tuning::matching_steps;
    for (const std::vector<Term>& trigger : triggers()) {
      std::vector<Goal> goals;
      for (const Term pattern : trigger) goals.push_back({pattern, {}});
      match(std::move(goals), Point(quantified.size() - 1));
    }
    return std::exchange(found_, {});
  }

 private:
  /// A pattern, and the term that it is to equal; or null for any.
  struct Goal {
    Term pattern;
    Term target;
  };

  [[nodiscard]] std::size_t position(Expression x) const {
    std::size_t i = 0;
    while (i + 1 < quantified_.size() && !same(quantified_.child(i), x)) ++i;
    return i;
  }

  /// The least applications that have all the variables, each by itself; or else some that have them together.
  const std::vector<std::vector<Term>>& triggers() {
    if (const auto* known = triggers_.find(quantified_)) return *known;
    const std::size_t count = quantified_.size() - 1;
    TermMap<std::set<std::size_t>> used;  // `count` stands for a variable of an inner quantifier
    TermSet above_a_trigger;
    std::vector<std::vector<Term>> found;
    std::vector<Term> partial;
    walk(body_of(quantified_), [&](Expression e) {
      std::set<std::size_t>& own = used[e];
      if (is_variable(e) && Builder::has_bound_variable(e)) own.insert(position(e));
      for (const Expression child : e.children()) {
        own.insert(used.at(child).begin(), used.at(child).end());
        if (above_a_trigger.contains(child)) above_a_trigger.insert(e);
      }
      if (!is_uninterpreted(e) || own.empty() || own.contains(count)) return;
      if (own.size() < count) return partial.push_back(e.as_term());
      if (above_a_trigger.insert(e)) found.push_back({e.as_term()});
    });
    std::stable_sort(partial.begin(), partial.end(),
                     [&](Term a, Term b) { return used.at(a).size() > used.at(b).size(); });
    std::set<std::size_t> covered;
    std::erase_if(partial, [&](Term t) {
      const std::size_t before = covered.size();
      covered.insert(used.at(t).begin(), used.at(t).end());
      return covered.size() == before;
    });
    if (found.empty() && covered.size() == count) found.push_back(std::move(partial));
    return triggers_.emplace(quantified_, std::move(found));
  }

  bool are_equal(Term a, Term b) { return same(a, b) || (value(a) && value(a) == value(b)); }

  void match(std::vector<Goal> goals, Point point) {
    effort_.spend(20);
    if (--steps_left_ < 0) return;
    if (goals.empty()) {
      if (std::none_of(point.begin(), point.end(), [](Expression e) { return e.is_null(); }))
        found_.push_back(std::move(point));
      return;
    }
    const auto [pattern, target] = goals.back();
    goals.pop_back();
    if (!is_uninterpreted(pattern) || !Builder::has_bound_variable(pattern)) {
      if (bind(pattern, target, point)) match(std::move(goals), std::move(point));
      return;
    }
    for (const Term known : applications(pattern.symbol())) {
      if (generations_.at(known) > latest_ || (!target.is_null() && !are_equal(known, target))) continue;
      std::vector<Goal> more = goals;
      for (std::size_t i = 0; i < known.size(); ++i) more.push_back({pattern.term(i), known.term(i)});
      match(std::move(more), point);
    }
  }

  /// Solves for the variable of a pattern such as x or x + 1. Other arithmetic matches anything.
  bool bind(Term pattern, Term target, Point& point) {
    if (!Builder::has_bound_variable(pattern)) return are_equal(pattern, target);
    const Polynomial p = normaliser_(pattern);
    const auto is_open = [](const Summand& s) { return Builder::has_bound_variable(s.monomial); };
    const auto own = std::find_if(p.summands().begin(), p.summands().end(), is_open);
    if (std::count_if(p.summands().begin(), p.summands().end(), is_open) != 1 || own->monomial.kind() != Kind::real)
      return true;
    const Term x = own->monomial;
    const Term solved = same(x, pattern)
                            ? target
                            : (Polynomial(x) + (1 / own->coefficient) * (normaliser_(target) - p)).term(x.context());
    Expression& slot = point[position(x)];
    if (!slot.is_null()) return are_equal(slot.as_term(), solved);
    slot = solved;
    generations_.emplace(solved, generation(std::array<Expression, 1>{target}));
    return !x.is_integer() || solved.is_integer();
  }

  Normaliser normaliser_;
  Effort& effort_;
  TermMap<int> generations_;
  std::map<const Symbol*, std::vector<Term>> applications_;
  std::map<std::string, std::vector<Term>> elements_;  // by sort
  TermMap<std::vector<std::vector<Term>>> triggers_;
  const Model* model_ = nullptr;
  TermMap<std::optional<Rational>> values_;

  // Of the matching in hand:
  Formula quantified_;
  int latest_ = 0;
  long steps_left_ = 0;
  std::vector<Point> found_;
};

}  // namespace ksmt::detail
