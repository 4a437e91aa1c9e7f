// A conjunction of non-linear constraints, and its presolve: merging constraints, and solving equalities away.
#pragma once

#include <numeric>

#include "ksmt/algebra/workspace.hpp"
#include "ksmt/number/relation.hpp"
#include "ksmt/number/simplest.hpp"

namespace ksmt::detail {

/// Sorted indices of the assumed facts that something rests on.
using Premises = std::vector<std::uint32_t>;

Premises join(const Premises& a, const Premises& b);

/// A constraint that bounds one variable by a number.
struct VariableBound {
  Term variable;
  Interval allowed;
};

/// If `term relation 0` is one. The term is monic.
std::optional<VariableBound> bound_in(Term term, Relation relation);

/// Terms are in normal form and free of `ite`. Every function's domain condition is among the constraints, and its
/// premises are among those of each constraint that uses the function: so one may reason inside the domains.
class Conjunction {
 public:
  /// `term relation 0`, where the term is monic and not constant.
  struct Constraint {
    Term term;
    Relation relation;
    Premises premises;
    std::vector<Term> variables;
  };

  /// The value mentions no variable that was defined earlier, so definitions are evaluated last to first.
  struct Definition {
    Term variable;
    Term value;
    Premises premises{};
  };

  explicit Conjunction(std::shared_ptr<Workspace> workspace) : workspace_(std::move(workspace)) {}

  [[nodiscard]] Workspace& workspace() const { return *workspace_; }
  [[nodiscard]] Context& context() const { return *workspace_->context; }
  [[nodiscard]] const std::vector<Constraint>& constraints() const { return constraints_; }
  [[nodiscard]] const std::vector<Definition>& definitions() const { return definitions_; }

  /// The premises of a constraint that simplified to false, if one did.
  [[nodiscard]] const std::optional<Premises>& contradiction() const { return contradiction_; }

  /// Of the constraints at these positions together.
  [[nodiscard]] Premises premises_of(const Premises& positions) const;

  /// Those that occur in the constraints, oldest first.
  [[nodiscard]] std::vector<Term> variables() const;

  /// Constraints on the same term merge, so that t <= 0 and t >= 0 make an equation.
  void add(Term term, Relation relation, Premises premises = {});

  /// Replaces a variable everywhere by a term that does not mention it.
  void define(Term variable, Term value, const Premises& premises = {});

  /// Defines every variable that an equation gives with a constant coefficient, as far as the work allows.
  void solve_equalities(std::uint64_t work = 20'000'000);

  /// The position of the constraint on this term, or null.
  [[nodiscard]] const std::size_t* find(Term term) const { return position_.find(term); }

  /// The variables that are summands of `p` and occur nowhere else in it, oldest first.
  static std::vector<Term> isolated_variables(const Polynomial& p);

 private:
  static constexpr std::size_t few_equations = 8;

  /// Such a system is for Newton's method, which substitution would leave with dense and ill-conditioned equations.
  [[nodiscard]] bool is_large_and_square() const;

  /// A sum of squares is at most zero, and a power is zero, just where each base is: those roots are simple.
  static bool vanishes_by_parts(const Polynomial& p, Relation relation);

  [[nodiscard]] Term without_exponents(Term monomial) const;

  void contradict(const Premises& premises);
  void insert(Constraint c);
  Constraint take(std::size_t i);
  static std::size_t longest_product(const Polynomial& p);

  /// Along a chain of equations, each definition would have one factor more than the last, and cost more than it saves.
  /// So where there are many, a definition has no more factors in a product than some equation has to begin with.
  [[nodiscard]] std::size_t longest_product_allowed() const;

  std::shared_ptr<Workspace> workspace_;
  std::vector<Constraint> constraints_;
  TermMap<std::size_t> position_;
  std::vector<Definition> definitions_;
  std::optional<Premises> contradiction_;
};

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/system/conjunction.ipp"
#endif
