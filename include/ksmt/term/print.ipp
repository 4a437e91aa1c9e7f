// The definitions for print.hpp.
#pragma once

#include "ksmt/term/print.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE bool is_reserved_word(std::string_view word) {
  constexpr std::array<std::string_view, 8> reserved{"!", "_", "as", "exists", "forall", "let", "match", "par"};
  return std::find(reserved.begin(), reserved.end(), word) != reserved.end();
}

[[gnu::cold]] KSMT_INLINE std::string symbol_text(std::string_view name) {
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

[[gnu::cold]] KSMT_INLINE std::string number_text(const Rational& q, bool points) {
  std::string text = abs(q).to_string().append(points ? ".0" : "");
  if (const std::size_t slash = text.find('/'); slash != std::string::npos) {
    text.replace(slash, 1, points ? ".0 " : " ");
    text = std::string("(/ ").append(text).append(")");
  }
  return q.sign() < 0 ? std::string("(- ").append(text).append(")") : text;
}

[[gnu::cold]] KSMT_INLINE Printer::Printer(std::span<const Expression> roots, Dialect dialect)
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

[[gnu::cold]] KSMT_INLINE void Printer::write(std::ostream& out, Expression e) const {
  write(out, e, label(e).empty());
}

[[gnu::cold]] KSMT_INLINE void Printer::write_body(std::ostream& out, Expression root) const { write(out, root, true); }

KSMT_INLINE bool Printer::is_conversion(Expression e) const {
  return dialect_.integers && e.is_integer() &&
         (e.kind() == Kind::real || builtin_of(e) == Builtin::floor || is_opaque(e));
}

[[gnu::cold]] KSMT_INLINE void Printer::write(std::ostream& out, Expression root, bool spelt_out) const {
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
    const std::size_t first = !is_spelt_out ? e.size() : e.kind() == Kind::forall ? e.size() - 1 : is_minus(e) ? 1 : 0;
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

KSMT_INLINE void Printer::write_binders(std::ostream& out, Expression e) const {
  for (std::size_t i = 0; i + 1 < e.size(); ++i)
    out << (i == 0 ? " ((" : " (") << label(e.child(i)) << ' ' << sort_text(Builder::sort_of(e.child(i))) << ')';
  out << ')';
}

[[gnu::cold]] KSMT_INLINE std::string Printer::head(Expression e) const {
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

KSMT_INLINE std::string Printer::plain_name(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](char c) { return !is_symbol_character(c); }, '_');
  const bool letter = !name.empty() && ((name[0] >= 'a' && name[0] <= 'z') || (name[0] >= 'A' && name[0] <= 'Z'));
  return letter ? name : 'v' + name;
}

[[gnu::cold]] KSMT_INLINE void Printer::choose_labels(const std::vector<Expression>& order) {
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

}  // namespace ksmt::detail

namespace ksmt {

[[gnu::cold]] KSMT_INLINE std::ostream& operator<<(std::ostream& out, Expression e) {
  const detail::Printer printer({&e, 1});
  for (const Expression shared : printer.shared()) {
    out << "(let ((" << printer.label(shared) << ' ';
    printer.write_body(out, shared);
    out << ")) ";
  }
  printer.write(out, e);
  return out << std::string(printer.shared().size(), ')');
}

KSMT_INLINE std::string to_string(Expression e) {
  std::ostringstream text;
  text << e;
  return text.str();
}

}  // namespace ksmt
