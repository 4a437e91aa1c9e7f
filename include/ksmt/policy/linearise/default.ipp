// The definitions for default.hpp.
#pragma once

#include "ksmt/policy/linearise/default.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::linearise {

KSMT_INLINE Lemmas Default::operator()(const Violation& conflict) { return AllOf::operator()(conflict); }
KSMT_INLINE Lemmas Default::propagate(const Search& search) { return AllOf::propagate(search); }
KSMT_INLINE std::vector<Formula> Default::facts(const Search& s, const Unit& unit) { return AllOf::facts(s, unit); }
KSMT_INLINE void Default::on_reset(const Search& search) { AllOf::on_reset(search); }
KSMT_INLINE void Default::on_check(const Search& search) { AllOf::on_check(search); }
KSMT_INLINE void Default::on_answer(const Search& search, Result result) { AllOf::on_answer(search, result); }
KSMT_INLINE void Default::on_backjump(const Search& search) { AllOf::on_backjump(search); }
KSMT_INLINE void Default::on_conflict(const Search& s, std::span<const Variable> x) { AllOf::on_conflict(s, x); }
KSMT_INLINE void Default::on_release(const Search& s, std::span<const Variable> x) { AllOf::on_release(s, x); }

}  // namespace ksmt::linearise
