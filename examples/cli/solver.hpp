// The program's solver. Only solver.cpp compiles it.
#pragma once

#include "arguments.hpp"
#include "ksmt/smtlib/backend.hpp"

namespace cli {

/// Ctrl-C interrupts it for as long as it lives.
std::unique_ptr<ksmt::smtlib::Backend> make_solver(const Arguments& arguments);

}  // namespace cli
