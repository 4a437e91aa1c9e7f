// The non-linear part of the state, and the test of a unit against the trail.
#pragma once

#include "ksmt/calculus/violation.hpp"

namespace ksmt {

/// What the trail makes of a unit whose variables all have values.
struct Verdict {
  /// The outcomes of the test. It is `undecided` where `limits::precision` does not suffice.
  enum class Type : std::uint8_t { holds, outside_domain, undecided, violated };
  Type type;                           ///< only `violated` calls for a lemma
  std::optional<Violation> violation;  ///< set exactly if the unit is violated
};

/// The default `NonLinearUnitsPart`: stores the units, finds them by their results, and tests them.
class NonLinearUnits {
 public:
  /// Stores a unit whose result is newer than those of all others. References to the others stay valid.
  void add(Unit unit);

  /// In the order in which they were added.
  [[nodiscard]] const std::deque<Unit>& all() const { return units_; }

  /// The unit whose result is `x`, or null.
  [[nodiscard]] Unit* of(Variable x) const;

  /// Other units with the same function or a common factor: those added shortly before and after this one.
  [[nodiscard]] std::vector<const Unit*> relatives(const Unit& unit) const;

  /// Decides `result relation f(arguments)` as the paper's class F_DA allows: rational points exactly, and all
  /// others by enclosures of rising precision.
  static Verdict judge(const Unit& unit, Relation relation, const Search& search);

 private:
  /// A product belongs to one family for each factor, and any other unit to that of its function.
  static std::vector<std::uint64_t> families(const Unit& unit);

  std::deque<Unit> units_;
  std::vector<Unit*> by_result_;
  std::map<std::uint64_t, std::vector<const Unit*>> families_;
};

/// What may stand in for `NonLinearUnits`, whose members show the meaning of each operation.
template <class T>
concept NonLinearUnitsPart = std::default_initializable<T> && requires(T part, Unit unit, const Search& search) {
  part.add(unit);
  { part.all() } -> std::same_as<const std::deque<Unit>&>;
  { part.of(Variable()) } -> std::same_as<Unit*>;
  { part.relatives(unit) } -> std::same_as<std::vector<const Unit*>>;
  { part.judge(unit, Relation::equal, search) } -> std::same_as<Verdict>;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/calculus/non_linear_units.ipp"
#endif
