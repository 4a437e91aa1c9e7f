// The solver, the small policies and `PaperPolicies`. It includes no method: a program compiles only those it names.
#pragma once

#include "ksmt/calculus/rescanning_clauses.hpp"
#include "ksmt/function/function.hpp"
#include "ksmt/interface.hpp"
#include "ksmt/solver/check.hpp"
#include "ksmt/solver/paper.hpp"
