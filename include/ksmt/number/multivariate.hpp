// Polynomials in several variables over the rationals, with FLINT's factoring and resultants.
#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "ksmt/number/arithmetic.hpp"
#include "ksmt/number/flint.hpp"
#include "ksmt/support/effort.hpp"

namespace ksmt::detail {

/// Must outlive its polynomials.
class Ring {
 public:
  explicit Ring(std::size_t variables) : variables_(variables) {
    use_flint();
    fmpq_mpoly_ctx_init(&context_, static_cast<long>(std::max<std::size_t>(variables, 1)), ORD_LEX);
  }
  Ring(const Ring&) = delete;
  Ring& operator=(const Ring&) = delete;
  ~Ring() { fmpq_mpoly_ctx_clear(&context_); }

  [[nodiscard]] std::size_t variables() const { return variables_; }
  [[nodiscard]] const fmpq_mpoly_ctx_struct* get() const { return &context_; }

 private:
  std::size_t variables_;
  fmpq_mpoly_ctx_struct context_{};
};

class Multivariate {
 public:
  struct Factors;

  [[gnu::noinline]] explicit Multivariate(const Ring& ring) : ring_(&ring) { fmpq_mpoly_init(&value_, ring.get()); }
  [[gnu::noinline]] Multivariate(const Ring& ring, const Rational& constant) : Multivariate(ring) {
    fmpq_mpoly_set_fmpq(&value_, FlintRational(constant).get(), ring.get());
  }
  [[gnu::noinline]] Multivariate(const Multivariate& other) : Multivariate(*other.ring_) {
    fmpq_mpoly_set(&value_, &other.value_, flint());
  }
  [[gnu::noinline]] Multivariate(Multivariate&& other) noexcept : Multivariate(*other.ring_) {
    std::swap(value_, other.value_);
  }
  Multivariate& operator=(Multivariate other) noexcept {
    std::swap(ring_, other.ring_);
    std::swap(value_, other.value_);
    return *this;
  }
  [[gnu::noinline]] ~Multivariate() { fmpq_mpoly_clear(&value_, flint()); }

  static Multivariate variable(const Ring& ring, std::size_t i) {
    Multivariate x(ring);
    fmpq_mpoly_gen(&x.value_, static_cast<long>(i), ring.get());
    return x;
  }

  [[nodiscard]] const Ring& ring() const { return *ring_; }

  /// The number of terms, and the length of the longest coefficient once they are coprime integers.
  [[nodiscard]] std::size_t size() const { return size_of(fmpq_mpoly_length(&value_, flint())); }
  [[nodiscard]] std::size_t bits() const { return size_of(fmpz_mpoly_max_bits(value_.zpoly)); }

  /// -1 for the zero polynomial.
  [[nodiscard]] long degree() const { return fmpq_mpoly_total_degree_si(&value_, flint()); }
  [[nodiscard]] long degree(std::size_t i) const {
    return fmpq_mpoly_degree_si(&value_, static_cast<long>(i), flint());
  }

  /// Calls `visit` with the coefficient and the exponents of each term.
  template <class Visit>
  void for_terms(Visit visit) const {
    std::vector<long> exponents(ring_->variables() + 1);
    FlintRational coefficient;
    for (long k = 0; k < fmpq_mpoly_length(&value_, flint()); ++k) {
      fmpq_mpoly_get_term_coeff_fmpq(coefficient.get(), &value_, k, flint());
      fmpq_mpoly_get_term_exp_si(exponents.data(), &value_, k, flint());
      visit(coefficient.value(), std::span<const long>(exponents.data(), ring_->variables()));
    }
  }

  /// Of the n-th power of variable i.
  [[nodiscard]] Multivariate coefficient(std::size_t i, long n) const {
    Multivariate result(*ring_);
    const auto index = static_cast<long>(i);
    const unsigned long exponent = size_of(n);
    fmpq_mpoly_get_coeff_vars_ui(&result.value_, &value_, &index, &exponent, 1, flint());
    return result;
  }

