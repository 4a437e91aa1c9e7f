// A checked valuation and the assertions that it satisfies, as the source of a model.
#pragma once

#include "ksmt/model/exact_value.hpp"
#include "ksmt/model/model.hpp"
#include "ksmt/model/unspecified.hpp"
#include "ksmt/model/valuation.hpp"

namespace ksmt::detail {

class ExactModel final : public ModelSource {
 public:
  ExactModel(Context& context, Valuation valuation, std::span<const Formula> assertions)
      : context_(context), valuation_(std::move(valuation)), assertions_(assertions.begin(), assertions.end()) {}

  std::optional<Value> value(Term term) override {
    builder_of(context_).require_own(term);
    const std::optional<Real>& real = valuation_(term);
    return real ? std::optional(value_of(*real)) : std::nullopt;
  }

  std::optional<bool> decide(Formula formula) override {
    builder_of(context_).require_own(formula);
    return valuation_(formula);
  }

  void forget(Formula quantified) override { valuation_.forget(quantified); }

  bool within_domains() override { return valuation_.is_defined(assertions_); }

  std::vector<Term> unspecified() override { return UnspecifiedUses(valuation_).under(assertions_); }

  std::vector<Value> elements(const Sort& sort) override {
    std::vector<Value> all;
    for (const Real& x : valuation_.elements(sort)) all.push_back(value_of(x));
    return all;
  }

  FunctionTable table(const Symbol& f) override {
    FunctionTable made{{}, value_of(valuation_.default_of(f))};
    for (const std::vector<Real>& row : valuation_.entries_of(f)) {
      made.entries.push_back({{}, value_of(row.back())});
      for (std::size_t i = 0; i + 1 < row.size(); ++i) made.entries.back().arguments.push_back(value_of(row[i]));
    }
    return made;
  }

 private:
  Value value_of(const Real& x) { return Value(std::make_shared<ExactValue>(context_, valuation_.reals(), x)); }

  Context& context_;
  Valuation valuation_;
  std::vector<Formula> assertions_;
};

}  // namespace ksmt::detail
