// The one unit of a project that compiles the search.
#include "default_solver.hpp"

template class ksmt::Solver<>;
