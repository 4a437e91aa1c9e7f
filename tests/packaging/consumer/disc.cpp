// A unit that only builds terms.
#include <ksmt/term.hpp>

ksmt::Formula in_disc(ksmt::Term x, ksmt::Term y) { return x * x + y * y <= 1; }
