// Include this in place of <ksmt/ksmt.hpp>, and the search is compiled in default_solver.cpp alone.
#pragma once

#include <ksmt/ksmt.hpp>

extern template class ksmt::Solver<>;
