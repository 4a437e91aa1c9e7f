// Precompiled, so that a rebuild reads none of the library.
#include <ksmt/ksmt.hpp>
