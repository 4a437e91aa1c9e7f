// Interval propagation: what the asserted bounds say of the terms above them, as lemmas.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt {
namespace detail {

/// One pass over the variables, operands first. A bound that it finds counts at once, so it travels along a chain.
class BoundsPass {
 public:
  /// Unless it is `thorough`, it looks at the non-linear units alone.
  BoundsPass(const Search& search, bool thorough);

  Lemmas run() &&;

 private:
  /// A link is a short linear form of the input, which may bound each of the user's variables in it.
  void find_links();

  void bound(Variable x);

  void follow_links(Variable x);
  [[nodiscard]] Interval bounds(const Linear& linear) const;

  /// Where the expressions are in the box, x is in the image.
  void tighten(Variable x, const Interval& exact, std::span<const Linear> expressions, std::span<const Interval> box);

  const Search& search_;

  bool thorough_;
  std::vector<Linear> sums_;
  std::vector<std::vector<const Linear*>> links_;  // by real variable
  std::vector<std::optional<Interval>> found_;     // by real variable
  Lemmas lemmas_;
};

}  // namespace detail

namespace linearise {

/// Carries the asserted bounds through the units when a check starts. If the check proves hard, it carries them through
/// `ite` and short linear constraints too, whose lemmas would burden an easy one. It has no other lemmas.
class Bounds {
 public:
  /// Certificates look for a proof of each lemma.
  static constexpr bool automatic_proofs = true;

  /// Always passes: its lemmas come from `propagate`.
  Lemmas operator()(const Violation& /*conflict*/) const { return {}; }

  /// Starts the passes afresh for a new check.
  void on_check(const Search& search);

  /// The lemmas of the next pass over the units, or none if no pass is due.
  Lemmas propagate(const Search& search);

 private:
  static constexpr int passes = 2;
  static constexpr std::uint64_t patience = 10'000'000;

  /// At this level, the assumptions are all that has been decided.
  struct Start {
    std::uint64_t work;
    std::size_t level;
  };

  std::optional<Start> start_;
  int passes_left_ = 0;
  bool thorough_ = false;
};

}  // namespace linearise
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/policy/linearise/bounds.ipp"
#endif
