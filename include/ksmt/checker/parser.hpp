// Reads SMT-LIB terms.
#pragma once

#include <array>
#include <span>

#include "ksmt/checker/given.hpp"
#include "ksmt/checker/scope.hpp"

namespace ksmt::detail::checker {

/// A variable, or a definition with parameters. Without a body it names what the checker cannot read.
struct Meaning {
  enum class Role : std::uint8_t {
    plain,
    doubtful,   ///< the script may or may not have given this name
    root,       ///< an algebraic number, whose equation is not read
    universal,  ///< dReal's: its condition guards the quantifiers that bind its name
    ending,     ///< a recursion that plainly ends
    endless,    ///< any other recursion
  };

  Term body = nullptr;
  Terms parameters{};
  Term condition = nullptr;  ///< its bounds, or its equation
  Role role = Role::plain;
};

class Parser {
  Store& s_;
  const GivenFunctions& given_;
  bool is_script_;
  std::size_t binders_ = 0;  // open quantifiers, and one for the parameters of a definition

 public:
  /// Only a script has `:named` and strict sorts, and only a certificate has `(_ call)` and `(_ forall)`.
  enum class Dialect : std::uint8_t { script, certificate };

  Parser(Store& store, const GivenFunctions& given, Dialect dialect)
      : s_(store), given_(given), is_script_(dialect == Dialect::script) {}

  Scope<Meaning> globals{s_.meter};
  Scope<Meaning> locals{s_.meter};
  Sorts sorts{Scope<SortName>(s_.meter)};

  [[nodiscard]] bool is_known(const std::string& name) const { return find(name) != nullptr || arity_of(name); }

  static bool is_foreign(const std::string& name) {
    for (const char* start : {"#x", "#b", "bv", "fp.", "str.", "re.", "seq.", "set.", "roundNearest", "roundToward"})
      if (name.starts_with(start)) return true;
    return is_among(name, " rem select store concat fp RNE RNA RTP RTN RTZ match lambda @ ") ||
           is_among(name, " int2bv nat2bv int_to_bv ubv_to_int sbv_to_int ");
  }

  void declare(const Sexp& name, Meaning meaning) {
    const Meaning* const earlier = globals.find(name_of(name));
    globals.bind(name.text, std::move(meaning), earlier && earlier->role == Meaning::Role::doubtful ? many : 0);
  }

  /// Whether the word may mean something even if nothing declares it.
  [[nodiscard]] bool may_hide(const std::string& name) const {
    const bool is_like_number = name.find_first_of("0123456789") < 3 && name.find_first_of("+-.") == 0;
    return arity_of(name) || is_like_number || name.starts_with("root-o");
  }

  /// For a place that has the sort. A power of integers is rounded down where an integer is needed.
  Term fitted(Term t, Sort sort) {
    if (is_script_) require_sort(t, sort);
    require(!is_script_ || sort != Sort::integer || t->is_made_of_integers, "an integer was expected");
    return sort == Sort::integer ? s_.apply(Op::floor, {t}) : t;
  }

  /// dReal's `[LOW, HIGH]`.
  Term within(Term x, Term low, Term high) {
    for (const Term t : {x, low, high}) require_sort(t, Sort::real);
    return s_.conjunction({s_.at_most(low, x), s_.at_most(x, high)});
  }

  /// The locals that are bound are parameters. After a failure, the caller unbinds what is left.
  Term parse(const Sexp& root) {
    binders_ = locals.size() > 0 ? 1 : 0;
    std::vector<Frame> frames;
    Terms values;
    for (enter(&root, frames, values); !frames.empty();) {
      s_.meter.spend(3);
      const Frame frame = frames.back();
      if (const Sexp* next = next_operand(frame, values)) {
        enter(next, frames, values);
        continue;
      }
      frames.pop_back();
      const Term result = finish(frame, Terms(values.begin() + static_cast<long>(frame.first), values.end()));
      require(!is_script_ || std::max(result->height, binders_) <= 500, "quantifiers nest at most 500 deep");
      values.resize(frame.first);
      values.push_back(result);
    }
    return values.back();
  }

