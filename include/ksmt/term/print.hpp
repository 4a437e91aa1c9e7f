// Prints expressions as SMT-LIB. Long shared subterms are bound by `let`, so the text is linear in the shared size.
#pragma once

#include <sstream>

#include "ksmt/term/walk.hpp"

namespace ksmt {
namespace detail {

constexpr bool is_digit(int c) { return c >= '0' && c <= '9'; }

constexpr bool is_symbol_character(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
         std::string_view("~!@$%^&*_-+=<>.?/").find(c) != std::string_view::npos;
}

/// Whether the reader takes this word for a numeral, as it does `4`, `-4` and `.5`.
constexpr bool starts_like_number(std::string_view word) {
  if (word.starts_with('-') || word.starts_with('+')) word.remove_prefix(1);
  if (word.starts_with('.')) word.remove_prefix(1);
  return !word.empty() && is_digit(word.front());
}

bool is_reserved_word(std::string_view word);

/// The name as one symbol. SMT-LIB cannot quote `|` or `\`: they get a backslash, as in Z3.
std::string symbol_text(std::string_view name);

/// As `3`, `(/ 1 3)` or `(- (/ 1 3))`; or with `points`, as `3.0` and so on, which no logic takes for an integer.
std::string number_text(const Rational& q, bool points = false);

inline std::string sort_text(const Sort& sort) { return symbol_text(sort.name()); }

inline bool is_variable(Expression e) { return e.kind() == Kind::real || e.kind() == Kind::boolean; }

/// How a script for other solvers departs from the plain print.
struct Dialect {
  bool integers = false;  ///< the logic has them: so numbers get points, and floor is `to_int`
  bool (*is_taken)(std::string_view name) = nullptr;  ///< names that no variable may have
  TermSet named{};                                    ///< get a label however short they are
};

/// Prints a set of expressions, having chosen the subterms that are to be written once and then named.
class Printer {
 public:
  explicit Printer(std::span<const Expression> roots, Dialect dialect = {});

  [[nodiscard]] const std::vector<Expression>& variables() const { return variables_; }

  /// The named subterms, each after those that it uses.
  [[nodiscard]] const std::vector<Expression>& shared() const { return shared_; }

  /// What stands for a variable or a named subterm.
  [[nodiscard]] const std::string& label(Expression e) const { return entries_.at(e).label; }

  /// Writes `e`, or its label if it has one.
  void write(std::ostream& out, Expression e) const;

  /// Writes `root` itself, with labels for what is below it.
  void write_body(std::ostream& out, Expression root) const;

 private:
  struct Entry {
    std::string text;  // of a leaf, or of the operator
    std::string label;
    std::size_t uses = 0;
    std::size_t length = 0;
  };

  /// Where the logic has integers, every term is written as a real one.
  [[nodiscard]] bool is_conversion(Expression e) const;

  static bool is_predicate(Expression e) { return is_opaque(e) && e.symbol().result() == Sort::boolean(); }

  void write(std::ostream& out, Expression root, bool spelt_out) const;
  void write_binders(std::ostream& out, Expression e) const;
  [[nodiscard]] std::string head(Expression e) const;

  /// A simple symbol that starts with a letter, and looks like the name.
  static std::string plain_name(std::string name);

  /// A variable keeps its name, unless that would hide an operator in use, or it is fresh and a named one has it.
  void choose_labels(const std::vector<Expression>& order);

  Dialect dialect_;
  TermMap<Entry> entries_;
  std::vector<Expression> variables_;
  std::vector<Expression> shared_;
};

}  // namespace detail

/// @{
/// The expression as SMT-LIB, with `let` for long subterms that occur several times.
std::ostream& operator<<(std::ostream& out, Expression e);
std::string to_string(Expression e);
/// @}

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/term/print.ipp"
#endif
