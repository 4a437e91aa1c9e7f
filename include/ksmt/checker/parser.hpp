// Reads SMT-LIB terms.
#pragma once

#include <array>
#include <span>

#include "ksmt/checker/terms.hpp"

namespace ksmt::detail::checker {

/// A variable, or a definition with parameters. Without a body it names what the checker cannot read.
struct Meaning {
  Term body = nullptr;
  Terms parameters{};
};

/// Names, with later ones hiding earlier ones.
class Scope {
 public:
  [[nodiscard]] std::size_t size() const { return order_.size(); }

  void bind(const std::string& name, Meaning meaning) {
    order_.push_back(&meanings_[name]);
    order_.back()->push_back(std::move(meaning));
  }

  void unbind(std::size_t kept) {
    for (; size() > kept; order_.pop_back()) order_.back()->pop_back();
  }

  [[nodiscard]] const Meaning* find(const std::string& name) const {
    const auto found = meanings_.find(name);
    return found == meanings_.end() || found->second.empty() ? nullptr : &found->second.back();
  }

 private:
  std::unordered_map<std::string, std::vector<Meaning>> meanings_;
  std::vector<std::vector<Meaning>*> order_;
};

/// Holds the value of a function on the balls `x[0]`, `x[1]`, ... It is not finite unless they lie in the domain.
using Enclosure = std::function<void(arb_ptr result, arb_srcptr x, long bits)>;

struct GivenFunction {
  std::size_t arity;
  Enclosure enclose;
};

using GivenFunctions = std::map<std::string, GivenFunction>;

class Parser {
 public:
  Parser(Store& store, const GivenFunctions& given) : s_(store), given_(given) {}

  Scope globals;
  Scope locals;

  Term parse(const Sexp& root) {
    std::vector<Frame> frames;
    Terms values;
    for (enter(&root, frames, values); !frames.empty();) {
      s_.meter.spend(1);
      if (const Sexp* next = next_operand(frames.back(), values)) {
        enter(next, frames, values);
        continue;
      }
      const Frame frame = frames.back();
      frames.pop_back();
      const Term result = finish(frame, Terms(values.begin() + static_cast<long>(frame.first_value), values.end()));
      values.resize(frame.first_value);
      values.push_back(result);
    }
    return values.back();
  }

 private:
  struct Frame {
    const Sexp* list;
    std::size_t first_value;
    std::size_t locals;
  };

  void enter(const Sexp* s, std::vector<Frame>& frames, Terms& values) {
    while (s->size() == 1 && !(*s)[0].is("and") && !(*s)[0].is("or")) s = s->items[0];  // spare parentheses
    if (s->is_list) return frames.push_back({s, values.size(), locals.size()});
    const bool is_number =
        starts_like_number(*s) && ((s->text[0] >= '0' && s->text[0] <= '9') || find(s->text) == nullptr);
    values.push_back(is_number ? s_.number(number_of(*s)) : apply(s->text, {}));
  }

  /// The bindings of a `let` are all read before any takes effect.
  const Sexp* next_operand(const Frame& frame, const Terms& values) {
    const Sexp& s = *frame.list;
    const std::size_t done = values.size() - frame.first_value;
    if (s[0].is("!") || s[0].is("as")) return done == 0 ? &s[1] : nullptr;
    if (!s[0].is("let")) return done + 1 < s.size() ? &s[done + 1] : nullptr;
    if (done != s[1].size()) return done < s[1].size() ? &s[1][done][1] : nullptr;
    for (std::size_t i = 0; i < done; ++i) locals.bind(s[1][i][0].text, {values[frame.first_value + i]});
    return &s[2];
  }

