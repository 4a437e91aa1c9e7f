// A part of the compiled library. The method for large terms.
#include "ksmt/method/graph/graph.ipp"
#include "ksmt/graph/linear_bounds.ipp"
