// The one place that includes FLINT: version 2.9 with a separate Arb, or version 3 with Arb inside.
#pragma once

#include <gmp.h>  // FLINT 3 declares its conversions to GMP's types only if this comes first

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpq_mpoly.h>
#include <flint/fmpq_poly.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mpoly_factor.h>
#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_factor.h>
#include <flint/fmpz_vec.h>

#if __FLINT_VERSION >= 3
#include <flint/arb.h>
#include <flint/arb_hypgeom.h>
#include <flint/arb_mat.h>
#else
#include <arb.h>
#include <arb_hypgeom.h>
#include <arb_mat.h>
#endif

#include "ksmt/number/rational.hpp"

namespace ksmt::detail {

/// Call before any use of FLINT: its caches are per thread, and leak unless they are freed when the thread ends.
void use_flint();

/// Before 3.2, FLINT's quicker methods can go wrong in predicting leading coefficients, and then abort.
/// Zassenhaus' method predicts none.
int factor_over_integers(fmpz_mpoly_factor_t factors, const fmpz_mpoly_t p, const fmpz_mpoly_ctx_t ring);

Rational to_rational(const fmpz* n);

Rational to_rational(const fmpq* q);

/// Owns an `fmpq_t`.
class FlintRational {
 public:
  FlintRational();
  explicit FlintRational(const Rational& q);
  FlintRational(const FlintRational&) = delete;
  FlintRational& operator=(const FlintRational&) = delete;
  ~FlintRational();

  [[nodiscard]] fmpq* get() { return &value_; }
  [[nodiscard]] const fmpq* get() const { return &value_; }
  [[nodiscard]] const fmpz* numerator() const { return fmpq_numref(&value_); }
  [[nodiscard]] Rational value() const { return to_rational(&value_); }

 private:
  fmpq value_{};
};

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/number/flint.ipp"
#endif
