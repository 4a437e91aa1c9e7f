// The whole library but for the SMT-LIB reader, which is in <ksmt/smtlib.hpp>.
#pragma once

#include "ksmt/core.hpp"
#include "ksmt/function/test_claims.hpp"
#include "ksmt/solver/defaults.hpp"

// The compiled library holds the default solver, and so does that of the build option `compile_once`.
#if defined(KSMT_COMPILED) || defined(KSMT_COMPILE_ONCE)
extern template class ksmt::Solver<>;
#endif
