// Exact rationals: two machine words while they fit, Boost.Multiprecision over GMP beyond.
#pragma once

#include <version>

// Boost 1.74 does not know that libc++ has dropped std::unary_function.
#if defined(_LIBCPP_VERSION) && !defined(BOOST_NO_CXX98_FUNCTION_BASE)
#define BOOST_NO_CXX98_FUNCTION_BASE
#endif

#include <boost/multiprecision/gmp.hpp>

#include <bit>
#include <cmath>
#include <compare>
#include <concepts>
#include <cstdint>
#include <limits>
#include <optional>
#include <ostream>
#include <string>
#include <utility>

#include "ksmt/support/error.hpp"
#include "ksmt/support/floating_point.hpp"
#include "ksmt/support/random.hpp"

#ifdef __FAST_MATH__
#error "ksmt cannot be compiled with -ffast-math: its interval arithmetic needs IEEE 754 semantics"
#endif

namespace ksmt {

namespace detail {
class GmpView;

template <class>
inline constexpr bool always_false = false;

/// Binary gcd of two non-negative words.
std::int64_t gcd_word(std::int64_t first, std::int64_t second);
}  // namespace detail

/// An exact rational number of any size.
/// Always in lowest terms with a positive denominator, and in words whenever it fits: so equal values look alike.
class Rational {
  static_assert(sizeof(long) == 8 && GMP_NUMB_BITS == 64, "ksmt needs a platform whose long has 64 bits");

 public:
  /// Boost's rational over GMP, to and from which a `Rational` converts.
  using Boost = boost::multiprecision::mpq_rational;

  /// Zero.
  Rational() = default;

  /// From any integer type of at most 64 bits, but not from `bool`.
  template <std::integral Integer>
    requires(!std::same_as<Integer, bool> && sizeof(Integer) <= sizeof(long))
  Rational(Integer value) : word_{static_cast<std::int64_t>(value)} {
    if constexpr (sizeof(Integer) == sizeof(long)) {
      if (std::cmp_greater(value, most) || std::cmp_less(value, -most)) adopt(new Boost(value));
    }
  }

  /// Does not compile, since the `double` 0.1 is not one tenth. Write `0.1_q`, or `exact(0.1)`.
  template <std::floating_point Float>
  Rational(Float /*inexact*/) {
    static_assert(detail::always_false<Float>,
                  "a floating-point number is not exact: write 0.1_q for one tenth, or ksmt::exact(double) for "
                  "the value that the double really has");
  }

  /// Throws if the denominator is zero.
  Rational(Rational numerator, const Rational& denominator) : Rational(std::move(numerator)) { *this /= denominator; }

  /// Reduces the value to lowest terms. Throws if its denominator is zero.
  template <std::same_as<Boost> Big>
  Rational(const Big& value) {
    if (mpz_sgn(mpq_denref(value.backend().data())) == 0) detail::fail("Rational: the denominator is zero");
    adopt(new Boost(value));
    mpq_canonicalize(gmp());
    shrink();
  }

  /// @{
  /// A copy shares nothing with its source. A move never allocates.
  Rational(const Rational& other) : word_(other.word_), denominator_(other.denominator_) {
    if (!other.is_small()) word_.big = clone(*other.word_.big);
  }
  Rational(Rational&& other) noexcept
      : word_(std::exchange(other.word_, Word{0})), denominator_(std::exchange(other.denominator_, 1)) {}
  Rational& operator=(const Rational& other);
  Rational& operator=(Rational&& other) noexcept {
    std::swap(word_, other.word_);
    std::swap(denominator_, other.denominator_);
    return *this;
  }
  /// @}

  ~Rational() {
    if (!is_small()) release();
  }

  /// @{
  /// The same number in Boost's type.
  [[nodiscard]] Boost to_boost() const;
  explicit operator Boost() const { return to_boost(); }
  /// @}

  /// Within a few units in the last place, and no bound in either direction.
  [[nodiscard]] double to_double() const;

  /// As "-3/4" or "7".
  [[nodiscard]] std::string to_string() const;

  /// -1, 0 or 1.
  [[nodiscard]] int sign() const {
    if (!is_small()) return mpq_sgn(word_.big->backend().data());
    return static_cast<int>(word_.numerator > 0) - static_cast<int>(word_.numerator < 0);
  }

  /// Whether it is 0: quicker than a comparison.
  [[nodiscard]] bool is_zero() const { return denominator_ == 1 && word_.numerator == 0; }

  /// Whether the denominator is 1.
  [[nodiscard]] bool is_integer() const {
    if (is_small()) return denominator_ == 1;
    const mpz_srcptr bottom = mpq_denref(word_.big->backend().data());
    return mpz_size(bottom) == 1 && mpz_getlimbn(bottom, 0) == 1;
  }

  /// In lowest terms, with the number's sign.
  [[nodiscard]] Rational numerator() const;

  /// In lowest terms, and positive.
  [[nodiscard]] Rational denominator() const;

  /// The value, if it is an integer that fits.
  [[nodiscard]] std::optional<long> to_long() const {
    return denominator_ == 1 ? std::optional<long>(word_.numerator) : std::nullopt;
  }

  /// The length of the numerator and the denominator together.
  [[nodiscard]] std::size_t bits() const;

  /// The same for equal numbers. `std::hash` calls it.
  [[nodiscard]] std::size_t hash() const;

  /// @name Arithmetic
  /// @{

