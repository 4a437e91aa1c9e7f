// The rules of a state, whatever its three parts are: what the solver needs in order to drive one.
#pragma once

#include "ksmt/calculus/conflict.hpp"
#include "ksmt/calculus/non_linear_units.hpp"
#include "ksmt/calculus/search.hpp"

namespace ksmt::detail {

/// `State` implements and explains these.
class Rules : public Search {
 public:
  ~Rules() override = default;

  virtual std::vector<Literal> add(Formula formula) = 0;
  virtual Literal literal(Formula formula) = 0;
  virtual Literal new_switch() = 0;
  virtual void add_input(std::vector<Literal> clause) = 0;
  virtual Resolving& resolving() = 0;
  virtual void on_input(std::function<void(const Clause&)> listener) = 0;
  virtual void begin_check() = 0;

  // Rule A:
  virtual FeasibleSet feasible(Variable z) = 0;
  virtual void assign(Variable z, Rational value) = 0;
  virtual void assign(Literal l) = 0;
  virtual bool assign_witness() = 0;
  virtual bool is_complete() = 0;
  virtual std::vector<Variable>& released() = 0;
  [[nodiscard]] virtual bool allows(Literal l) const = 0;
  [[nodiscard]] virtual Literal preferred(Variable b) const = 0;
  [[nodiscard]] virtual std::optional<Rational> suggestion(Variable z) const = 0;

  // Rules R and B:
  virtual bool propagate_until(std::uint64_t pause_at) = 0;
  virtual const std::optional<LinearConflict>& linear_conflict() = 0;
  virtual Resolvent resolve(const LinearConflict& conflict) = 0;
  virtual bool backjump(const Resolvent& resolvent) = 0;
  virtual void retract(std::uint32_t level) = 0;
  virtual bool forget(bool lemmas_too) = 0;
  virtual std::vector<Literal> blame(Literal l) = 0;

  // Rule L:
  [[nodiscard]] virtual Verdict judge(const Unit& unit, Relation relation) const = 0;
  [[nodiscard]] virtual bool falsifies_one_of(const Lemmas& lemmas) const = 0;
  virtual void linearise(const Lemmas& lemmas) = 0;
  virtual void learn(const Lemmas& lemmas) = 0;

  [[nodiscard]] virtual std::optional<bool> truth(Literal l) const = 0;
  [[nodiscard]] virtual std::size_t trail_size() const = 0;
  [[nodiscard]] virtual Variable on_trail(std::size_t position) const = 0;
  [[nodiscard]] virtual std::size_t bytes() const = 0;

  using Search::shared;

 protected:
  using Search::Search;
};

}  // namespace ksmt::detail
