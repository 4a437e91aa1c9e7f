// Cuts the input into commands. A malformed one is consumed whole, so that the next can still be read.
#pragma once

#include "ksmt/smtlib/sexp.hpp"

namespace ksmt::detail::script {

class Lexer {
 public:
  /// Unless it has to `recover`, it gives up at the first fault, and so does not read all of a file that is no script.
  Lexer(std::istream& in, bool recover) : source_(in), recover_(recover) {}

  /// The next list at the top level, valid until the next call; null at the end. Reads nothing past its last `)`.
  const Sexp* next() {
    nodes_.clear();
    text_.clear();
    open_.clear();
    fault_.reset();
    while (nodes_.empty() ? !fault_ : !open_.empty()) {
      if (source_.peek() != Source::end) {
        scan();
      } else if (nodes_.empty()) {
        return nullptr;
      } else {
        throw fault_.value_or(Refusal{nodes_[0].place, "the input ends inside this command: a ')' is missing"});
      }
    }
    attach_texts();
    if (!nodes_.empty() && !nodes_[0].is_list()) {
      fault(nodes_[0].place, "expected '(' to start a command, found " + shown(nodes_[0].text));
    }
    if (!fault_) return nodes_.data();
    if (nodes_.empty() || !nodes_[0].is_list()) skip_to_command();
    throw Refusal(*fault_);
  }

  [[nodiscard]] Place place() const { return source_.place(); }

 private:
  static bool continues_word(int c) {
    static constexpr std::array<bool, 128> table = [] {
      std::array<bool, 128> allowed{};
      for (std::size_t i = 0; i < allowed.size(); ++i) allowed[i] = is_symbol_character(static_cast<char>(i));
      allowed['#'] = allowed['\''] = true;  // as in the names that older tools write
      return allowed;
    }();
    return c >= 0 && c < 128 && table[static_cast<std::size_t>(c)];
  }

  static bool ends_line(int c) { return c == '\n' || c == '\r' || c == Source::end; }

  /// Beside the standard's four: form feeds, the end mark of DOS, and Unicode's spaces and byte-order mark.
  static bool is_space(int code) {
    return code == ' ' || (code >= '\t' && code <= '\r') || code == 0x1A || code == 0xA0 ||
           (code >= 0x2000 && code <= 0x200B) || code == 0x202F || code == 0x3000 || code == 0xFEFF;
  }

  void scan() {
    const Place place = source_.place();
    const int c = source_.take();
    if (c == '(' || (c == '[' && takes_bounds())) {
      add(Sexp::Type::list, place);
      nodes_.back().bracketed = c == '[';
      open_.push_back(nodes_.size() - 1);
    } else if (c == ')' || (c == ']' && in_brackets())) {
      close(place, c);
    } else if (c == ',' && in_brackets() && nodes_[open_.back()].size == 1) {
      return;
    } else if (continues_word(c) || c == ':') {
      word(c, place);
    } else if (c == ';') {
      while (!ends_line(source_.peek())) source_.take();
    } else if (c == '|' || c == '"') {
      quotation(c, place);
    } else if (c == ' ') {
      source_.take_run([](int next) { return next == ' '; });
    } else if (const int code = character(c); !is_space(code)) {
      fault(place, stray(code));
    }
  }

  [[nodiscard]] bool takes_bounds() const {
    if (open_.size() > 2) return is_after_binder();
    return open_.size() == 1 && nodes_[0].size > 2 &&
           (text_.starts_with("declare-const") || text_.starts_with("declare-fun"));
  }

  /// Whether the open list is `(NAME Real` or `(NAME Int` so far.
  [[nodiscard]] bool is_after_binder() const {
    const Sexp& sort = nodes_.back();
    if (nodes_[open_.back()].size != 2 || !sort.is_symbol()) return false;
    const std::string_view name = std::string_view(text_).substr(text_.size() - sort.size);
    return name == "Real" || name == "Int";
  }

  [[nodiscard]] bool in_brackets() const { return !open_.empty() && nodes_[open_.back()].bracketed; }