  [[nodiscard]] Multivariate derivative(std::size_t i) const {
    Multivariate result(*ring_);
    fmpq_mpoly_derivative(&result.value_, &value_, static_cast<long>(i), flint());
    return result;
  }

  // FLINT cannot be interrupted, so callers weigh the work of a large operation first.

  [[nodiscard]] double product_work(const Multivariate& other) const {
    const double words = (1 + static_cast<double>(bits()) / 64) * (1 + static_cast<double>(other.bits()) / 64);
    return 60 + static_cast<double>(size() * other.size()) * (0.5 + words / 16);
  }

  [[nodiscard]] double resultant_work(const Multivariate& other, std::size_t i) const {
    const auto n = static_cast<double>(degree(i));
    const auto m = static_cast<double>(other.degree(i));
    double dense = 1;
    for (std::size_t k = 0; k < ring_->variables(); ++k) {
      if (k != i) dense *= 1 + m * static_cast<double>(degree(k)) + n * static_cast<double>(other.degree(k));
    }
    const double terms = std::min(dense, std::pow(size(), m) * std::pow(other.size(), n));
    const double words = 1 + (m * static_cast<double>(bits() + 2) + n * static_cast<double>(other.bits() + 2)) / 128;
    return 200 + n * m * (50 + words * (1 + words / 10) * terms * (1 + terms / 200));
  }
  [[nodiscard]] double factoring_work() const {
    const std::size_t words = 1 + bits() / 128;
    if (is_too_high() || splits_finely_at_zero() || splits_in_high_degrees())
      return std::numeric_limits<double>::infinity();
    if (degree() < 2) return 50;
    std::vector<long> degrees(ring_->variables() + 1);
    fmpq_mpoly_degrees_si(degrees.data(), &value_, flint());
    const std::size_t n = size_of(std::count_if(degrees.begin(), degrees.end(), [](long d) { return d > 0; }));
    const std::size_t compressing = n > 12 ? n * n * n * n / 8 : 0;  // FLINT first looks for fewer variables
    return static_cast<double>(1000 + (10 * size() * words + compressing) * size_of(degree()));
  }

  [[nodiscard]] Multivariate resultant(const Multivariate& other, std::size_t i) const {
    Multivariate result(*ring_);
    require(fmpq_mpoly_resultant(&result.value_, &value_, &other.value_, static_cast<long>(i), flint()));
    return result;
  }
  [[nodiscard]] Multivariate exact_quotient(const Multivariate& divisor) const {
    Multivariate result(*ring_);
    if (fmpq_mpoly_divides(&result.value_, &value_, &divisor.value_, flint()) == 0) fail("a division is not exact");
    return result;
  }
  [[nodiscard]] Factors factors() const;

  friend bool operator==(const Multivariate& a, const Multivariate& b) {
    return fmpq_mpoly_equal(&a.value_, &b.value_, a.flint()) != 0;
  }
  friend Multivariate operator+(const Multivariate& a, const Multivariate& b) { return a.apply(fmpq_mpoly_add, b); }
  friend Multivariate operator-(const Multivariate& a, const Multivariate& b) { return a.apply(fmpq_mpoly_sub, b); }
  friend Multivariate operator*(const Multivariate& a, const Multivariate& b) { return a.apply(fmpq_mpoly_mul, b); }

 private:
  [[nodiscard]] const fmpq_mpoly_ctx_struct* flint() const { return ring_->get(); }

  /// FLINT factors in one variable with the others at zero, and may then try every subset of those factors.
  [[nodiscard]] bool splits_finely_at_zero() const;

  /// Even in one variable, factoring takes about the cube of the degree.
  [[nodiscard]] bool is_too_high() const {
    constexpr long highest_degree = 400;
    for (std::size_t i = 0; i < ring_->variables() && size() > 1; ++i) {
      if (degree(i) > highest_degree) return true;
    }
    return false;
  }

  /// FLINT lifts the factors of an image in one variable as dense polynomials, however few terms they have. That takes
  /// seconds from degrees of about 30 in two variables, or 10 in three.
  [[nodiscard]] bool splits_in_high_degrees() const;

