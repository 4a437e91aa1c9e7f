// Carries the solver's expressions over to the context of a script.
#pragma once

#include "ksmt/proof/write/step_writer.hpp"
#include "ksmt/term/operators.hpp"
#include "ksmt/term/quantifiers.hpp"
#include "ksmt/term/walk.hpp"

namespace ksmt::detail::proof {

class Translation {
 public:
  /// A formula of the check, and the script's assertion for it.
  struct Statement {
    Formula own;
    Formula scripted;
  };

  explicit Translation(Context& context) : setting{&context} {}

  /// From now on, a term of the solver's stands for one of the script's.
  void identify(Expression own, Expression scripted) { sources_.emplace(images_.emplace(own, scripted), own); }

  /// With abs, min and max spelt out, as the checker reads them.
  template <std::derived_from<Expression> Handle>
  Handle operator()(Handle root) {
    std::vector<Expression> x;
    post_order(
        root, [&](Expression e) { return images_.contains(e); },
        [&](Expression e) {
          x.clear();
          for (const Expression child : e.children()) x.push_back(images_.at(child));
          const Expression made = images_.emplace(e, image(e, x));
          if (&e.context() != setting.context) sources_.emplace(made, e);
        });
    if constexpr (std::same_as<Handle, Term>) {
      return images_.at(root).as_term();
    } else if constexpr (std::same_as<Handle, Formula>) {
      return images_.at(root).as_formula();
    } else {
      return images_.at(root);
    }
  }

  /// The first term of the solver's that has this image; null if none has.
  [[nodiscard]] Expression source_of(Expression e) const {
    return sources_.contains(e) ? sources_.at(e) : Expression();
  }

  Setting setting;
  std::vector<Statement> statements;
  std::vector<Expression> sources;   ///< the solver's terms whose images are the script's variables
  std::vector<Instance> instances;   ///< of the solver's quantified formulas
  TermSet roots;                     ///< the variables that the script has in place of roots
  std::vector<Formula> definitions;  ///< what it asserts of those

 private:
  Expression image(Expression e, std::span<const Expression> x) const {
    const Builtin f = builtin_of(e);
    if (f != Builtin::abs && f != Builtin::min && f != Builtin::max) return rebuild(*setting.context, e, x);
    const Term a = x.front().as_term();
    const Term b = x.back().as_term();
    return f == Builtin::abs ? ite(a < 0, -a, a) : f == Builtin::min ? ite(a <= b, a, b) : ite(a <= b, b, a);
  }

  Images images_;
  Images sources_;
};

}  // namespace ksmt::detail::proof
