// S-expressions, laid out flat so that no depth of nesting needs recursion, and the refusal of one.
#pragma once

#include "ksmt/number/literal.hpp"
#include "ksmt/smtlib/error.hpp"
#include "ksmt/smtlib/source.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt::detail::script {

/// Unwinds a command that cannot be carried out. It never leaves the reader.
struct Refusal {
  Place place;
  std::string cause;
  bool lacking = false;  ///< the text is well formed, but needs a theory that we lack
};

/// A list is followed in memory by its elements.
struct Sexp {
  enum class Type : std::uint8_t { list, word, quoted, numeral, keyword, string };

  Type type;
  Place place;
  bool bracketed = false;    // a list written as [a, b]
  std::uint32_t size = 0;    // elements of a list
  std::uint32_t extent = 1;  // itself and all that it holds
  std::string_view text;     // without quotes

  Sexp(Type of_type, Place at) : type(of_type), place(at) {}

  [[nodiscard]] bool is_list() const { return type == Type::list; }
  [[nodiscard]] bool is_symbol() const { return type == Type::word || type == Type::quoted; }
  [[nodiscard]] bool is(std::string_view word) const { return type == Type::word && text == word; }

  [[nodiscard]] const Sexp* first() const { return this + 1; }
  [[nodiscard]] const Sexp* next() const { return this + extent; }
  const Sexp& operator[](std::size_t i) const {
    const Sexp* element = first();
    while (i-- > 0) element = element->next();
    return *element;
  }
};

[[noreturn]] inline void refuse(const Sexp& at, std::string cause) { throw Refusal{at.place, std::move(cause)}; }

[[noreturn]] inline void lack(const Sexp& at, std::string cause) { throw Refusal{at.place, std::move(cause), true}; }

/// A name as messages show it.
inline std::string shown(std::string_view name) {
  std::size_t length = std::min<std::size_t>(name.size(), 80);
  while (length < name.size() && length > 76 && (static_cast<unsigned char>(name[length]) & 0xC0U) == 0x80) --length;
  return one_line(std::string("'").append(name.substr(0, length)).append(length < name.size() ? "...'" : "'"));
}

/// As it was written, but for spacing and comments.
inline std::string text_of(const Sexp& root) {
  std::string text;
  std::vector<const Sexp*> lists;  // not yet closed
  for (const Sexp* s = &root; s != root.next(); ++s) {
    if (!text.empty() && s != lists.back()->first()) text += lists.back()->bracketed ? ", " : " ";
    if (s->is_list()) {
      text += s->bracketed ? '[' : '(';
      lists.push_back(s);
    } else if (s->type == Sexp::Type::string) {
      text += string_text(s->text);
    } else {
      text += s->type == Sexp::Type::quoted ? symbol_text(s->text) : s->text;
    }
    for (; !lists.empty() && lists.back()->next() == s + 1; lists.pop_back())
      text += lists.back()->bracketed ? ']' : ')';
  }
  return text;
}

inline const Sexp& require_list(const Sexp& s, std::string_view of_what) {
  if (!s.is_list()) refuse(s, std::string("expected a list of ").append(of_what) + ", found " + shown(s.text));
  return s;
}

inline std::string_view name_of(const Sexp& s) {
  if (!s.is_symbol()) refuse(s, "expected a name, found " + shown(text_of(s)));
  if (s.type == Sexp::Type::word && is_reserved_word(s.text)) refuse(s, shown(s.text) + " is a reserved word");
  return s.text;
}

inline std::string_view keyword_of(const Sexp& s) {
  if (s.type != Sexp::Type::keyword) refuse(s, "expected a keyword such as :name, found " + shown(text_of(s)));
  return s.text;
}

inline bool flag_of(const Sexp& s) {
  if (!s.is("true") && !s.is("false")) refuse(s, "expected true or false, found " + shown(text_of(s)));
  return s.is("true");
}

inline Rational number_of(const Sexp& s) {
  if (s.type == Sexp::Type::quoted || s.type == Sexp::Type::string || !starts_like_number(s.text)) {
    refuse(s, "expected a number, found " + shown(text_of(s)));
  }
  try {
    return NumeralReader(s.text, true).read();
  } catch (const Error& error) {
    refuse(s, error.what());
  }
}

/// A numeral, or a quotient of two.
inline Rational positive_number_of(const Sexp& s) {
  const bool quotient = s.size == 3 && s[0].is("/") && !number_of(s[2]).is_zero();
  Rational number = quotient ? number_of(s[1]) / number_of(s[2]) : number_of(s);
  if (number.sign() <= 0) refuse(s, "expected a positive number, found " + shown(text_of(s)));
  return number;
}

inline std::size_t count_of(const Sexp& s) {
  const long count = number_of(s).to_long().value_or(-1);
  if (count < 0) refuse(s, "expected a natural number below 2^63, found " + shown(s.text));
  return static_cast<std::size_t>(count);
}

}  // namespace ksmt::detail::script
