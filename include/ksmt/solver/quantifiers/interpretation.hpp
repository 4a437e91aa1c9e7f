// Puts the values of a model into a formula, so that only some of its variables stay open.
#pragma once

#include "ksmt/model/model.hpp"
#include "ksmt/term/quantifiers.hpp"

namespace ksmt::detail {

/// If the result cannot fail under `conditions()`, the formula holds in the model for all values of the open variables.
/// A value without a closed form is given as a variable in a narrow interval, and an unspecified one that is hard to
/// look up is left unspecified: both only ask for more.
class Interpretation {
 public:
  /// Under strict domains the formula needs no unspecified value.
  Interpretation(const Model& model, std::span<const Expression> open, bool strict) : model_(model), strict_(strict) {
    for (const Expression x : open) conditions_.push_back(keep_open(x));
  }

  /// Gives a term its value plus an offset, whatever becomes of its operands.
  void shift(Term t, Term offset) { images_.emplace(t, term_for(model_[t], t.context()) + offset); }

  /// What stands for an open variable.
  [[nodiscard]] Expression image(Expression x) const { return images_.at(x); }

  [[nodiscard]] const std::vector<Formula>& conditions() const { return conditions_; }

  [[gnu::cold]] Formula operator()(Formula root) {
    std::vector<Expression> x;
    post_order(
        root, [&](Expression e) { return images_.contains(e); },
        [&](Expression e) {
          x.clear();
          for (const Expression child : e.children()) x.push_back(images_.at(child));
          if (is_variable(e) && Builder::has_bound_variable(e)) {
            ranges_.emplace(e, keep_open(e));
          } else {
            images_.emplace(e, interpreted(e, x));
          }
        });
    return images_.at(root).as_formula();
  }

 private:
  /// The elements of a declared sort are numbers. Returns that the variable is one of the model's.
  Formula keep_open(Expression x) {
    Context& context = x.context();
    if (!Builder::is_element(x)) return images_.emplace(x, x), context.truth(true);
    const Term number = images_.emplace(x, context.fresh_real()).as_term();
    std::vector<Formula> cases;
    for (const Value& element : source_of(model_).elements(Builder::sort_of(x)))
      cases.push_back(number == term_for(element, context));
    return context.any_of(cases);
  }

  Term term_for(const Value& value, Context& context) {
    if (const std::optional<Term> closed = value.term()) return *closed;
    const Term x = context.fresh_real();
    const auto [lower, upper] = value.enclosure(100);
    if (lower.finite) conditions_.push_back(x >= lower.value);
    if (upper.finite) conditions_.push_back(x <= upper.value);
    return x;
  }

  Expression interpreted(Expression e, std::vector<Expression>& x) {
    Context& context = e.context();
    if (e.kind() == Kind::real) return term_for(model_[e.as_term()], context);
    if (e.kind() == Kind::boolean) return context.truth(model_[e.as_formula()]);
    for (std::size_t i = 0; e.kind() == Kind::forall && i + 1 < e.size(); ++i) {
      if (Builder::is_element(e.child(i))) x.back() = implies(ranges_.at(e.child(i)), x.back().as_formula());
    }
    const Expression plain = rebuild(context, e, x);
    if (plain.kind() != Kind::application || plain.symbol().is_total() || (strict_ && !is_uninterpreted(plain)))
      return plain;
    if (builtin_of(plain) == Builtin::pow && !is_constant(plain.child(1))) return plain;
    const FunctionTable table = model_.table(plain.symbol());
    Term value = term_for(table.otherwise, context);
    for (const auto& [arguments, result] : table.entries) {
      const Term own = term_for(result, context);
      std::vector<Formula> here;
      for (std::size_t i = 0; i < plain.size(); ++i) here.push_back(plain.term(i) == term_for(arguments[i], context));
      if (!same(own, term_for(table.otherwise, context))) value = ite(context.all_of(here), own, value);
    }
    for (const Term argument : arguments_of(plain))
      value = strict_ && !argument.is_total() ? value + 0 * argument : value;  // keeps its domain
    return ite(domain_of(plain.as_term()), plain.as_term(), value);
  }

  const Model& model_;
  bool strict_;
  Images images_;
  TermMap<Formula> ranges_;  // of the bound variables
  std::vector<Formula> conditions_;
};

}  // namespace ksmt::detail
