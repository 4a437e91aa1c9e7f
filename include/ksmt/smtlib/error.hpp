// The error for a script that is refused, and its form as a response.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "ksmt/support/error.hpp"

namespace ksmt::detail::script {

/// Control characters become spaces, so that a name in a message cannot pass for a response or steer a terminal.
inline std::string one_line(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return text;
}

inline std::string string_text(std::string_view content) {
  std::string text = "\"";
  for (const char c : content) text.append(c == '"' ? 2 : 1, c);
  return text += '"';
}

}  // namespace ksmt::detail::script

namespace ksmt::smtlib {

/// A script was refused. The message is "NAME:LINE:COLUMN: cause".
class ScriptError : public Error {
 public:
  /// `name` is that of the input, as in `Settings::name`.
  ScriptError(const std::string& name, std::size_t line, std::size_t column, const std::string& cause)
      : Error(name + ':' + std::to_string(line) + ':' + std::to_string(column) + ": " + cause),
        line_(line),
        column_(column) {}

  /// @{
  /// Where the cause is. Both count from 1, and a column is a character.
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] std::size_t column() const { return column_; }
  /// @}

  /// As `(error "MESSAGE")`, on one line.
  [[nodiscard]] std::string response() const {
    return "(error " + detail::script::string_text(detail::script::one_line(what())) + ")";
  }

 private:
  std::size_t line_;
  std::size_t column_;
};

}  // namespace ksmt::smtlib
