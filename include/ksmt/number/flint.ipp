// The definitions for flint.hpp.
#pragma once

#include "ksmt/number/flint.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

[[gnu::noinline]] KSMT_INLINE void use_flint() {
  struct Caches {
    Caches() = default;
    Caches(const Caches&) = delete;
    Caches& operator=(const Caches&) = delete;
    ~Caches() { flint_cleanup(); }
  };
  [[maybe_unused]] thread_local const Caches caches;
}

KSMT_INLINE int factor_over_integers(fmpz_mpoly_factor_t factors, const fmpz_mpoly_t p, const fmpz_mpoly_ctx_t ring) {
#if __FLINT_RELEASE >= 30200
  return fmpz_mpoly_factor(factors, p, ring);
#else
  return fmpz_mpoly_factor_zassenhaus(factors, p, ring);
#endif
}

[[gnu::noinline]] KSMT_INLINE Rational to_rational(const fmpz* n) {
  if (fmpz_fits_si(n) != 0) return fmpz_get_si(n);
  return GmpView::build([&](mpq_ptr out) { fmpz_get_mpz(mpq_numref(out), n); });
}

[[gnu::noinline]] KSMT_INLINE Rational to_rational(const fmpq* q) {
  if (fmpz_is_one(fmpq_denref(q)) != 0) return to_rational(fmpq_numref(q));
  return GmpView::build([&](mpq_ptr out) { fmpq_get_mpq(out, q); });
}

[[gnu::noinline]] KSMT_INLINE FlintRational::FlintRational() {
  use_flint();
  fmpq_init(&value_);
}

[[gnu::noinline]] KSMT_INLINE FlintRational::FlintRational(const Rational& q) : FlintRational() {
  fmpq_set_mpq(&value_, GmpView(q).get());
}

[[gnu::noinline]] KSMT_INLINE FlintRational::~FlintRational() { fmpq_clear(&value_); }

}  // namespace ksmt::detail