 private:
  struct Frame {
    const Sexp* list;
    std::size_t first, locals;
  };

  /// The fewest and the most arguments of a function that is given or built in.
  [[nodiscard]] std::optional<std::pair<std::size_t, std::size_t>> arity_of(const std::string& name) const {
    if (const auto f = given_.find(name); f != given_.end()) return {{f->second.arity, f->second.arity}};
    if (is_among(name, " + - * and or ")) return {{name.size() == 1 ? 1 : 0, many}};
    if (is_among(name, " < <= > >= = distinct => implies xor iff equiv / div min max ")) return {{2, many}};
    if (is_among(name, " not to_real to_int floor is_int abs sqrt exp sin cos tan sec csc cot sinh cosh tanh ") ||
        is_among(name, " asin acos atan asinh acosh atanh arcsin arccos arctan arcsec arccsc arcsinh arccosh arctanh "))
      return {{1, 1}};
    if (is_among(name, " ^ pow mod atan2 arctan2 ")) return {{2, 2}};
    if (is_among(name, " true false real.pi pi ")) return {{0, 0}};
    if (is_among(name, " log ln ")) return {{1, 2}};
    return name == "ite" ? std::optional(std::pair<std::size_t, std::size_t>(3, 3)) : std::nullopt;
  }

  /// An integer will do for a real, and any number for an integer.
  static void require_sort(Term t, Sort sort) {
    require(std::max(t->sort, Sort::integer) == std::max(sort, Sort::integer), "a term has the wrong sort");
  }

  /// Gives the value of an atom, or starts on a list.
  void enter(const Sexp* s, std::vector<Frame>& frames, Terms& values) {
    while (s->size() == 1 && !s->starts_with("and") && !s->starts_with("or") && !(*s)[0].starts_with("_"))
      s = s->items[0];  // spare parentheses
    if (!s->is_list) return values.push_back(atom(*s));
    const Sexp& head = s->list()[0];
    const Sexp& qualified = head.starts_with("as") ? head : *s;
    if (qualified[0].is("as")) sorts.supported(qualified.list(3, 3)[2]);
    if (head.is("let") || head.is("forall") || head.is("exists")) {
      s->list(3, 3)[1].list(head.is("let") ? 0 : 1);
    } else if (head.is("as")) {
      require(!(*s)[1].is_list, "a name was expected");
    } else if ((head.is("root-obj") || head.is("root-of-with-interval")) && is_script_ && !is_known(head.text)) {
      for_each_part(*s, [](const Sexp& part) { require(!part.is("!"), "a root is annotated"); });
      require(s->size() == (head.is("root-obj") ? 3 : 4), "a root is malformed");
      globals.add_nameless({.role = Meaning::Role::root});
      return values.push_back(s_.fresh(Sort::real));
    } else if (head.starts_with("_")) {
      require(head[1].is_symbol && (!is_script_ || (head.size() > 2 && !head[1].is_numeral())), "an index is missing");
      if (is_script_ && !is_among(head[1].text, " divisible at-most at-least pble pbge pbeq ")) throw Foreign();
    } else if (!head.is("!")) {
      const Sexp& f = head.starts_with("as") ? head[1] : head;
      require(f.is_symbol && !f.is_numeral() && locals.find(f.text) == nullptr, "a function was expected");
      if (!is_known(f.text) || is_reserved(f)) refuse(f);
    }
    frames.push_back({s, values.size(), locals.size()});
  }

  [[noreturn]] static void refuse(const Sexp& name) {
    if (name.is("_") || is_foreign(name.text)) throw Foreign();
    throw Failure{"'" + name.text.substr(0, 80) + "' is unknown"};
  }

  Term atom(const Sexp& s) {
    if (s.is_quoted ? !s.is_symbol : s.text.starts_with("#x") || s.text.starts_with("#b")) throw Foreign();
    require(s.is_symbol, "a term was expected");
    if (s.is_numeral() || (starts_like_number(s) && find(s.text) == nullptr)) return s_.number(number_of(s, s_.meter));
    if (!is_known(s.text)) refuse(s);
    return apply(s.text, {});
  }

