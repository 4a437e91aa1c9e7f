// Terms, solvers and models, without the search or FLINT. One file of the program must compile the search:
//   #include <ksmt/ksmt.hpp>
//   template class ksmt::Solver<>;
#pragma once

#include "ksmt/solver/solver.hpp"
#include "ksmt/support/version.hpp"
#include "ksmt/term.hpp"
