// The Boolean case that a complete trail stands in: what makes the assertions true there.
#pragma once

#include <span>

#include "ksmt/separate/relevance.hpp"

namespace ksmt::detail {

class BooleanCase {
 public:
  BooleanCase(const Atoms& atoms, const Circuit& circuit, Relevance::Truth truth)
      : atoms_(atoms), circuit_(circuit), relevance_(atoms, circuit, std::move(truth)) {}

  void update(std::span<const Literal> roots);

  /// The true literals on which the assertions rest.
  [[nodiscard]] const std::vector<Literal>& literals() const { return essential_; }

  /// Rises whenever those change.
  [[nodiscard]] std::uint64_t version() const { return version_; }

  /// The variables under those literals, and how each must compare with its term.
  [[nodiscard]] std::span<const Variable> reals() const;
  [[nodiscard]] Relation need(Variable x) const { return needs_[x.number()]; }

  /// The same with the facts about those variables included: mending these helps, but no model needs it.
  [[nodiscard]] const Relevance& with_facts() const { return relevance_; }

 private:
  const Atoms& atoms_;
  const Circuit& circuit_;
  Relevance relevance_;
  std::vector<Literal> essential_;
  std::size_t essential_reals_ = 0;
  std::vector<Relation> needs_;  // by real variable
  std::uint64_t version_ = 0;
};

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/calculus/boolean_case.ipp"
#endif