  Term finish(const Frame& frame, const Terms& x) {
    const Sexp& s = *frame.list;
    locals.unbind(frame.locals);
    for (std::size_t i = 2; s[0].is("!") && i + 1 < s.size(); ++i) {
      if (s[i].is(":named")) globals.bind(s[i + 1].text, {x[0]});
    }
    if (s[0].is("let") || s[0].is("!") || s[0].is("as")) return x.back();
    if (!s[0].is_list || s[0][0].is("as")) return apply(s[0].is_list ? s[0][1].text : s[0].text, x);
    return count(s[0], x);
  }

  [[nodiscard]] const Meaning* find(const std::string& name) const {
    const Meaning* const local = locals.find(name);
    return local != nullptr ? local : globals.find(name);
  }

  Term apply(const std::string& name, const Terms& x) {
    if (const Meaning* known = find(name)) {
      if (known->body == nullptr) throw Failure{"'" + name + "' is of a theory that the checker lacks"};
      require(known->parameters.size() == x.size(), "a name has the wrong number of arguments");
      std::unordered_map<Term, Term> images;
      for (std::size_t i = 0; i < x.size(); ++i) {
        require(known->parameters[i]->is_formula() == x[i]->is_formula(), "an argument has the wrong sort");
        images.emplace(known->parameters[i], x[i]);
      }
      return x.empty() ? known->body : s_.substitute(known->body, std::move(images));
    }
    if (const auto given = given_.find(name); given != given_.end() && given->second.arity == x.size())
      return s_.apply(Op::given, x, name);
    for (const auto reading : {&Parser::connective, &Parser::arithmetic, &Parser::function}) {
      if (const Term t = (this->*reading)(name, x)) return t;
    }
    throw Failure{"'" + name.substr(0, 80) + "' is unknown, or has the wrong number of arguments"};
  }

  /// `(< a b c)` is `(and (< a b) (< b c))`.
  Term chain(const Terms& x, Term (Store::*link)(Term, Term), bool swapped = false) {
    Terms links;
    for (std::size_t i = 1; i < x.size(); ++i)
      links.push_back(swapped ? (s_.*link)(x[i], x[i - 1]) : (s_.*link)(x[i - 1], x[i]));
    return s_.conjunction(links);
  }

  /// From the left.
  static Term reduce(const Terms& x, const std::function<Term(Term, Term)>& step) {
    Term total = x[0];
    for (const Term t : std::span(x).subspan(1)) total = step(total, t);
    return total;
  }

  // These give null unless they know the name with so many arguments.
  Term connective(const std::string& name, const Terms& x) {
    if (x.empty() && (name == "true" || name == "false")) return s_.truth(name == "true");
    if (name == "and") return s_.conjunction(x);
    if (name == "or") return s_.disjunction(x);
    if (name == "not" && x.size() == 1) return s_.negation(x[0]);
    if (name == "ite" && x.size() == 3) return s_.ite(x[0], x[1], x[2]);
    if (x.size() < 2) return nullptr;
    if (name == "=" || name == "iff" || name == "equiv") return chain(x, &Store::equal);
    if (name == "<" || name == ">") return chain(x, &Store::less, name == ">");
    if (name == "<=" || name == ">=") return chain(x, &Store::at_most, name == ">=");
    if (name == "xor") return reduce(x, [&](Term a, Term b) { return s_.negation(s_.equal(a, b)); });
    Terms parts;
    if (name == "=>" || name == "implies") {
      for (const Term f : x) parts.push_back(parts.size() + 1 < x.size() ? s_.negation(f) : f);
      return s_.disjunction(parts);
    }
    if (name != "distinct") return nullptr;
    for (std::size_t i = 0; i < x.size(); ++i) {
      s_.meter.spend(10 * i);
      for (std::size_t k = 0; k < i; ++k) parts.push_back(s_.negation(s_.equal(x[k], x[i])));
    }
    return s_.conjunction(parts);
  }

