// Chooses variables in a fixed order.
#pragma once

#include "ksmt/calculus/search.hpp"

namespace ksmt::variable {

/// The user's variables first, in the order in which they were made, and then those that name other terms.
struct InputOrder {
  /// The first unassigned variable in that order. Each call looks at all of them.
  Variable operator()(const Search& search) const {
    const auto rank = [&](Variable x) {
      if (x.is_real()) return std::pair(search.is_input(x) ? 0 : 1, search.term(x).id());
      return search.is_input(x) ? std::pair(0, search.formula(x).id()) : std::pair(2, x.number());
    };
    const std::vector<Variable> open = search.unassigned();
    return *std::min_element(open.begin(), open.end(), [&](Variable a, Variable b) { return rank(a) < rank(b); });
  }
};

}  // namespace ksmt::variable
