// Multiplies polynomials and applies functions to them, rewriting by the identities that the mode allows.
#pragma once

#include <functional>

#include "ksmt/algebra/angles.hpp"
#include "ksmt/algebra/polynomial.hpp"
#include "ksmt/function/meaning.hpp"
#include "ksmt/support/effort.hpp"
#include "ksmt/term/walk.hpp"

namespace ksmt::detail {

struct Rewriting {
  /// Also use what holds only inside domains: sqrt(t)^2 = t, inverse pairs, a/b = a * (1/b) with cancellation.
  bool inside_domains = false;

  /// Aim for a canonical form, to recognise zero: expand powers of sums, sin and cos of sums, sinh and cosh;
  /// replace cos^2; merge products of exp; split logarithms of numbers.
  bool canonical = false;
};

class Algebra {
 public:
  /// `read` gives the polynomial of a term that is already normal.
  Algebra(Context& context, Effort& effort, Rewriting mode, std::function<Polynomial(Term)> read)
      : context_(context), effort_(effort), mode_(mode), read_(std::move(read)) {}

  /// Expansion is rationed, so that normal forms stay linear in the size of the input.
  void allow(std::size_t multiplications) { allowance_ += multiplications; }

  /// `p` as a multiple of one indeterminate.
  Polynomial opaque(const Polynomial& p);

  Polynomial multiply(const Polynomial& a, const Polynomial& b);

  /// A power of a sum stays one unless the mode is canonical: (x - y)^2 is visibly not negative.
  Polynomial power(const Polynomial& p, long n);

  /// Applies the function of `like` to new arguments.
  Polynomial apply(Term like, const std::vector<Polynomial>& x);

 private:
  /// Counts the rewrites in progress, which call each other.
  class Nested {
   public:
    explicit Nested(int& depth) : depth_(depth) { ++depth_; }
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    ~Nested() { --depth_; }

   private:
    int& depth_;
  };
  [[nodiscard]] bool may_nest() const { return depth_ < 24; }

  static std::size_t longest_coefficient(const Polynomial& p);
  static std::vector<Factor> few_factors(Term monomial);
  static bool is_reciprocal(Term t);

  /// The product of the factors, after the identities among them.
  Polynomial reduce(std::vector<Factor> factors);

  /// Lowers exponents where an identity applies to `factor`, and returns what was taken out.
  std::optional<Polynomial> take_identity(Factor& factor, std::vector<Factor>& factors);

  std::optional<Polynomial> merge_exponentials(std::vector<Factor>& factors);

  /// The application itself, or its value at a rational point of the function.
  static Polynomial folded(Term application);

  Polynomial plain(Builtin builtin, const Polynomial& x) { return folded(detail::apply(builtin, {x.term(context_)})); }

  Polynomial divide(const Polynomial& a, const Polynomial& b);
  Polynomial inverse(Term base);
  Polynomial constant_power(const Polynomial& base, const Rational& exponent);
  Polynomial extremum(bool least, const Polynomial& a, const Polynomial& b);
  Polynomial unary(Builtin builtin, const Polynomial& x);

  /// Of a polynomial that does not lead with a minus. That of a multiple of an exponential is one too.
  Polynomial root(const Polynomial& x);

  /// x |x|, if x is a number, or a multiple of the root of a positive one.
  static std::optional<Rational> signed_square(const Polynomial& x);

  /// The value of an inverse circular function over pi, at the usual angles. Only atan2 has an `x` other than 1.
  static std::optional<Rational> part_of_pi(Builtin builtin, const Polynomial& y, const Polynomial& x);

  /// The sine or cosine of an inverse circular function, by Pythagoras; else null.
  [[nodiscard]] Term of_inverse_angle(Builtin outer, Term angle) const;

  /// Whether outer(inner(t)) is t.
  [[nodiscard]] bool undoes(Builtin outer, Builtin inner) const;

  /// The logarithm of a product of positive numbers is a sum, down to the small primes.
  Polynomial logarithm(const Polynomial& x);

  /// exp(k log a + rest) is a^k exp(rest), for a positive number a and a small k.
  Polynomial exponential(const Polynomial& x);

  /// Takes the whole summands out.
  Polynomial floor_of_fraction(const Polynomial& x);

  Polynomial magnitude(const Polynomial& x);

  /// As a multiple of the root of an integer without small square factors, so that equal roots look alike.
  Polynomial square_root(const Rational& q);

  /// As `sine`. For an integer k, sin(y + k pi) is sin(y) times 1 - 2 (k mod 2).
  Polynomial without_half_turns(const Polynomial& x, long quarters);

  /// sin(x + quarters * pi/2), with whole quarter turns and the sign taken out of the argument.
  Polynomial sine(const Polynomial& x, long quarters);

  /// sin(part * pi/2).
  Polynomial first_quadrant(const Rational& part);

  /// At a multiple of pi the angle is brought into the first quadrant, unless it is a pole: each has a value of its
  /// own.
  Polynomial tangent(const Polynomial& x);

  Context& context_;
  Effort& effort_;
  Rewriting mode_;
  std::function<Polynomial(Term)> read_;
  std::size_t allowance_ = 100'000;
  int depth_ = 0;
};

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/algebra/rewriting.ipp"
#endif
