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

#if __FLINT_VERSION >= 3
#include <flint/arb.h>
#include <flint/arb_hypgeom.h>
#else
#include <arb.h>
#include <arb_hypgeom.h>
#endif

#include "ksmt/number/rational.hpp"

namespace ksmt::detail {

/// Call before any use of FLINT: its caches are per thread, and leak unless they are freed when the thread ends.
[[gnu::noinline]] inline void use_flint() {
  struct Caches {
    Caches() = default;
    Caches(const Caches&) = delete;
    Caches& operator=(const Caches&) = delete;
    ~Caches() { flint_cleanup(); }
  };
  [[maybe_unused]] thread_local const Caches caches;
}

/// Before 3.2, FLINT's quicker methods can go wrong in predicting leading coefficients, and then abort.
/// Zassenhaus' method predicts none.
inline int factor_over_integers(fmpz_mpoly_factor_t factors, const fmpz_mpoly_t p, const fmpz_mpoly_ctx_t ring) {
#if __FLINT_RELEASE >= 30200
  return fmpz_mpoly_factor(factors, p, ring);
#else
  return fmpz_mpoly_factor_zassenhaus(factors, p, ring);
#endif
}

[[gnu::noinline]] inline Rational to_rational(const fmpz* n) {
  if (fmpz_fits_si(n) != 0) return fmpz_get_si(n);
  return GmpView::build([&](mpq_ptr out) { fmpz_get_mpz(mpq_numref(out), n); });
}

[[gnu::noinline]] inline Rational to_rational(const fmpq* q) {
  if (fmpz_is_one(fmpq_denref(q)) != 0) return to_rational(fmpq_numref(q));
  return GmpView::build([&](mpq_ptr out) { fmpq_get_mpq(out, q); });
}

/// Owns an `fmpq_t`.
class FlintRational {
 public:
  [[gnu::noinline]] FlintRational() {
    use_flint();
    fmpq_init(&value_);
  }
  [[gnu::noinline]] explicit FlintRational(const Rational& q) : FlintRational() {
    fmpq_set_mpq(&value_, GmpView(q).get());
  }
  FlintRational(const FlintRational&) = delete;
  FlintRational& operator=(const FlintRational&) = delete;
  [[gnu::noinline]] ~FlintRational() { fmpq_clear(&value_); }

  [[nodiscard]] fmpq* get() { return &value_; }
  [[nodiscard]] const fmpq* get() const { return &value_; }
  [[nodiscard]] const fmpz* numerator() const { return fmpq_numref(&value_); }
  [[nodiscard]] Rational value() const { return to_rational(&value_); }

 private:
  fmpq value_{};
};

}  // namespace ksmt::detail
