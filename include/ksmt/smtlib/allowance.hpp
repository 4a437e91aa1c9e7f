// Keeps the cost of reading a script in proportion to its text: a few nested definitions can spell 2^60 expressions.
#pragma once

#include "ksmt/smtlib/settings.hpp"
#include "ksmt/smtlib/sexp.hpp"

namespace ksmt::detail::script {

/// Time is limited for each term. Memory is limited for the whole script, and each token earns a little of it back.
class Allowance {
 public:
  void start(const Sexp& term) {
    constexpr std::size_t earned_by_a_token = 32;
    time_ = limits::expansion;
    memory_ = std::min(limits::expansion, memory_ + earned_by_a_token * term.extent);
  }

  /// Charges for a step that gave `result` in a context that had `old_size`, unless the text spelt out as much.
  void spend(const Sexp& at, Expression result, std::size_t old_size, std::size_t spelt_out) {
    const std::size_t made = result.context().size() - old_size;
    const std::size_t cost = std::max<std::size_t>(made, 1) + bulk(result);
    if (cost <= spelt_out) return;
    if (cost > time_ || (made > 0 && cost > memory_)) {
      refuse(at, "the script expands beyond the limit of " + std::to_string(limits::expansion) + " expressions");
    }
    time_ -= cost;
    if (made > 0) memory_ -= cost;
  }

 private:
  /// What a long number or a wide node weighs, in expressions. Sums and products fold their numbers into one.
  static std::size_t bulk(Expression e) {
    Expression number = e;
    if (e.kind() == Kind::sum) number = e.child(e.size() - 1);
    if (e.kind() == Kind::product) number = e.child(0);
    return e.size() / 16 + (is_constant(number) ? number.value().bits() / 512 : 0);
  }

  std::size_t time_ = 0;
  std::size_t memory_ = limits::expansion;
};

}  // namespace ksmt::detail::script
