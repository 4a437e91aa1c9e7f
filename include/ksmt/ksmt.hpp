// The whole library but for the SMT-LIB reader, which is in <ksmt/smtlib.hpp>.
#pragma once

#include "ksmt/core.hpp"
#include "ksmt/function/test_claims.hpp"
#include "ksmt/solver/defaults.hpp"

// Set by the build option `compile_once`, whose library holds the default solver's search.
#ifdef KSMT_COMPILE_ONCE
extern template class ksmt::Solver<>;
#endif
