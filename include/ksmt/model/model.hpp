// A solution: it gives every term of its context an exact value, and every formula a truth value.
#pragma once

#include "ksmt/model/value.hpp"
#include "ksmt/term/builder.hpp"

namespace ksmt {
/// The values of a function. A truth value is true if it is positive, and an element of a declared sort is a number.
struct FunctionTable {
  struct Entry {
    std::vector<Value> arguments;
    Value value;
  };

  std::vector<Entry> entries;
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

/// A snapshot that is cheap to copy, and stays valid as long as its context. Unconstrained variables are 0 or false.
class Model {
 public:
  /// For the solver: users get their models from one.
  explicit Model(std::shared_ptr<detail::ModelSource> source) : source_(std::move(source)) {}

  /// Moving copies, so that none is ever empty.
  Model(const Model&) = default;
  Model& operator=(const Model&) = default;

  /// Throws `Undecided` if the precision cap leaves open which branch or domain applies.
  Value operator[](Term term) const {
    const detail::DefaultFloatingPoint floating_point;
    const std::optional<Value> value = source_->value(term);
    if (!value) throw Undecided("model[term]: a condition or a domain in it is undecided at the precision cap");
    return *value;
  }

  /// True for every assertion. Throws `Undecided` where `decide` is empty.
  bool operator[](Formula formula) const {
    const std::optional<bool> truth = decide(formula);
    if (truth) return *truth;
    throw Undecided(detail::Builder::has_quantifier(formula)
                        ? "model[formula]: the truth of a quantified formula in it is not known"
                        : "model[formula]: a comparison in it is undecided at the precision cap");
  }

  /// Empty if the precision cap is reached first.
  [[nodiscard]] std::optional<bool> decide(Formula formula) const {
    const detail::DefaultFloatingPoint floating_point;
    return source_->decide(formula);
  }

  /// Whether every term of the assertions is defined, as `strict_domains` demands: no unspecified value is used.
  [[nodiscard]] bool within_domains() const {
    const detail::DefaultFloatingPoint floating_point;
    return source_->within_domains();
  }

  /// The applications outside their domains on whose values the truth of the assertions rests, and any others whose
  /// values are not 0. Inner ones come first.
  [[nodiscard]] std::vector<Term> unspecified() const {
    const detail::DefaultFloatingPoint floating_point;
    return source_->unspecified();
  }

  /// Of an uninterpreted function or predicate; or of any other function, outside its domain.
  [[nodiscard]] FunctionTable table(const Symbol& f) const {
    const detail::DefaultFloatingPoint floating_point;
    return source_->table(f);
  }

  friend detail::ModelSource& source_of(const Model& model) { return *model.source_; }

 private:
  std::shared_ptr<detail::ModelSource> source_;
};

}  // namespace ksmt
