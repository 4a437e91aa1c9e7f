// A proved solution of a system of constraints.
#pragma once

#include "ksmt/model/reals.hpp"

namespace ksmt::detail {

/// Values for the variables of a system's constraints, at which they all hold.
struct Witness {
  std::shared_ptr<const Reals> reals;  // owns the irrational values; may be null if there are none
  std::vector<std::pair<Term, Real>> values;
};

}  // namespace ksmt::detail
