// SMT-LIB scripts: `parse` one into a context, `run` one on any solver, `write` assertions as one.
#pragma once

#include "ksmt/ksmt.hpp"
#include "ksmt/smtlib/run.hpp"
#include "ksmt/smtlib/write.hpp"
