// Reads exact rationals from text and from literals such as `0.3_q`.
#pragma once

#include <cstdlib>
#include <string>
#include <string_view>

#include "ksmt/number/arithmetic.hpp"

namespace ksmt {
namespace detail {

/// Consumes the text of one number, and names that text in its errors.
class NumeralReader {
 public:
  explicit NumeralReader(std::string_view text, bool with_hexadecimal = false)
      : whole_(text), rest_(text), with_hexadecimal_(with_hexadecimal) {}

  Rational read();

 private:
  Rational numeral();
  long exponent();
  static Rational integer(const std::string& text, int base);
  int read_sign();
  std::string_view digits(int base);
  bool skip(std::string_view any);
  static_assert(limits::numeral_digits == 100'000, "the messages name this limit");

  template <class Exception>
  [[noreturn, gnu::cold]] void refuse(const char* cause) const {
    throw Exception(complaint(cause));
  }

  [[nodiscard]] std::string complaint(const char* cause) const;

  std::string_view whole_;
  std::string_view rest_;
  bool with_hexadecimal_;
};

}  // namespace detail

/// Reads "12", "-0.25", ".5", "1.5e-3" or "22/7" exactly.
inline Rational rational(std::string_view text) { return detail::NumeralReader(text).read(); }

inline namespace literals {

/// `0.1_q` is exactly one tenth. The digits are decimal, and may be grouped with apostrophes.
Rational operator""_q(const char* literal);

}  // namespace literals
}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/number/literal.ipp"
#endif
