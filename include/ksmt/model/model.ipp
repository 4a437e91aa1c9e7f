// The definitions for model.hpp.
#pragma once

#include "ksmt/model/model.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE Value Model::operator[](Term term) const {
  const detail::DefaultFloatingPoint floating_point;
  const std::optional<Value> value = source_->value(term);
  if (!value) throw Undecided("model[term]: a condition or a domain in it is undecided at the precision cap");
  return *value;
}

KSMT_INLINE bool Model::operator[](Formula formula) const {
  const std::optional<bool> truth = decide(formula);
  if (truth) return *truth;
  throw Undecided(detail::Builder::has_quantifier(formula)
                      ? "model[formula]: the truth of a quantified formula in it is not known"
                      : "model[formula]: a comparison in it is undecided at the precision cap");
}

KSMT_INLINE std::optional<bool> Model::decide(Formula formula) const {
  const detail::DefaultFloatingPoint floating_point;
  return source_->decide(formula);
}

KSMT_INLINE bool Model::within_domains() const {
  const detail::DefaultFloatingPoint floating_point;
  return source_->within_domains();
}

KSMT_INLINE std::vector<Term> Model::unspecified() const {
  const detail::DefaultFloatingPoint floating_point;
  return source_->unspecified();
}

KSMT_INLINE FunctionTable Model::table(const Symbol& f) const {
  const detail::DefaultFloatingPoint floating_point;
  return source_->table(f);
}

}  // namespace ksmt
