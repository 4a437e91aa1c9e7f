// What the checker takes on trust: Arb, and the enclosures that a user gives for functions of their own.
#pragma once

#include <gmp.h>

#include <functional>
#include <map>
#include <string>

// clang-format off
#include <flint/flint.h>
#include <flint/fmpq.h>
#if __FLINT_VERSION >= 3
#include <flint/arb_mat.h>
#include <flint/arb_poly.h>
#else
#include <arb_mat.h>
#include <arb_poly.h>
#endif
// clang-format on

namespace ksmt::detail::checker {

struct GivenFunction {
  std::size_t arity;
  /// Holds its value on the balls `x[0]`, `x[1]`, ... That is not finite unless they lie in the domain.
  std::function<void(arb_ptr result, arb_srcptr x, long bits)> enclose;
};

using GivenFunctions = std::map<std::string, GivenFunction>;

}  // namespace ksmt::detail::checker
