// Prints the values of a model for readers that do not know our exact forms.
#pragma once

#include <algorithm>
#include <string>

#include "ksmt/model/value.hpp"
#include "ksmt/smtlib/settings.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt::detail::script {

struct NumberStyle {
  static constexpr std::size_t most_digits = 2000;   // the precision cap is a little beyond
  static constexpr std::size_t rounded_digits = 30;  // of the rational format

  smtlib::NumberFormat format;
  std::size_t digits = 15;             ///< of marked decimals
  bool numerals_are_integers = false;  ///< in the script's logic, so that a real needs a point
};

/// The number of places after the point that leave so many digits, not counting zeros before the first one.
inline long places_for(const Rational& size, std::size_t digits) {
  if (size.is_zero()) return 1;
  long zeros = std::max(0L, -magnitude(size) * 3 / 10 - 1);
  for (Rational scaled = size * pow(Rational(10), zeros + 1); scaled < 1; scaled *= 10) ++zeros;
  return zeros + static_cast<long>(digits);
}

/// Cuts the digits off, and marks that with `?` as Z3 does; or else rounds to the nearest.
inline std::string decimal_text(const Rational& q, std::size_t digits, bool is_exact, bool marked) {
  const long places = places_for(abs(q), digits);
  const Rational scaled = abs(q) * pow(Rational(10), places);
  std::string text = floor(marked ? scaled : scaled + Rational(1, 2)).to_string();
  text.insert(0, size_of(std::max(0L, places + 1 - std::ssize(text))), '0');
  text.insert(text.size() - size_of(places), ".");
  if (is_exact && scaled.is_integer()) text.erase(std::max(text.find_last_not_of('0'), text.find('.') + 1) + 1);
  if (marked && !(is_exact && scaled.is_integer())) text += '?';
  return q.sign() < 0 ? std::string("(- ").append(text).append(")") : text;
}

/// As Z3 writes it: `(root-obj (+ (^ x 2) (- 2)) 1)`.
inline std::string root_text(const RootIndex& root) {
  std::string text = "(root-obj (+";
  for (std::size_t n = root.coefficients.size(); n-- > 0;) {
    const Rational& c = root.coefficients[n];
    const std::string power = n == 1 ? "x" : "(^ x " + std::to_string(n) + ')';
    if (c.is_zero()) continue;
    text.append(" ").append(n == 0 ? number_text(c) : c == 1 ? power : "(* " + number_text(c) + ' ' + power + ')');
  }
  return text + ") " + std::to_string(root.k) + ')';
}

/// In any format but the exact one. Throws `Undecided` if the precision cap leaves the digits open.
inline std::string formatted_text(const Value& value, NumberStyle style) {
  using smtlib::NumberFormat;
  if (const std::optional<Rational> q = value.rational()) {
    return style.format == NumberFormat::decimal ? decimal_text(*q, style.digits, true, true) : number_text(*q, true);
  }
  if (const auto root = style.format == NumberFormat::z3 ? source_of(value).as_root() : std::nullopt) {
    const std::vector<Rational>& c = root->coefficients;
    return c.size() == 2 ? number_text(-c[0] / c[1], true) : root_text(*root);
  }
  const bool decimal = style.format != NumberFormat::rational;
  const std::size_t digits = decimal ? style.digits : NumberStyle::rounded_digits;
  const Interval range = value.enclosure(static_cast<int>(4 * digits + 32));
  if (!range.bounded() || range.width() * pow(Rational(10), digits) > std::max(range.magnitude(), Rational(1))) {
    throw Undecided("too wide");
  }
  const bool tiny = range.contains(0) || range.width() > abs(range).lower.value;
  return decimal_text(tiny ? 0 : range.midpoint(), digits, false, decimal);
}

}  // namespace ksmt::detail::script
