// A conjunction of whole constraints, as a method sees it.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "ksmt/function/tape.hpp"
#include "ksmt/system/conjunction.hpp"

namespace ksmt {

class System;

namespace detail {

template <class Number>
class TapeRun;

/// What the solver tells the methods about a system, beyond its constraints.
struct MethodHints {
  std::uint64_t seed = 0;
  const System* original = nullptr;
  std::vector<Rational> search_point{};
  std::vector<double> best_point{};
};

}  // namespace detail

/// One independent part of one Boolean case, after presolve. Its terms are in a context of their own, in normal form,
/// and free of `ite`. The constraints imply that every function is inside its domain, and a refutation may assume that.
/// Points and boxes follow the order of `variables()`.
class System {
 public:
  /// `term relation 0`.
  struct Constraint {
    /// Over the system's variables.
    Term term;

    /// How the term compares with zero.
    Relation relation;
  };

  /// One summand of a `polynomial`.
  struct Monomial {
    /// The number by which the powers are multiplied.
    Rational coefficient;
    std::vector<std::pair<std::size_t, long>> powers;  ///< indices of variables, with their exponents
  };

  /// For the solver. Both arguments outlive the system.
  System(const detail::Conjunction& conjunction, const detail::MethodHints& hints);
  System(const System&) = delete;
  System& operator=(const System&) = delete;

  /// The unknowns, as terms of `context()`.
  [[nodiscard]] const std::vector<Term>& variables() const { return variables_; }

  /// All of these must hold. `Step::refuted` takes indices into them.
  [[nodiscard]] const std::vector<Constraint>& constraints() const { return constraints_; }

  /// What the constraints of the form `x + number relation 0` say of each variable.
  [[nodiscard]] const std::vector<Interval>& bounds() const { return bounds_; }

  /// Its position in `variables()`. Throws if the term is none of them.
  [[nodiscard]] std::size_t index_of(Term variable) const;

  /// The user's own term behind a variable: a variable, or an application that is outside its domain in this case.
  [[nodiscard]] Term origin(Term variable) const { return workspace_.origins.at(variables_[index_of(variable)]); }

  /// The same conjunction before its equations were solved, if it had several; else this system.
  [[nodiscard]] const System& original() const { return hints_.original != nullptr ? *hints_.original : *this; }

  /// The values that the search gave the variables last.
  [[nodiscard]] const std::vector<Rational>& search_point() const { return hints_.search_point; }

  /// Of the points that methods have offered, the latest that is nearest to a solution. Empty before the first.
  [[nodiscard]] const std::vector<double>& best_point() const { return hints_.best_point; }

  /// A method may build terms here.
  [[nodiscard]] Context& context() const { return *workspace_.context; }

  /// Where a method counts its work. The members that evaluate count their own.
  [[nodiscard]] Effort& effort() const { return workspace_.effort; }

  /// For a method's random choices, so that runs repeat.
  [[nodiscard]] std::uint64_t seed() const { return hints_.seed; }

  /// Holds the value of a term over the variables, at each point of the box where it is defined.
  [[nodiscard]] Interval enclose(Term term, std::span<const Interval> box, int bits = 64) const;

  /// Holds each partial derivative all over the box: the whole line unless the term is smooth there.
  [[nodiscard]] std::vector<Interval> gradient(Term term, std::span<const Interval> box, int bits = 64) const;

  /// In floating point, with no bound on the error. NaN outside the domain.
  [[nodiscard]] double value(Term term, std::span<const double> point) const;

  /// The partial derivatives by each variable, in floating point and with no bound on the error.
  [[nodiscard]] std::vector<double> gradient(Term term, std::span<const double> point) const;

  /// The term multiplied out. Empty if it is no polynomial, or far too large.
  [[nodiscard]] std::optional<std::vector<Monomial>> polynomial(Term term) const;

 private:
  /// Its inputs are the term's own variables.
  const detail::Tape& tape_of(Term term) const;

  template <class Number>
  detail::TapeRun<Number> run(Term term, std::span<const Number> at, int bits) const;

  template <class Number>
  std::vector<Number> spread(Term term, detail::TapeRun<Number>& results, const Number& zero) const;

  detail::Workspace& workspace_;
  const detail::MethodHints& hints_;
  std::vector<Term> variables_;
  std::vector<Constraint> constraints_;
  std::vector<Interval> bounds_;
  mutable detail::TermMap<detail::Tape> tapes_;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/system/system.ipp"
#endif
