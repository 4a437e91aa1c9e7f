// The one unit of a project that compiles the search.
#include <ksmt/ksmt.hpp>

template class ksmt::Solver<>;