  /// The bindings of a `let` are all read before any takes effect.
  const Sexp* next_operand(const Frame& frame, Terms& values) {
    const Sexp& s = *frame.list;
    const std::size_t done = values.size() - frame.first;
    if (s[0].is("!") || s[0].is("as")) return done == 0 ? &s[1] : nullptr;
    if (s[0].is("forall") || s[0].is("exists")) return next_of_quantifier(frame, values);
    if (!s[0].is("let")) return done + 1 < s.size() ? &s[done + 1] : nullptr;
    if (done != s[1].size()) return done < s[1].size() ? &s[1][done].list(2, 2)[1] : nullptr;
    for (std::size_t i = 0; i < done; ++i) locals.bind(name_of(s[1][i][0]), {values[frame.first + i]}, frame.locals);
    return &s[2];
  }

  /// The operands are each variable with its bounds, as in `(x Real [0, 1])`, or with two nulls; and then the body.
  const Sexp* next_of_quantifier(const Frame& frame, Terms& values) {
    const Sexp& binders = (*frame.list)[1];
    std::size_t done = values.size() - frame.first;
    for (; done < 3 * binders.size(); ++done) {
      const Sexp& binder = binders[done / 3].list(2, 3);
      require(binder.size() == 2 || binder[2].is_bracketed, "bounds were expected");
      if (done % 3 > 0 && binder.size() == 3) return &binder[2][done % 3 - 1];
      const Sort sort = sorts.is_binary(binder[1]) ? Sort::integer : sorts.supported(binder[1]);
      values.push_back(done % 3 > 0 ? nullptr : s_.fresh(sort));
    }
    if (done > 3 * binders.size()) return nullptr;
    for (std::size_t i = 0; i < binders.size(); ++i) locals.bind(name_of(binders[i][0]), {values[frame.first + 3 * i]});
    ++binders_;
    return &(*frame.list)[2];
  }

  Term quantifier(const Sexp& s, const Terms& x) {
    --binders_;
    Terms variables;
    Terms ranges;
    for (std::size_t i = 0; i + 1 < x.size(); i += 3) {
      variables.push_back(x[i]);
      if (x[i + 1] != nullptr) ranges.push_back(within(x[i], x[i + 1], x[i + 2]));
      if (sorts.is_binary(s[1][i / 3][1])) ranges.push_back(within(x[i], s_.number(0), s_.number(1)));
      const Meaning* const declared = s[0].is("forall") ? globals.find(s[1][i / 3][0].text) : nullptr;
      if (declared == nullptr || declared->role != Meaning::Role::universal) continue;
      require_sort(x[i], declared->body->sort);
      if (declared->condition) ranges.push_back(s_.substitute(declared->condition, {{declared->body, x[i]}}));
    }
    const auto dual = [&](Term f) { return s[0].is("forall") ? f : s_.negation(f); };
    return dual(s_.forall(variables, s_.disjunction({s_.negation(s_.conjunction(ranges)), dual(x.back())})));
  }

  Term finish(const Frame& frame, const Terms& x) {
    const Sexp& s = *frame.list;
    locals.unbind(frame.locals);
    for (std::size_t i = 2; s[0].is("!") && i < s.size(); i += i + 1 < s.size() && !s[i + 1].is_keyword() ? 2 : 1) {
      require(s[i].is_keyword() && (!s[i].is(":named") || (is_script_ && binders_ == 0)), "an attribute is misplaced");
      if (s[i].is(":named")) declare(s[i + 1], {x[0]});
    }
    if (s[0].is("let") || s[0].is("!")) return x.back();
    if (s[0].is("forall") || s[0].is("exists")) return quantifier(s, x);
    if (s[0].starts_with("_")) return indexed(s[0], x);
    if (!s[0].is_list && !s[0].is("as")) return apply(s[0].text, x);
    const Term t = s[0].is_list ? apply(s[0][1].text, x) : x[0];
    require_sort(t, sorts.supported((s[0].is_list ? s[0] : s)[2]));
    return t;
  }

