// The whole library but for the SMT-LIB reader, which is in <ksmt/smtlib.hpp>.
#pragma once

#include "ksmt/calculus/rescanning_clauses.hpp"
#include "ksmt/function/function.hpp"
#include "ksmt/function/test_claims.hpp"
#include "ksmt/model/model.hpp"
#include "ksmt/solver/solver.hpp"
#include "ksmt/support/version.hpp"
#include "ksmt/term.hpp"
