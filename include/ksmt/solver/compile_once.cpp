// The default solver's search, for the build option `compile_once`.
#include <ksmt/ksmt.hpp>

template class ksmt::Solver<>;
