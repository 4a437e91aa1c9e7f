// The methods of the default solver.
#pragma once

#include "ksmt/method/boxes/boxes.hpp"
#include "ksmt/method/cases/coordinates.hpp"
#include "ksmt/method/cases/symmetry.hpp"
#include "ksmt/method/chain/chain.hpp"
#include "ksmt/method/coverings/coverings.hpp"
#include "ksmt/method/descent/descent.hpp"
#include "ksmt/method/enumeration.hpp"
#include "ksmt/method/graph/graph.hpp"
#include "ksmt/method/lattice/lattice.hpp"
#include "ksmt/method/products/products.hpp"
#include "ksmt/method/sampling.hpp"
#include "ksmt/method/small_factors/small_factors.hpp"

namespace ksmt {

/// What the markers `linearise::Whole` and `value::SmallFactors` stand for.
struct detail::RefutingMethods : method::All<method::Boxes, method::Coverings, method::Chain, method::Products,
                                             method::Symmetry, method::Coordinates, method::Graph> {};
struct detail::MethodsOnTheSearch
    : method::All<method::SmallFactors, method::Lattice, method::Enumeration, method::Sampling> {};

namespace method {

/// All shipped methods. `All<Mine, Default>` adds one's own to them.
struct Default : All<Descent, detail::RefutingMethods, detail::MethodsOnTheSearch> {};

}  // namespace method
}  // namespace ksmt
