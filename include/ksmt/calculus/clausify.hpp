// Turns a clause of constraints into clauses of literals.
#pragma once

#include "ksmt/separate/atoms.hpp"

namespace ksmt::detail {

/// Drops repeated and false literals, keeping the order. Returns false for a tautology.
bool tidy(std::vector<Literal>& clause);

/// A disequality is two literals, and each equation doubles the clauses. All literals but the last of each clause
/// become the search's duty: once they are decided, propagation sees to the last, so a lemma's conclusion
/// constrains nothing while its premises fail.
std::vector<std::vector<Literal>> clausify(const Clause& clause, Atoms& atoms);

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/calculus/clausify.ipp"
#endif