  /// Exact, with no limit on the length of the result. Division by zero throws `Error`.
  Rational& operator+=(const Rational& other) {
    if (!both_small(other) || !add_words(other.word_.numerator, other.denominator_)) apply(mpq_add, mpz_add, other);
    return *this;
  }
  Rational& operator-=(const Rational& other) {
    if (!both_small(other) || !add_words(-other.word_.numerator, other.denominator_)) apply(mpq_sub, mpz_sub, other);
    return *this;
  }
  Rational& operator*=(const Rational& other) {
    if (!both_small(other) || !multiply_words(other.word_.numerator, other.denominator_)) {
      apply(mpq_mul, mpz_mul, other);
    }
    return *this;
  }
  Rational& operator/=(const Rational& other);

  friend Rational operator-(Rational a) {
    if (a.is_small()) {
      a.word_.numerator = -a.word_.numerator;
    } else {
      mpq_neg(a.gmp(), a.gmp());
    }
    return a;
  }
  friend Rational operator+(Rational a, const Rational& b) { return std::move(a += b); }
  friend Rational operator-(Rational a, const Rational& b) { return std::move(a -= b); }
  friend Rational operator*(Rational a, const Rational& b) { return std::move(a *= b); }
  friend Rational operator/(Rational a, const Rational& b) { return std::move(a /= b); }
  /// @}

  /// @{
  /// Compares the values exactly.
  friend bool operator==(const Rational& a, const Rational& b) {
    if (a.denominator_ != b.denominator_) return false;
    return a.is_small() ? a.word_.numerator == b.word_.numerator : a.equals_big(b);
  }
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    if (!a.both_small(b)) return a.compare_big(b) <=> 0;
    __extension__ using Wide = __int128;
    return Wide{a.word_.numerator} * b.denominator_ <=> Wide{b.word_.numerator} * a.denominator_;
  }
  /// @}

  /// Prints `to_string()`.
  friend std::ostream& operator<<(std::ostream& out, const Rational& q) { return out << q.to_string(); }

 private:
  friend class detail::GmpView;
  static constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();

  [[nodiscard]] bool is_small() const { return denominator_ != 0; }
  [[nodiscard]] bool both_small(const Rational& other) const { return is_small() && other.is_small(); }
  mpq_ptr gmp() { return word_.big->backend().data(); }

  void adopt(Boost* big) {
    word_.big = big;
    denominator_ = 0;
  }
  static Boost* clone(const Boost& big);
  void release() const noexcept;
  void set(std::int64_t numerator, std::int64_t denominator) {
    if (!is_small()) release();
    word_.numerator = numerator;
    denominator_ = denominator;
  }

  /// Storage for a big value; a small one is lost.
  mpq_ptr grow();
  void shrink();
  bool add_words(std::int64_t numerator, std::int64_t denominator);
  bool add_fractions(std::int64_t numerator, std::int64_t denominator);
  bool multiply_words(std::int64_t numerator, std::int64_t denominator);
  static void cancel(std::int64_t& top, std::int64_t& bottom) {
    if (const std::int64_t shared = detail::gcd_word(std::abs(top), bottom); shared != 1) {
      top /= shared;
      bottom /= shared;
    }
  }

  void apply(void (*on_rationals)(mpq_ptr, mpq_srcptr, mpq_srcptr),
             void (*on_integers)(mpz_ptr, mpz_srcptr, mpz_srcptr), const Rational& other);
  [[nodiscard]] int compare_big(const Rational& other) const;
  [[nodiscard]] bool equals_big(const Rational& other) const;

  union Word {
    std::int64_t numerator;
    Boost* big;
  };
  Word word_{0};
  std::int64_t denominator_ = 1;  // 0 marks a big value
};

namespace detail {

/// Shows a `Rational` to GMP without allocating, and builds one from GMP's results.
class GmpView {
 public:
  explicit GmpView(const Rational& q);
  GmpView(const GmpView&) = delete;
  GmpView& operator=(const GmpView&) = delete;

  [[nodiscard]] mpq_srcptr get() const { return value_; }
  [[nodiscard]] mpz_srcptr numerator() const { return mpq_numref(value_); }
  [[nodiscard]] mpz_srcptr denominator() const { return mpq_denref(value_); }

  /// `write` receives an `mpq_ptr` that holds zero, and must leave it in lowest terms.
  template <class Write>
  static Rational build(Write write) {
    Rational result;
    write(result.grow());
    result.shrink();
    return result;
  }

  /// Changes the integer `n` in place: `write` receives its `mpz_ptr`.
  template <class Write>
  static void update(Rational& n, Write write) {
    if (const std::optional<long> small = n.to_long()) mpz_set_si(mpq_numref(n.grow()), *small);
    write(mpq_numref(n.gmp()));
    n.shrink();
  }

 private:
  mp_limb_t top_ = 0;
  mp_limb_t bottom_ = 1;
  __mpq_struct small_{};
  mpq_srcptr value_ = &small_;
};

}  // namespace detail

inline Rational::Boost Rational::to_boost() const {
  Boost result;
  mpq_set(result.backend().data(), detail::GmpView(*this).get());
  return result;
}

inline std::string Rational::to_string() const {
  std::string text(bits() / 3 + 8, '\0');
  mpq_get_str(text.data(), 10, detail::GmpView(*this).get());
  text.resize(text.find('\0'));
  return text;
}

inline Rational Rational::numerator() const {
  if (is_small()) return word_.numerator;
  return detail::GmpView::build([&](mpq_ptr out) { mpq_set_z(out, detail::GmpView(*this).numerator()); });
}

inline Rational Rational::denominator() const {
  if (is_small()) return denominator_;
  return detail::GmpView::build([&](mpq_ptr out) { mpq_set_z(out, detail::GmpView(*this).denominator()); });
}

}  // namespace ksmt

/// @cond
template <>
struct std::hash<ksmt::Rational> {
  std::size_t operator()(const ksmt::Rational& q) const { return q.hash(); }
};
/// @endcond

#ifndef KSMT_COMPILED
#include "ksmt/number/rational.ipp"
#endif