  [[nodiscard]] const Meaning* find(const std::string& name) const {
    const Meaning* const local = locals.find(name);
    return local != nullptr ? local : globals.find(name);
  }

  /// The name is known.
  Term apply(const std::string& name, const Terms& x) {
    if (const Meaning* known = find(name)) {
      require(known->role != Meaning::Role::universal, "a universal variable is used outside a quantifier");
      if (known->body == nullptr) throw Foreign();
      require(known->parameters.size() == x.size(), "a name has the wrong number of arguments");
      std::unordered_map<Term, Term> images;
      for (const Term p : known->parameters) images.emplace(p, fitted(x[images.size()], p->sort));
      return x.empty() ? known->body : s_.substitute(known->body, std::move(images));
    }
    const auto [fewest, most] = *arity_of(name);
    require(x.size() >= fewest && x.size() <= most, "a function has the wrong number of arguments");
    const bool takes_any = !given_.contains(name) && (name == "=" || name == "distinct" || name == "ite");
    for (std::size_t i = takes_any && name == "ite" ? 1 : 0; is_script_ && i < x.size(); ++i) {
      const bool is_logical = x[i]->is_formula() || name == "xor" || name == "iff" || name == "equiv";
      require_sort(x[i], takes_any ? x.back()->sort : is_logical ? Sort::boolean : Sort::real);
    }
    return given_.contains(name) ? s_.apply(Op::given, x, name) : built_in(name, x);
  }

  /// `(< a b c)` is `(and (< a b) (< b c))`.
  Term chain(const Terms& x, Term (Store::*link)(Term, Term), bool swapped = false) {
    Terms links;
    for (std::size_t i = 1; i < x.size(); ++i)
      links.push_back((s_.*link)(x[swapped ? i : i - 1], x[swapped ? i - 1 : i]));
    return s_.conjunction(links);
  }

  /// From the left.
  static Term reduce(const Terms& x, const std::function<Term(Term, Term)>& step) {
    Term total = x[0];
    for (const Term t : std::span(x).subspan(1)) total = step(total, t);
    return total;
  }

