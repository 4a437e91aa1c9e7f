// Prints the values of a model for readers that do not know our exact forms.
#pragma once

#include <algorithm>
#include <string>

#include "ksmt/model/value.hpp"
#include "ksmt/smtlib/settings.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt::detail::script {

struct NumberStyle {
  static constexpr std::size_t most_digits = 2000;  // the precision cap is a little beyond

  smtlib::NumberFormat format;
  std::size_t digits = 15;  ///< of the decimal format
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

/// In the rational or the decimal format. Throws `Undecided` if the precision cap leaves the digits open.
inline std::string approximate_text(const Value& value, NumberStyle style) {
  const bool decimal = style.format == smtlib::NumberFormat::decimal;
  const std::size_t digits = decimal ? style.digits : 30;
  if (const std::optional<Rational> q = value.rational()) {
    return decimal ? decimal_text(*q, digits, true, true) : number_text(*q, true);
  }
  const Interval range = value.enclosure(static_cast<int>(4 * digits + 32));
  if (!range.bounded() || range.width() * pow(Rational(10), digits) > std::max(range.magnitude(), Rational(1))) {
    throw Undecided("too wide");
  }
  const bool tiny = range.contains(0) || range.width() > abs(range).lower.value;
  return decimal_text(tiny ? 0 : range.midpoint(), digits, false, decimal);
}

}  // namespace ksmt::detail::script
