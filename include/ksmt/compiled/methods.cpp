// A part of the compiled library. The shipped methods, and the default solver.
#include "ksmt/method/boxes/boxes.ipp"
#include "ksmt/method/cases/coordinates.ipp"
#include "ksmt/method/cases/symmetry.ipp"
#include "ksmt/method/chain/chain.ipp"
#include "ksmt/method/coverings/coverings.ipp"
#include "ksmt/method/descent/descent.ipp"
#include "ksmt/method/enumeration.ipp"
#include "ksmt/method/lattice/lattice.ipp"
#include "ksmt/method/products/products.ipp"
#include "ksmt/method/sampling.ipp"
#include "ksmt/method/small_factors/small_factors.ipp"

#include "ksmt/ksmt.hpp"

template class ksmt::Solver<>;
