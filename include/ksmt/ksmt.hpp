// The whole library but for the SMT-LIB reader, which is in <ksmt/smtlib.hpp>.
#pragma once

#include "ksmt/calculus/rescanning_clauses.hpp"
#include "ksmt/function/function.hpp"
#include "ksmt/function/test_claims.hpp"
#include "ksmt/interface.hpp"
#include "ksmt/solver/check.hpp"