  [[gnu::noinline]] static void require(int success) {
    if (success == 0) throw LimitError("a polynomial's degree is beyond what FLINT can handle");
  }

  template <class Operation>
  [[nodiscard, gnu::noinline]] Multivariate apply(Operation operation, const Multivariate& other) const {
    Multivariate result(*ring_);
    operation(&result.value_, &value_, &other.value_, flint());
    return result;
  }

  const Ring* ring_;
  fmpq_mpoly_struct value_{};
};

/// A polynomial is a constant of this sign times powers of irreducible polynomials, which are monic.
struct Multivariate::Factors {
  int sign = 0;
  std::vector<std::pair<Multivariate, long>> powers;
};

[[gnu::cold]] inline bool Multivariate::splits_finely_at_zero() const {
  constexpr long most_factors = 8;
  std::vector<std::size_t> used;
  for (std::size_t i = 0; i < ring_->variables(); ++i) {
    if (degree(i) > 0 && degree(i) <= most_factors) return false;  // FLINT takes the variable of least degree
    if (degree(i) > 0) used.push_back(i);
  }
  return used.size() > 1 && std::any_of(used.begin(), used.end(), [&](std::size_t kept) {
           Multivariate image = *this;
           for (const std::size_t i : used) image = i == kept ? image : image.coefficient(i, 0);
           return std::ssize(image.factors().powers) > most_factors;
         });
}

[[gnu::cold]] inline bool Multivariate::splits_in_high_degrees() const {
  constexpr long least_degree = 7;
  constexpr double most_dense_terms = 800;
  std::vector<std::size_t> high;
  double dense = 1;
  for (std::size_t i = 0; i < ring_->variables(); ++i) {
    if (degree(i) >= least_degree) dense *= static_cast<double>(degree(high.emplace_back(i)) + 1);
  }
  if (high.size() < 2 || dense < most_dense_terms) return false;
  bool splits = false;
  dense = 1;  // again, without repeated factors and powers of variables, which are cheap to find
  for (const std::size_t kept : high) {
    Multivariate image = *this;
    for (std::size_t i = 0; i < ring_->variables(); ++i) {
      if (i == kept) continue;
      const FlintRational point(n_nth_prime(i + 1));
      require(fmpq_mpoly_evaluate_one_fmpq(&image.value_, &image.value_, static_cast<long>(i), point.get(), flint()));
    }
    Factors found = image.factors();
    std::erase_if(found.powers, [](const auto& power) { return power.first.size() == 1; });
    long total = 0;
    for (const auto& [base, exponent] : found.powers) total += base.degree();
    dense *= static_cast<double>(total + 1);
    splits = splits || found.powers.size() > 1;
  }
  return splits && dense >= most_dense_terms;
}

inline Multivariate::Factors Multivariate::factors() const {
  Factors result;
  if (size() == 0) return result;
  result.sign = fmpq_sgn(value_.content);  // FLINT keeps the rest with a positive leading coefficient
  const auto add = [&](const fmpq_mpoly_struct* base, long exponent) {
    fmpq_mpoly_make_monic(&result.powers.emplace_back(Multivariate(*ring_), exponent).first.value_, base, flint());
  };
  if (degree() == 1) add(&value_, 1);
  if (degree() <= 1) return result;
  fmpz_mpoly_factor_struct found;
  fmpz_mpoly_factor_init(&found, flint()->zctx);
  const auto clear = [&](fmpz_mpoly_factor_struct* f) { fmpz_mpoly_factor_clear(f, flint()->zctx); };
  const std::unique_ptr<fmpz_mpoly_factor_struct, decltype(clear)> owner(&found, clear);
  require(factor_over_integers(&found, value_.zpoly, flint()->zctx));
  Multivariate base(*ring_);
  for (long i = 0; i < found.num; ++i) {
    fmpz_mpoly_set(base.value_.zpoly, found.poly + i, flint()->zctx);
    fmpq_one(base.value_.content);
    fmpq_mpoly_reduce(&base.value_, flint());
    add(&base.value_, fmpz_get_si(found.exp + i));
  }
  return result;
}

}  // namespace ksmt::detail
