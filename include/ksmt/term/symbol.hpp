// Function symbols: what terms need to know of a function. The folder function/ gives them numerical meaning.
#pragma once

#include <array>
#include <string_view>

#include "ksmt/term/expression.hpp"

namespace ksmt {

/// Tells the shipped functions apart. Later releases may add to the end of the list.
enum class Builtin : std::uint8_t {
  none,  ///< a user's function
  pi,
  divide,
  sqrt,
  pow,  ///< any exponent but a constant integer or 1/2
  exp,
  log,
  log_base,  ///< the argument, then a constant base
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  atan2,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  abs,
  min,
  max,
  floor,
};

namespace detail {

class Meaning;

/// What a user's function brings along. The two rules may be empty.
struct Definition {
  std::function<Formula(std::span<const Term>)> domain;
  std::function<Term(std::span<const Term>, std::size_t)> derivative;
  std::shared_ptr<const Meaning> meaning;
};

struct Signature {
  std::string_view name;
  std::size_t arity;
  bool total;
};

/// In the order of `Builtin`.
inline constexpr std::array<Signature, 25> signatures{{
    {"", 0, true},       {"real.pi", 0, true}, {"/", 2, false},    {"sqrt", 1, false}, {"^", 2, false},
    {"exp", 1, true},    {"log", 1, false},    {"log", 2, false},  {"sin", 1, true},   {"cos", 1, true},
    {"tan", 1, false},   {"asin", 1, false},   {"acos", 1, false}, {"atan", 1, true},  {"atan2", 2, false},
    {"sinh", 1, true},   {"cosh", 1, true},    {"tanh", 1, true},  {"asinh", 1, true}, {"acosh", 1, false},
    {"atanh", 1, false}, {"abs", 1, true},     {"min", 2, true},   {"max", 2, true},   {"floor", 1, true},
}};

}  // namespace detail

/// The function of an application, as `Expression::symbol()` gives it: shipped, defined by a user, or uninterpreted.
class Symbol {
 public:
  /// That of a shipped function.
  explicit Symbol(Builtin builtin) : builtin_(builtin) {
    const detail::Signature& signature = detail::signatures.at(static_cast<std::size_t>(builtin));
    name_ = signature.name;
    arity_ = signature.arity;
    total_ = signature.total;
  }

  /// For `Function`. Each call makes a new function, whatever its name.
  Symbol(std::string name, std::size_t arity, detail::Definition definition)
      : name_(std::move(name)),
        arity_(arity),
        total_(!definition.domain),
        definition_(std::move(definition)),
        identity_(std::make_shared<char>()) {}

  /// For `Context::function`: an uninterpreted function, which the solver treats as one whose values are all
  /// unspecified. Truth values are passed as 1 and 0, and a positive result is true. Unless it `is_defined`, strict
  /// domains rule it out.
  Symbol(std::string name, std::vector<Sort> parameters, Sort result, bool is_defined = true)
      : name_(std::move(name)),
        arity_(parameters.size()),
        total_(false),
        is_uninterpreted_(is_defined),
        parameters_(std::move(parameters)),
        result_(std::move(result)),
        identity_(std::make_shared<char>()) {}

  /// As SMT-LIB spells it.
  [[nodiscard]] const std::string& name() const { return name_; }

  /// The number of its arguments.
  [[nodiscard]] std::size_t arity() const { return arity_; }

  /// Which shipped function it is, or `Builtin::none`.
  [[nodiscard]] Builtin builtin() const { return builtin_; }

  /// Whether it has a specified value at all arguments. An uninterpreted function does not.
  [[nodiscard]] bool is_total() const { return total_; }

  /// Whether it was made by `Context::function` or `Context::predicate`, or declared by a script.
  [[nodiscard]] bool is_uninterpreted() const { return is_uninterpreted_; }

  /// The sorts of an uninterpreted function's arguments. Empty for a function that has a meaning.
  [[nodiscard]] const std::vector<Sort>& parameters() const { return parameters_; }

  /// The sort of an uninterpreted function's values. Real for all others.
  [[nodiscard]] const Sort& result() const { return result_; }

  /// For the library: the domain, derivative and enclosures of a user's function.
  friend const detail::Definition& definition_of(const Symbol& symbol) { return symbol.definition_; }

  /// What copies share. Null for a shipped function.
  friend const void* identity_of(const Symbol& symbol) { return symbol.identity_.get(); }

 private:
  std::string name_;
  std::size_t arity_ = 0;
  Builtin builtin_ = Builtin::none;
  bool total_ = true;
  bool is_uninterpreted_ = false;
  detail::Definition definition_;
  std::vector<Sort> parameters_;
  Sort result_ = Sort::real();
  std::shared_ptr<const char> identity_;
};

namespace detail {

/// `Builtin::none` for anything but an application of a shipped function.
inline Builtin builtin_of(Expression e) { return e.kind() == Kind::application ? e.symbol().builtin() : Builtin::none; }

inline bool is_uninterpreted(Expression e) { return e.kind() == Kind::application && e.symbol().is_uninterpreted(); }

/// Whether it applies a function that has no specified value at all.
inline bool is_opaque(Expression e) { return e.kind() == Kind::application && !e.symbol().parameters().empty(); }

/// Whether it applies a user's function, or a shipped one that is neither algebraic nor piecewise linear.
inline bool is_transcendental(Expression e) {
  const Builtin f = builtin_of(e);
  return f == Builtin::none ? e.kind() == Kind::application && !is_opaque(e) : f >= Builtin::exp && f < Builtin::abs;
}

inline bool same_function(const Symbol& a, const Symbol& b) {
  return a.builtin() == b.builtin() && identity_of(a) == identity_of(b);
}

inline std::vector<Term> arguments_of(Expression application) {
  std::vector<Term> arguments;
  arguments.reserve(application.size());
  for (const Expression child : application.children()) arguments.push_back(child.as_term());
  return arguments;
}

}  // namespace detail
}  // namespace ksmt
