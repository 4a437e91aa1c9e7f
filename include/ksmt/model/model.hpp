// A solution: it gives every term of its context an exact value, and every formula a truth value.
#pragma once

#include "ksmt/model/value.hpp"
#include "ksmt/term/builder.hpp"

namespace ksmt {
/// The values of a function. A truth value is true if it is positive, and an element of a declared sort is a number.
struct FunctionTable {
  /// The function's value at one point.
  struct Entry {
    /// The point: a value for each parameter.
    std::vector<Value> arguments;

    /// What the function gives there.
    Value value;
  };

  /// The points at which the model fixes the value.
  std::vector<Entry> entries;

  /// The value at all other points.
  Value otherwise;
};

namespace detail {

/// Virtual, so that a file that only reads models does not compile their evaluation. See `Model` for the members.
class ModelSource {
 public:
  virtual ~ModelSource() = default;
  virtual std::optional<Value> value(Term term) = 0;
  virtual std::optional<bool> decide(Formula formula) = 0;
  virtual bool within_domains() = 0;
  virtual std::vector<Term> unspecified() = 0;
  virtual FunctionTable table(const Symbol& f) = 0;
  /// All of a declared sort: every term of it has one of these values.
  virtual std::vector<Value> elements(const Sort& /*sort*/) { return {}; }
  /// Takes back the truth value of a quantified formula.
  virtual void forget(Formula /*quantified*/) {}
};

}  // namespace detail

/// The solution that a check has found, from `Solver::model()`.
/// A snapshot that is cheap to copy, and stays valid as long as its context. Unconstrained variables are 0 or false.
class Model {
 public:
  /// For the solver: users get their models from one.
  explicit Model(std::shared_ptr<detail::ModelSource> source) : source_(std::move(source)) {}

  /// @{
  /// Moving copies, so that none is ever empty.
  Model(const Model&) = default;
  Model& operator=(const Model&) = default;
  /// @}

  /// Throws `Undecided` if the precision cap leaves open which branch or domain applies.
  Value operator[](Term term) const;

  /// True for every assertion. Throws `Undecided` where `decide` is empty.
  bool operator[](Formula formula) const;

  /// Empty if the precision cap is reached first.
  [[nodiscard]] std::optional<bool> decide(Formula formula) const;

  /// Whether every term of the assertions is defined, as `strict_domains` demands: no unspecified value is used.
  [[nodiscard]] bool within_domains() const;

  /// The applications outside their domains on whose values the truth of the assertions rests, and any others whose
  /// values are not 0. Inner ones come first.
  [[nodiscard]] std::vector<Term> unspecified() const;

  /// Of an uninterpreted function or predicate; or of any other function, outside its domain.
  [[nodiscard]] FunctionTable table(const Symbol& f) const;

  /// For the library, which evaluates through it.
  friend detail::ModelSource& source_of(const Model& model) { return *model.source_; }

 private:
  std::shared_ptr<detail::ModelSource> source_;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/model/model.ipp"
#endif
