// What a caller can choose about reading a script, the reader's limits, and the error for a script that it refuses.
#pragma once

#include <map>

#include "ksmt/term/expression.hpp"

namespace ksmt::limits {

/// Expressions that one command of a script may make beyond those that it spells out, by definitions and `distinct`.
inline constexpr std::size_t expansion = 4'000'000;

/// Levels on the assertion stack of a script.
inline constexpr std::size_t assertion_levels = 1'000'000;

}  // namespace ksmt::limits

namespace ksmt::smtlib {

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
};

/// Its message is "NAME:LINE:COLUMN: cause".
class ScriptError : public Error {
 public:
  ScriptError(const std::string& name, std::size_t line, std::size_t column, const std::string& cause)
      : Error(name + ':' + std::to_string(line) + ':' + std::to_string(column) + ": " + cause),
        line_(line),
        column_(column) {}

  /// Both count from 1; a column is a character.
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] std::size_t column() const { return column_; }

 private:
  std::size_t line_;
  std::size_t column_;
};

}  // namespace ksmt::smtlib
