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
  std::vector<std::pair<std::string, std::optional<Sort>>> sorts;  ///< those that the script names, in order

  /// Empty for one that the checker lacks.
  [[nodiscard]] std::optional<Sort> sort_of(const Sexp& s) const {
    if (!s.is_symbol) return std::nullopt;
    for (auto sort = sorts.rbegin(); sort != sorts.rend(); ++sort) {
      if (sort->first == s.text) return sort->second;
    }
    if (s.text == "Real" || s.text == "Int") return s.text == "Real" ? Sort::real : Sort::integer;
    return s.text == "Bool" ? std::optional(Sort::boolean) : std::nullopt;
  }

  /// For a place that has the sort. A power of integers is rounded down where an integer is needed.
  Term fitted(Term t, Sort sort) {
    if (sort == Sort::integer && t->sort == Sort::real) return s_.apply(Op::floor, {t});
    require(t->sort == sort || (sort == Sort::real && t->sort == Sort::integer), "a term has the wrong sort");
    return t;
  }

  /// As a certificate names it.
  Sort sort_named(const Sexp& s) {
    return s.text == "Real"   ? Sort::real
           : s.text == "Int"  ? Sort::integer
           : s.text == "Bool" ? Sort::boolean
                              : s_.sort(s.text);
  }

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
    std::size_t bounds = 0;  // of a quantifier: two for each variable that it has passed, and then its body
  };

  void enter(const Sexp* s, std::vector<Frame>& frames, Terms& values) {
    while (s->size() == 1 && !(*s)[0].is("and") && !(*s)[0].is("or")) s = s->items[0];  // spare parentheses
    if (s->is_list) return frames.push_back({s, values.size(), locals.size()});
    require(s->is_symbol, "a term is of a theory that the checker lacks");
    const bool is_number =
        starts_like_number(*s) && ((s->text[0] >= '0' && s->text[0] <= '9') || find(s->text) == nullptr);
    values.push_back(is_number ? s_.number(number_of(*s)) : apply(s->text, {}));
  }

  /// The bindings of a `let` are all read before any takes effect.
  const Sexp* next_operand(Frame& frame, Terms& values) {
    const Sexp& s = *frame.list;
    const std::size_t done = values.size() - frame.first_value;
    if (s[0].is("!") || s[0].is("as")) return done == 0 ? &s[1] : nullptr;
    if (s[0].is("forall") || s[0].is("exists")) return next_of_quantifier(s, frame, values);
    if (!s[0].is("let")) return done + 1 < s.size() ? &s[done + 1] : nullptr;
    if (done != s[1].size()) return done < s[1].size() ? &s[1][done][1] : nullptr;
    for (std::size_t i = 0; i < done; ++i) locals.bind(s[1][i][0].text, {values[frame.first_value + i]});
    return &s[2];
  }

  /// The operands are the bounds, as in `(x Real [0, 1])`, then the variables, and then the body.
  const Sexp* next_of_quantifier(const Sexp& s, Frame& frame, Terms& values) {
    while (frame.bounds < 2 * s[1].size()) {
      const std::size_t k = frame.bounds++;
      if (s[1][k / 2].size() > 2) return &s[1][k / 2][2][k % 2];
    }
    if (frame.bounds++ > 2 * s[1].size()) return nullptr;
    for (const Sexp* binder : s[1].items) {
      const std::optional<Sort> sort = sort_of((*binder)[1]);
      require(sort.has_value(), "a quantifier is over a sort that the checker lacks");
      locals.bind((*binder)[0].text, {values.emplace_back(s_.fresh(*sort))});
    }
    return &s[2];
  }

  Term quantifier(const Sexp& s, const Terms& x) {
    const Terms variables(x.end() - 1 - static_cast<long>(s[1].size()), x.end() - 1);
    Terms ranges;
    for (std::size_t i = 0; i < variables.size(); ++i) {
      const std::size_t k = 2 * ranges.size();
      if (s[1][i].size() > 2)
        ranges.push_back(s_.conjunction({s_.at_most(x[k], variables[i]), s_.at_most(variables[i], x[k + 1])}));
    }
    const auto signed_as_forall = [&](Term f) { return s[0].is("forall") ? f : s_.negation(f); };
    return signed_as_forall(
        s_.forall(variables, s_.disjunction({s_.negation(s_.conjunction(ranges)), signed_as_forall(x.back())})));
  }

  Term finish(const Frame& frame, const Terms& x) {
    const Sexp& s = *frame.list;
    locals.unbind(frame.locals);
    for (std::size_t i = 2; s[0].is("!") && i + 1 < s.size(); ++i) {
      if (s[i].is(":named")) globals.bind(s[i + 1].text, {x[0]});
    }
    if (s[0].is("let") || s[0].is("!") || s[0].is("as")) return x.back();
    if (s[0].is("forall") || s[0].is("exists")) return quantifier(s, x);
    if (s[0].is_list && !s[0][0].is("as")) return indexed(s[0], x);
    require((s[0].is_list ? s[0][1] : s[0]).is_symbol, "a function has no name");
    return apply(s[0].is_list ? s[0][1].text : s[0].text, x);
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
        images.emplace(known->parameters[i], fitted(x[i], known->parameters[i]->sort));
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

  /// `div` or `mod`.
  Term euclidean(const std::string& name, Term dividend, Term divisor) {
    const Term a = fitted(dividend, Sort::integer);
    const Term b = fitted(divisor, Sort::integer);
    const Term zero = s_.number(0);
    const auto by = [&](int sign) {
      if (sign == 0) return s_.apply(Op::by_zero, {a, zero}, name);
      const Term size = s_.product({s_.number(sign), b});
      const Term quotient = s_.apply(Op::floor, {s_.apply(Op::divide, {a, size})});
      return name == "mod" ? s_.minus(a, s_.product({size, quotient})) : s_.product({s_.number(sign), quotient});
    };
    return b->is_number() ? by(sgn(b->number))
                          : s_.ite(s_.less(zero, b), by(1), s_.ite(s_.less(b, zero), by(-1), by(0)));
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
      if (name == "div" || (name == "mod" && x.size() == 2))
        return reduce(x, [&](Term a, Term b) { return euclidean(name, a, b); });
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

  /// `(_ divisible n)`, `(_ at-most k)`, `(_ at-least k)`, `(_ pble k w...)` with its relatives, and two for
  /// certificates: `(_ call NAME SORT)`, and `(_ forall)` on variables and a body.
  Term indexed(const Sexp& head, const Terms& x) {
    const std::string& name = head[1].text;
    require(head[0].is("_") && !x.empty(), "an indexed function is malformed");
    if (name == "divisible") return s_.equal(euclidean("mod", x[0], s_.number(number_of(head[2]))), s_.number(0));
    if (name == "forall") return s_.forall(Terms(x.begin(), x.end() - 1), x.back());
    if (name == "call") {
      require(sort_named(head[3]) != Sort::boolean, "a call gives a number");
      return s_.apply(Op::call, x, head[2].text, sort_named(head[3]));
    }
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
