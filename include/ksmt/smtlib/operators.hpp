// The built-in functions of scripts: their spellings, their signatures and the terms that they make.
#pragma once

#include "ksmt/smtlib/settings.hpp"
#include "ksmt/term/functions.hpp"
#include "ksmt/term/integers.hpp"

namespace ksmt::detail::script {

using Arguments = std::span<const Expression>;

struct Operator {
  /// The sorts of the arguments.
  enum class Takes : std::uint8_t { reals, booleans, one_sort, condition_and_one_sort };
  static constexpr std::size_t many = ~std::size_t{0};

  std::string_view name;
  std::size_t fewest;
  std::size_t most;
  Takes takes;
  Expression (*build)(Builder&, Arguments);
  std::string_view alias{};
};

template <Kind kind>
Expression node(Builder& builder, Arguments x) {
  return builder.make(kind, x);
}

template <Builtin builtin>
Expression call(Builder& builder, Arguments x) {
  return builder.apply(builtin, x);
}

template <Builtin builtin>
Expression fold(Builder& /*builder*/, Arguments x) {
  Term result = x[0].as_term();
  for (const Expression next : x.subspan(1)) {
    result = builtin == Builtin::divide ? result / next.as_term() : detail::apply(builtin, {result, next});
  }
  return result;
}

inline Expression compare(Builder& builder, Kind kind, Expression a, Expression b) {
  return builder.make(a.is_term() ? kind : Kind::equivalence, {a, b});
}

/// `(< a b c)` is `(and (< a b) (< b c))`.
template <Kind kind, bool swapped = false>
Expression chain(Builder& builder, Arguments x) {
  const auto link = [&](std::size_t i) {
    return compare(builder, kind, x[swapped ? i + 1 : i], x[swapped ? i : i + 1]);
  };
  if (x.size() == 2) return link(0);
  std::vector<Expression> links;
  for (std::size_t i = 0; i + 1 < x.size(); ++i) links.push_back(link(i));
  return builder.make(Kind::conjunction, links);
}

inline Expression all_different(Builder& builder, Arguments x) {
  if (x.size() * (x.size() - 1) > limits::expansion) {
    throw LimitError("distinct: " + std::to_string(x.size()) + " arguments expand to more than " +
                     std::to_string(limits::expansion) + " expressions");
  }
  std::vector<Expression> pairs;
  pairs.reserve(x.size() * (x.size() - 1) / 2);
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t k = 0; k < i; ++k) pairs.push_back(!compare(builder, Kind::equal, x[k], x[i]).as_formula());
  }
  return builder.make(Kind::conjunction, pairs);
}

inline Expression minus(Builder& builder, Arguments x) {
  if (x.size() == 1) return -x[0].as_term();
  std::vector<Expression> terms{x[0]};
  for (const Expression next : x.subspan(1)) terms.push_back(-next.as_term());
  return builder.make(Kind::sum, terms);
}

inline Expression implication(Builder& builder, Arguments x) {
  std::vector<Expression> cases(x.begin(), x.end());
  for (std::size_t i = 0; i + 1 < cases.size(); ++i) cases[i] = !cases[i].as_formula();
  return builder.make(Kind::disjunction, cases);
}

inline Expression parity(Builder& /*builder*/, Arguments x) {
  Formula result = x[0].as_formula();
  for (const Expression next : x.subspan(1)) result = result ^ next.as_formula();
  return result;
}

inline Expression choice(Builder& builder, Arguments x) {
  return builder.make(x[1].is_term() ? Kind::ite : Kind::branch, x);
}

inline Expression logarithm(Builder& builder, Arguments x) {
  if (x.size() == 1) return builder.apply(Builtin::log, x);
  if (!is_constant(x[1])) throw Error("log: the base must be a rational constant; write (/ (log x) (log b))");
  return log(x[0].as_term(), x[1].value());
}

inline Expression exponentiation(Builder& /*builder*/, Arguments x) { return pow(x[0].as_term(), x[1].as_term()); }

inline Expression quotient(Builder& /*builder*/, Arguments x) {
  Term result = x[0].as_term();
  for (const Expression next : x.subspan(1)) result = div(result, next.as_term());
  return result;
}

/// Whether a theory that we lack has a function of that name.
inline bool is_foreign(std::string_view name) {
  constexpr auto names = std::to_array<std::string_view>({"rem", "select", "store", "concat", "fp", "int2bv", "nat2bv",
                                                          "int_to_bv", "ubv_to_int", "sbv_to_int", "RNE", "RNA", "RTP",
                                                          "RTN", "RTZ", "match", "lambda", "@"});
  constexpr auto prefixes = std::to_array<std::string_view>(
      {"#x", "#b", "bv", "fp.", "str.", "re.", "seq.", "set.", "roundNearest", "roundToward"});
  return std::find(names.begin(), names.end(), name) != names.end() ||
         std::any_of(prefixes.begin(), prefixes.end(),
                     [&](std::string_view prefix) { return name.starts_with(prefix); });
}

