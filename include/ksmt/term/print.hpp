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

inline bool is_reserved_word(std::string_view word) {
  constexpr std::array<std::string_view, 8> reserved{"!", "_", "as", "exists", "forall", "let", "match", "par"};
  return std::find(reserved.begin(), reserved.end(), word) != reserved.end();
}

/// The name as one symbol. SMT-LIB cannot quote `|` or `\`: they get a backslash, as in Z3.
[[gnu::cold]] inline std::string symbol_text(std::string_view name) {
  if (!name.empty() && std::all_of(name.begin(), name.end(), is_symbol_character) && !starts_like_number(name) &&
      !is_reserved_word(name)) {
    return std::string(name);
  }
  std::string text = "|";
  for (const char c : name) {
    if (c == '|' || c == '\\') text += '\\';
    text += c;
  }
  return text += '|';
}

/// As `3`, `(/ 1 3)` or `(- (/ 1 3))`; or with `points`, as `3.0` and so on, which no logic takes for an integer.
[[gnu::cold]] inline std::string number_text(const Rational& q, bool points = false) {
  std::string text = abs(q).to_string().append(points ? ".0" : "");
  if (const std::size_t slash = text.find('/'); slash != std::string::npos) {
    text.replace(slash, 1, points ? ".0 " : " ");
    text = std::string("(/ ").append(text).append(")");
  }
  return q.sign() < 0 ? std::string("(- ").append(text).append(")") : text;
}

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
  [[gnu::cold]] explicit Printer(std::span<const Expression> roots, Dialect dialect = {})
      : dialect_(std::move(dialect)) {
    std::vector<Expression> order;
    for (const Expression root : roots) {
      post_order(
          root, [&](Expression e) { return entries_.contains(e); },
          [&](Expression e) {
            for (const Expression child : e.children()) ++entries_.at(child).uses;
            entries_[e].text = head(e);
            order.push_back(e);
          });
      ++entries_.at(root).uses;
    }
    choose_labels(order);
  }

  [[nodiscard]] const std::vector<Expression>& variables() const { return variables_; }

  /// The named subterms, each after those that it uses.
  [[nodiscard]] const std::vector<Expression>& shared() const { return shared_; }

  /// What stands for a variable or a named subterm.
  [[nodiscard]] const std::string& label(Expression e) const { return entries_.at(e).label; }

  /// Writes `e`, or its label if it has one.
  [[gnu::cold]] void write(std::ostream& out, Expression e) const { write(out, e, label(e).empty()); }

  /// Writes `root` itself, with labels for what is below it.
  [[gnu::cold]] void write_body(std::ostream& out, Expression root) const { write(out, root, true); }

 private:
  struct Entry {
    std::string text;  // of a leaf, or of the operator
    std::string label;
    std::size_t uses = 0;
    std::size_t length = 0;
  };

  /// Where the logic has integers, every term is written as a real one.
  [[nodiscard]] bool is_conversion(Expression e) const {
    return dialect_.integers && e.is_integer() &&
           (e.kind() == Kind::real || builtin_of(e) == Builtin::floor || is_opaque(e));
  }

  static bool is_predicate(Expression e) { return is_opaque(e) && e.symbol().result() == Sort::boolean(); }

  [[gnu::cold]] void write(std::ostream& out, Expression root, bool spelt_out) const {
    struct Frame {
      Expression e;
      std::size_t next;
      std::size_t brackets;
    };
    std::vector<Frame> stack;
    const auto open = [&](Expression e, bool by_label, bool as_integer) {
      const bool is_spelt_out = e.size() > 0 && (!by_label || label(e).empty());
      if (is_spelt_out && e.kind() == Kind::less && is_predicate(e.child(1))) e = e.child(1);
      const bool gives_integer = is_conversion(e) && (is_spelt_out || e.size() == 0);
      const bool converted = gives_integer != as_integer;
      if (converted) out << (as_integer ? "(to_int " : "(to_real ");
      out << (is_spelt_out ? "(" : "")
          << ((!by_label && !is_variable(e)) || label(e).empty() ? entries_.at(e).text : label(e));
      if (is_spelt_out && e.kind() == Kind::forall) write_binders(out, e);
      const std::size_t first = !is_spelt_out              ? e.size()
                                : e.kind() == Kind::forall ? e.size() - 1
                                : is_minus(e)              ? 1
                                                           : 0;
      stack.push_back({e, first, (converted ? 1U : 0U) + (is_spelt_out ? 1U : 0U)});
    };
    for (open(root, !spelt_out, false); !stack.empty();) {
      const auto [e, next, brackets] = stack.back();
      if (next == e.size()) {
        out << std::string(brackets, ')');
        stack.pop_back();
        continue;
      }
      ++stack.back().next;
      out << ' ';
      const Expression child = e.child(next);
      const Sort place = is_opaque(e) ? e.symbol().parameters()[next] : Sort::real();
      if (place == Sort::boolean() && is_constant(child)) {
        out << (child.value().is_zero() ? "false" : "true");
      } else {
        open(place == Sort::boolean() && child.kind() == Kind::ite ? child.child(0) : child, true,
             dialect_.integers && place == Sort::integer());
      }
    }
  }

  void write_binders(std::ostream& out, Expression e) const {
    for (std::size_t i = 0; i + 1 < e.size(); ++i)
      out << (i == 0 ? " ((" : " (") << label(e.child(i)) << ' ' << sort_text(Builder::sort_of(e.child(i))) << ')';
    out << ')';
  }

  [[nodiscard, gnu::cold]] std::string head(Expression e) const {
    switch (e.kind()) {
      case Kind::constant: return number_text(e.value(), dialect_.integers);
      case Kind::real:
      case Kind::boolean: return symbol_text(e.name());
      case Kind::application:
        return dialect_.integers && builtin_of(e) == Builtin::floor ? "to_int" : symbol_text(e.symbol().name());
      case Kind::sum: return "+";
      case Kind::product: return is_minus(e) ? "-" : "*";
      case Kind::power: return "^";
      case Kind::ite:
      case Kind::branch: return "ite";
      case Kind::truth: return "true";
      case Kind::falsity: return "false";
      case Kind::negation: return "not";
      case Kind::conjunction: return "and";
      case Kind::disjunction: return "or";
      case Kind::forall: return "forall";
      case Kind::less: return "<";
      case Kind::less_equal: return "<=";
      default: return "=";
    }
  }

  /// A simple symbol that starts with a letter, and looks like the name.
  static std::string plain_name(std::string name) {
    std::replace_if(
        name.begin(), name.end(), [](char c) { return !is_symbol_character(c); }, '_');
    const bool letter = !name.empty() && ((name[0] >= 'a' && name[0] <= 'z') || (name[0] >= 'A' && name[0] <= 'Z'));
    return letter ? name : 'v' + name;
  }

  /// A variable keeps its name, unless that would hide an operator in use, or it is fresh and a named one has it.
  [[gnu::cold]] void choose_labels(const std::vector<Expression>& order) {
    constexpr std::size_t longest_repeated = 48;
    ByName operators;
    ByName names;
    for (const char* in_numbers : {"-", "/"}) operators.try_emplace(in_numbers);
    for (const Expression e : order) {
      Expression& owner = (is_variable(e) ? names : operators)[entries_.at(e).text];
      if (is_variable(e) && (owner.is_null() || Builder::is_fresh(owner))) owner = e;
    }
    std::size_t count = 0;
    const auto new_label = [&](std::string_view prefix) {
      while (true) {
        std::string label = symbol_text(std::string(prefix).append(std::to_string(++count)));
        if (!names.contains(label) && !operators.contains(label)) return label;
      }
    };
    for (const Expression e : order) {
      Entry& entry = entries_.at(e);
      entry.length = entry.text.size() + 2;
      for (const Expression child : e.children()) entry.length += entries_.at(child).length;
      if (is_variable(e)) {
        const bool unfit = dialect_.is_taken != nullptr && dialect_.is_taken(e.name());
        const bool taken = unfit || operators.contains(entry.text) || !same(names[entry.text], e);
        entry.label = taken ? new_label((unfit ? plain_name(e.name()) : e.name()) + '!') : entry.text;
        if (!Builder::has_bound_variable(e)) variables_.push_back(e);
      } else if ((Builder::has_bound_variable(e) || is_predicate(e)) && !dialect_.named.contains(e)) {
        continue;
      } else if ((entry.uses > 1 && entry.length > longest_repeated) || dialect_.named.contains(e)) {
        entry.label = new_label("?t");
        entry.length = entry.label.size();
        shared_.push_back(e);
      }
    }
  }

  Dialect dialect_;
  TermMap<Entry> entries_;
  std::vector<Expression> variables_;
  std::vector<Expression> shared_;
};

}  // namespace detail

[[gnu::cold]] inline std::ostream& operator<<(std::ostream& out, Expression e) {
  const detail::Printer printer({&e, 1});
  for (const Expression shared : printer.shared()) {
    out << "(let ((" << printer.label(shared) << ' ';
    printer.write_body(out, shared);
    out << ")) ";
  }
  printer.write(out, e);
  return out << std::string(printer.shared().size(), ')');
}

inline std::string to_string(Expression e) {
  std::ostringstream text;
  text << e;
  return text.str();
}

}  // namespace ksmt
