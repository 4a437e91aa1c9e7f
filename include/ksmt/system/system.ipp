// The definitions for system.hpp.
#pragma once

#include "ksmt/system/system.hpp"

#include "ksmt/function/tape_run.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt {

template <class Number>
detail::TapeRun<Number> System::run(Term term, std::span<const Number> at, int bits) const {
  if (at.size() != variables_.size()) detail::fail("a point or a box needs one entry for each variable of the system");
  const detail::Tape& tape = tape_of(term);
  effort().spend(20 + tape.size() * (std::same_as<Number, double> ? 2 : detail::size_of(bits)));
  std::vector<Number> inputs;
  for (detail::Tape::Index i = 0; i < tape.inputs(); ++i) {
    inputs.push_back(at[index_of(tape[i].term)]);
    if constexpr (std::same_as<Number, Interval>) {
      if (inputs.back().empty()) detail::fail("an interval of the box is empty");
    }
  }
  detail::TapeRun<Number> results(tape, bits);
  results.evaluate(inputs);
  return results;
}

template <class Number>
std::vector<Number> System::spread(Term term, detail::TapeRun<Number>& results, const Number& zero) const {
  const detail::Tape& tape = tape_of(term);
  const std::span<const Number> slopes = results.gradient(0);
  std::vector<Number> all(variables_.size(), zero);
  for (std::size_t k = 0; k < slopes.size(); ++k) all[index_of(tape[tape.support(0)[k]].term)] = slopes[k];
  return all;
}

KSMT_INLINE System::System(const detail::Conjunction& conjunction, const detail::MethodHints& hints)
    : workspace_(conjunction.workspace()),
      hints_(hints),
      variables_(conjunction.variables()),
      bounds_(variables_.size()) {
  for (const detail::Conjunction::Constraint& c : conjunction.constraints()) {
    constraints_.push_back({c.term, c.relation});
    if (const auto bound = detail::bound_in(c.term, c.relation)) {
      Interval& range = bounds_[index_of(bound->variable)];
      range = intersect(range, bound->allowed);
    }
  }
}

KSMT_INLINE std::size_t System::index_of(Term variable) const {
  const auto found = std::lower_bound(variables_.begin(), variables_.end(), variable, Less());
  if (found == variables_.end() || !same(*found, variable)) detail::fail("the term is no variable of the system");
  return static_cast<std::size_t>(found - variables_.begin());
}

KSMT_INLINE Interval System::enclose(Term term, std::span<const Interval> box, int bits) const {
  return run(term, box, bits).value(0);
}

KSMT_INLINE std::vector<Interval> System::gradient(Term term, std::span<const Interval> box, int bits) const {
  detail::TapeRun<Interval> results = run(term, box, bits);
  return results.smooth(0) ? spread(term, results, Interval::point(0)) : std::vector<Interval>(box.size());
}

KSMT_INLINE double System::value(Term term, std::span<const double> point) const {
  return run(term, point, 53).value(0);
}

KSMT_INLINE std::vector<double> System::gradient(Term term, std::span<const double> point) const {
  detail::TapeRun<double> results = run(term, point, 53);
  return spread(term, results, 0.0);
}

KSMT_INLINE std::optional<std::vector<System::Monomial>> System::polynomial(Term term) const {
  builder_of(context()).require_own(term);
  const detail::Polynomial p = detail::Normaliser(context(), effort(), {.canonical = true})(term);
  std::vector<Monomial> monomials;
  if (!p.constant().is_zero()) monomials.push_back({p.constant(), {}});
  for (const auto& [product, coefficient] : p.summands()) {
    Monomial& monomial = monomials.emplace_back(Monomial{coefficient, {}});
    for (const auto& [base, exponent] : detail::factors_of(product)) {
      if (base.kind() != Kind::real) return std::nullopt;
      monomial.powers.emplace_back(index_of(base), exponent);
    }
  }
  return monomials;
}

KSMT_INLINE const detail::Tape& System::tape_of(Term term) const {
  builder_of(context()).require_own(term);
  if (const detail::Tape* known = tapes_.find(term)) return *known;
  return tapes_.emplace(term, detail::Tape({&term, 1}, detail::variables_of(term), &effort()));
}

}  // namespace ksmt
