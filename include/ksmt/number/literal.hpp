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

  [[gnu::noinline]] Rational read() {
    Rational value = numeral();
    if (skip("/")) value /= numeral();
    if (!rest_.empty()) refuse<Error>("is not a number");
    return value;
  }

 private:
  [[gnu::cold]] Rational numeral() {
    const int sign = read_sign();
    const bool hexadecimal = with_hexadecimal_ && (rest_.starts_with("0x") || rest_.starts_with("0X"));
    if (hexadecimal) rest_.remove_prefix(2);
    const int base = hexadecimal ? 16 : 10;
    std::string mantissa(digits(base));
    const std::string_view fraction = skip(".") ? digits(base) : std::string_view();
    mantissa += fraction;
    if (mantissa.empty()) refuse<Error>("is not a number");
    if (mantissa.size() > limits::numeral_digits) refuse<LimitError>("has more than 100000 digits");
    const long scale =
        (skip(hexadecimal ? "pP" : "eE") ? exponent() : 0) - (hexadecimal ? 4 : 1) * std::ssize(fraction);
    const Rational value = sign * integer(mantissa, base);
    return scale == 0 ? value : value * pow(Rational(hexadecimal ? 2 : 10), scale);
  }

  [[gnu::cold]] long exponent() {
    const int sign = read_sign();
    const std::string text(digits(10));
    if (text.empty()) refuse<Error>("is not a number");
    const Rational size = integer(text, 10);
    if (size > limits::numeral_digits) refuse<LimitError>("has an exponent beyond 100000");
    return sign * size.to_long().value_or(0);
  }

  static Rational integer(const std::string& text, int base) {
    if (text.size() <= 15) return std::strtol(text.c_str(), nullptr, base);
    return GmpView::build([&](mpq_ptr out) { mpz_set_str(mpq_numref(out), text.c_str(), base); });
  }

  int read_sign() {
    if (skip("-")) return -1;
    skip("+");
    return 1;
  }

  std::string_view digits(int base) {
    const std::string_view run =
        rest_.substr(0, rest_.find_first_not_of(base == 10 ? "0123456789" : "0123456789abcdefABCDEF"));
    rest_.remove_prefix(run.size());
    return run;
  }

  bool skip(std::string_view any) {
    if (rest_.empty() || any.find(rest_.front()) == std::string_view::npos) return false;
    rest_.remove_prefix(1);
    return true;
  }

  static_assert(limits::numeral_digits == 100'000, "the messages name this limit");

  template <class Exception>
  [[noreturn, gnu::cold]] void refuse(const char* cause) const {
    throw Exception(complaint(cause));
  }

  [[nodiscard, gnu::cold]] std::string complaint(const char* cause) const {
    constexpr std::size_t shown = 40;
    std::string message = "'";
    return message.append(whole_.substr(0, shown)).append(whole_.size() > shown ? "...' " : "' ").append(cause);
  }

  std::string_view whole_;
  std::string_view rest_;
  bool with_hexadecimal_;
};

}  // namespace detail

/// Reads "12", "-0.25", ".5", "1.5e-3" or "22/7" exactly.
inline Rational rational(std::string_view text) { return detail::NumeralReader(text).read(); }

inline namespace literals {

/// `0.1_q` is exactly one tenth. The digits are decimal, and may be grouped with apostrophes.
inline Rational operator""_q(const char* literal) {
  std::string text(literal);
  std::erase(text, '\'');
  return rational(text);
}

}  // namespace literals
}  // namespace ksmt
