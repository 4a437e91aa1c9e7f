// Reads S-expressions and numerals, for scripts and certificates alike.
#pragma once

#include <gmpxx.h>

#include <cmath>
#include <deque>
#include <istream>
#include <vector>

#include "ksmt/checker/meter.hpp"

namespace ksmt::detail::checker {

using Number = mpq_class;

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
  [[nodiscard]] bool starts_with(const char* word) const { return size() > 0 && items[0]->is(word); }
  [[nodiscard]] bool is_keyword() const { return !is_quoted && text[0] == ':'; }
  [[nodiscard]] bool is_numeral() const { return !is_quoted && text[0] >= '0' && text[0] <= '9'; }

  const Sexp& operator[](std::size_t i) const {
    require(i < size(), "an operand is missing");
    return *items[i];
  }

  /// Itself, if it is a list in parentheses of such a size.
  const Sexp& list(std::size_t fewest = 0, std::size_t most = many) const {
    require(is_list && !is_bracketed, "a list was expected");
    require(size() >= fewest && size() <= most, size() < fewest ? "an operand is missing" : "an operand is surplus");
    return *this;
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

inline Number numeral(std::string text, Meter& meter) {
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
    require(abs(scale) <= 100'000, "a numeral's exponent is beyond 100000");
    text.erase(mark);
  }
  if (const std::size_t point = text.find('.'); point != std::string::npos) {
    text.erase(point, 1);
    scale -= (hexadecimal ? 4 : 1) * (text.size() - point);
  }
  const Number unit = raised(hexadecimal ? 2 : 10, scale.get_si());
  meter.spend(cost_of(unit) + text.size());
  return sign * integer(text, hexadecimal ? 16 : 10) * unit;
}

inline Number number_of(const Sexp& s, Meter& meter) {
  require(starts_like_number(s), "a number was expected");
  const std::size_t slash = s.text.find('/');
  if (slash == std::string::npos) return numeral(s.text, meter);
  return numeral(s.text.substr(0, slash), meter) * raised(numeral(s.text.substr(slash + 1), meter), -1);
}

inline std::size_t count_of(const Sexp& s, Meter& meter) {
  const Number n = number_of(s, meter);
  require(is_integer(n) && n >= 0 && n < 1L << 40, "a count was expected");
  return n.get_num().get_ui();
}

/// Holds one list of the top level at a time. Nothing here recurses, so no nesting is too deep.
class Reader {
 public:
  Reader(std::istream& in, Meter& meter) : in_(*in.rdbuf()), meter_(meter), holding_(meter) {}

  [[nodiscard]] std::size_t line() const { return line_; }

  /// Valid until the next call; null at the end.
  const Sexp* next() {
    nodes_.clear();
    holding_.keep_only(0);
    std::vector<Sexp*> open;
    for (int c = take(); c != end; c = take()) {
      const bool in_brackets = !open.empty() && open.back()->is_bracketed;
      if (c == ';') {
        while (peek() != end && peek() != '\n' && peek() != '\r') take();
      } else if (c == ')' || c == ']') {
        require(!open.empty() && in_brackets == (c == ']'), "a bracket closes nothing");
        require(!in_brackets || open.back()->size() == 2, "bounds are malformed");
        open.pop_back();
        if (open.empty()) return &nodes_.front();
      } else if (!skips_space(c) && (c != ',' || !in_brackets || open.back()->size() != 1)) {
        require(c == '(' || !open.empty(), "a '(' was expected");
        require(c != '[' || takes_bounds(*open.back(), open.size()), "bounds are misplaced");
        holding_.add(sizeof(Sexp) + (c == '(' ? 56 : 16));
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
  static constexpr int end = -1;

  static bool takes_bounds(const Sexp& list, std::size_t depth) {
    if (depth > 2) return list.size() == 2 && (list[1].text == "Real" || list[1].text == "Int");
    return depth == 1 && list.size() > 2 && (list[0].text == "declare-const" || list[0].text == "declare-fun");
  }

  static bool continues_word(int c) {
    return c > ' ' && c <= '~' && std::string_view("()[]{},;:|\"\\`").find(static_cast<char>(c)) == std::string::npos;
  }

  /// Beside the usual ones: the end mark of DOS, and Unicode's spaces and byte-order mark.
  bool skips_space(int first) {
    const int tail = first >= 0xE0 ? 2 : first >= 0xC2 ? 1 : 0;
    int code = tail == 0 ? first : first & (0x3F >> tail);
    for (int i = 0; i < tail; ++i) code = first < 0xF0 && peek() / 64 == 2 ? code * 64 + take() % 64 : 1;
    return code == ' ' || (code >= '\t' && code <= '\r') || code == 0x1A || code == 0xA0 ||
           (code >= 0x2000 && code <= 0x200B) || code == 0x202F || code == 0x3000 || code == 0xFEFF;
  }

  int peek() { return next_ < buffer_.size() || refill() ? static_cast<unsigned char>(buffer_[next_]) : end; }

  int take() {
    const int c = peek();
    next_ += c != end ? 1 : 0;
    line_ += c == '\n' ? 1 : 0;
    return c;
  }

  /// UTF-16 and UTF-32 become UTF-8. A text starts with a byte-order mark or in ASCII, so its first bytes tell which.
  bool refill() {
    std::string raw(4096, 0);
    raw.resize(static_cast<std::size_t>(in_.sgetn(raw.data(), std::ssize(raw))));
    meter_.earned += work_of_a_byte * raw.size();
    if (!nodes_.empty()) holding_.add(2 * raw.size());
    if (width_ == 0) {
      const auto zero = [&](std::size_t i) { return i < raw.size() && raw[i] == 0; };
      is_big_endian_ = zero(0) || raw.starts_with("\xFE\xFF");
      width_ = is_big_endian_ || zero(1) || raw.starts_with("\xFF\xFE") ? 2 : 1;
      if (width_ == 2 && (is_big_endian_ ? zero(0) && zero(1) : zero(2) && zero(3))) width_ = 4;
    }
    next_ = 0;
    buffer_ = width_ == 1 ? raw : "";
    for (std::size_t i = 0; width_ > 1 && i + width_ <= raw.size(); i += width_) {
      unsigned code = 0;
      for (std::size_t k = 0; k < width_; ++k)
        code = code << 8U | static_cast<unsigned char>(raw[i + (is_big_endian_ ? k : width_ - 1 - k)]);
      const unsigned high = std::exchange(high_, code >> 10U == 0x36 ? code : 0);
      const bool is_pair = high != 0 && code >> 10U == 0x37;
      if (high != 0 && !is_pair) append(high);
      if (high_ == 0) append(is_pair ? 0x10000 + high % 1024 * 1024 + code % 1024 : std::min(code, 0x10FFFFU));
    }
    return !buffer_.empty();
  }

  void append(unsigned code) {
    unsigned tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    buffer_ += static_cast<char>(tail == 0 ? code : 0xFF80U >> tail | code >> 6 * tail);
    while (tail-- > 0) buffer_ += static_cast<char>(0x80 + (code >> 6 * tail) % 64);
  }

  void read_token(int first, Sexp& node) {
    node.is_list = first == '(' || first == '[';
    node.is_quoted = first == '|' || first == '"';
    node.is_bracketed = first == '[';
    node.is_symbol = !node.is_list && first != '"' && first != ':';
    if (node.is_quoted) {
      for (int c = take(); c != first || (c == '"' && peek() == '"'); c = take()) {
        require(c != end, "the text ends inside a quotation");
        const bool escape = c == first || (first == '|' && c == '\\' && (peek() == '|' || peek() == '\\'));
        node.text += static_cast<char>(escape ? take() : c);
      }
    } else if (!node.is_list) {
      require(first == ':' || continues_word(first), "a character is out of place");
      node.text += static_cast<char>(first);
      while (continues_word(peek())) node.text += static_cast<char>(take());
    }
  }

  std::streambuf& in_;
  Meter& meter_;
  Holding holding_;
  std::deque<Sexp> nodes_;
  std::string buffer_;
  std::size_t next_ = 0;
  std::size_t line_ = 1;
  std::size_t width_ = 0;  // of a code unit, once it is known
  bool is_big_endian_ = false;
  unsigned high_ = 0;  // a surrogate that waits for its second half
};

}  // namespace ksmt::detail::checker
