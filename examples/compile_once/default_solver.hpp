// For a file that needs more than <ksmt/interface.hpp>: the whole library, with the search left to default_solver.cpp.
#pragma once

#include <ksmt/ksmt.hpp>

extern template class ksmt::Solver<>;
