// Meson wants a precompiled header in a folder of its own.
#include "ksmt/ksmt.hpp"
#include "test.hpp"
