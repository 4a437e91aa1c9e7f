// Monotonic flattening: finds the atoms that make some literals true, and the side on which each variable under them
// must not miss its term. With truth values it follows one Boolean case, and without them all.
#pragma once

#include <functional>

#include "ksmt/separate/circuit.hpp"

namespace ksmt::detail {

class Relevance {
 public:
  using Truth = std::function<bool(Literal)>;

  Relevance(const Atoms& atoms, const Circuit& circuit, Truth truth = {})
      : atoms_(atoms), circuit_(circuit), truth_(std::move(truth)) {}

  void clear();

  /// Marks a true literal and all that it rests on. Returns the variables whose relation has changed. If the
  /// budget stops it, the next call takes up the rest.
  const std::vector<Variable>& justify(Literal root);

  [[nodiscard]] const std::vector<Literal>& literals() const { return literals_; }
  [[nodiscard]] const std::vector<Variable>& reals() const { return reals_; }
  [[nodiscard]] bool contains(Literal l) const { return l.index() < marked_.size() && marked_[l.index()]; }
  [[nodiscard]] bool contains(Variable x) const { return x.number() < sides_.size() && sides_[x.number()] != 0; }

  /// How a marked variable must compare with its term.
  [[nodiscard]] Relation relation(Variable x) const { return !static_cast<Relation>(sides_[x.number()]); }

 private:
  // The signs of variable - term that are ruled out, as in `Relation`.
  static constexpr std::uint8_t not_below = 1;
  static constexpr std::uint8_t not_above = 4;
  static constexpr std::uint8_t exactly = not_below | not_above;

  void mark(Literal l);
  void mark(const Linear& linear, std::uint8_t sides);

  [[nodiscard]] bool may_hold(Literal l) const { return !truth_ || truth_(l); }

  /// Marks the condition or its negation, whichever holds, and says whether it is the one asked for.
  bool take(Literal condition);

  void follow(Literal l);

  void follow(Variable x);

  const Atoms& atoms_;
  const Circuit& circuit_;
  Truth truth_;
  std::vector<bool> marked_;         // by literal
  std::vector<std::uint8_t> sides_;  // by real variable
  std::vector<Literal> literals_;
  std::vector<Variable> reals_;
  std::vector<Variable> changed_;
  std::size_t followed_literals_ = 0;
  std::size_t followed_changes_ = 0;
  bool finished_ = true;
};

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/separate/relevance.ipp"
#endif
