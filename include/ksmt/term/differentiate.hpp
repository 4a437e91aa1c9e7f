// Symbolic derivatives.
#pragma once

#include "ksmt/term/walk.hpp"

namespace ksmt {
namespace detail {

bool has_derivative(const Symbol& symbol);

/// The derivative of an application by its i-th argument, wherever the function is smooth.
Term partial_derivative(Term f, std::size_t i);

}  // namespace detail

/// The derivative by a variable, wherever the term is smooth: at jumps and kinks it is that of one side.
/// Throws if `variable` is none, or a function on the way to it has no derivative.
Term differentiate(Term term, Term variable);

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/term/differentiate.ipp"
#endif
