// Tests the claims of a user's function against each other on random points. The solver trusts them all, so a
// false one can make it answer wrongly.
#pragma once

#include <sstream>

#include "ksmt/function/function.hpp"
#include "ksmt/support/random.hpp"
#include "ksmt/term/differentiate.hpp"

namespace ksmt {

/// Throws an `Error` that names the claim and the point, if the function contradicts itself at one of so many
/// random points, or if none of them is in its domain. Passing is evidence, and no proof.
void test_claims(const Function& function, std::size_t points = 1000, std::uint64_t seed = 0);

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/function/test_claims.ipp"
#endif
