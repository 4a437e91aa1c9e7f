// What an optimisation is to make least or greatest.
#pragma once

#include "ksmt/term/expression.hpp"

namespace ksmt {

/// A `minimize` or `maximize` command of a script.
struct Objective {
  Term term;                  ///< whose value is optimised
  bool is_maximised = false;  ///< false to minimise
};

namespace detail {

/// The factor that turns it into a term to minimise.
inline int direction_of(const Objective& objective) { return objective.is_maximised ? -1 : 1; }

}  // namespace detail
}  // namespace ksmt
