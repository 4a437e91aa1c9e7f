// The methods of the default solver.
#pragma once

#include "ksmt/method/boxes/boxes.hpp"
#include "ksmt/method/cases/coordinates.hpp"
#include "ksmt/method/cases/symmetry.hpp"
#include "ksmt/method/chain/chain.hpp"
#include "ksmt/method/coverings/coverings.hpp"
#include "ksmt/method/descent/descent.hpp"
#include "ksmt/method/enumeration.hpp"
#include "ksmt/method/lattice/lattice.hpp"
#include "ksmt/method/products/products.hpp"
#include "ksmt/method/sampling.hpp"
#include "ksmt/method/small_factors/small_factors.hpp"

namespace ksmt {

/// What `linearise::Whole` stands for.
struct detail::RefutingMethods : method::All<method::Boxes, method::Coverings, method::Chain> {};

namespace method {

struct Default : All<Descent, detail::RefutingMethods, Products, Symmetry, Coordinates, SmallFactors, Lattice,
                     Enumeration, Sampling> {};

}  // namespace method
}  // namespace ksmt
