// Reads S-expressions and numerals, for scripts and certificates alike.
#pragma once

#include <gmpxx.h>

#include <cmath>
#include <deque>
#include <istream>
#include <string>
#include <vector>

namespace ksmt::detail::checker {

using Number = mpq_class;

/// Says why a text or a step is refused.
struct Failure {
  std::string why;
};

inline void require(bool holds, const char* otherwise) {
  if (!holds) throw Failure{otherwise};
}

inline std::size_t bits_of(const Number& q) {
  return mpz_sizeinbase(q.get_num_mpz_t(), 2) + mpz_sizeinbase(q.get_den_mpz_t(), 2);
}

/// The work of arithmetic that gives such a number. Cancelling a fraction is more than linear.
inline std::size_t cost_of(const Number& q) {
  const std::size_t words = bits_of(q) / 64;
  return 1 + words * (2 + static_cast<std::size_t>(std::sqrt(static_cast<double>(words)))) / 2;
}

inline constexpr std::size_t most_bits = std::size_t{1} << 22U;

inline bool is_integer(const Number& q) { return q.get_den() == 1; }

inline Number floor_of(const Number& q) {
  mpz_class whole;
  mpz_fdiv_q(whole.get_mpz_t(), q.get_num_mpz_t(), q.get_den_mpz_t());
  return whole;
}

inline Number raised(const Number& base, long exponent) {
  const auto n = static_cast<unsigned long>(std::abs(exponent));
  require(n == 0 || bits_of(base) - 2 <= most_bits / n, "a number is too long");
  require(exponent >= 0 || base != 0, "a division by zero");
  Number power;
  mpz_pow_ui(power.get_num_mpz_t(), base.get_num_mpz_t(), n);
  mpz_pow_ui(power.get_den_mpz_t(), base.get_den_mpz_t(), n);
  return exponent < 0 ? 1 / power : power;
}

struct Sexp {
  bool is_list = false;
  bool is_quoted = false;
  bool is_symbol = false;  ///< or a numeral
  bool is_bracketed = false;
  std::string text;
  std::vector<const Sexp*> items;

  [[nodiscard]] std::size_t size() const { return items.size(); }
  [[nodiscard]] bool is(const char* word) const { return !is_list && !is_quoted && text == word; }

  const Sexp& operator[](std::size_t i) const {
    require(i < size(), "an operand is missing");
    return *items[i];
  }
};

/// Visits the expression and all that it holds.
template <class Visit>
void for_each_part(const Sexp& root, Visit visit) {
  for (std::vector<const Sexp*> open{&root}; !open.empty();) {
    const Sexp& part = *open.back();
    open.pop_back();
    open.insert(open.end(), part.items.begin(), part.items.end());
    visit(part);
  }
}

/// As 4, -0.25, .5e-3, 22/7 and 0x1.8p3 do.
inline bool starts_like_number(const Sexp& s) {
  std::size_t i = s.text.starts_with('-') || s.text.starts_with('+') ? 1 : 0;
  if (s.text[i] == '.') ++i;
  return !s.is_list && !s.is_quoted && s.text[i] >= '0' && s.text[i] <= '9';
}

inline Number numeral(std::string text) {
  constexpr long largest_exponent = 100'000;
  const auto take_sign = [](std::string& word) {
    const int sign = word.starts_with('-') ? -1 : 1;
    if (word.starts_with('-') || word.starts_with('+')) word.erase(0, 1);
    return sign;
  };
  const auto integer = [](const std::string& digits, int base) {
    require(!digits.empty() && digits.size() <= most_bits / 4, "a numeral is empty or too long");
    require(digits.find_first_not_of(base == 10 ? "0123456789" : "0123456789abcdefABCDEF") == std::string::npos,
            "a numeral is malformed");
    return mpz_class(digits, base);
  };
  const int sign = take_sign(text);
  const bool hexadecimal = text.starts_with("0x") || text.starts_with("0X");
  if (hexadecimal) text.erase(0, 2);
  mpz_class scale;
  if (const std::size_t mark = text.find_first_of(hexadecimal ? "pP" : "eE"); mark != std::string::npos) {
    std::string exponent = text.substr(mark + 1);
    scale = take_sign(exponent);
    scale *= integer(exponent, 10);
    require(abs(scale) <= largest_exponent, "a numeral's exponent is too large");
    text.erase(mark);
  }
  if (const std::size_t point = text.find('.'); point != std::string::npos) {
    text.erase(point, 1);
    scale -= (hexadecimal ? 4 : 1) * (text.size() - point);
  }
  return sign * integer(text, hexadecimal ? 16 : 10) * raised(hexadecimal ? 2 : 10, scale.get_si());
}

inline Number number_of(const Sexp& s) {
  require(starts_like_number(s), "a number was expected");
  const std::size_t slash = s.text.find('/');
  if (slash == std::string::npos) return numeral(s.text);
  return numeral(s.text.substr(0, slash)) * raised(numeral(s.text.substr(slash + 1)), -1);
}

inline std::size_t count_of(const Sexp& s) {
  const Number n = number_of(s);
  require(is_integer(n) && n >= 0 && n < 1L << 40, "a count was expected");
  return n.get_num().get_ui();
}

/// Holds one list of the top level at a time. Nothing here recurses, so no nesting is too deep.
class Reader {
 public:
  explicit Reader(std::istream& in) : in_(*in.rdbuf()) {}

