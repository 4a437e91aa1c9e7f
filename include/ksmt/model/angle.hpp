// Recognises the values of inverse circular functions that are simple multiples of pi.
#pragma once

#include <numbers>

#include "ksmt/model/reals.hpp"

namespace ksmt::detail {

/// The application is closed and inside its domain. An angle in the function's range that the forward function takes
/// back to the argument is its value. For atan2 that leaves the opposite angle too, which the enclosure rules out.
[[gnu::cold]] inline Term with_plain_angle(Term application, Reals& reals) {
  const Builtin f = builtin_of(application);
  if (f != Builtin::asin && f != Builtin::acos && f != Builtin::atan && f != Builtin::atan2) return application;
  const FloatInterval range = reals.range(application);
  if (!(range.width() < 1e-6)) return application;
  const std::optional<Rational> turns = nearby_fraction(range.midpoint() / std::numbers::pi, range.width() + 1e-15);
  if (!turns || turns->denominator() > 12) return application;
  const Rational half(1, 2);
  const Term angle = *turns * reals.context().pi();
  const Term x = application.term(0);
  Term error;
  if (f == Builtin::asin && abs(*turns) <= half) error = sin(angle) - x;
  if (f == Builtin::acos && *turns >= 0 && *turns <= 1) error = cos(angle) - x;
  if (f == Builtin::atan && abs(*turns) < half) error = sin(angle) - x * cos(angle);
  if (f == Builtin::atan2 && *turns > -1 && *turns <= 1) error = application.term(1) * sin(angle) - x * cos(angle);
  if (error.is_null() || !reals.confirms_zero(error)) return application;
  return turns->is_zero() ? reals.term(Real()) : angle;
}

}  // namespace ksmt::detail
