// What a caller can choose about reading a script, and the reader's limits.
#pragma once

#include <iosfwd>
#include <map>

#include "ksmt/support/limits.hpp"
#include "ksmt/term/expression.hpp"

namespace ksmt::limits {

/// Expressions that a script may make beyond those that it spells out, by definitions and `distinct`.
inline constexpr std::size_t expansion = 4'000'000;

/// Levels on the assertion stack of a script.
inline constexpr std::size_t assertion_levels = 1'000'000;

}  // namespace ksmt::limits

namespace ksmt::detail::script {

/// Of our work, for one of the units in which Z3 counts its own.
inline constexpr std::uint64_t work_of_a_resource = 5'000;

/// The work limit for Z3's `:rlimit`. It is generous, and starts at a third of a second, since Z3 counts next to
/// nothing for what its simplifier settles.
inline std::uint64_t work_for(std::uint64_t resources) {
  return 30'000'000 + work_of_a_resource * std::min(resources, std::uint64_t{1} << 48U);
}

}  // namespace ksmt::detail::script

namespace ksmt::smtlib {

/// How the values of a model print.
enum class NumberFormat : std::uint8_t {
  exact,     ///< rationals, closed terms, roots and enclosures
  rational,  ///< for programs: `3.0` or `(- (/ 1.0 3.0))`, and an irrational number to 30 digits
  decimal,   ///< for people: 15 digits, and `?` if there are more
  z3,        ///< for Z3's clients: rationals as for programs, `root-obj` for algebraic numbers, and else decimals
};

/// The last argument of `parse` and `run`.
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

  /// Where `run` says what it sets aside or rounds, unless the script asks for that among the responses.
  std::ostream* diagnostics = nullptr;

  /// Options such as `:print-success` that are true from the start, and after each `reset`.
  std::vector<std::string> enabled{};
};

}  // namespace ksmt::smtlib
