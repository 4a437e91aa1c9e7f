// The work of `method::Coordinates`.
#pragma once

#include "ksmt/method/cases/coordinates.hpp"

#include <map>

#include "ksmt/method/cases/cases.hpp"
#include "ksmt/method/cases/pivots.hpp"

namespace ksmt::method {

class Coordinates::Work {
  using Conjunction = detail::Conjunction;
  using Polynomial = detail::Polynomial;

 public:
  [[gnu::cold]] explicit Work(const System& system)
      : canonical_(system.context(), system.effort(), {.inside_domains = true, .canonical = true}) {
    if (system.variables().size() > most_variables) return;
    Conjunction all = detail::conjunction_of(system);
    if (by_remainders(all)) return;
    if (std::optional<Conjunction> rest = change_variables(all) ? std::move(all) : detail::Pivots(system).reduced())
      cases_.add(*std::move(rest));
  }

  Step operator()(Effort& effort) {
    return cases_.step(effort, [&](Conjunction& next) {
      if (by_remainders(next)) return true;
      change_variables(next);
      return false;
    });
  }

 private:
  static constexpr std::size_t most_variables = 32;
  static constexpr long most_remainders = 64;

  static void for_each_term(const Conjunction& all, const std::function<void(Term)>& visit) {
    std::vector<Term> terms;
    for (const Conjunction::Constraint& c : all.constraints()) terms.push_back(c.term);
    walk(all.context().sum(terms), [&](Expression e) { visit(e.as_term()); });
  }

  /// Adds a case for each remainder of one integer under a `floor`, if there is such an integer.
  [[gnu::cold]] bool by_remainders(const Conjunction& all) {
    Term n;
    Rational unit;
    for_each_term(all, [&](Term t) {
      if (!n.is_null() || detail::builtin_of(t) != Builtin::floor) return;
      const Polynomial p = canonical_(t.term(0));
      const auto& parts = p.summands();
      unit = 1;
      for (const detail::Summand& s : parts) unit = detail::common_measure(unit, s.coefficient);
      const auto part = std::find_if(parts.begin(), parts.end(),
                                     [](const detail::Summand& s) { return !s.coefficient.is_integer(); });
      if (part == parts.end() || !part->monomial.is_integer() || unit * most_remainders < 1) return;
      for (const Term x : detail::variables_of(part->monomial)) n = x.is_integer() && !made_.contains(x) ? x : n;
    });
    if (n.is_null()) return false;
    const Term quotient = all.context().fresh_integer();
    made_.insert(quotient);
    for (long remainder = 0; remainder * unit < 1; ++remainder) {
      Conjunction part(std::make_shared<detail::Workspace>(all.workspace().effort, all.context()));
      for (const Conjunction::Constraint& c : all.constraints()) {
        const Term t = substitute(c.term, n, quotient / unit + remainder);
        part.add(same(t, c.term) ? t : canonical_.normal(t), c.relation);
      }
      cases_.add(std::move(part));
    }
    return true;
  }

  /// Returns whether it has changed any.
  [[gnu::cold]] bool change_variables(Conjunction& all) {
    bool has_changed = false;
    for (Term form = next_form(all); !form.is_null(); form = next_form(all)) {
      const Polynomial p = all.workspace().normaliser(form);
      const Term x = pivot_of(p);
      const Term u = all.context().fresh_real();
      made_.insert(u);
      all.define(x, all.workspace().normaliser.normal(x + (u - form) / p.coefficient(x)));
      has_changed = true;
    }
    return has_changed;
  }

  /// An old real variable for which the form can be solved, or null. One under a function comes first.
  [[nodiscard]] Term pivot_of(const Polynomial& p) const {
    Term found;
    for (const Term x : Conjunction::isolated_variables(p)) {
      if (!x.is_integer() && !made_.contains(x) &&
          (found.is_null() || (arguments_.contains(x) && !arguments_.contains(found))))
        found = x;
    }
    return found;
  }

  Term next_form(const Conjunction& all) {
    Term found;
    bool is_transcendental = false;
    for_each_term(all, [&](Term t) {
      if (t.kind() != Kind::application && t.kind() != Kind::power) return;
      is_transcendental = is_transcendental || detail::is_transcendental(t);
      const Polynomial p = t.size() > 0 ? all.workspace().normaliser(t.term(0)) : Polynomial();
      if (p.summands().size() == 1) arguments_.insert(p.summands()[0].monomial);
      const auto is_old = [&](const detail::Summand& s) {
        return s.monomial.kind() == Kind::real && !made_.contains(s.monomial);
      };
      if (found.is_null() && p.summands().size() == 2 &&
          std::all_of(p.summands().begin(), p.summands().end(), is_old) && !pivot_of(p).is_null())
        found = t.term(0);
    });
    if (!is_transcendental) return {};
    std::map<Term, Rational, Less> borders;
    for (const Conjunction::Constraint& c : all.constraints()) {
      const Polynomial p = all.workspace().normaliser(c.term);
      const Term form = (p - Polynomial(p.constant())).term(all.context());
      const auto [other, is_first] = borders.emplace(form, p.constant());
      if (!is_first && p.summands().size() > 1 && 100 * abs(other->second - p.constant()) < 1 &&
          !pivot_of(p).is_null() && arguments_.contains(pivot_of(p)))
        return form;
    }
    return found;
  }

  detail::Normaliser canonical_;
  detail::SystemCases cases_;
  detail::TermSet made_;       // the new variables
  detail::TermSet arguments_;  // of functions
};

KSMT_INLINE Coordinates::Coordinates(const System& system) : work_(std::make_shared<Work>(system)) {}

KSMT_INLINE Step Coordinates::operator()(Effort& effort) { return (*work_)(effort); }

}  // namespace ksmt::method
