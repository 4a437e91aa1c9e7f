// The exceptions that the library throws.
#pragma once

#if __cplusplus < 202002L
#error "ksmt needs C++20: compile with -std=c++20 or newer"
#endif

#include <stdexcept>

namespace ksmt {

/// Base of everything thrown. A solver stays usable after any of them.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A number, an exponent or a precision is past a stated limit.
class LimitError : public Error {
 public:
  using Error::Error;
};

/// A rule of the calculus was applied where its precondition fails.
class RuleError : public Error {
 public:
  using Error::Error;
};

/// The precision cap was reached before a comparison was settled.
class Undecided : public Error {
 public:
  using Error::Error;
};

namespace detail {

/// Throws out of line, which keeps the many callers of a checked accessor small.
template <class Exception = Error>
[[noreturn, gnu::noinline, gnu::cold]] void fail(const char* message) {
  throw Exception(message);
}

}  // namespace detail
}  // namespace ksmt
