// The sorts of variables, and of the arguments and values of uninterpreted functions.
#pragma once

#include <cstdint>
#include <ostream>
#include <string>

#include "ksmt/support/error.hpp"

namespace ksmt {

/// Real, Int, Bool, or a sort that the user declares. It belongs to no context.
class Sort {
 public:
  /// @{
  /// SMT-LIB's `Real`, `Int` and `Bool`.
  static Sort real() { return {Type::real, {}}; }
  static Sort integer() { return {Type::integer, {}}; }
  static Sort boolean() { return {Type::boolean, {}}; }
  /// @}

  /// A set that is not empty, and of which nothing else is known. It is the same wherever it has the same name.
  /// Throws for the name of a built-in sort.
  static Sort declared(std::string name) {
    if (name == "Real" || name == "Int" || name == "Bool") throw Error("Sort::declared: " + name + " is built in");
    return {Type::declared, std::move(name)};
  }

  /// False for the three built-in sorts.
  [[nodiscard]] bool is_declared() const { return type_ == Type::declared; }

  /// As SMT-LIB spells it.
  [[nodiscard]] std::string name() const {
    return type_ == Type::real ? "Real" : type_ == Type::integer ? "Int" : type_ == Type::boolean ? "Bool" : name_;
  }

  /// Declared sorts are equal if their names are.
  friend bool operator==(const Sort&, const Sort&) = default;

 private:
  enum class Type : std::uint8_t { real, integer, boolean, declared };

  Sort(Type type, std::string name) : type_(type), name_(std::move(name)) {}

  Type type_;
  std::string name_;
};

}  // namespace ksmt
