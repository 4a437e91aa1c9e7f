// Meson wants a precompiled header in a folder of its own.
#include "../../examples/compile_once/default_solver.hpp"
#include "test.hpp"