/// Null if no built-in function has the name.
inline const Operator* find_operator(std::string_view name) {
  using enum Operator::Takes;
  constexpr std::size_t many = Operator::many;
  static constexpr auto operators = std::to_array<Operator>({
      {"true", 0, 0, booleans, node<Kind::conjunction>},
      {"false", 0, 0, booleans, node<Kind::disjunction>},
      {"not", 1, 1, booleans, node<Kind::negation>},
      {"and", 0, many, booleans, node<Kind::conjunction>},
      {"or", 0, many, booleans, node<Kind::disjunction>},
      {"=>", 2, many, booleans, implication, "implies"},
      {"xor", 2, many, booleans, parity},
      {"iff", 2, many, booleans, chain<Kind::equal>, "equiv"},
      {"ite", 3, 3, condition_and_one_sort, choice},
      {"=", 2, many, one_sort, chain<Kind::equal>},
      {"distinct", 2, many, one_sort, all_different},
      {"<", 2, many, reals, chain<Kind::less>},
      {"<=", 2, many, reals, chain<Kind::less_equal>},
      {">", 2, many, reals, chain<Kind::less, true>},
      {">=", 2, many, reals, chain<Kind::less_equal, true>},
      {"+", 1, many, reals, node<Kind::sum>},
      {"-", 1, many, reals, minus},
      {"*", 1, many, reals, node<Kind::product>},
      {"/", 2, many, reals, fold<Builtin::divide>},
      {"^", 2, 2, reals, exponentiation, "pow"},
      {"to_real", 1, 1, reals, node<Kind::sum>},
      {"real.pi", 0, 0, reals, call<Builtin::pi>, "pi"},
      {"log", 1, 2, reals, logarithm, "ln"},
      {"exp", 1, 1, reals, call<Builtin::exp>},
      {"sqrt", 1, 1, reals, call<Builtin::sqrt>},
      {"abs", 1, 1, reals, call<Builtin::abs>},
      {"floor", 1, 1, reals, [](Builder&, Arguments x) -> Expression { return to_int(x[0].as_term()); }, "to_int"},
      {"is_int", 1, 1, reals, [](Builder&, Arguments x) -> Expression { return is_int(x[0].as_term()); }},
      {"div", 2, many, reals, quotient},
      {"mod", 2, 2, reals, [](Builder&, Arguments x) -> Expression { return mod(x[0].as_term(), x[1].as_term()); }},
      {"min", 2, many, reals, fold<Builtin::min>},
      {"max", 2, many, reals, fold<Builtin::max>},
      {"sin", 1, 1, reals, call<Builtin::sin>},
      {"cos", 1, 1, reals, call<Builtin::cos>},
      {"tan", 1, 1, reals, call<Builtin::tan>},
      {"sinh", 1, 1, reals, call<Builtin::sinh>},
      {"cosh", 1, 1, reals, call<Builtin::cosh>},
      {"tanh", 1, 1, reals, call<Builtin::tanh>},
      {"asin", 1, 1, reals, call<Builtin::asin>, "arcsin"},
      {"acos", 1, 1, reals, call<Builtin::acos>, "arccos"},
      {"atan", 1, 1, reals, call<Builtin::atan>, "arctan"},
      {"atan2", 2, 2, reals, call<Builtin::atan2>, "arctan2"},
      {"asinh", 1, 1, reals, call<Builtin::asinh>, "arcsinh"},
      {"acosh", 1, 1, reals, call<Builtin::acosh>, "arccosh"},
      {"atanh", 1, 1, reals, call<Builtin::atanh>, "arctanh"},
      {"sec", 1, 1, reals, [](Builder&, Arguments x) -> Expression { return 1 / cos(x[0].as_term()); }},
      {"csc", 1, 1, reals, [](Builder&, Arguments x) -> Expression { return 1 / sin(x[0].as_term()); }},
      {"cot", 1, 1, reals,
       [](Builder&, Arguments x) -> Expression { return cos(x[0].as_term()) / sin(x[0].as_term()); }},
      {"arcsec", 1, 1, reals, [](Builder&, Arguments x) -> Expression { return acos(1 / x[0].as_term()); }},
      {"arccsc", 1, 1, reals, [](Builder&, Arguments x) -> Expression { return asin(1 / x[0].as_term()); }},
  });
  static const auto by_name = [] {
    std::unordered_map<std::string_view, const Operator*> all;
    for (const Operator& op : operators) all[op.name] = all[op.alias] = &op;
    all.erase("");
    return all;
  }();
  const auto found = by_name.find(name);
  return found != by_name.end() ? found->second : nullptr;
}

}  // namespace ksmt::detail::script
