// The definitions for value.hpp.
#pragma once

#include "ksmt/model/value.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE std::optional<Rational> Value::rational() const {
  const detail::DefaultFloatingPoint floating_point;
  return source_->rational();
}

KSMT_INLINE Interval Value::enclosure(int bits) const {
  const detail::DefaultFloatingPoint floating_point;
  return source_->enclosure(bits);
}

KSMT_INLINE double Value::to_double() const {
  const detail::DefaultFloatingPoint floating_point;
  return source_->to_double();
}

KSMT_INLINE std::optional<Term> Value::term() const {
  const detail::DefaultFloatingPoint floating_point;
  return source_->term();
}

}  // namespace ksmt