  void add(Sexp::Type type, Place place) {
    if (!open_.empty()) ++nodes_[open_.back()].size;
    nodes_.emplace_back(type, place);
  }

  /// The text may still move, so an atom keeps its length in `size` until the command is whole.
  void add_atom(Sexp::Type type, Place place, std::size_t start) {
    if (text_.size() > std::numeric_limits<std::uint32_t>::max()) fault(place, "a command is limited to 4 GB");
    add(type, place);
    nodes_.back().size = static_cast<std::uint32_t>(text_.size() - start);
  }

  void attach_texts() {
    std::size_t start = 0;
    for (Sexp& node : nodes_) {
      if (node.is_list()) continue;
      node.text = {text_.data() + start, node.size};
      start += std::exchange(node.size, 0);
    }
  }

  void close(Place place, int mark) {
    if (open_.empty()) return fault(place, "this ')' closes nothing");
    if (mark == ')' && in_brackets()) {
      fault(place, "a ']' is missing");
      close(place, ']');
    }
    nodes_[open_.back()].extent = static_cast<std::uint32_t>(nodes_.size() - open_.back());
    open_.pop_back();
  }

  void word(int first, Place place) {
    const std::size_t start = text_.size();
    text_ += static_cast<char>(first);
    while (continues_word(source_.peek())) text_ += source_.take_run([](int c) { return continues_word(c); });
    const Sexp::Type type = first == ':' ? Sexp::Type::keyword : Sexp::Type::word;
    add_atom(is_digit(first) ? Sexp::Type::numeral : type, place, start);
  }

  /// In a string `""` is a quote. In a symbol `\|` is a bar and `\\` a backslash, as the printer writes them.
  void quotation(int mark, Place place) {
    const std::size_t start = text_.size();
    for (int c = source_.take();; c = source_.take()) {
      if (c == Source::end) {
        fault(place, mark == '|' ? "the input ends inside this quoted symbol" : "the input ends inside this string");
        break;
      }
      if (c == mark && (mark == '|' || source_.peek() != '"')) break;
      const bool escape = c == mark || (mark == '|' && c == '\\' && (source_.peek() == '|' || source_.peek() == '\\'));
      text_ += static_cast<char>(escape ? source_.take() : c);
    }
    add_atom(mark == '|' ? Sexp::Type::quoted : Sexp::Type::string, place, start);
  }

  /// Reads on to the end of a UTF-8 sequence. A byte that starts none is Latin-1.
  int character(int first) {
    if (first < 0xC2 || first > 0xF4) return first;
    const int tail = std::countl_one(static_cast<unsigned char>(first)) - 1;
    int code = first & (0x3F >> tail);
    for (int i = 0; i < tail; ++i) {
      if (source_.peek() < 0x80 || source_.peek() >= 0xC0) return first;
      code = code * 64 + source_.take() % 64;
    }
    return code;
  }

  static std::string stray(int code) {
    if (code == ',') return "unexpected ',': a decimal is written 1.5, and arguments are separated by spaces";
    if (code == '[') return "unexpected '[': bounds stand only after the sort of a variable";
    if (code > ' ' && code < 0x7F) return "unexpected " + shown(std::string(1, static_cast<char>(code)));
    std::string digits;
    for (int rest = code; rest != 0 || digits.size() < 4; rest /= 16) {
      digits.insert(digits.begin(), "0123456789ABCDEF"[rest % 16]);
    }
    return "unexpected character U+" + digits +
           ": outside comments, strings and |quoted symbols| a script is ASCII text";
  }

  void fault(Place place, std::string cause) {
    if (!recover_) throw Refusal{place, std::move(cause)};
    if (!fault_) fault_ = Refusal{place, std::move(cause)};
  }

  void skip_to_command() {
    while (!ends_line(source_.peek()) && source_.peek() != '(' && source_.peek() != ';') source_.take();
  }

  Source source_;
  bool recover_;
  std::vector<Sexp> nodes_;
  std::string text_;
  std::vector<std::size_t> open_;  // the lists not yet closed
  std::optional<Refusal> fault_;
};

}  // namespace ksmt::detail::script
