// The definitions for linear_clauses.hpp.
#pragma once

#include "ksmt/calculus/linear_clauses.hpp"

#include "ksmt/support/compiled.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt {

KSMT_INLINE void LinearClauses::add(Literals clause, Role role) {
  if (role == Role::lemma) simplex_.expect_lemmas();
  pending_.push_back({std::move(clause), role == Role::input ? Source::input : Source::lemma});
}

KSMT_INLINE void LinearClauses::begin_check() {
  room_ = detail::tuning::first_room;
  narrowing_.reset();
}

KSMT_INLINE void LinearClauses::rewind(std::size_t position) {
  head_ = std::min(head_, position);
  simplex_.retract(position);
  if (narrowing_) narrowing_->retract(position);
}

KSMT_INLINE std::size_t LinearClauses::rank(Literal l) const {
  const detail::Atom& atom = atoms_.atom(l);
  const Literals& row = atoms_.form(atom.form).atoms;
  if (row.size() > 64) return atoms_.rank(atom.form, atom.border, atom.strict);
  return static_cast<std::size_t>(std::find(row.begin(), row.end(), Literal(l.variable())) - row.begin());
}

KSMT_INLINE void LinearClauses::involve_reals(std::vector<Variable>& involved) const {
  for (std::size_t i = involved.size(); i-- > 0;) {
    const Literal l(involved[i]);
    if (!atoms_.is_linear(l)) continue;
    for (const auto& entry : atoms_.form(atoms_.atom(l).form).linear.entries()) involved.push_back(entry.variable);
  }
}

}  // namespace ksmt