  /// `div` or `mod`.
  Term euclidean(const std::string& name, Term a, Term b) {
    for (Term* t : {&a, &b}) *t = fitted(*t, Sort::integer);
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

  Term built_in(const std::string& name, const Terms& x) {
    if (name == "true" || name == "false") return s_.truth(name == "true");
    if (name == "and") return s_.conjunction(x);
    if (name == "or") return s_.disjunction(x);
    if (name == "not") return s_.negation(x[0]);
    if (name == "ite") return s_.ite(x[0], x[1], x[2]);
    if (name == "=" || name == "iff" || name == "equiv") return chain(x, &Store::equal);
    if (name == "<" || name == ">") return chain(x, &Store::less, name == ">");
    if (name == "<=" || name == ">=") return chain(x, &Store::at_most, name == ">=");
    if (name == "xor") return reduce(x, [&](Term a, Term b) { return s_.negation(s_.equal(a, b)); });
    if (name == "is_int") return s_.equal(s_.apply(Op::floor, x), x[0]);
    Terms parts;
    if (name == "=>" || name == "implies") {
      for (const Term f : x) parts.push_back(parts.size() + 1 < x.size() ? s_.negation(f) : f);
      return s_.disjunction(parts);
    }
    if (name != "distinct") return arithmetic(name, x);
    for (std::size_t i = 0; i < x.size(); ++i) {
      s_.meter.spend(10 * i);
      for (std::size_t k = 0; k < i; ++k) parts.push_back(s_.negation(s_.equal(x[k], x[i])));
    }
    return s_.conjunction(parts);
  }

  Term arithmetic(const std::string& name, const Terms& x) {
    if (name == "+" || name == "to_real") return s_.sum(x);
    if (name == "*") return s_.product(x);
    if (name == "-") {
      Terms parts;
      for (const Term t : x) parts.push_back(parts.empty() && x.size() > 1 ? t : s_.minus(t));
      return s_.sum(parts);
    }
    if (name == "/") return reduce(x, [&](Term a, Term b) { return s_.apply(Op::divide, {a, b}); });
    if (name == "div" || name == "mod") return reduce(x, [&](Term a, Term b) { return euclidean(name, a, b); });
    if (name == "min") return reduce(x, [&](Term a, Term b) { return s_.ite(s_.at_most(a, b), a, b); });
    if (name == "max") return reduce(x, [&](Term a, Term b) { return s_.ite(s_.at_most(a, b), b, a); });
    const auto inverse = [&](Term t) { return s_.apply(Op::divide, {s_.number(1), t}); };
    if (name == "abs") return s_.ite(s_.less(x[0], s_.number(0)), s_.minus(x[0]), x[0]);
    if (name == "sqrt") return s_.apply(Op::power, {x[0], s_.number(Number(1, 2))});
    if (name == "sec" || name == "csc") return inverse(s_.apply(name == "sec" ? Op::cos : Op::sin, x));
    if (name == "arcsec" || name == "arccsc") return s_.apply(name == "arcsec" ? Op::acos : Op::asin, {inverse(x[0])});
    if (name == "cot") return s_.apply(Op::divide, {s_.apply(Op::cos, x), s_.apply(Op::sin, x)});
    if (name == "log" || name == "ln") return s_.apply(x.size() == 1 ? Op::log : Op::log_base, x);
    using enum Op;
    static const std::map<std::string, Op> functions{
        {"real.pi", pi},  {"pi", pi},        {"exp", exp},     {"^", power},     {"pow", power},
        {"floor", floor}, {"to_int", floor}, {"sin", sin},     {"cos", cos},     {"tan", tan},
        {"sinh", sinh},   {"cosh", cosh},    {"tanh", tanh},   {"asin", asin},   {"acos", acos},
        {"atan", atan},   {"atan2", atan2},  {"asinh", asinh}, {"acosh", acosh}, {"atanh", atanh}};
    return s_.apply(functions.at(name.starts_with("arc") ? 'a' + name.substr(3) : name), x);
  }

  /// `(_ divisible n)`, `(_ at-most k)`, `(_ at-least k)`, `(_ pble k w...)` with its relatives, and two for
  /// certificates: `(_ call NAME SORT)`, and `(_ forall)` on variables and a body.
  Term indexed(const Sexp& head, const Terms& x) {
    const std::string& name = head[1].text;
    const auto index = [&](const Sexp& s) { return s_.number(number_of(s, s_.meter)); };
    const std::size_t indices = name == "forall" ? 0 : name == "call" ? 2 : name.starts_with("pb") ? 1 + x.size() : 1;
    require(head.size() == 2 + indices && (!x.empty() || is_script_), "an indexed function is malformed");
    if (name == "divisible") {
      const Term n = head[2].starts_with("/") ? s_.apply(Op::divide, {index(head[2].list(3, 3)[1]), index(head[2][2])})
                                              : index(head[2]);
      require(x.size() == 1 && n->sort == Sort::integer && n->number > 0, "a test of divisibility is malformed");
      return s_.equal(euclidean("mod", x[0], n), s_.number(0));
    }
    if (name == "forall") return s_.forall(Terms(x.begin(), x.end() - 1), x.back());
    require(name != "call" || head[3].text != "Bool", "a call gives a number");
    if (name == "call") return s_.apply(Op::call, x, name_of(head[2]), s_.sort(name_of(head[3])));
    Terms parts;
    for (const Term f : x)
      parts.push_back(s_.ite(f, indices > 1 ? index(head[3 + parts.size()]) : s_.number(1), s_.number(0)));
    const auto [total, bound] = std::pair(s_.sum(parts), index(head[2]));
    if (name == "at-most" || name == "pble") return s_.at_most(total, bound);
    if (name == "at-least" || name == "pbge") return s_.at_most(bound, total);
    require(name == "pbeq", "an indexed function is unknown");
    return s_.equal(total, bound);
  }
};

}  // namespace ksmt::detail::checker
