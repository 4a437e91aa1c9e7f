// What a caller can choose about reading a script, and the reader's limits.
#pragma once

#include <iosfwd>
#include <map>

#include "ksmt/term/expression.hpp"

namespace ksmt::limits {

/// Expressions that a script may make beyond those that it spells out, by definitions and `distinct`.
inline constexpr std::size_t expansion = 4'000'000;

/// Quantifiers inside each other.
inline constexpr std::size_t nested_quantifiers = 500;
/// Levels on the assertion stack of a script.
inline constexpr std::size_t assertion_levels = 1'000'000;

}  // namespace ksmt::limits

namespace ksmt::smtlib {

/// How the values of a model print.
enum class NumberFormat : std::uint8_t {
  exact,     ///< rationals, closed terms, roots and enclosures
  rational,  ///< for programs: `3.0` or `(- (/ 1.0 3.0))`, and an irrational number to 30 digits
  decimal,   ///< for people: 15 digits, and `?` if there are more
};

struct Settings {
  /// Builds an application from its arguments. A `ksmt::Function` is one.
  using Function = std::function<Term(std::span<const Term>)>;

  /// What errors call the input.
  std::string name = "<input>";

  /// Further functions that the script may apply, by name. They hide built-in ones.
  std::map<std::string, Function, std::less<>> functions;

  /// Whether `run` prints a model after each `sat` and `delta-sat`.
  bool print_models = false;

  /// Whether `run` goes on after a refused command, as it always does after a query that has no answer.
  bool interactive = false;

  /// How `run` prints values, until the script sets `:pp.decimal`.
  NumberFormat numbers = NumberFormat::exact;

  /// Where `run` writes a certificate for all checks, if anywhere. The solver must have an `observe::Certificate`.
  std::ostream* proof = nullptr;
  /// Where `run` says which assertions it sets aside, unless the script asks for that among the responses.
  std::ostream* diagnostics = nullptr;
};

}  // namespace ksmt::smtlib
