// Everything needed to build, walk and print terms, without the solver or FLINT.
#pragma once

#include "ksmt/number/literal.hpp"
#include "ksmt/number/simplest.hpp"
#include "ksmt/term/differentiate.hpp"
#include "ksmt/term/domain.hpp"
#include "ksmt/term/print.hpp"
#include "ksmt/term/quantifiers.hpp"
#include "ksmt/term/uninterpreted.hpp"