  [[nodiscard]] std::size_t line() const { return line_; }

  /// Valid until the next call; null at the end.
  const Sexp* next() {
    constexpr std::size_t most_tokens = 8'000'000;
    nodes_.clear();
    std::vector<Sexp*> open;
    for (int c = take(); c != end; c = take()) {
      if (c == ';') {
        while (in_.sgetc() != end && in_.sgetc() != '\n' && in_.sgetc() != '\r') take();
      } else if (c == ')' || c == ']') {
        require(!open.empty() && open.back()->is_bracketed == (c == ']'), "a bracket closes nothing");
        open.pop_back();
        if (open.empty()) return &nodes_.front();
      } else if (c > '~') {
        skip_wide_space(c);
      } else if (c > ' ' && (c != ',' || open.empty() || !open.back()->is_bracketed)) {
        require(nodes_.size() < most_tokens, "a list is too long");
        require(c == '(' || !open.empty(), "a '(' was expected");
        Sexp& node = nodes_.emplace_back();
        if (!open.empty()) open.back()->items.push_back(&node);

        if (c == '(' || c == '[') open.push_back(&node);
        read_token(c, node);
      }
    }
    require(open.empty(), "the text ends inside a list");
    return nullptr;
  }

 private:
  static constexpr int end = std::char_traits<char>::eof();

  /// Beyond ASCII, only byte-order marks and wide spaces may stand between words.
  void skip_wide_space(int first) {
    const int tail = first >= 0xE0 ? 2 : first >= 0xC2 ? 1 : 0;
    int code = tail == 0 ? first : first & (0x3F >> tail);
    for (int i = 0; i < tail; ++i) code = (in_.sgetc() & 0xC0) == 0x80 ? code * 64 + take() % 64 : 0;
    require(first < 0xF0 && (code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x202F || code == 0x3000 ||
                             code == 0xFEFF),
            "a character is not ASCII");
  }

  int take() {
    const int c = in_.sbumpc();
    require(c != 0, "the text is not ASCII or UTF-8");
    line_ += c == '\n' ? 1 : 0;
    return c;
  }

  void read_token(int first, Sexp& node) {
    node.is_list = first == '(' || first == '[';
    node.is_quoted = first == '|' || first == '"';
    node.is_bracketed = first == '[';
    node.is_symbol = !node.is_list && first != '"' && first != '#' && first != ':';
    if (node.is_quoted) {
      for (int c = take(); c != first || (c == '"' && in_.sgetc() == '"'); c = take()) {
        require(c != end, "the text ends inside a quotation");
        const bool escape = c == first || (first == '|' && c == '\\' && (in_.sgetc() == '|' || in_.sgetc() == '\\'));
        node.text += static_cast<char>(escape ? take() : c);
      }
    } else if (!node.is_list) {
      node.text += static_cast<char>(first);
      const auto ends_word = [&](int c) {
        return c <= ' ' || c > '~' || std::string_view("()[],;|\":").find(static_cast<char>(c)) != std::string::npos;
      };
      while (!ends_word(in_.sgetc())) node.text += static_cast<char>(take());
    }
  }

  std::streambuf& in_;
  std::deque<Sexp> nodes_;
  std::size_t line_ = 1;
};

}  // namespace ksmt::detail::checker
