// Polynomials in one variable over the rationals, on FLINT.
#pragma once

#include <array>

#include "ksmt/number/ball.hpp"
#include "ksmt/number/multivariate.hpp"

namespace ksmt::detail {

/// Owns an `fmpq_poly_t`.
class Univariate {
 public:
  [[gnu::noinline]] Univariate() {
    use_flint();
    fmpq_poly_init(&value_);
  }
  [[gnu::noinline]] explicit Univariate(const Rational& constant) : Univariate() {
    fmpq_poly_set_fmpq(&value_, FlintRational(constant).get());
  }
  /// The constant first.
  [[gnu::noinline]] explicit Univariate(std::span<const Rational> coefficients) : Univariate() {
    for (std::size_t i = coefficients.size(); i-- > 0;) {
      fmpq_poly_set_coeff_fmpq(&value_, static_cast<long>(i), FlintRational(coefficients[i]).get());
    }
  }
  [[gnu::noinline]] Univariate(const Univariate& other) : Univariate() { fmpq_poly_set(&value_, &other.value_); }
  [[gnu::noinline]] Univariate(Univariate&& other) noexcept : Univariate() { std::swap(value_, other.value_); }
  Univariate& operator=(Univariate other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  [[gnu::noinline]] ~Univariate() { fmpq_poly_clear(&value_); }

  /// Of a polynomial that has no variable but the i-th.
  [[gnu::cold]] Univariate(const Multivariate& p, std::size_t i) : Univariate() {
    p.for_terms([&](const Rational& c, std::span<const long> exponents) {
      fmpq_poly_set_coeff_fmpq(&value_, exponents[i], FlintRational(c).get());
    });
  }

  static Univariate variable() { return Univariate(std::array<Rational, 2>{0, 1}); }

  /// -1 for zero.
  [[nodiscard]] long degree() const { return fmpq_poly_degree(&value_); }

  [[nodiscard, gnu::noinline]] Rational operator[](long i) const {
    FlintRational c;
    fmpq_poly_get_coeff_fmpq(c.get(), &value_, i);
    return c.value();
  }

  /// The constant first, and the last not zero.
  [[nodiscard, gnu::cold]] std::vector<Rational> coefficients() const {
    std::vector<Rational> all;
    for (long i = 0; i <= degree(); ++i) all.push_back((*this)[i]);
    return all;
  }

  [[nodiscard]] int sign_at(const Rational& x) const {
    FlintRational y;
    fmpq_poly_evaluate_fmpq(y.get(), &value_, FlintRational(x).get());
    return fmpq_sgn(y.get());
  }

  [[nodiscard]] Ball operator()(const Ball& x) const {
    Ball total(0, x.bits());
    for (long i = degree(); i >= 0; --i) {
      arb_mul(total.raw(), total.raw(), x.raw(), x.bits());
      arb_add_fmpz(total.raw(), total.raw(), value_.coeffs + i, x.bits());
    }
    arb_div_fmpz(total.raw(), total.raw(), value_.den, x.bits());
    return total;
  }

  [[nodiscard]] Univariate derivative() const {
    Univariate slope;
    fmpq_poly_derivative(&slope.value_, &value_);
    return slope;
  }

  /// A multiple whose coefficients are coprime integers, the last one positive.
  [[nodiscard]] Univariate primitive() const {
    Univariate whole;
    fmpq_poly_primitive_part(&whole.value_, &value_);
    return whole;
  }

  /// The length of the longest coefficient over the common denominator.
  [[nodiscard]] std::size_t bits() const { return size_of(_fmpz_vec_max_bits(value_.coeffs, value_.length)); }

  /// The length of the longest number in it, in machine words.
  [[nodiscard]] std::uint64_t words() const {
    std::size_t most = fmpz_size(value_.den);
    for (long i = 0; i <= degree(); ++i) most = std::max<std::size_t>(most, fmpz_size(value_.coeffs + i));
    return most;
  }

  /// The inverse modulo a polynomial with which it has no common factor.
  [[nodiscard, gnu::cold]] Univariate inverse(const Univariate& modulus) const {
    std::array<Univariate, 3> parts;  // the gcd, which is 1, and its two cofactors
    fmpq_poly_xgcd(&parts[0].value_, &parts[1].value_, &parts[2].value_, &value_, &modulus.value_);
    return std::move(parts[1]);
  }

  /// The irreducible factors other than constants, each primitive, with their multiplicities.
  [[nodiscard, gnu::cold]] std::vector<std::pair<Univariate, long>> factors() const {
    std::vector<std::pair<Univariate, long>> all;
    all.reserve(size_of(degree()));
    const fmpz_poly_struct whole = numerator();
    fmpz_poly_factor_t found;
    fmpz_poly_factor_init(found);
    fmpz_poly_factor(found, &whole);
    for (long i = 0; i < found->num; ++i) {
      fmpq_poly_set_fmpz_poly(&all.emplace_back(Univariate(), found->exp[i]).first.value_, found->p + i);
    }
    fmpz_poly_factor_clear(found);
    return all;
  }

  /// A k with every complex root less than 2^k in size.
  [[nodiscard]] long root_magnitude() const {
    const fmpz_poly_struct whole = numerator();
    FlintRational bound;
    fmpz_poly_bound_roots(fmpq_numref(bound.get()), &whole);
    return static_cast<long>(fmpz_bits(bound.numerator()));
  }

  /// @{
  /// With integer coefficients, p(x) becomes a multiple of p(2^k x), p(-x) or p(x + 1).
  void stretch(long k) { _fmpz_poly_scale_2exp(value_.coeffs, value_.length, k); }
  void mirror() {
    for (long i = 1; i <= degree(); i += 2) fmpz_neg(value_.coeffs + i, value_.coeffs + i);
  }
  void shift() { _fmpz_poly_taylor_shift(value_.coeffs, FlintRational(1).numerator(), value_.length); }
  /// @}

  /// Descartes' rule: at least the number of roots in (0, 1), and equal to it if it is 0 or 1.
  [[nodiscard, gnu::cold]] int sign_changes() const {
    Univariate image;
    fmpq_poly_reverse(&image.value_, &value_, value_.length);
    image.shift();
    int changes = 0;
    int last = 0;
    for (long i = 0; i <= image.degree(); ++i) {
      const int sign = fmpz_sgn(image.value_.coeffs + i);
      changes += static_cast<int>(sign * last < 0);
      last = sign == 0 ? last : sign;
    }
    return changes;
  }

  friend bool operator==(const Univariate& a, const Univariate& b) {
    return fmpq_poly_equal(&a.value_, &b.value_) != 0;
  }
  friend Univariate operator+(const Univariate& a, const Univariate& b) { return a.apply(fmpq_poly_add, b); }
  friend Univariate operator-(const Univariate& a, const Univariate& b) { return a.apply(fmpq_poly_sub, b); }
  friend Univariate operator*(const Univariate& a, const Univariate& b) { return a.apply(fmpq_poly_mul, b); }
  friend Univariate operator%(const Univariate& a, const Univariate& b) { return a.apply(fmpq_poly_rem, b); }

 private:
  /// A view of the coefficients over their common denominator.
  [[nodiscard]] fmpz_poly_struct numerator() const { return {value_.coeffs, value_.alloc, value_.length}; }

  template <class Operation>
  [[nodiscard, gnu::noinline]] Univariate apply(Operation operation, const Univariate& other) const {
    Univariate result;
    operation(&result.value_, &value_, &other.value_);
    return result;
  }

  fmpq_poly_struct value_{};
};

}  // namespace ksmt::detail
