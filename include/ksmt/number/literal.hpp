// Reads exact rationals from text and from literals such as `0.3_q`.
#pragma once

#include <string>
#include <string_view>

#include "ksmt/number/arithmetic.hpp"

namespace ksmt {
namespace detail {

/// Consumes the text of one number, and names that text in its errors.
class NumeralReader {
 public:
  explicit NumeralReader(std::string_view text) : whole_(text), rest_(text) {}

  Rational read() {
    Rational value = decimal();
    if (skip("/")) value /= decimal();
    if (!rest_.empty()) throw Error(complaint("is not a number"));
    return value;
  }

 private:
  Rational decimal() {
    const int sign = read_sign();
    std::string mantissa(digits());
    const std::string_view fraction = skip(".") ? digits() : std::string_view();
    mantissa += fraction;
    if (mantissa.empty()) throw Error(complaint("is not a number"));
    if (mantissa.size() > limits::numeral_digits) throw LimitError(complaint("has more than " + limit() + " digits"));
    const long scale = (skip("eE") ? exponent() : 0) - static_cast<long>(fraction.size());
    const Rational value = sign * integer(mantissa);
    return scale == 0 ? value : value * pow(Rational(10), scale);
  }

  long exponent() {
    const int sign = read_sign();
    const std::string text(digits());
    if (text.empty()) throw Error(complaint("is not a number"));
    const Rational size = integer(text);
    if (size > limits::numeral_digits) throw LimitError(complaint("has an exponent beyond " + limit()));
    return sign * size.to_long().value_or(0);
  }

  static Rational integer(const std::string& text) {
    if (text.size() <= 18) return std::stol(text);
    return GmpView::build([&](mpq_ptr out) { mpz_set_str(mpq_numref(out), text.c_str(), 10); });
  }

  int read_sign() {
    if (skip("-")) return -1;
    skip("+");
    return 1;
  }

  std::string_view digits() {
    const std::string_view run = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    rest_.remove_prefix(run.size());
    return run;
  }

  bool skip(std::string_view any) {
    if (rest_.empty() || any.find(rest_.front()) == std::string_view::npos) return false;
    rest_.remove_prefix(1);
    return true;
  }

  static std::string limit() { return std::to_string(limits::numeral_digits); }

  [[nodiscard]] std::string complaint(const std::string& cause) const {
    constexpr std::size_t shown = 40;
    std::string message = "'";
    return message.append(whole_.substr(0, shown)).append(whole_.size() > shown ? "...' " : "' ").append(cause);
  }

  std::string_view whole_;
  std::string_view rest_;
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
