// A solution: it gives every term of its context an exact value, and every formula a truth value.
#pragma once

#include "ksmt/model/valuation.hpp"
#include "ksmt/model/value.hpp"

namespace ksmt {

/// A snapshot that is cheap to copy, and stays valid as long as its context. Unconstrained variables are 0 or false.
class Model {
 public:
  /// For the solver: users get their models from one.
  Model(Context& context, detail::Valuation valuation, std::span<const Formula> assertions)
      : context_(&context),
        shared_(std::make_shared<Shared>(Shared{std::move(valuation), {assertions.begin(), assertions.end()}})) {}

  /// Throws `Undecided` if the precision cap leaves open which branch or domain applies.
  Value operator[](Term term) const {
    builder_of(*context_).require_own(term);
    const std::optional<detail::Real>& value = shared_->valuation(term);
    if (!value) throw Undecided("model[term]: a condition or a domain in it is undecided at the precision cap");
    return {*context_, shared_->valuation.reals(), *value};
  }

  /// True for every assertion. Throws `Undecided` where `decide` is empty.
  bool operator[](Formula formula) const {
    const std::optional<bool> truth = decide(formula);
    if (!truth) throw Undecided("model[formula]: a comparison in it is undecided at the precision cap");
    return *truth;
  }

  /// Empty if the precision cap is reached first.
  [[nodiscard]] std::optional<bool> decide(Formula formula) const {
    builder_of(*context_).require_own(formula);
    return shared_->valuation(formula);
  }

  /// Whether every term of the assertions is defined, as `strict_domains` demands: no unspecified value is used.
  [[nodiscard]] bool within_domains() const { return shared_->valuation.is_defined(shared_->assertions); }

 private:
  struct Shared {
    detail::Valuation valuation;
    std::vector<Formula> assertions;
  };

  Context* context_;
  std::shared_ptr<Shared> shared_;
};

}  // namespace ksmt