  Term arithmetic(const std::string& name, const Terms& x) {
    if (x.empty()) return nullptr;
    if (name == "+" || (name == "to_real" && x.size() == 1)) return s_.sum(x);
    if (name == "*") return s_.product(x);
    if (name == "-") {
      Terms parts;
      for (const Term t : x) parts.push_back(parts.empty() && x.size() > 1 ? t : s_.minus(t));
      return s_.sum(parts);
    }
    if (x.size() > 1) {
      if (name == "/") return reduce(x, [&](Term a, Term b) { return s_.apply(Op::divide, {a, b}); });
      if (name == "min") return reduce(x, [&](Term a, Term b) { return s_.ite(s_.at_most(a, b), a, b); });
      return name == "max" ? reduce(x, [&](Term a, Term b) { return s_.ite(s_.at_most(a, b), b, a); }) : nullptr;
    }
    const auto inverse = [&](Term t) { return s_.apply(Op::divide, {s_.number(1), t}); };
    if (name == "abs") return s_.ite(s_.less(x[0], s_.number(0)), s_.minus(x[0]), x[0]);
    if (name == "sqrt") return s_.apply(Op::power, {x[0], s_.number(Number(1, 2))});
    if (name == "is_int") return s_.equal(s_.apply(Op::floor, x), x[0]);
    if (name == "sec" || name == "csc") return inverse(s_.apply(name == "sec" ? Op::cos : Op::sin, x));
    if (name == "arcsec" || name == "arccsc") return s_.apply(name == "arcsec" ? Op::acos : Op::asin, {inverse(x[0])});
    return name == "cot" ? s_.apply(Op::divide, {s_.apply(Op::cos, x), s_.apply(Op::sin, x)}) : nullptr;
  }

  Term function(const std::string& name, const Terms& x) {
    struct Entry {
      const char* name;
      const char* alias;
      std::size_t arity;
      Op op;
    };
    static constexpr auto entries = std::to_array<Entry>({{"real.pi", "pi", 0, Op::pi},
                                                          {"exp", "exp", 1, Op::exp},
                                                          {"log", "ln", 1, Op::log},
                                                          {"log", "ln", 2, Op::log_base},
                                                          {"^", "pow", 2, Op::power},
                                                          {"floor", "to_int", 1, Op::floor},
                                                          {"sin", "sin", 1, Op::sin},
                                                          {"cos", "cos", 1, Op::cos},
                                                          {"tan", "tan", 1, Op::tan},
                                                          {"sinh", "sinh", 1, Op::sinh},
                                                          {"cosh", "cosh", 1, Op::cosh},
                                                          {"tanh", "tanh", 1, Op::tanh},
                                                          {"asin", "arcsin", 1, Op::asin},
                                                          {"acos", "arccos", 1, Op::acos},
                                                          {"atan", "arctan", 1, Op::atan},
                                                          {"atan2", "arctan2", 2, Op::atan2},
                                                          {"asinh", "arcsinh", 1, Op::asinh},
                                                          {"acosh", "arccosh", 1, Op::acosh},
                                                          {"atanh", "arctanh", 1, Op::atanh}});
    for (const Entry& entry : entries) {
      if ((name == entry.name || name == entry.alias) && x.size() == entry.arity) return s_.apply(entry.op, x);
    }
    return nullptr;
  }

  /// `(_ at-most k)`, `(_ at-least k)`, and `(_ pble k w...)` with its relatives.
  Term count(const Sexp& head, const Terms& x) {
    const std::string& name = head[1].text;
    Terms parts;
    for (const Term f : x) {
      parts.push_back(
          s_.ite(f, s_.number(name.starts_with("pb") ? number_of(head[3 + parts.size()]) : 1), s_.number(0)));
    }
    const Term total = s_.sum(parts);
    const Term bound = s_.number(number_of(head[2]));
    if (name == "at-most" || name == "pble") return s_.at_most(total, bound);
    if (name == "at-least" || name == "pbge") return s_.at_most(bound, total);
    require(name == "pbeq", "an indexed function is unknown");
    return s_.equal(total, bound);
  }

  Store& s_;
  const GivenFunctions& given_;
};

}  // namespace ksmt::detail::checker
